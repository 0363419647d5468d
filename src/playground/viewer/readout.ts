// What the viewer says about the place under the pointer.
import { type Ground, LEVEL_MASK, partsOf } from "../../plot/frame.js";
import { formatNumber } from "../../plot/text.js";
import type { Camera } from "./camera.js";
import type { Colouring } from "./colouring.js";
import type { Shot } from "./stage.js";

export interface Drawn {
  readonly shot: Shot;
  /** Pixels to a CSS pixel. */
  readonly density: number;
  /** Undefined before a run, when there is only a mesh. */
  readonly colouring: Colouring | undefined;
}

/** With as many digits as tell two values `step` apart. */
export const resolved = (value: number, step: number): string =>
  formatNumber(value, Math.min(16, Math.max(3, Math.ceil(Math.log10(Math.abs(value) / step)))));

/** `place` is measured from the lowest corner of the box. What is far below the `step` is rounding. */
export const placeText = (box: readonly number[], place: readonly number[], step: number): string =>
  place.map((own, k) => resolved(Math.abs(box[k] + own) < step / 1000 ? 0 : box[k] + own, step)).join(", ");

export function readout(
  { box }: Ground,
  { shot, density, colouring }: Drawn,
  camera: Camera,
  event: MouseEvent,
): string {
  const [{ frame, pixels: raster }, point, { scale }] = [shot, shot.placeAt(event), camera.view()];
  if (!point) return "";
  const at = raster.indexAt(camera.windowPoint(event), density);
  const leaf = raster.leaves[at];
  const place = placeText(box, point, 1 / scale);
  if (!(leaf >= 0) || !colouring) return `(${place})`;
  const span = colouring.byLeaf || colouring.byPixel ? frame.high - frame.low || 1 : colouring.high - colouring.low;
  const parts = [
    `u(${place}) = ${resolved(raster.values[at], span / 1000)}`,
    raster.flux.length > 0 && `flux ${formatNumber(raster.fluxAt(at))}`,
    `level ${partsOf(frame, frame.data).marks[leaf] & LEVEL_MASK}`,
    colouring.describe(leaf),
  ];
  return parts.filter(Boolean).join(" · ");
}
