// Chooses the reference slopes of a log-log chart.
import type { Series, Slope } from "./line-chart.js";

export interface Line extends Series {
  readonly x: readonly number[];
  readonly y: readonly number[];
}

/** A triangle fills the band between these shares of its line's height. */
const BAND = [0.35, 0.9];
/** Slopes closer than this look alike, and smaller ones look flat. */
const ALIKE = 0.15;

const slopeBefore = ({ x, y }: Line, k: number): number => Math.log(y[k] / y[k - 1]) / Math.log(x[k] / x[k - 1]);

/** NaN beyond the line's ends. */
function heightAt(line: Line, at: number): number {
  const { x, y } = line;
  const k = x.findIndex((end, k) => (end - at) * (x[k - 1] - at) <= 0);
  return y[k] * (at / x[k]) ** slopeBefore(line, k);
}

/** A whole number or a half if one is near. Halves must be nearer, so that a singularity's 0.544 is not shown as 0.5. */
function tidied(slope: number): number {
  const half = Math.round(2 * slope) / 2;
  const reach = (Number.isInteger(half) ? 0.11 : 0.05) * Math.min(2, Math.abs(half));
  return Math.abs(slope - half) < reach ? half : Number(slope.toFixed(2));
}

/** The slope of each line's last stretch: each value once, and only where no other line runs through its triangle. */
export function referenceSlopes(lines: readonly Line[]): Slope[] {
  const slopes: Slope[] = [];
  for (const [series, line] of lines.entries()) {
    const last = line.x.length - 1;
    const slope = tidied(slopeBefore(line, last));
    const middle = Math.sqrt(line.x[last] * line.x[last - 1]);
    const shares = lines.map((other) => heightAt(other, middle) / heightAt(line, middle));
    const hasRoom = !shares.some((share) => share > BAND[0] && share < BAND[1]);
    const isNew = [0, ...slopes.map((other) => other.slope)].every((other) => Math.abs(other - slope) >= ALIKE);
    if (Number.isFinite(slope) && hasRoom && isNew) slopes.push({ slope, series });
  }
  return slopes;
}
