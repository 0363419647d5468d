// Lines of equal temperature at the legend's ticks, painted into the picture and labelled over it.
import type { Tick } from "../../plot/axis.js";
import { isDark } from "../../plot/paint.js";
import type { Pixels } from "../../plot/pixels.js";
import type { Point } from "../../plot/view.js";
import { type Labels, LINE_HEIGHT, widthOf } from "./labels.js";

/** Where the temperature would change by less than this share of a step across the window, it rests on a value. */
const FLAT = 0.05;
/** A tick this near an end of the colours, as a share of a step, would only trace the ripples of a plateau. */
const NEAR_END = 0.04;
/** In CSS pixels: one place for a label is kept in each square of this size. */
const SQUARE = 14;

interface Spot {
  readonly at: Point;
  /** In CSS pixels, to the next isotherm. */
  readonly room: number;
}

export interface Isotherm extends Tick {
  readonly spots: Map<number, Spot>;
}

/** `ticks` are evenly spaced, and `density` is the pixels to a CSS pixel. */
export function paintIsotherms(
  image: ImageData,
  { leaves, values }: Pixels,
  ticks: readonly Tick[],
  { low, high }: { low: number; high: number },
  density: number,
): Isotherm[] {
  if (ticks.length < 2) return [];
  const { data, width, height } = image;
  const [first, step] = [ticks[0].value, ticks[1].value - ticks[0].value];
  const isotherms = ticks.map((tick) =>
    Math.min(tick.value - low, high - tick.value) > NEAR_END * step
      ? { ...tick, spots: new Map<number, Spot>() }
      : null,
  );
  const [least, reach] = [FLAT / Math.max(width, height), 0.5 + 0.45 * density];
  for (let at = 0; at < leaves.length - width; at++) {
    if (leaves[at] < 0 || leaves[at + 1] < 0 || leaves[at + width] < 0 || (at + 1) % width === 0) continue;
    const band = (values[at] - first) / step;
    const dx = (values[at + 1] - values[at]) / step;
    const dy = (values[at + width] - values[at]) / step;
    const slope = Math.sqrt(dx * dx + dy * dy);
    const nearest = Math.round(band);
    const distance = Math.abs(band - nearest) / slope;
    const isotherm = distance < reach && slope > least && isotherms[nearest];
    if (!isotherm) continue;
    const dark = isDark(image, at);
    const cover = 0.6 * Math.min(1, reach - distance);
    for (let k = 4 * at; k < 4 * at + 3; k++) data[k] += cover * ((dark ? 255 : 0) - data[k]);
    if (distance > 0.5) continue;
    const [x, y] = [((at % width) + 0.5) / density, (Math.floor(at / width) + 0.5) / density];
    const square = Math.floor(x / SQUARE) + width * Math.floor(y / SQUARE);
    if (!isotherm.spots.has(square)) isotherm.spots.set(square, { at: [x, y], room: 1 / slope / density });
  }
  return isotherms.flatMap((isotherm) => isotherm ?? []);
}

/** Each label goes where its line has the most room, within the domain if it can, and near the label before it. */
export function labelIsotherms(isotherms: readonly Isotherm[], raster: Pixels, density: number, labels: Labels): void {
  const { leaves, width, height } = raster;
  const inside = (x: number, y: number): boolean =>
    leaves[Math.floor(y * density) * width + Math.floor(x * density)] >= 0;
  let last: Point = [width / density / 2, (0.68 * height) / density];
  for (const { label, spots } of isotherms) {
    const [wide, tall] = [widthOf(label) / 2 + 2, LINE_HEIGHT / 2 + 2];
    const merit = ({ at: [x, y], room }: Spot): number =>
      [-1, -0.6, -0.3, 0.3, 0.6, 1].flatMap((i) => [-1, 1].filter((j) => inside(x + i * wide, y + j * tall))).length *
        7 +
      Math.min(room, 2 * wide) * 3 -
      Math.hypot(x - last[0], y - last[1]) / 8;
    const best = [...spots.values()].map((spot) => ({ ...spot, merit: merit(spot) })).sort((a, b) => b.merit - a.merit);
    last = best.find(({ at }) => labels.place(label, "isotherm", at))?.at ?? last;
  }
}
