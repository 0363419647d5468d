// What the viewer says about the place under the pointer.
import { type Ground, LEVEL_MASK, partsOf, type StepFrame } from "../../plot/frame.js";
import type { Raster } from "../../plot/raster.js";
import { formatNumber } from "../../plot/text.js";
import { onScreen, type Point, type View } from "../../plot/view.js";
import type { Colouring } from "./colouring.js";
import { fluxAt } from "./flux.js";

export interface Drawn {
  readonly frame: StepFrame;
  readonly raster: Raster;
  readonly image: ImageData;
  /** Undefined before a run, when there is only a mesh. */
  readonly colouring: Colouring | undefined;
}

/** With as many digits as tell two values `step` apart. */
export const resolved = (value: number, step: number): string =>
  formatNumber(value, Math.min(16, Math.max(3, Math.ceil(Math.log10(Math.abs(value) / step)))));

export function readout({ box }: Ground, { frame, raster, colouring }: Drawn, view: View, point: Point): string {
  const [column, row] = onScreen(view, point).map((own) => Math.floor((own * raster.width) / view.width));
  const at = row * raster.width + column;
  const leaf = column >= 0 && column < raster.width ? raster.leaves[at] : -1;
  const place = point.map((own, k) => resolved(box[k] + own, 1 / view.scale)).join(", ");
  if (!(leaf >= 0) || !colouring) return `(${place})`;
  const span = colouring.byLeaf || colouring.byPixel ? frame.high - frame.low || 1 : colouring.high - colouring.low;
  const parts = [
    `u(${place}) = ${resolved(raster.values[at], span / 1000)}`,
    raster.flux.length > 0 && `flux ${formatNumber(fluxAt(raster, at))}`,
    `level ${partsOf(frame, frame.data).marks[leaf] & LEVEL_MASK}`,
    colouring.describe(leaf),
  ];
  return parts.filter(Boolean).join(" · ");
}
