// The cut that a picture opens with.
import type { Frame } from "../frame.js";
import type { Body } from "./body.js";
import { SolidRaster } from "./raster.js";
import { axesOf, type CuttingPlane, FIRST_BEARING, middleOf } from "./sight.js";
import { fleshedOut } from "./sketch.js";
import { AXIS_VECTORS, dot, times, type Vector } from "./vectors.js";

/** Sections are compared in pictures of this many pixels each way, in up to this many frames. */
const [SIZE, MOST_FRAMES] = [32, 5];
/** The front is preferred, then the side, unless another shows this much more. */
const [ORDER, CLEARLY] = [[1, 0, 2], 1.1];
/** A probe nearer to the end of an axis than this share of it is on the skin. */
const MARGIN = 0.02;

/** Square to an axis, and with the part towards the eye taken away. */
export function planeThrough(place: Vector, axis: number, eye: Vector): CuttingPlane {
  const normal = times(AXIS_VECTORS[axis], eye[axis] < 0 ? -1 : 1);
  return { normal, offset: dot(normal, place) };
}

/** The probe, as far as it is inside, or else the middle. That of a curved body is only sampled, and so is rounded. */
export const focusOf = (body: Body, probe?: Vector): Vector =>
  middleOf(body).map((middle, axis) => {
    const [low, high] = body.span((place) => place[axis]);
    if (probe && Math.abs(probe[axis] - middle) < (0.5 - MARGIN) * (high - low)) return probe[axis];
    const [{ box, curves }, grain] = [body.ground, 10 ** Math.round(Math.log10((high - low) / 50)) / 2];
    return curves ? Math.round((box[axis] + middle) / grain) * grain - box[axis] : middle;
  });

/** The axis across which the section through a place shows most: by its area, and by how much the solution varies on it. */
export function bestAxis(body: Body, frames: readonly Frame[], focus: Vector): number {
  const raster = new SolidRaster(SIZE, SIZE);
  const [middle, { box }] = [middleOf(body), body.ground];
  const some = frames
    .filter((_, i) => (frames.length - 1 - i) % Math.ceil(frames.length / MOST_FRAMES) === 0)
    .map((frame) => fleshedOut(body, frame));
  let [best, most] = [ORDER[0], 0];
  for (const axis of ORDER) {
    const plane = planeThrough(focus, axis, axesOf(FIRST_BEARING)[2]);
    const across = [1, 2].map((k) => (axis + k) % 3);
    const [right, up] = plane.normal[axis] > 0 ? across : across.toReversed();
    const sides = [right, up].map((k) => box[3 + k] - box[k]);
    // The section fills the picture, however long and thin it is.
    const axes = [times(AXIS_VECTORS[right], 1 / sides[0]), times(AXIS_VECTORS[up], 1 / sides[1]), plane.normal];
    const [x, y] = axes.map((own) => dot(own, middle));
    const sight = { width: SIZE, height: SIZE, x, y, scale: SIZE, axes, plane };
    let merit = 0;
    for (const frame of some) {
      raster.draw(body, frame, sight, 0, undefined, false);
      const [low, high] = raster.range();
      const area = raster.leaves.filter((leaf) => leaf >= 0).length * sides[0] * sides[1];
      if (area > 0) merit += area ** 0.25 * (0.01 + ((high - low) / (frame.high - frame.low) || 0));
    }
    if (merit > CLEARLY * most) [best, most] = [axis, merit];
  }
  return best;
}
