import { InputError } from "../../errors.js";
import { excerpt } from "../../words.js";
import { AXES, checkWidth, dataRows, firstDataLine, isNumber, statedUnit, tableUnit } from "../text/table-points.js";
import { findHeader, numberReader, splitTable, type Header, type Row, type Table } from "../text/table.js";
import { FROM_ANGLES, gather, onSphere, roleNamed, type ElectrodeEntry, type ElectrodeFile } from "./electrode-file.js";
import { areUnknown, pointReader } from "./rows.js";

export const NAME_HEADINGS = [
  /^names?$/,
  /^labels?$/,
  /^(electrode|elec|channel|chan|ch|contact|sensor)(name|label)s?$/,
  /^(electrode|elec|contact|sensor|site|nom|nombre|nome|[eé]le[ck]trod[eo])s?$/,
  /^(channel|chan|ch|kanal|canal)s?$/,
];
const HEADINGS = {
  ...AXES,
  name: NAME_HEADINGS,
  type: [/^type$/, /^((electrode|channel|ch)type|kind)$/],
  implanted: /^implanted$/,
  unit: /^units?$/,
};
const LAYOUT = 'Head the columns "name", "x", "y" and "z".';

type Layout = Pick<Header<keyof typeof HEADINGS>, "columns" | "width">;

/** Between spaces, "EEG 001" comes apart into two cells. */
function rejoinName(row: Row, width: number): Row {
  const at = row.cells.findIndex((cell) => /^(S?EEG|ECoG|POL|E|Ch|Chan|Channel)$/i.test(cell));
  if (at < 0 || row.cells.length <= width || at === row.cells.length - 1) return row;
  return { ...row, cells: row.cells.toSpliced(at, 2, `${row.cells[at]} ${row.cells[at + 1]}`) };
}

/** Without headings: three columns of numbers, with a number or name before them, and perhaps a normal or name after. */
function guessLayout(table: Table, rows: readonly Row[]): Layout {
  const widths = rows.map(({ cells }) => cells.length).sort((a, b) => a - b);
  const width = widths[widths.length >> 1];
  const columns = Array.from({ length: Math.min(width, 20) }, (_, at) => rows.map(({ cells }) => cells[at] ?? ""));
  const distinct = (at: number): boolean => new Set(columns[at]).size >= 0.9 * rows.length;
  const isLabel = (at: number): boolean =>
    distinct(at) && columns[at].every((cell) => /^\d+$/.test(cell) || !isNumber(cell));
  const numeric = columns.map((cells) => 2 * cells.filter(isNumber).length >= cells.length);

  let x = numeric.findIndex((_, at) => numeric[at] && numeric[at + 1] && numeric[at + 2]);
  let end = x;
  while (numeric[end]) end++;
  if (x >= 0 && (end - x) % 3 !== 0 && isLabel(x)) x++;
  if (x >= 0 && (end - x) % 3 !== 0 && x === 1 && numeric[0] && isLabel(end - 1)) end--;
  // Decimal commas between commas also make six columns, but of whole numbers.
  const hasNormals =
    end - x === 6 &&
    columns
      .slice(x, x + 3)
      .flat()
      .some((cell) => !/^-?\d+$/.test(cell));
  if (x < 0 || (end - x !== 3 && !hasNormals)) {
    throw new InputError({
      file: table.path,
      cause: `Line ${rows[0].line}: it is not clear which columns hold the coordinates.`,
      remedy: LAYOUT,
    });
  }
  const others = [...columns.keys()].filter((at) => at < x || at >= end);
  const type = others.find((at) =>
    columns[at].every((cell) => roleNamed(cell) ?? /^((reference)?electrode|eeg|scalp|cup|ring)$/i.test(cell)),
  );
  const labels = others.filter((at) => at !== type);
  const name = labels.find((at) => !numeric[at] && distinct(at)) ?? labels.findLast(distinct) ?? labels.at(0);
  return { width, columns: { name, type, x, y: x + 1, z: x + 2 } };
}

/** R writes no heading over its row names. */
function hasUnheadedNames({ separator }: Table, { columns, width }: Layout, rows: readonly Row[]): boolean {
  const startsWithName = ({ cells }: Row): boolean => cells.length === width + 1 && !isNumber(cells[0]);
  return separator !== "," && columns.x === 0 && rows.every(startsWithName);
}

