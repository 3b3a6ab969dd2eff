import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { InputError } from "../../../core/errors.js";
import { hasDisplay, openApp } from "../launch.js";
import type { TerminalTask } from "../terminal.js";

const DEMO_FOLDER = "headfield-demo";
const MOST_DEMOS = 100;

const serveHint = (study = ""): string =>
  `Run "${`headfield serve ${study}`.trim()}" and open the address that it prints, through an SSH tunnel if need be.`;

/** A demo that was changed in the app is the user's work, so the next one goes beside it. */
async function demoInFreeFolder(program: Command): Promise<string> {
  for (let count = 1; ; count++) {
    const folder = count === 1 ? DEMO_FOLDER : join(DEMO_FOLDER, String(count));
    try {
      await program.parseAsync(["demo", "--out", folder], { from: "user" });
      return folder;
    } catch (error) {
      const isTaken = error instanceof InputError && /earlier demo/.test(error.problem.cause);
      if (!isTaken || count === MOST_DEMOS) throw error;
    }
  }
}

/** Adds what `npm start` runs, and the bare `headfield [study.json]` unless the first word is meant as a command. */
export function addApp(program: Command, task: TerminalTask, [first]: readonly string[]): void {
  program.usage("[study.json] | <command> [options]").helpCommand(true);
  program.addHelpText("after", "\nWithout a command it opens the app, on the study if one is named.");
  program.command("start", { hidden: true }).action(async () => {
    const study = join(await demoInFreeFolder(program), "study.json");
    if (hasDisplay()) await openApp(study, task);
    else
      task.print(
        `There is no display, so the app was not opened. ${serveHint(study)} In a clone, "headfield" is "npx headfield".`,
      );
  });
  if (first !== undefined && /^[\w-]+$/.test(first) && !existsSync(first)) return;
  program.argument("[study.json]").action(async (study: string | undefined) => {
    if (!hasDisplay())
      throw new InputError({ file: "headfield", cause: "There is no display for a window.", remedy: serveHint(study) });
    await openApp(study, task);
  });
}
