// Tables for people to read.

/** Indented rows with their columns aligned. */
export function table(rows: readonly (readonly string[])[]): string[] {
  const widths: number[] = [];
  for (const row of rows) {
    for (let k = 0; k < row.length - 1; k++) widths[k] = Math.max(widths[k] ?? 0, row[k].length);
  }
  return rows.map((row) => `  ${row.map((cell, k) => cell.padEnd(widths[k] ?? 0)).join("  ")}`.trimEnd());
}
