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

/** The power of ten of an error's last digit: it has one, or two if the first is a 1. */
const placeOf = (error: number): number => Math.floor(Math.log10(error / 2) + 1e-9);

/** With the digits that an error leaves worth printing, closing zeros included. Six if the error is 0. */
export function figureTo(value: number, error: number): string {
  if (!(error > 0 && error < Infinity)) return figure(value, 6);
  const place = Math.max(placeOf(error), Math.floor(Math.log10(Math.abs(value))) - 14);
  const rounded = Math.round(value / 10 ** place) * 10 ** place;
  if (rounded === 0 && (place < -6 || place > 5)) return "0";
  if (place <= 5 && (place >= -6 || Math.abs(rounded) >= 1e-3) && Math.abs(rounded) < 1e15)
    return (rounded + 0).toFixed(Math.max(0, -place));
  return rounded.toExponential(Math.max(0, Math.floor(Math.log10(Math.abs(rounded)) + 1e-15) - place));
}

/** Such as "36.60 ± 0.03". The interval that is printed holds the one that is given. `scale` is the error that decides the digits. */
export function plusMinus(value: number, error: number, scale = error): string {
  if (!(error > 0 && error < Infinity)) return `${figure(value, 6)} ± ${error}`;
  const middle = figureTo(value, scale);
  const unit = 10 ** placeOf(scale);
  const width = Math.ceil((error + Math.abs(Number(middle) - value)) / unit - 1e-9) * unit;
  return `${middle} ± ${figureTo(width, scale)}`;
}

/** A value with its error bar, or to so many digits without one. */
export function withBar(value: number, error: number | null, digits: (value: number) => string): string {
  if (error === null || error === 0) return digits(value);
  // Beyond this the value is as good as exact, and the bar would only add zeros.
  return error < 1e-8 * Math.abs(value) ? figure(value, 7) : plusMinus(value, error);
}
