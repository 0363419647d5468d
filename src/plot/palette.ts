// Colour maps that people with any common colour blindness can read.
import { interpolateCividis, interpolateInferno, interpolateRdBu, interpolateViridis } from "d3-scale-chromatic";

export type Rgb = readonly number[];

const MAPS = {
  viridis: interpolateViridis,
  inferno: (share: number) => interpolateInferno(0.06 + 0.92 * share),
  cividis: interpolateCividis,
  diverging: (share: number) => interpolateRdBu(0.97 - 0.94 * share),
};

export type PaletteName = keyof typeof MAPS;

/** From "#rrggbb" or "rgb(r, g, b)". */
export const rgbOf = (css: string): Rgb =>
  css.startsWith("#")
    ? [1, 3, 5].map((at) => Number.parseInt(css.slice(at, at + 2), 16))
    : css.slice(4, -1).split(",").map(Number);

export const palette = (name: PaletteName, count: number): Rgb[] =>
  Array.from({ length: count }, (_, i) => rgbOf(MAPS[name](i / (count - 1))));

/** The ends of a colour scale. A range that is only rounding is widened, so that a constant shows as one colour. */
export function colourRange(low: number, high: number, name: PaletteName): [number, number] {
  if (!(low <= high)) return [0, 1];
  const size = Math.max(-low, high);
  if (name === "diverging" && low < -0.05 * size && high > 0.05 * size) return [-size, size];
  return high - low > 1e-11 * size ? [low, high] : [low - (size / 10 || 1), high + (size / 10 || 1)];
}
