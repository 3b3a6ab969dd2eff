import { join } from "node:path";
import { InvalidArgumentError, type Command } from "commander";
import { InputError } from "../../../core/errors.js";
import { FORMULATION_NAMES, type FormulationName } from "../../../core/forward/options.js";
import { PAGE_FILE } from "../../../core/report/comparison/index.js";
import { describeComparison } from "../../../core/report/comparison/words.js";
import { sweepStudy, type Range } from "../../compare/sweep.js";
import type { ForwardOptions } from "../../forward.js";
import { addForwardOptions } from "../forward-options.js";
import { parseVertices } from "../numbers.js";
import type { TerminalTask } from "../terminal.js";

/** Every leadfield of a sweep is held in memory. */
const MOST_VALUES = 50;
const TOO_MANY = `Give from 2 to ${MOST_VALUES} values.`;

function list<T>(text: string, parse: (word: string) => T): T[] {
  const values = text.split(",").map((word) => parse(word.trim()));
  if (values.length > MOST_VALUES) throw new InvalidArgumentError(TOO_MANY);
  return [...new Set(values)];
}

function conductivity(word: string): number {
  if (Number(word) > 0 && Number.isFinite(Number(word))) return Number(word);
  throw new InvalidArgumentError(`"${word}" is not a conductivity. Give S/m above 0, with a point for decimals.`);
}

/** "from:to:count", in equal ratios, as conductivities are uncertain by factors. */
function ratios(parts: readonly string[]): number[] {
  if (parts.length !== 3) throw new InvalidArgumentError("A range is from:to:count, such as 0.003:0.03:10.");
  const [from, to, count] = [conductivity(parts[0]), conductivity(parts[1]), Number(parts[2])];
  if (!(Number.isInteger(count) && count >= 2 && count <= MOST_VALUES)) throw new InvalidArgumentError(TOO_MANY);
  const at = (k: number): number =>
    k === 0 ? from : k === count - 1 ? to : Number((from * (to / from) ** (k / (count - 1))).toPrecision(4));
  return [...new Set(Array.from({ length: count }, (_, k) => at(k)))];
}

function conductivities(text: string): Range {
  const [, tissue, values] = /^(.+)=(.+)$/.exec(text) ?? [];
  if (!tissue) throw new InvalidArgumentError("Give a tissue and its values, such as skull=0.004,0.01,0.02.");
  return {
    kind: "conductivity",
    tissue: tissue.trim(),
    values: values.includes(":") ? ratios(values.split(":")) : list(values, conductivity),
  };
}

function formulations(text: string): Range {
  const named = (word: string): FormulationName => {
    const name = FORMULATION_NAMES.find((each) => each === word);
    if (name) return name;
    throw new InvalidArgumentError(`"${word}" is not one of ${FORMULATION_NAMES.join(", ")}.`);
  };
  return { kind: "formulation", values: list(text, named) };
}

const resolutions = (text: string): Range => ({ kind: "vertices", values: list(text, parseVertices) });

const RANGES = [
  ["--conductivity <tissue=values>", "S/m, as a list with commas, or as from:to:count in equal ratios", conductivities],
  ["--formulations <names>", "a list with commas", formulations],
  ["--vertices <counts>", "resample every surface to each of these", resolutions],
] as const;

const HELP = `
The outputs are those of compare, with the leadfields as reference.npy, pair-1.npy and so on.

Examples:
  headfield sweep study.json --conductivity skull=0.003:0.03:10 --out skull
  headfield sweep study.json --formulations indirect,double-layer --out formulations
  headfield sweep study.json --vertices 300,600,1200 --out resolution`;

export function addCommand(program: Command, task: TerminalTask): void {
  const command = program
    .command("sweep")
    .summary("solve one study over a range of conductivities, formulations or resolutions")
    .description("Solves a study at each value of one range, and compares each with the study as it stands.")
    .argument("<study>", "the study's JSON file")
    .requiredOption("--out <folder>", "where to write");
  const given = new Map<string, Range>();
  for (const [flags, help, parse] of RANGES)
    command.option(flags, help, (text) => given.set(`${flags} ${text}`, parse(text)));
  addForwardOptions(command)
    .addHelpText("after", HELP)
    .action(async (path: string, options: ForwardOptions & { out: string }) => {
      const ranges = [...given.values()];
      if (ranges.length !== 1) {
        const cause = `It takes one range, and has ${ranges.length || "none"}.`;
        throw new InputError({
          file: "sweep",
          cause,
          remedy: "Give one of --conductivity, --formulations and --vertices, once.",
        });
      }
      task.print(describeComparison(await sweepStudy(path, ranges[0], options, task)));
      task.print(`See ${join(options.out, PAGE_FILE)}.`);
    });
}
