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
  return shown.length > 1 ? `${shown.slice(0, -1).join(", ")} and ${shown.at(-1)}` : shown.join("");
}

/** Lines whose columns are as wide as their widest cell. */
export function alignedColumns(rows: readonly (readonly string[])[]): string {
  const widths = rows[0].map((_, k) => rows.reduce((most, row) => Math.max(most, row[k].length), 0));
  const line = (row: readonly string[]): string => row.map((cell, k) => cell.padEnd(widths[k])).join("  ");
  return rows.map((row) => line(row).trimEnd()).join("\n");
}
