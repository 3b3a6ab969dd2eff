// How a job ended, as far as the shared disk shows it yet.
import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { readRecord } from "./record.js";

/** What the job's script writes when the job was ended before it could leave a record. */
export const CUT_OFF = "It ended with status";

/** Slurm's own messages start with a program's name, or in recent versions with the time. */
const SLURM_MESSAGE = /^(?:slurm\S*|srun:|\[\d{4}-[^\]]*\]|error:) .*/gm;
const FATAL = /\bCANCELLED\b|oom.kill|out.of.memory|exceeded .*memory/i;

/** Listing a folder makes a network file system ask anew for a name that it remembers as missing. */
const refresh = (folder: string): Promise<unknown> => readdir(folder).catch(() => undefined);

/** Why a job that has left the queue did not finish, and whether that is known, or a record may yet appear. */
export async function lookAtEnd(out: string, id: string, folder: string): Promise<{ isKnown: boolean; why: string }> {
  await Promise.all([folder, join(out, "slurm")].map(refresh));
  const log = await readFile(join(out, "slurm", `${id}.log`), "utf8").catch(() => "");
  const messages: string[] = log.match(SLURM_MESSAGE) ?? [];
  const fatal = messages.findLast((line) => FATAL.test(line));
  const cutOff = log.split("\n").find((line) => line.startsWith(CUT_OFF));
  const said = fatal ?? messages.at(-1) ?? cutOff ?? "It was cancelled or killed, or could not start.";
  return {
    isKnown: Boolean(fatal ?? cutOff ?? (await readRecord(folder))),
    why: `Slurm's job ${id} ended before its work did. ${said}`,
  };
}
