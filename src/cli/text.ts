// Numbers and tables for people to read.
import { roundedUp } from "../plot/text.js";

/** Four significant digits by default. */
export function figure(value: number, digits = 4): string {
  const rounded = Number(value.toPrecision(digits));
  return rounded === 0 || (Math.abs(rounded) >= 1e-4 && Math.abs(rounded) < 1e7)
    ? `${rounded}`
    : rounded.toExponential();
}

/** Rounded up, so that a bound stays one. */
export const figureAbove = (value: number, digits = 4): string => figure(roundedUp(value, digits), digits);

/** Indented rows with their columns aligned. */
export function table(rows: readonly (readonly string[])[]): string[] {
  const widths: number[] = [];
  for (const row of rows) {
    for (let k = 0; k < row.length - 1; k++) widths[k] = Math.max(widths[k] ?? 0, row[k].length);
  }
  return rows.map((row) => `  ${row.map((cell, k) => cell.padEnd(widths[k] ?? 0)).join("  ")}`.trimEnd());
}
