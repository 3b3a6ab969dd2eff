/** "2,500". Starting up `Intl` for this would cost more than most checks do. */
export function withCommas(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** "1 source", "2,500 sources". */
export function counted(count: number, one: string, many = `${one}s`): string {
  return `${withCommas(count)} ${count === 1 ? one : many}`;
}

/** "a, b and c", or "a, b, c and 7 more". */
export function listed(items: readonly string[], most = 5): string {
  const shown = items.length > most ? [...items.slice(0, most), `${items.length - most} more`] : items;
  return oneLine(shown.length > 1 ? `${shown.slice(0, -1).join(", ")} and ${shown.at(-1)}` : shown.join(""));
}

/** Text from users' files must not move the cursor, recolour the terminal, or reverse what follows it. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]|[\u2028-\u202e\u2066-\u2069]/gu, "\uFFFD");
}

/** A name or a label, which must not break a table or pass for a line of its own. */
export function oneLine(text: string): string {
  return printable(text.replace(/[\t-\r\x85\u2028\u2029]+/g, " "));
}

/** Lines whose columns are as wide as their widest cell. */
export function alignedColumns(given: readonly (readonly string[])[]): string {
  const rows = given.map((row) => row.map(oneLine));
  const widths = rows[0].map((_, k) => rows.reduce((most, row) => Math.max(most, row[k].length), 0));
  const line = (row: readonly string[]): string => row.map((cell, k) => cell.padEnd(widths[k])).join("  ");
  return rows.map((row) => line(row).trimEnd()).join("\n");
}

/** A file's own words, quoted, short and free of control characters, for a message. */
export function excerpt(text: string): string {
  return `"${text.slice(0, 40).replace(/\p{C}/gu, " ")}${text.length > 40 ? "…" : ""}"`;
}

/** One character for each byte, so that offsets in the text are offsets in the file. */
export function latin1(bytes: Uint8Array): string {
  let text = "";
  for (let at = 0; at < bytes.length; at += 8192)
    text += Reflect.apply(String.fromCharCode, null, bytes.subarray(at, at + 8192));
  return text;
}
