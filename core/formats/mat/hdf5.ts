import { Dataset, File, Group, ready, Reference } from "h5wasm";
import { InputError } from "../../errors.js";
import { MAX_NUMBERS } from "../binary/bytes.js";
import { MAX_EXPANDED_BYTES } from "../binary/compression.js";
import { damaged } from "../messages.js";
import { MAX_MAT_DEPTH, textOfCodes, tooLargeMat, type MatStruct, type MatValue } from "./value.js";

/** Charged for each array, however small, since references let a small file name one array without end. */
const ARRAY_OVERHEAD_BYTES = 512;
const OTHER: MatValue = { kind: "other" };

/** Each look at `attrs` asks the library for the names anew. */
function attributesOf({ attrs }: Dataset | Group): (name: string) => unknown {
  return (name) => (Object.hasOwn(attrs, name) ? attrs[name].value : undefined);
}

const addressOf = (reference: Reference): string => reference.ref_data.join();

/** Every object by its address. The library's `dereference` searches the whole file for each reference. */
function objectsByAddress(file: File): Map<string, Dataset | Group> {
  const objects = new Map<string, Dataset | Group>([[addressOf(file.create_reference()), file]]);
  // A map's loop goes on to the entries that are added during it.
  for (const group of objects.values())
    for (const node of group instanceof Group ? group.keys().map((name) => group.get(name)) : []) {
      if (!(node instanceof Dataset || node instanceof Group)) continue;
      const address = addressOf(node.create_reference());
      if (!objects.has(address)) objects.set(address, node);
    }
  return objects;
}

/** HDF5 lists the slowest axis first, and MATLAB the fastest. */
function shapeOf(dataset: Dataset): number[] {
  const shape = (dataset.shape ?? []).toReversed();
  return shape.length >= 2 ? shape : [shape[0] ?? 1, 1];
}

function numbersOf(dataset: Dataset): ArrayLike<number> | undefined {
  const { value } = dataset;
  if (typeof value === "number" || typeof value === "bigint") return [Number(value)];
  if (value instanceof BigInt64Array || value instanceof BigUint64Array) return Array.from(value, Number);
  return ArrayBuffer.isView(value) ? value : undefined;
}

class Hdf5Reader {
  private unpackedBytes = 0;
  private objects?: Map<string, Dataset | Group>;

  constructor(
    private readonly file: File,
    private readonly path: string,
  ) {}

  fields(group: Group, depth: number): MatStruct {
    const names = group.keys().filter((name) => !name.startsWith("#"));
    return new Map(names.map((name) => [name, this.value(group.get(name), depth + 1)]));
  }

  private charge(node: Dataset | Group, depth: number): void {
    const { total_size: count, size } = node instanceof Dataset ? node.metadata : { total_size: 0, size: 0 };
    this.unpackedBytes += ARRAY_OVERHEAD_BYTES + count * size;
    if (count > MAX_NUMBERS || this.unpackedBytes > MAX_EXPANDED_BYTES) throw tooLargeMat(this.path);
    if (depth > MAX_MAT_DEPTH) throw damaged(this.path, "Its variables are nested too deeply, or refer to themselves.");
  }

  private referenced(dataset: Dataset, depth: number): MatValue[] {
    const references = [dataset.value].flat().filter((entry) => entry instanceof Reference);
    const objects = (this.objects ??= objectsByAddress(this.file));
    return references.map((reference) => {
      const node = objects.get(addressOf(reference));
      if (!node) throw damaged(this.path, "One of its variables refers to an array that is not there.");
      return this.value(node, depth + 1);
    });
  }

  private value(node: unknown, depth: number): MatValue {
    if (!(node instanceof Dataset || node instanceof Group)) return OTHER;
    this.charge(node, depth);
    const attribute = attributesOf(node);
    const kind = attribute("MATLAB_class");
    if (node instanceof Group) return kind === "struct" ? this.struct(node, depth) : OTHER;
    if (attribute("MATLAB_object_decode") !== undefined) return OTHER;
    const isEmpty = Boolean(attribute("MATLAB_empty"));
    const shape = isEmpty ? [0, 0] : shapeOf(node);
    if (kind === "cell") return { kind, shape, items: isEmpty ? [] : this.referenced(node, depth) };
    if (kind === "struct") return { kind, shape, items: [] };
    const values = isEmpty ? [] : numbersOf(node);
    if (!values) return OTHER;
    if (kind === "char") return textOfCodes(values, shape[0]);
    return { kind: "numeric", shape, values, ...(kind === "logical" && { logical: true }) };
  }

  /** In an array of structs, each field is a classless array of references. */
  private struct(group: Group, depth: number): MatValue {
    const columns = group.keys().flatMap((name) => {
      const field = group.get(name);
      return field instanceof Dataset && attributesOf(field)("MATLAB_class") === undefined ? [{ name, field }] : [];
    });
    if (columns.length === 0) return { kind: "struct", shape: [1, 1], items: [this.fields(group, depth)] };
    const entries = columns.map(({ field }) => (this.charge(field, depth), this.referenced(field, depth)));
    const items = entries[0].map((_, i) => new Map(columns.map(({ name }, k) => [name, entries[k][i] ?? OTHER])));
    return { kind: "struct", shape: shapeOf(columns[0].field), items };
  }
}

/** MAT 7.3 is HDF5 with MATLAB's classes in attributes. The library reads from a file system of its own, in memory. */
export async function readHdf5Mat(bytes: Uint8Array, path: string): Promise<MatStruct> {
  const library = await ready;
  library.activate_throwing_error_handler();
  const copy = "/variables.mat";
  library.FS.writeFile(copy, bytes);
  let file: File | undefined;
  try {
    file = new File(copy, "r");
    return new Hdf5Reader(file, path).fields(file, 0);
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError({
      file: path,
      cause: "This MAT 7.3 file is damaged or cut short: the HDF5 library cannot read it.",
      remedy: "Copy it again, or save it again from MATLAB with the option -v7.",
    });
  } finally {
    file?.close();
    library.FS.unlink(copy);
  }
}
