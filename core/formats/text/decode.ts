import { InputError } from "../../errors.js";
import { latin1 } from "../../words.js";
import { viewOf } from "../binary/bytes.js";

/** JavaScript strings end near 512 MiB. */
const MAX_TEXT_BYTES = 500 * 2 ** 20;

/** Bytes 0x80 to 0x9f of Windows-1252. Some releases of Node decode them as Latin-1. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

const EXPORT_AS_TEXT = "Save it as CSV or tab-separated text.";
const NOT_TEXT: readonly [magic: string, what: string, remedy: string][] = [
  ["PK\x03\x04", "a ZIP archive or a spreadsheet workbook", `Unpack an archive. For a workbook: ${EXPORT_AS_TEXT}`],
  ["\xd0\xcf\x11\xe0", "an Excel or Word file", EXPORT_AS_TEXT],
  ["{\\rtf", "a rich-text document", "Save it as plain text."],
  ["%PDF-", "a PDF document", "Export the data as text from the program that made it."],
  ["\x1f\x8b", "a gzip archive", "Unpack it first."],
  [
    "version https://git-lfs",
    "a Git LFS pointer, which stands in for the real file",
    "Fetch the file with `git lfs pull`.",
  ],
];

const UTF8 = new TextDecoder("utf-8", { fatal: true });

function decodeUtf8(bytes: Uint8Array): string | undefined {
  try {
    return UTF8.decode(bytes);
  } catch {
    return undefined;
  }
}

function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string {
  const view = viewOf(bytes);
  let text = "";
  for (let at = 0; at + 4 <= bytes.length; at += 4) {
    const code = view.getUint32(at, littleEndian);
    text += code <= 0x10ffff ? String.fromCodePoint(code) : "\0";
  }
  return text;
}

/** Undefined if the bytes are in none of the Unicode encodings. */
function decodeUnicode(bytes: Uint8Array): string | undefined {
  const start = latin1(bytes.subarray(0, 4));
  if (start === "\xff\xfe\0\0" || start === "\0\0\xfe\xff") return decodeUtf32(bytes, bytes[0] !== 0);

  // Without a byte-order mark, UTF-16 shows as a zero in every other byte.
  const sample = bytes.subarray(0, 512);
  const zeros = [0, 0];
  sample.forEach((byte, at) => (zeros[at % 2] += byte === 0 ? 1 : 0));
  const padded = (parity: number): boolean => zeros[parity] > sample.length / 4 && zeros[1 - parity] === 0;
  if (start.startsWith("\xff\xfe") || padded(1)) return new TextDecoder("utf-16le").decode(bytes);
  if (start.startsWith("\xfe\xff") || padded(0)) return new TextDecoder("utf-16be").decode(bytes);

  return decodeUtf8(bytes);
}

/** Line by line, since a file may be UTF-8 but for a line that another program added. */
function decodeWindows1252(bytes: Uint8Array): string {
  return latin1(bytes).replace(/^.*[\x80-\xff].*/gm, (line, at: number) => {
    const inWindows1252 = (letter: string): string => WINDOWS_1252[letter.charCodeAt(0) - 0x80];
    return (
      decodeUtf8(bytes.subarray(at, at + line.length)) ??
      line.replace(/^\xef\xbb\xbf/, "").replace(/[\x80-\x9f]/g, inWindows1252)
    );
  });
}

/** Whether `decodeText` has to guess the encoding, so that letters beyond ASCII may come out wrong. */
export function hasCodePage(bytes: Uint8Array): boolean {
  return decodeUnicode(bytes) === undefined;
}

/** Text in UTF-8, UTF-16 or UTF-32, or failing those Windows-1252, with every line ending in "\n". */
export function decodeText(bytes: Uint8Array, path: string): string {
  const start = latin1(bytes.subarray(0, 32));
  for (const [magic, what, remedy] of NOT_TEXT) {
    if (start.startsWith(magic)) throw new InputError({ file: path, cause: `This is ${what}.`, remedy });
  }
  if (bytes.length > MAX_TEXT_BYTES) {
    throw new InputError({
      file: path,
      cause: "The file is larger than 500 MiB, the limit for text.",
      remedy: "Use a binary format, or fewer points.",
    });
  }
  const text = decodeUnicode(bytes) ?? decodeWindows1252(bytes);
  // Old programs end a file with Ctrl-Z, or pad it with zeros.
  let end = text.length;
  while (end > 0 && "\0\x1a".includes(text[end - 1])) end--;
  const body = text.slice(0, end);
  if (body.includes("\0")) {
    throw new InputError({
      file: path,
      cause: "The file holds binary data where text was expected.",
      remedy: "Check that it is the right file, and that its extension matches its format.",
    });
  }
  return body.replace(/^\ufeff+/, "").replace(/\r\r\n|\r\n?/g, "\n");
}

/** A label in a binary file, up to its first zero byte. Such files declare no encoding: UTF-8 if valid, else Latin-1. */
export function decodeLabel(bytes: Uint8Array): string {
  const end = bytes.indexOf(0);
  const text = end < 0 ? bytes : bytes.subarray(0, end);
  return decodeUtf8(text) ?? latin1(text);
}
