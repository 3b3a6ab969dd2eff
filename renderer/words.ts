import { actionsIn, inWords, type Action } from "../core/advice.js";
import type { Problem } from "../core/errors.js";
import { baseName } from "../core/formats/files.js";
import type { Detail } from "../core/task.js";
import { STUDY_NAME } from "../host/service/wire.js";
import { whereElse } from "./controls.js";

/** Messages name files by their whole paths, which would fill a narrow panel. */
export function withShortPaths(text: string): string {
  return text
    .replace(`${STUDY_NAME}: `, "")
    .replace(/^(?:[A-Za-z]:)?[\\/].*?(?=: | is | was |$)/, baseName)
    .replace(/(?<=\s)\/(?:[^\s/]+\/)+/g, "");
}

/** A problem, a warning or a note, as the window shows it. */
export interface Message extends Pick<Detail, "about"> {
  readonly text: string;
  /** Those of its remedy, which are offered as buttons. */
  readonly actions?: readonly Action[];
}

export function messageOf(text: string, { advice, about }: Detail = {}): Message {
  return { text: withShortPaths(advice ? inWords(advice, whereElse) : text), actions: actionsIn(advice), about };
}

export function describeProblem({ file, cause, remedy, advice }: Problem): Message {
  const name = file === STUDY_NAME ? "" : baseName(file);
  const { text, actions } = messageOf(remedy, { advice });
  return { text: `${name && `${name}: `}${withShortPaths(cause)} ${text}`, actions };
}

/** In one message. */
export function describeProblems(problems: readonly Problem[]): Message {
  const each = problems.map(describeProblem);
  return { text: each.map(({ text }) => text).join("\n"), actions: each.flatMap(({ actions = [] }) => actions) };
}

/** Those that are not among the ones `said` already. */
export function unsaid(messages: readonly Message[], said: readonly Message[]): Message[] {
  return messages.filter(({ text }) => !said.some((other) => other.text === text));
}

/** Most studies are called study.json, so it is the folder that tells one patient from another. */
export const withFolder = (path: string): string => `${baseName(folderOf(path))} / ${baseName(path)}`;

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

export function folderOf(path: string): string {
  return path.slice(0, -baseName(path).length).replace(/(?<=[^:])[\\/]$/, "");
}

export function inFolder(folder: string, name: string): string {
  return /^([A-Za-z]:)?[\\/]/.test(name)
    ? name
    : `${folder.replace(/[\\/]$/, "")}${folder.includes("\\") ? "\\" : "/"}${name}`;
}

/** "1:02:03.500", without the hours in a short recording. */
export function clockTime(seconds: number, digits = 0): string {
  if (seconds < 0) return `−${clockTime(-seconds, digits)}`;
  const rounded = Number(seconds.toFixed(digits));
  const [hours, minutes] = [Math.floor(rounded / 3600), Math.floor(rounded / 60) % 60];
  const rest = (rounded % 60).toFixed(digits).padStart(digits ? digits + 3 : 2, "0");
  return hours > 0 ? `${hours}:${String(minutes).padStart(2, "0")}:${rest}` : `${minutes}:${rest}`;
}

/** The seconds that "90", "1:30" or "0:01:30.5" stand for, or NaN. */
export function parseClockTime(text: string): number {
  const plain = text.trim().replace("−", "-").replace(",", ".");
  if (!/^-?(\d+:){0,2}\d+(\.\d*)?$/.test(plain)) return NaN;
  const seconds = plain.split(":").reduce((sum, part) => 60 * sum + Math.abs(Number(part)), 0);
  return plain.startsWith("-") ? -seconds : seconds;
}

export const significant = (value: number, digits = 3): number => Number(value.toPrecision(digits));

export const dateInWords = (milliseconds: number): string =>
  new Date(milliseconds).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
