import type { Problem } from "../core/errors.js";
import { baseName } from "../core/formats/files.js";

/** Messages name files by their whole paths, which would fill a narrow panel. */
export function withShortPaths(text: string): string {
  return text.replace(/^(?:[A-Za-z]:)?[\\/].*?(?=: | is | was |$)/, baseName).replace(/(?<=\s)\/(?:[^\s/]+\/)+/g, "");
}

export function describeProblem({ file, cause, remedy }: Problem): string {
  return `${file && `${baseName(file)}: `}${withShortPaths(cause)} ${remedy}`;
}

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

export const significant = (value: number, digits = 3): number => Number(value.toPrecision(digits));

export const dateInWords = (milliseconds: number): string =>
  new Date(milliseconds).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
