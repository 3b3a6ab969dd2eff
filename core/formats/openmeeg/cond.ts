import { excerpt } from "../../words.js";
import { decodeText } from "../text/decode.js";
import { TextReader } from "../text/reader.js";

/** Each domain's conductivity, in S/m. */
export function readCond(bytes: Uint8Array, path: string): Map<string, number> {
  const reader = new TextReader(decodeText(bytes, path), path);
  const conductivities = new Map<string, number>();
  while (reader.peek() !== undefined) {
    const [name, ...values] = reader.line();
    if (values.length !== 1) throw reader.fail("a domain's name and one conductivity were expected.");
    if (conductivities.has(name)) throw reader.fail(`${excerpt(name)} has a conductivity already.`);
    conductivities.set(name, reader.number(values[0]));
  }
  return conductivities;
}
