import { InputError } from "../../errors.js";
import { toRowMajor } from "../binary/bytes.js";

export type MatStruct = ReadonlyMap<string, MatValue>;

/** A MATLAB array. Entries are column-major, as MATLAB keeps them. */
export type MatValue =
  | {
      readonly kind: "numeric";
      readonly shape: readonly number[];
      readonly values: ArrayLike<number>;
      readonly logical?: boolean;
    }
  | { readonly kind: "text"; readonly rows: readonly string[] }
  | { readonly kind: "cell"; readonly shape: readonly number[]; readonly items: readonly MatValue[] }
  | { readonly kind: "struct"; readonly shape: readonly number[]; readonly items: readonly MatStruct[] }
  /** Sparse and complex matrices, objects and functions, which nothing here needs. */
  | { readonly kind: "other" };

export const MAT_EMPTY: MatValue = { kind: "numeric", shape: [0, 0], values: [] };

/** Deeper nesting than any real file has would overflow the stack. */
export const MAX_MAT_DEPTH = 40;

export function tooLargeMat(file: string): InputError {
  return new InputError({
    file,
    cause: "This MAT file holds more than 1 GiB, or millions of arrays, and would have to be read whole.",
    remedy: "Save only the variables that are needed. In EEGLAB, save the samples apart, as a .set with a .fdt.",
  });
}

/** A character array from its UTF-16 code units. */
export function textOfCodes(codes: ArrayLike<number>, rowCount: number): MatValue {
  if (codes.length === 0) return { kind: "text", rows: [] };
  const decoder = new TextDecoder("utf-16le");
  const row = (index: number): string =>
    decoder.decode(Uint16Array.from({ length: codes.length / rowCount }, (_, i) => codes[index + i * rowCount]));
  return { kind: "text", rows: Array.from({ length: rowCount }, (_, index) => row(index)) };
}

export function matNumber(value: MatValue | undefined): number | undefined {
  return value?.kind === "numeric" && value.values.length === 1 ? value.values[0] : undefined;
}

export function matText(value: MatValue | undefined): string | undefined {
  return value?.kind === "text" ? value.rows.join("\n") : undefined;
}

/** A list of names: a cell of texts, or the padded rows of a character matrix. */
export function matTexts(value: MatValue | undefined): string[] {
  if (value?.kind === "text") return value.rows.map((row) => row.trimEnd());
  return value?.kind === "cell" ? value.items.map((item) => matText(item) ?? "") : [];
}

export function matStructs(value: MatValue | undefined): readonly MatStruct[] {
  return value?.kind === "struct" ? value.items : [];
}

/** The file's variables as one struct, and then each variable that is a struct. */
export function outerStructs(variables: MatStruct): MatStruct[] {
  return [variables, ...[...variables.values()].flatMap((value) => matStructs(value).slice(0, 1))];
}

/** A matrix that is not empty, row-major. */
export function matRows(
  value: MatValue | undefined,
): { rows: number; columns: number; values: Float64Array } | undefined {
  if (value?.kind !== "numeric" || value.values.length === 0) return undefined;
  const rows = value.shape[0];
  const columns = value.values.length / rows;
  return { rows, columns, values: toRowMajor(value.values, rows) };
}

/** A matrix from row-major values. */
export function matrixValue(values: ArrayLike<number>, columns: number): MatValue {
  const rows = values.length / columns;
  return { kind: "numeric", shape: [rows, columns], values: toRowMajor(values, columns) };
}

export function textValue(text: string): MatValue {
  return { kind: "text", rows: text === "" ? [] : [text] };
}

/** A column of cells. */
export function cellValue(items: readonly MatValue[]): MatValue {
  return { kind: "cell", shape: [items.length, 1], items };
}

/** A row of structs, which must have the same fields. */
export function structValue(...items: Record<string, MatValue>[]): MatValue {
  return { kind: "struct", shape: [1, items.length], items: items.map((fields) => new Map(Object.entries(fields))) };
}
