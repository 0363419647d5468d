// The picture of a solid that `solution.svg` holds.
import { type Frame, type Ground, isSketch } from "../frame.js";
import { paint } from "../paint.js";
import { rgbaPng } from "../png.js";
import type { Still, Tint } from "../solid-pictures.js";
import { formatNumber } from "../text.js";
import { bodyOf } from "./body.js";
import { bestAxis, focusOf, planeThrough } from "./first-cut.js";
import { SolidRaster } from "./raster.js";
import { addRelief } from "./relief.js";
import { axesOf, FIRST_BEARING } from "./sight.js";
import { fleshedOut } from "./sketch.js";
import { dot } from "./vectors.js";

/** In pixels. */
const [MARGIN, LINE_WIDTH] = [3, 1];

export function still(ground: Ground, given: Frame, size: number, tint: Tint): Still {
  const body = bodyOf(ground);
  const [frame, focus, axes] = [fleshedOut(body, given), focusOf(body), axesOf(FIRST_BEARING)];
  const axis = bestAxis(body, [frame], focus);
  const spans = [0, 1].map((k) => body.span((place) => dot(axes[k], place)));
  const scale = (size - 2 * MARGIN) / Math.max(...spans.map(([low, high]) => high - low));
  const [width, height] = spans.map(([low, high]) => Math.round((high - low) * scale) + 2 * MARGIN);
  const [x, y] = spans.map(([low, high]) => (low + high) / 2);
  const sight = { width, height, x, y, scale, axes, plane: planeThrough(focus, axis, axes[2]) };
  const raster = new SolidRaster(width, height);
  raster.draw(body, frame, sight, LINE_WIDTH);
  const colouring = tint(...raster.range());
  const image = { width, height, data: new Uint8ClampedArray(4 * width * height) };
  paint(image, raster, colouring, !ground.standIn);
  addRelief(image, body, raster, sight, 1.5);
  const place = formatNumber(Number((ground.box[axis] + focus[axis]).toFixed(12)), 6);
  const remark = `${isSketch(given) ? ", sampled at vertices" : ""}; cut at ${"xyz"[axis]} = ${place}`;
  return { width, height, png: rgbaPng(width, image.data), low: colouring.low, high: colouring.high, remark };
}
