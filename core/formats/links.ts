// A disk or an archive without symbolic links leaves a small file, a stub, in a link's place.
import { InputError } from "../errors.js";
import { latin1 } from "../words.js";
import type { Files } from "./files.js";

const LARGEST_STUB = 4096;
const MOST_HOPS = 8;

const utf8 = (bytes: Uint8Array): string => new TextDecoder().decode(bytes);
const utf16 = (bytes: Uint8Array): string => new TextDecoder("utf-16le").decode(bytes);

/** Where a stub points, if this is one. */
function targetOf(bytes: Uint8Array): string | undefined {
  const start = latin1(bytes.subarray(0, 64));
  // Samba, macOS and Linux's "mfsymlinks": the target's length, its checksum, and the target.
  const counted = /^XSym\n(\d{4})\n[\da-f]{32}\n/i.exec(start);
  if (counted) return utf8(bytes.subarray(counted[0].length, counted[0].length + Number(counted[1])));
  // Cygwin, in its two encodings, and Services for Unix, which Linux's CIFS client also writes.
  if (start.startsWith("!<symlink>\xff\xfe")) return utf16(bytes.subarray(12)).split("\0")[0];
  if (start.startsWith("!<symlink>")) return utf8(bytes.subarray(10)).split("\0")[0];
  if (start.startsWith("IntxLNK\x01")) return utf16(bytes.subarray(8)).split("\0")[0];
  // Git and ZIP programs write the bare path. It has a dot or a slash, and is no row of numbers or address.
  const line = utf8(bytes).replace(/\r?\n$/, "");
  const isPath = /^[^\p{C}<>|?*"\ufffd]+$/u.test(line) && /\/|[\p{L}_]\.\w+$/u.test(line);
  return isPath && !line.includes("://") ? line : undefined;
}

/** An absolute target is a path on the computer that made the link, so only its last parts are looked for here. */
function candidates(files: Files, link: string, target: string): string[] {
  const parts = target.split(/[\\/]+/);
  const isAbsolute = parts[0] === "" || parts[0].endsWith(":");
  const tails = isAbsolute ? parts.slice(1).map((_, k) => parts.slice(k + 1)) : [parts];
  const beside = (names: string[]): string => files.join(files.folderOf(link), names.join("/"));
  return tails.map(beside).filter((path) => path !== files.join(link, "."));
}

/** The file that a stub stands for, or `path` itself if it is none. A stub that leads nowhere is refused. */
export async function followStubs(files: Files, path: string): Promise<string> {
  const broken = (cause: string): InputError =>
    new InputError({
      file: path,
      cause: `This is the stub that a symbolic link becomes on a disk without links, and ${cause}.`,
      remedy: "Put a copy of the file that it stands for in its place.",
    });
  for (let hops = 0, current = path; hops < MOST_HOPS; hops++) {
    const source = await files.open(current);
    const target = source.size <= LARGEST_STUB ? targetOf(await source.read(0, source.size)) : undefined;
    if (target === undefined) return current;
    const paths = candidates(files, current, target);
    const kinds = await Promise.all(paths.map((each) => files.kind(each)));
    if (!kinds.includes("file")) throw broken(`its target, "${target.replace(/\p{C}/gu, " ")}", is not there`);
    current = paths[kinds.indexOf("file")];
  }
  throw broken("the links form a loop");
}