/** Under a heading that we do not know, the names are the first text, or else the first numbers before x. */
function guessNameColumn({ columns, width }: Layout, rows: readonly Row[]): number | undefined {
  const spare = [...Array(width).keys()].filter((at) => !Object.values(columns).includes(at));
  const holdsText = (at: number): boolean => rows.some(({ cells }) => cells[at] && !isNumber(cells[at]));
  return spare.find(holdsText) ?? spare.find((at) => at < (columns.x ?? 0));
}

function isImplanted(row: Row, column: number, path: string): boolean {
  const cell = row.cells[column] ?? "";
  if (/^(1|y|yes|true|x)$/i.test(cell)) return true;
  if (/^(|0|n|no|false|n\/a)$/i.test(cell)) return false;
  throw new InputError({
    file: path,
    cause: `Line ${row.line}: "implanted" is ${excerpt(cell)}.`,
    remedy: 'Write "yes" or "no".',
  });
}

/** "Site Theta Phi", in BESA's angles, as EasyCap and BioSemi publish their caps. */
function readAngles(table: Table): ElectrodeFile | undefined {
  const header = findHeader(table, { name: NAME_HEADINGS, theta: /^theta$/, phi: /^phi$/ }, ["name", "theta", "phi"]);
  if (!header) return undefined;
  const { name = 0, theta = 0, phi = 0 } = header.columns;
  const numberAt = numberReader(table);
  const entries = [...dataRows(table, header.line + 1)].map((row) => {
    checkWidth(table, row, header.width);
    const isPlaced = !areUnknown([row.cells[theta], row.cells[phi]]);
    return { name: row.cells[name] ?? "", angles: isPlaced ? [numberAt(row, theta), numberAt(row, phi)] : [] };
  });
  // In degrees, no cap stays within 7° of the vertex.
  const inRadians = entries.every(({ angles }) => angles.every((angle) => Math.abs(angle) < 7));
  const degrees = inRadians ? 180 / Math.PI : 1;
  const points = entries.map(({ name, angles }) => ({
    name,
    position: angles.length > 0 ? onSphere(degrees * angles[0], degrees * angles[1]) : undefined,
  }));
  return gather(table.path, points, FROM_ANGLES);
}

/** Any table of electrodes, with or without headings. Electrodes without names are numbered from 1. */
export function readElectrodeTable(text: string, path: string): ElectrodeFile {
  const table = splitTable(text, path);
  let header = findHeader(table, HEADINGS, ["x", "y", "z"]);
  const angles = header ? undefined : readAngles(table);
  if (angles) return angles;
  const firstLine = header ? header.line + 1 : firstDataLine(table, LAYOUT);
  let rows = [...dataRows(table, firstLine)];
  if (rows.length === 0) return gather(path, []);
  if (header && hasUnheadedNames(table, header, rows)) {
    rows = rows.map(({ line, cells }) => ({ line, cells: [...cells.slice(1), cells[0]] }));
    header = { ...header, width: header.width + 1 };
  }
  if (table.separator === " ") rows = rows.map((row) => rejoinName(row, header?.width ?? 4));

  const { columns, width } = header ?? guessLayout(table, rows);
  const { x = 0, y = 0, z = 0, type = -1, implanted = -1, unit = -1 } = columns;
  const name = columns.name ?? (header && guessNameColumn(header, rows));
  const pointAt = pointReader(table);
  const points = rows.map((row, index): ElectrodeEntry => {
    checkWidth(table, row, width);
    const label = name === undefined ? String(index + 1) : (row.cells[name] ?? "");
    const position = pointAt(row, [x, y, z]);
    const role = isImplanted(row, implanted, path) ? "implanted" : roleNamed(row.cells[type] ?? "");
    if (/^(total|sum|mean|average):?$/i.test(label)) {
      throw new InputError({
        file: path,
        cause: `Line ${row.line}, ${excerpt(label)}, is a summary, not an electrode.`,
        remedy: "Remove the row.",
      });
    }
    return { name: label, position, role };
  });
  const units = [tableUnit(table, header, firstLine), ...rows.map(({ cells }) => cells[unit])];
  return gather(path, points, { unit: statedUnit(units, path) });
}
