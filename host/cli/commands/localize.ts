import { resolve } from "node:path";
import { InvalidArgumentError, Option, type Command } from "commander";
import { InputError } from "../../../core/errors.js";
import { INVERSE_METHOD_NAMES } from "../../../core/inverse/index.js";
import { analysisSchema, type Analysis } from "../../../core/localize/analysis.js";
import { resultInWords } from "../../../core/report/words.js";
import { LATENCIES } from "../../../core/signal/average.js";
import type { ForwardOptions } from "../../forward.js";
import { localizeFiles } from "../../localize.js";
import { addForwardOptions } from "../forward-options.js";
import { parseNumber } from "../numbers.js";
import { repeated } from "../repeated.js";
import type { TerminalTask } from "../terminal.js";

type Flags = Omit<Analysis, "events" | "marks"> & {
  event?: string[];
  marks?: string;
  electrodes?: string;
  out: string;
  report?: string;
  map?: string[];
  suggest?: string;
  patient?: boolean;
} & ForwardOptions;

function pair(text: string): [number, number] {
  const parts = text.split(/[,:]/);
  if (parts.length !== 2) throw new InvalidArgumentError("Give two numbers with a comma between them, such as 1,40.");
  return [parseNumber(parts[0]), parseNumber(parts[1])];
}

const orOff =
  <T>(parse: (text: string) => T) =>
  (text: string): T | "off" =>
    text.toLowerCase() === "off" ? "off" : parse(text);
const names = (text: string, earlier: string[] = []): string[] => [
  ...earlier,
  ...text.split(",").flatMap((name) => name.trim() || []),
];
const absolute = (path: string): string => resolve(path);

function checked(settings: Analysis): Analysis {
  const { data, error } = analysisSchema.safeParse(settings);
  if (data) return data;
  const [{ path, message }] = error.issues;
  const flag = String(path[0])
    .replace(/^events$/, "event")
    .replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
  throw new InputError({ file: `--${flag}`, cause: `${message}.`, remedy: "See headfield localize --help." });
}

const EXAMPLES = `
Without a study the head is the built-in one, in MNI space, and channels are placed by their names or by --electrodes.
A study's "analysis" may hold any of these settings; a flag takes its place.

Examples:
  headfield localize --recording night.edf --event spike --out result.json --report report.html
  headfield localize study.json --recording visual-ave.fif --condition "Left visual" --time 0.085 --out result.json
  headfield localize study.json --recording night.edf --seizure 5310,5314 --out result.json --map seizure.nii.gz`;

export function addCommand(program: Command, task: TerminalTask): void {
  const command = program
    .command("localize")
    .summary("find the source of a spike, a seizure or an evoked response")
    .description("Finds the source of marked spikes, a seizure's rhythm, or one instant of a recording.")
    .argument("[study.json]", "the head, electrodes and sources")
    .optionsGroup("What to localise:")
    .option("--recording <file>", "EDF, BDF, BrainVision, EEGLAB, FIF, EGI, …", absolute)
    .addOption(
      new Option("--time <seconds>", "one instant, from the start or the stimulus")
        .argParser(parseNumber)
        .conflicts(["event", "seizure"]),
    )
    .addOption(
      new Option("--event <label>", "the average of the marks with this label; repeat for more types")
        .argParser(repeated)
        .conflicts("seizure"),
    )
    .option("--seizure <from,to>", "the dominant rhythm in this window, in seconds", pair)
    .option("--marks <file>", "marks to use in place of the recording's own", absolute)
    .option("--condition <name>", "which evoked response in the file")
    .option("--electrodes <file>", "electrode positions", absolute)
    .optionsGroup("Outputs:")
    .requiredOption("--out <result.json>", "the result")
    .option("--report <report.html>", "a report to read or print")
    .option(
      "--map <file>",
      ".nii, .nii.gz, .gii, -vl.stc, -lh.stc, -rh.stc, or peaks as .tsv or .csv; may be repeated",
      repeated,
    )
    .option("--suggest <marks.tsv>", "search the whole recording for events like the marked ones")
    .option("--patient", "include the recording's patient field, which is otherwise withheld")
    .optionsGroup("Signal:")
    .option(
      "--band <low,high|off>",
      "band-pass in Hz (default: 0.5,80; off for evoked responses and short clips)",
      orOff(pair),
    )
    .option("--notch <hz|off>", "mains frequency (default: looked for)", orOff(parseNumber))
    .option("--bad-channels <names>", "channels to leave out, with commas between them", names)
    .option("--good-channels <names>", "channels to keep although they look bad", names)
    .option(
      "--baseline <from,to|off>",
      "seconds whose mean is removed (default: -0.3,-0.1, or before the stimulus)",
      orOff(pair),
    )
    .option("--no-align", "average the marks where they are")
    .option("--noise-cov <file>", "noise covariance of single trials (default: from the background)", absolute)
    .optionsGroup("Inverse:")
    .addOption(new Option("--method <name>", "(default: sloreta)").choices(INVERSE_METHOD_NAMES))
    .addOption(new Option("--latency <moment>", "of a spike (default: half-rise)").choices(LATENCIES))
    .addOption(
      new Option("--orientation <kind>", "fixed is along the cortex's normals (default: free)").choices([
        "free",
        "fixed",
      ]),
    )
    .option("--snr <ratio>", "sets the regularisation (default: 3)", parseNumber)
    .option("--uncertainty", "cross-check and find the 95 % region (default, except for --time without --report)")
    .option("--no-uncertainty", "skip that, and the second solution of the head that it takes")
    .option(
      "--skull-factor <ratio>",
      "the skull's conductivity is known to within this factor (default: 2)",
      parseNumber,
    )
    .option(
      "--electrode-error-mm <mm>",
      "how well the electrodes' places are known (default: 2 if measured, else 5)",
      parseNumber,
    )
    .optionsGroup("Solving the head:");
  addForwardOptions(command)
    .addHelpText("after", EXAMPLES)
    .action(async (study: string | undefined, flags: Flags) => {
      const { formulation, solver, tolerance, quadrature, threads, cache, ...others } = flags;
      const { event, align, electrodes, out, report, map, suggest, patient, ...settings } = others;
      const analysis = checked({ ...settings, events: event, align: align ? undefined : false });
      const forward = { formulation, solver, tolerance, quadrature, threads, cache };
      const job = { study, analysis, electrodes, out, report, maps: map, suggest, namePatient: patient, forward };
      task.print(resultInWords(await localizeFiles(job, task)));
    });
}
