// Numbers for people to read, in plain characters.

/** Four significant digits by default. */
export function figure(value: number, digits = 4): string {
  const rounded = Number(value.toPrecision(digits));
  return rounded === 0 || (Math.abs(rounded) >= 1e-4 && Math.abs(rounded) < 1e7)
    ? `${rounded}`
    : rounded.toExponential();
}

/** Rounded up, so that a bound stays one. */
export function figureAbove(value: number, digits = 4): string {
  const nearest = Number(value.toPrecision(digits));
  return figure(nearest >= value ? value : nearest + 10 ** (Math.floor(Math.log10(value)) + 1 - digits), digits);
}
