// The heat flux in the window: how strong it is, and arrows along it.
import type { Frame } from "../../plot/frame.js";
import type { Pixels } from "../../plot/pixels.js";
import { pixels } from "../../plot/text.js";
import type { Point } from "../../plot/view.js";
import { casedLine, type Labels } from "./labels.js";

/** The flux is infinite in an inner corner, so scales end at the value that this share of the picture stays below. */
const SHOWN_SHARE = 0.995;
/** A solution that varies by less than this share of itself is a constant with rounding errors. */
const NOISE = 1e-9;
/** In CSS pixels. */
const SPACING = 28;
const WEAKEST = 0.02;

/** 0 if there is no flux to speak of. */
export function strongFlux(raster: Pixels, { low, high }: Frame): number {
  if (high - low <= NOISE * Math.max(-low, high)) return 0;
  const sizes: number[] = [];
  for (let at = 0; at < raster.leaves.length; at += 37) if (raster.leaves[at] >= 0) sizes.push(raster.fluxAt(at));
  const sorted = Float64Array.from(sizes.filter(Number.isFinite)).sort();
  return sorted[Math.floor(SHOWN_SHARE * sorted.length)] || sorted.at(-1) || 0;
}

/** The middle of what a square holds of the domain, so that a thin fin gets its arrows too. */
function pixelIn({ leaves, width, height }: Pixels, left: number, top: number, size: number): Point | undefined {
  let [x, y, count] = [0, 0, 0];
  for (let row = top; row < Math.min(height, top + size); row += 2) {
    for (let column = left; column < Math.min(width, left + size); column += 2) {
      if (leaves[row * width + column] < 0) continue;
      x += column;
      y += row;
      count++;
    }
  }
  const [column, row] = [Math.round(x / count), Math.round(y / count)];
  return 4 * count > size ** 2 / 5 && leaves[row * width + column] >= 0 ? [column, row] : undefined;
}

/** An arrow's length goes with the root of the flux, so that weak flows still show their way. */
export function drawArrows(raster: Pixels, frame: Frame, density: number, labels: Labels): string {
  const [strong, size] = [strongFlux(raster, frame), Math.round(SPACING * density)];
  let path = "";
  for (let top = 0; strong > 0 && top < raster.height; top += size) {
    for (let left = 0; left < raster.width; left += size) {
      const place = pixelIn(raster, left, top, size);
      if (!place) continue;
      const [pixel, x, y] = [place[1] * raster.width + place[0], place[0] / density, place[1] / density];
      const flux = raster.fluxAt(pixel);
      if (!(flux > WEAKEST * strong) || !labels.isFree([x, y], 5, 5)) continue;
      const [right, up] = [0, 1].map((k) => raster.flux[raster.dimension * pixel + k] / flux);
      // An arrow that points out of the picture looks shorter.
      const seen = Math.hypot(right, up);
      const half = 0.4 * SPACING * seen * Math.sqrt(Math.min(1, flux / strong));
      const [dx, dy] = [right / seen || 0, -up / seen || 0];
      const at = (along: number, across = 0) =>
        [x + along * dx - across * dy, y + along * dy + across * dx].map(pixels);
      const head = Math.min(5, 1.2 * half);
      path += `M${at(-half)} ${at(half)}M${at(half - head, head / 2)} ${at(half)} ${at(half - head, -head / 2)}`;
    }
  }
  return casedLine("arrows", path, 1.1);
}
