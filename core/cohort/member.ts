import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils.js";

/** One row of a cohort. Its paths are resolved. */
export interface Member {
  readonly subject: string;
  /** Without one, the head is the built-in one. */
  readonly study?: string;
  readonly recording?: string;
  readonly electrodes?: string;
  readonly events?: readonly string[];
  readonly time?: number;
  readonly condition?: string;
  /** Why the row cannot be run, if its own cells say so. */
  readonly fault?: string;
}

const LONGEST_NAME = 60;
const RESERVED_ON_WINDOWS = /^(con|prn|aux|nul|com\d|lpt\d)$/i;

export function shortHash(text: string): string {
  return bytesToHex(sha256(utf8ToBytes(text))).slice(0, 8);
}

/**
 * A folder name for each member that is safe on every file system and does not depend on the rows' order.
 * A name that had to be changed, or that several share, gets a hash.
 */
export function folderNames(members: readonly Member[]): string[] {
  const uses = new Map<string, number>();
  for (const { subject } of members) uses.set(subject.toLowerCase(), (uses.get(subject.toLowerCase()) ?? 0) + 1);
  return members.map((member) => {
    const { subject } = member;
    const plain = subject.replace(/[^A-Za-z0-9_-]+|^-/g, "_").slice(0, LONGEST_NAME);
    const safe = RESERVED_ON_WINDOWS.test(plain) ? `_${plain}` : plain;
    if (uses.get(subject.toLowerCase()) !== 1) return `${safe}.${shortHash(JSON.stringify(member))}`;
    return safe === subject ? safe : `${safe}.${shortHash(subject)}`;
  });
}
