// Roots are cut and graded as straight cells through their corners. This gives the new ones the curves of the old.
import { describePlace, InputError } from "../../base/errors.js";
import { Bivariate } from "../bivariate.js";
import { type Bulge, blend, bulgeOf, firstFolded, reversed } from "../blend.js";
import type { CellMap } from "../cell-map.js";
import { between, type Point } from "../polygon/frame.js";
import { centre, rounding, vertexAt } from "../root-geometry.js";
import { Roots } from "../roots.js";
import { SHAPES } from "../shapes.js";

const NEWTON_STEPS = 8;
/** In reference coordinates, a point this far outside a root is on its edge. */
const ON_EDGE = 1e-7;

/**
 * `straight` starts with the vertices of `earlier`. An edge within one earlier root takes that root's bend along it, and
 * any other stays straight. Cells are blended from their edges, which keeps the bend of a thin layer linear across it.
 * Throws an `InputError` if one would fold.
 */
export function recurve(earlier: Roots, straight: Roots): Roots {
  const { bends } = earlier;
  if (!bends) return straight;
  const skeleton = earlier.with({ bends: undefined });
  const holderOf = (point: Point) => {
    const found = skeleton.locate(...point);
    if (!found) throw new InputError(`${describePlace(...point)} lies in no cell`);
    const { root, xi, eta } = found;
    return { root, at: [xi, eta] as Point, bend: bends[root], noise: rounding(earlier, root) / 2 };
  };
  const vertices = straight.vertices.slice();
  for (let vertex = earlier.vertices.length / 2; vertex < vertices.length / 2; vertex++) {
    const { at, bend, noise } = holderOf(vertexAt(straight, vertex));
    for (const [axis, shift] of bend?.shifts.entries() ?? []) {
      // A straight side keeps its line to the last bit.
      if (Math.abs(shift.at(at)) > noise) vertices[2 * vertex + axis] += shift.at(at);
    }
  }
  const bulges = new Map<number, Bulge | undefined>();
  const bulgeAlong = (side: number): Bulge | undefined => {
    const across = straight.neighbours[side];
    if (bulges.has(across)) {
      const twin = bulges.get(across);
      return twin && reversed(twin);
    }
    const ends = [straight.corners[side], straight.sideEnd(side)].map((vertex) => vertexAt(straight, vertex));
    const { root, at, bend, noise } = holderOf(between(ends[0], ends[1], 0.5));
    if (!bend) return undefined;
    const [from, to] = ends.map((end) => preimage(skeleton.map(root), end, at));
    if ([from, to].some((end) => !(SHAPES[earlier.shape[root]].excess(end) <= ON_EDGE))) return undefined;
    const [xi, eta] = from.map((start, axis) => Bivariate.bilinear(start, to[axis] - start));
    const curve = bend.shifts.map((shift) => shift.after(xi, eta).rows[0] ?? []);
    return bulges.set(side, bulgeOf(curve, noise)).get(side);
  };
  const own = Array.from({ length: straight.count }, (_, root) => {
    const parent = holderOf(centre(straight, root));
    const isWhole = straight.cornersOf(root).join() === earlier.cornersOf(parent.root).join();
    return isWhole ? parent.bend : blend(straight.sidesOf(root).map(bulgeAlong));
  });
  const roots = Roots.fromArrays(vertices, straight.corners).with({ bends: own });
  const turned = roots.corners.findIndex((vertex, side) => vertex !== straight.corners[side]);
  const folded = firstFolded(roots);
  if (turned < 0 && folded < 0) return roots;
  const place = turned < 0 ? centre(roots, folded) : vertexAt(roots, roots.corners[turned]);
  throw new InputError(`a curved cell would fold near ${describePlace(...place)}`);
}

/** By Newton's method, for a straight root. */
function preimage(map: CellMap, [x, y]: Point, start: Point): Point {
  let point = start;
  for (let step = 0; step < (map.isAffine ? 1 : NEWTON_STEPS); step++) {
    const [dx, dy] = [x - map.coordinate(0, point), y - map.coordinate(1, point)];
    const [ofXi, ofEta] = [map.gradient(point, 1, 0), map.gradient(point, 0, 1)];
    point = [point[0] + ofXi[0] * dx + ofXi[1] * dy, point[1] + ofEta[0] * dx + ofEta[1] * dy];
  }
  return point;
}
