export type PlainFunction = (point: readonly number[], t: number) => number;

const FIRST_STEP = 2 ** -12;
const SHRINK = 4;
const AGREEMENT = 1e-5;

/**
 * The derivative of `f` at `at`, by extrapolated central differences. The step starts at a small part of `length` and
 * shrinks until two steps agree, so that it stays clear of a nearby jump, a singularity or the edge of f's domain.
 */
export function differentiate(f: (s: number) => number, at: number, length: number): number {
  const shortest = Number.EPSILON * Math.max(8 * Math.abs(at), length / 1024);
  let best = Number.NaN;
  let bestError = Infinity;
  let previous = Number.NaN;
  for (let step = Math.max(FIRST_STEP * length, SHRINK * shortest); step >= shortest; step /= SHRINK) {
    const above = f(at + step);
    const below = f(at - step);
    const slope = (above - below) / (at + step - (at - step));
    const size = Math.max(Math.abs(above), Math.abs(below));
    const change = Math.abs(slope - previous);
    const error = change + (Number.EPSILON * size) / step;
    if (error < bestError) {
      bestError = error;
      best = slope + (slope - previous) / (SHRINK ** 2 - 1);
    }
    if (change <= AGREEMENT * (Math.abs(slope) + size / length)) break;
    previous = slope;
  }
  return best;
}
