// With no `boundary` every side is held at 0, which is seldom meant by someone who starts from another temperature.

import { describePlace } from "../base/errors.js";
import type { Coordinates } from "../mesh/reference-cell.js";
import { placesOnSide, spreadOver } from "../mesh/samples.js";
import { isOnAxis } from "./axis.js";
import type { Context } from "./context.js";
import type { Layout } from "./materials.js";

/** Initial data below this share of their greatest value agree with 0, as the tail of a bump does. */
const NEGLIGIBLE = 0.01;
const SHARES = [0.03, 0.21, 0.38, 0.53, 0.67, 0.84, 0.97];
/** So many places are tried inside, spread by steps that are no simple fractions of each other. */
const TRIALS = 48 * 48;
const STRIDES = [1 / TRIALS, 0.7548776662, 0.569840291];

export function warnOfColdSides({ domain: { roots }, materials, materialOf }: Layout, context: Context): void {
  if (materials.every(({ exact, initial }) => exact || initial.constant === 0)) return;
  const initialAt = (root: number, place: Coordinates): number => materials[materialOf[root]].initial.at(place, 0) || 0;
  let worst = { value: 0, root: 0, place: [0] };
  const points = spreadOver(roots.faceCell, SHARES);
  for (const side of roots.boundarySides()) {
    const root = roots.topology.cellOfSide(side);
    for (const place of isOnAxis(roots, side, context) ? [] : placesOnSide(roots, side, points)) {
      const value = initialAt(root, place);
      if (Math.abs(value) > Math.abs(worst.value)) worst = { value, root, place };
    }
  }
  if (worst.value === 0) return;
  const [box, extents] = [roots.boundingBox(), roots.extents()];
  for (let k = 0; k < TRIALS; k++) {
    const place = extents.map((extent, axis) => box[axis] + (((k + 0.5) * STRIDES[axis]) % 1) * extent);
    const root = roots.find(place)?.root;
    if (root !== undefined && NEGLIGIBLE * Math.abs(initialAt(root, place)) > Math.abs(worst.value)) return;
  }
  const found = `is ${Number(worst.value.toPrecision(6))} at ${describePlace(...worst.place)}`;
  const advice = 'give a "boundary", such as [{on: all, neumann: 0}] for insulated sides';
  context.warn(
    `${found}, but with no "boundary" all sides are held at 0; ${advice}`,
    materials[materialOf[worst.root]].initial.key,
  );
}
