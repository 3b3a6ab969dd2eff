import { InputError } from "../../errors.js";
import type { Task } from "../../task.js";
import type { Files } from "../files.js";
import { readLabelledText } from "./labelled.js";

export interface IniEntry {
  /** In lower case. */
  readonly key: string;
  readonly value: string;
  readonly line: number;
}

/** Sections of `key=value` lines, as in BrainVision's files. Lines before the first are in the section "". */
export class IniFile {
  private readonly sections = new Map<string, IniEntry[]>();

  constructor(
    readonly path: string,
    text: string,
  ) {
    let entries: IniEntry[] = [];
    this.sections.set("", entries);
    for (const [index, raw] of text.split("\n").entries()) {
      const line = raw.trim();
      const section = /^\[(.*)\]$/.exec(line)?.[1].replace(/\s/g, "").toLowerCase();
      // The rest is free text, which may look like anything.
      if (section === "comment") break;
      if (section !== undefined) {
        entries = this.sections.get(section) ?? [];
        this.sections.set(section, entries);
      } else if (line !== "" && !line.startsWith(";")) {
        const equals = line.indexOf("=");
        const key = line.slice(0, Math.max(0, equals)).trim().toLowerCase();
        entries.push({ key, value: line.slice(equals + 1).trim(), line: index + 1 });
      }
    }
  }

  /** Undefined if the section is missing. A line without "=" has an empty key. */
  entries(section: string): readonly IniEntry[] | undefined {
    return this.sections.get(section.replace(/\s/g, "").toLowerCase());
  }

  /** Undefined if the key is missing or has no value. */
  get(section: string, key: string): string | undefined {
    const found = this.entries(section)?.filter((entry) => entry.key === key.toLowerCase()) ?? [];
    const other = found.find(({ value }) => value !== found[0].value);
    if (!other) return found.at(0)?.value || undefined;
    throw new InputError({
      file: this.path,
      cause: `Lines ${found[0].line} and ${other.line} give different values for ${key}.`,
      remedy: "Remove the wrong one.",
    });
  }
}

/** Commas part an entry's fields, and "\1" stands for a comma within one. */
export function fieldsOf({ value }: IniEntry): string[] {
  return value.split(",").map((field) => field.replaceAll("\\1", ",").trim());
}

/**
 * `Codepage` is UTF-8 or ANSI, which means Windows-1252. Editors change the encoding and leave the line, and text in
 * Windows-1252 is in practice never valid UTF-8, so the bytes decide, which honours every true declaration.
 */
export async function readIni(files: Files, path: string, task: Task): Promise<IniFile> {
  return new IniFile(path, await readLabelledText(files, path, task));
}
