// Numbers for people to read, in plain characters.

/** Four significant digits by default. */
export function figure(value: number, digits = 4): string {
  const rounded = Number(value.toPrecision(digits));
  return rounded === 0 || (Math.abs(rounded) >= 1e-4 && Math.abs(rounded) < 1e7)
    ? `${rounded}`
    : rounded.toExponential();
}

/** A rough length of time, such as "40 s", "3 min" or "1.5 h". */
export function duration(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  if (seconds < 90 * 60) return `${Math.round(seconds / 60)} min`;
  return seconds < 48 * 3600 ? `${figure(seconds / 3600, 2)} h` : `${figure(seconds / 86_400, 2)} days`;
}

/** Rounded up, so that a bound stays one. */
export function figureAbove(value: number, digits = 4): string {
  const nearest = Number(value.toPrecision(digits));
  return figure(nearest >= value ? value : nearest + 10 ** (Math.floor(Math.log10(value)) + 1 - digits), digits);
}
