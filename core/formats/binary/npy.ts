import { InputError } from "../../errors.js";
import { excerpt, latin1 } from "../../words.js";
import { damaged } from "../messages.js";
import { ByteReader, isNumberType } from "./bytes.js";

const MAGIC = "\x93NUMPY";

/** NumPy's format, version 1.0: little-endian float64, row-major. */
export function writeNpy(values: Float64Array, shape: readonly number[]): Uint8Array {
  if (shape.reduce((a, b) => a * b, 1) !== values.length) {
    throw new RangeError(`${values.length} values do not fill the shape ${shape.join(" × ")}.`);
  }
  const tuple = shape.length === 1 ? `${shape[0]},` : shape.join(", ");
  const fields = `{'descr': '<f8', 'fortran_order': False, 'shape': (${tuple}), }`;
  const start = 64 * Math.ceil((fields.length + 11) / 64);
  const length = String.fromCharCode((start - 10) % 256, (start - 10) >> 8);
  const header = `${`${MAGIC}\x01\0${length}${fields}`.padEnd(start - 1)}\n`;
  const bytes = new Uint8Array(start + values.byteLength);
  bytes.set(Array.from(header, (letter) => letter.charCodeAt(0)));
  new Float64Array(bytes.buffer, start).set(values);
  return bytes;
}

/** An array of real numbers of any type, byte order and layout. `values` is row-major. */
export function readNpy(bytes: Uint8Array, path: string): { shape: number[]; values: Float64Array } {
  if (latin1(bytes.subarray(0, 6)) !== MAGIC) {
    throw new InputError({ file: path, cause: "This is not a NumPy .npy file.", remedy: "Write it with numpy.save." });
  }
  const reader = new ByteReader(bytes, path, true);
  const version = reader.take(8)[6];
  const header = latin1(reader.take(reader.number(version === 1 ? "u2" : "u4")).subarray(0, 4096));
  const type = /'descr':\s*(?:'([<>|=])(\w+)'|\[)/.exec(header);
  const shape = /'shape':\s*\(([\d\s,L]*)\)/.exec(header)?.[1].match(/\d+/g)?.map(Number) ?? [];
  if (!type || !/'shape':\s*\([\d\s,L]*\)/.test(header)) throw damaged(path, "The .npy header cannot be read.");
  const [, order, code = "records"] = type;
  if (!isNumberType(code)) {
    throw new InputError({
      file: path,
      cause: `The array holds ${excerpt(code)}, not real numbers.`,
      remedy: "Save it with .astype(float).",
    });
  }
  reader.littleEndian = order !== ">";
  const stored = reader.numbers(
    code,
    shape.reduce((a, b) => a * b, 1),
  );
  if (!/'fortran_order':\s*True/.test(header)) return { shape, values: stored };
  const values = stored.map((_, rowMajor) => {
    let columnMajor = 0;
    for (let axis = shape.length - 1; axis >= 0; axis--) {
      columnMajor = columnMajor * shape[axis] + (rowMajor % shape[axis]);
      rowMajor = Math.floor(rowMajor / shape[axis]);
    }
    return stored[columnMajor];
  });
  return { shape, values };
}
