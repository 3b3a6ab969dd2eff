import type { Command } from "commander";
import { resultInWords } from "../../../core/report/words.js";
import { DEMO_FOCUS, DEMO_RECORDING } from "../../../core/study/demo.js";
import { placeInMm } from "../../../core/units.js";
import { runDemo } from "../../demo.js";
import type { TerminalTask } from "../terminal.js";

export function addCommand(program: Command, task: TerminalTask): void {
  program
    .command("demo")
    .summary("run the whole job on simulated spikes")
    .description(
      "Simulates a recording with spikes on another mesh of the built-in head, adds background EEG, hum and bad " +
        "channels, localises the spikes, and prints how far the estimate is from the true focus.",
    )
    .option("--out <folder>", `keep study.json, ${DEMO_RECORDING}, result.json and report.html there`)
    .addHelpText(
      "after",
      "\nExample:\n  headfield demo --out demo && headfield localize demo/study.json --method dipole --out fit.json",
    )
    .action(async ({ out }: { out?: string }) => {
      const { result, miss } = await runDemo(out, task);
      task.print(resultInWords(result));
      task.print(`The simulated focus is at ${placeInMm(DEMO_FOCUS.position)}.\nMiss: ${(1e3 * miss).toFixed(1)} mm`);
      task.note(
        out === undefined ? "Add --out FOLDER to keep the files and get a report." : `Open report.html in ${out}.`,
      );
    });
}
