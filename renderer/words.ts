import type { Problem } from "../core/errors.js";
import { baseName } from "../core/formats/files.js";
import { STUDY_NAME } from "../host/service/wire.js";

/** Messages name files by their whole paths, which would fill a narrow panel. */
export function withShortPaths(text: string): string {
  return text
    .replace(`${STUDY_NAME}: `, "")
    .replace(/^(?:[A-Za-z]:)?[\\/].*?(?=: | is | was |$)/, baseName)
    .replace(/(?<=\s)\/(?:[^\s/]+\/)+/g, "");
}

/** Remedies are written for the command line. These have a control of their own in the window. */
const IN_THE_WINDOW: readonly (readonly [RegExp, string])[] = [
  [/ \(--[a-z-]+\)/g, ""],
  [/`headfield repair`/g, "“Repair the surfaces”"],
  [/, or on every loading with .*/, "."],
  [/--electrodes/g, "“Open measured positions”"],
  [/^Add "landmarks".*/, "Pick the three landmarks."],
  [/^Add them, as in "electrodes".*/, "Open measured positions, or pick the landmarks and choose a standard cap."],
  [/^Add "frame".*/, "Choose under “FreeSurfer's meshes” whether to shift them."],
];

export function describeProblem({ file, cause, remedy }: Problem): string {
  const advice = IN_THE_WINDOW.reduce((text, [pattern, words]) => text.replace(pattern, words), remedy);
  const name = file === STUDY_NAME ? "" : baseName(file);
  return `${name && `${name}: `}${withShortPaths(cause)} ${advice}`;
}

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
