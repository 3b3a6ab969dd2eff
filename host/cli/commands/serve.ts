import { InvalidArgumentError, type Command } from "commander";
import { serveUntilStopped } from "../launch.js";
import type { TerminalTask } from "../terminal.js";

function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65535) return Number(text);
  throw new InvalidArgumentError("Give a whole number up to 65535.");
}

const HELP = `
The address holds a token that changes at every start. Only this machine can connect.

Example, from another machine:
  ssh -L 8200:127.0.0.1:8200 workstation headfield serve patient/study.json --port 8200`;

export function addCommand(program: Command, task: TerminalTask): void {
  program
    .command("serve")
    .summary("run the app without a window, for a browser")
    .description("Runs the app's service, prints its address, and goes on until Ctrl-C.")
    .argument("[study.json]", "a study to open")
    .option("--port <number>", "(default: any free one)", parsePort)
    .addHelpText("after", HELP)
    .action((study: string | undefined, { port }: { port?: number }) => serveUntilStopped({ study, port }, task));
}
