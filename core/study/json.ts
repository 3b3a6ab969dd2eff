// JSON as people type it: each slip is named with its line.
import { InputError } from "../errors.js";

const STRING = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"/g;

/** What the habits of other languages, and word processors, leave in a file. They are looked for outside its strings. */
const SLIPS: readonly { pattern: RegExp; what: string; remedy: string }[] = [
  { pattern: /\/\/|\/\*|[#%]/, what: "a comment", remedy: "Remove it, as JSON has none." },
  { pattern: /,\s*[}\]]/, what: "a comma after the last item", remedy: "Remove it." },
  { pattern: /['`‘’“”„«»]/, what: "another kind of quotation mark", remedy: 'Use the straight, double one: ".' },
  { pattern: /\\/, what: "a backslash", remedy: "Write / in paths, on Windows too." },
  { pattern: /(?<!\d)\.\d|\d\.(?!\d)/, what: "a bare decimal point", remedy: "Put a digit on each side, as in 0.33." },
  { pattern: /(?<=:\s{0,80}-?\d{1,20}),\d/, what: "a decimal comma", remedy: "Write a point, as in 0.33." },
  { pattern: /\d *[/*] *\d/, what: "a sum to work out", remedy: "Write its result." },
  { pattern: /\b(?:True|False|TRUE|FALSE)\b/, what: "a capital in true or false", remedy: "Write it in lower case." },
  { pattern: /\b[a-z]\w{0,80} *:/i, what: "a key without quotation marks", remedy: "Put it in double ones." },
  { pattern: /[^\S \t\r\n]|\u200B/, what: "a special kind of space", remedy: "Type the line again." },
];

const lineOf = (text: string, offset: number): number => text.slice(0, offset).split("\n").length;

/** The text with its strings blanked, but for the backslashes that JSON does not allow. Offsets stay the same. */
function withoutStrings(text: string): string {
  const blank = (part: string): string => (part === "\\" || part === '"' ? part : " ".repeat(part.length));
  return text.replace(STRING, (string) => string.replace(/\\["\\/bfnrt]|\\u[\da-fA-F]{4}|./gs, blank));
}

function syntaxError(text: string, file: string, { message }: SyntaxError): InputError {
  const refusal = (cause: string, remedy: string): InputError => new InputError({ file, cause, remedy });
  if (text.trim() === "") return refusal("The file is empty.", "Name another one.");
  if (!/^\s*(?:[{[/#%]|"\w+"\s*:)/.test(text)) return refusal("This is not JSON.", "Name a study's .json file.");
  // The parser gives the offset of some faults, and the text around the others.
  const offset = Number(/at position (\d+)/.exec(message)?.[1] ?? Infinity);
  const bare = withoutStrings(text);
  const [slip] = SLIPS.map((each) => ({ ...each, at: bare.search(each.pattern) }))
    .filter(({ at }) => at >= 0 && at <= offset)
    .sort((a, b) => a.at - b.at);
  if (slip) return refusal(`This is not valid JSON: line ${lineOf(text, slip.at)} has ${slip.what}.`, slip.remedy);
  const detail = message.replace(/ (in JSON )?at position.*|,? (\.\.\.)?".*is not valid JSON/s, "");
  const excerpt = /, (?:\.\.\.)?"(.*)"(?:\.\.\.)? is not valid JSON/s.exec(message)?.[1].replace(/\s+/g, " ");
  const where = offset < Infinity ? ` on line ${lineOf(text, offset)}` : excerpt ? ` near ${excerpt}` : "";
  return refusal(
    `This is not valid JSON: ${detail}${where}.`,
    "Look there, and on the line before, for a missing comma, bracket or quotation mark.",
  );
}

/** JSON.parse keeps the last of two equal keys in silence, though the user may have edited the first. */
function refuseRepeatedKeys(text: string, file: string): void {
  const open: Set<string>[] = [];
  const tokens = new RegExp(`[{}]|(${STRING.source})(\\s*:)?`, "g");
  for (const { 0: token, 1: key, 2: colon, index } of text.matchAll(tokens)) {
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
    throw syntaxError(text, file, error as SyntaxError);
  }
  refuseRepeatedKeys(text, file);
  return value;
}
