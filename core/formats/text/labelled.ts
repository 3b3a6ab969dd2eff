import type { Task } from "../../task.js";
import { excerpt } from "../../words.js";
import type { Files } from "../files.js";
import { decodeText, hasCodePage } from "./decode.js";

/** A text that holds names or labels. Warns when their spelling rests on a guess at the code page. */
export async function readLabelledText(files: Files, path: string, task: Task): Promise<string> {
  const bytes = await files.read(path);
  const text = decodeText(bytes, path);
  // BrainVision declares Windows-1252 as ANSI, has µ in its units, and may end in free text.
  const [settings] = text.split(/^\[comment\]/im, 1);
  const at = hasCodePage(bytes) && !/^codepage *= *ansi/im.test(settings) ? settings.search(/[^\n\t -~µ]/) : -1;
  if (at >= 0) {
    const words = excerpt(settings.slice(settings.lastIndexOf("\n", at) + 1).split("\n", 1)[0]);
    task.warn(`${path}: It is not Unicode, and was read as Windows-1252. If ${words} is misspelt, save it as UTF-8.`);
  }
  return text;
}
