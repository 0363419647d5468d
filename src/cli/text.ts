// Numbers and tables for people to read.

/** Four significant digits by default. */
export function figure(value: number, digits = 4): string {
  const rounded = Number(value.toPrecision(digits));
  return rounded === 0 || (Math.abs(rounded) >= 1e-4 && Math.abs(rounded) < 1e7)
    ? `${rounded}`
    : rounded.toExponential();
}

/** Rounded up, so that a bound stays one. */
export function figureAbove(value: number, digits = 4): string {
  const rounded = Number(value.toPrecision(digits));
  return figure(rounded >= value ? rounded : rounded + 10 ** (Math.floor(Math.log10(value)) + 1 - digits), digits);
}

/** With commas between thousands. `toLocaleString` takes longer to start than a small run. */
export const whole = (value: number): string => `${Math.round(value)}`.replace(/\B(?=(\d{3})+$)/g, ",");

export const counted = (count: number, noun: string): string => `${whole(count)} ${noun}${count === 1 ? "" : "s"}`;

/** Indented rows with their columns aligned. */
export function table(rows: readonly (readonly string[])[]): string[] {
  const widths: number[] = [];
  for (const row of rows) {
    for (let k = 0; k < row.length - 1; k++) widths[k] = Math.max(widths[k] ?? 0, row[k].length);
  }
  return rows.map((row) => `  ${row.map((cell, k) => cell.padEnd(widths[k] ?? 0)).join("  ")}`.trimEnd());
}
