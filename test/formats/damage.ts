import * as fc from "fast-check";
import { InputError } from "../../core/errors.js";
import type { Contents } from "./support.js";

/** HEADFIELD_FUZZ_RUNS asks for a longer search. */
const RUNS = Number(process.env.HEADFIELD_FUZZ_RUNS ?? 200);

const NUMBERS = ["0", "-1", ".5", "99999999", "4294967295", "99999999999999", "1e308", "1e999", "1e-300", "NaN", ""];
const SCRAPS = [
  ...'\n\t ,;"#<>=-\0\x14\xff',
  "\0\0\0\0",
  "\0\0\0\x01",
  "\x7f\xff\xff\xff",
  "\xff\xff\xff\x7f",
  "\xff\xff\xff\xff",
  "__proto__",
];

interface Stuff {
  readonly length: number;
  readonly number: string;
  readonly scrap: string;
}

/** Each gives what follows the place of damage anew. A file is held as one character for each byte. */
const EDITS: Record<string, (rest: string, stuff: Stuff) => string> = {
  cut: () => "",
  drop: (rest, { length }) => rest.slice(length),
  repeat: (rest, { length }) => rest.slice(0, length) + rest,
  insert: (rest, { scrap }) => scrap + rest,
  overwrite: (rest, { scrap }) => scrap + rest.slice(scrap.length),
  overwriteWithNumber: (rest, { number }) => number + rest.slice(number.length),
  replaceNumber: (rest, { number }) => rest.replace(/[\d.]+/, number),
};

/** The same files after one to three edits. Most keep the length, or a binary file would fail at its first check. */
function damage(contents: Contents) {
  const anyByte = fc.noBias(fc.nat(255)).map((byte) => String.fromCharCode(byte));
  const edit = fc.record({
    file: fc.constantFrom(...Object.keys(contents)),
    place: fc.noBias(fc.nat()),
    how: fc.noBias(fc.constantFrom(...Object.keys(EDITS), ...new Array<string>(5).fill("overwrite"))),
    length: fc.nat(40),
    number: fc.constantFrom(...NUMBERS),
    scrap: fc.oneof(anyByte, fc.constantFrom(...SCRAPS)),
  });
  return fc.array(edit, { minLength: 1, maxLength: 3 }).map((edits) => {
    const damaged = { ...contents };
    for (const { file, place, how, ...stuff } of edits) {
      const text = Buffer.from(damaged[file]).toString("latin1");
      const at = place % (text.length + 1);
      damaged[file] = Buffer.from(text.slice(0, at) + EDITS[how](text.slice(at), stuff), "latin1");
    }
    return damaged;
  });
}

/** The sound files must be read. Damaged ones may be read or refused; any other error fails the test. */
export async function fuzz(contents: Contents, read: (contents: Contents) => Promise<unknown>, share = 1) {
  await read(contents);
  const property = fc.property(damage(contents), async (damaged) => {
    await read(damaged).catch((error: unknown) => {
      if (!(error instanceof InputError)) throw error;
    });
  });
  await fc.assert(property, { numRuns: Math.ceil(share * RUNS), endOnFailure: true });
}
