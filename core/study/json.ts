import { InputError } from "../errors.js";

const lineOf = (text: string, offset: number): number => text.slice(0, offset).split("\n").length;

/** JSON.parse keeps the last of two equal keys in silence, though the user may have edited the first. */
function refuseRepeatedKeys(text: string, file: string): void {
  const open: Set<string>[] = [];
  for (const { 0: token, 1: key, 2: colon, index } of text.matchAll(/[{}]|("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?/g)) {
    if (token === "{") open.push(new Set());
    if (token === "}") open.pop();
    if (!colon) continue;
    if (open.at(-1)?.has(key))
      throw new InputError({ file, cause: `Line ${lineOf(text, index)} repeats the key ${key}.`, remedy: "Keep one." });
    open.at(-1)?.add(key);
  }
}

export function parseJson(text: string, file: string): unknown {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    const { message } = error as SyntaxError;
    const position = /at position (\d+)/.exec(message);
    const detail = message.replace(/ (in JSON )?at position.*|,? (\.\.\.)?".*is not valid JSON/s, "");
    const excerpt = /, (?:\.\.\.)?"(.*)"(?:\.\.\.)? is not valid JSON/s.exec(message)?.[1].replace(/\s+/g, " ");
    const where = position ? ` on line ${lineOf(text, Number(position[1]))}` : excerpt ? ` near ${excerpt}` : "";
    throw new InputError({
      file,
      cause: text.trim() === "" ? "The file is empty." : `This is not valid JSON: ${detail}${where}.`,
      remedy: "A study is JSON: straight double quotes, no comments, no comma after a last item, and / in paths.",
    });
  }
  refuseRepeatedKeys(text, file);
  return value;
}
