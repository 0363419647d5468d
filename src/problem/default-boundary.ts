// With no `boundary` every side is held at 0, which is seldom meant by someone who starts from another temperature.

import { describePlace } from "../base/errors.js";
import { SidePath } from "../mesh/fitting/side-path.js";
import type { Point } from "../mesh/polygon/frame.js";
import { cellOfSide } from "../mesh/sides.js";
import { isOnAxis } from "./axis.js";
import type { Context } from "./context.js";
import type { Layout } from "./materials.js";

/** Initial data below this share of their greatest value agree with 0, as the tail of a bump does. */
const NEGLIGIBLE = 0.01;
const SHARES = [0.03, 0.21, 0.38, 0.53, 0.67, 0.84, 0.97];
const GRID = 48;

export function warnOfColdSides({ domain: { roots }, materials, materialOf }: Layout, context: Context): void {
  if (materials.every(({ exact, initial }) => exact || initial.constant === 0)) return;
  const initialAt = (root: number, place: Point): number => materials[materialOf[root]].initial.at(place, 0) || 0;
  let worst = { value: 0, root: 0, place: [0, 0] as Point };
  for (const side of roots.boundarySides()) {
    const path = new SidePath(roots, side);
    for (const share of isOnAxis(roots, side, context) ? [] : SHARES) {
      const place = path.at(share);
      const value = initialAt(cellOfSide(side), place);
      if (Math.abs(value) > Math.abs(worst.value)) worst = { value, root: cellOfSide(side), place };
    }
  }
  if (worst.value === 0) return;
  const [x0, y0, x1, y1] = roots.boundingBox();
  for (let k = 0; k < GRID * GRID; k++) {
    const place: Point = [x0 + (((k % GRID) + 0.47) / GRID) * (x1 - x0), y0 + ((k + 0.5) / GRID ** 2) * (y1 - y0)];
    const root = roots.find([...place])?.root;
    if (root !== undefined && NEGLIGIBLE * Math.abs(initialAt(root, place)) > Math.abs(worst.value)) return;
  }
  const found = `is ${Number(worst.value.toPrecision(6))} at ${describePlace(...worst.place)}`;
  const advice = 'give a "boundary", such as [{on: all, neumann: 0}] for insulated sides';
  context.warn(
    `${found}, but with no "boundary" all sides are held at 0; ${advice}`,
    materials[materialOf[worst.root]].initial.key,
  );
}
