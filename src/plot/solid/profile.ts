// The solution along a straight line through a solid: one row of pixels of a section that holds it.
import type { Conductor } from "../conduction.js";
import type { Frame } from "../frame.js";
import type { Profile } from "../profile.js";
import type { Body } from "./body.js";
import { SolidRaster } from "./raster.js";
import { AXIS_VECTORS, cross, dot, lengthOf, minus, times, unit, type Vector } from "./vectors.js";

const SAMPLES = 1000;

/** U, or with a conductor the size of the flux. */
export function solidProfile(body: Body, frame: Frame, from: Vector, to: Vector, conductor?: Conductor): Profile {
  const [length, along] = [lengthOf(minus(to, from)), unit(minus(to, from))];
  const sizes = along.map(Math.abs);
  const across = unit(cross(along, AXIS_VECTORS[sizes.indexOf(Math.min(...sizes))]));
  const raster = new SolidRaster(SAMPLES + 1, 1);
  const values = Array<number | null>(SAMPLES + 1).fill(null);
  // A line along the skin has the body on one side only.
  for (const sign of [1, -1]) {
    if (!values.includes(null)) break;
    const normal = times(across, sign);
    const axes = [along, cross(normal, along), normal];
    const [x, y] = [dot(along, from) + length / 2, dot(axes[1], from)];
    const plane = { normal, offset: dot(normal, from) };
    const sight = { width: SAMPLES + 1, height: 1, x, y, scale: SAMPLES / length, axes, plane };
    raster.draw(body, frame, sight, 0, conductor, false);
    for (const [k, leaf] of raster.leaves.entries())
      if (leaf >= 0) values[k] ??= conductor ? raster.fluxAt(k) : raster.values[k];
  }
  return { distances: values.map((_, k) => (length * k) / SAMPLES), values };
}
