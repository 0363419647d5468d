// Roots are cut and graded as straight cells through their corners. This gives the new ones the curves of the old.

import { describePlace, InputError } from "../../base/errors.js";
import { type Bulge, blend, bulgeOf, firstFolded, reversed } from "../blend.js";
import type { CellMap } from "../cell-map.js";
import { between, type Point, separation, turn } from "../polygon/frame.js";
import { Polynomial } from "../polynomial.js";
import { centre, rounding, vertexAt } from "../root-geometry.js";
import { Roots } from "../roots.js";
import { SHAPES } from "../shapes.js";
import type { SideCurve } from "../side-curve.js";
import { faceOfSide } from "../sides.js";

const NEWTON_STEPS = 8;
/** In reference coordinates, a point this far outside a root is on its edge. */
const ON_EDGE = 1e-7;
const ON_SIDE = 1e-10;

/**
 * `straight` starts with the vertices of `earlier`. An edge within one earlier root takes that root's bend along it, and
 * any other stays straight. Cells are blended from their edges, which keeps the bend of a thin layer linear across it.
 * With `offsets`, an edge that faces a root's curved side runs parallel to it. Throws an `InputError` if a cell would fold.
 */
export function recurve(earlier: Roots, straight: Roots, offsets = false): Roots {
  const { bends } = earlier;
  if (!bends) return straight;
  const skeleton = earlier.with({ bends: undefined });
  const holderOf = (point: Point) => {
    const found = skeleton.find(point);
    if (!found) throw new InputError(`${describePlace(...point)} lies in no cell`);
    const {
      root,
      point: [xi, eta],
    } = found;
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
    const faced = offsets ? facedSide(earlier, root, from, to) : undefined;
    if (faced) {
      const moved = [straight.corners[side], straight.sideEnd(side)].map(
        (own): Point => [vertices[2 * own], vertices[2 * own + 1]],
      );
      const bulge = bulgeOf(beside(earlier.curve(faced.side), faced.isBackwards ? moved.reverse() : moved), noise);
      return bulges.set(side, bulge && faced.isBackwards ? reversed(bulge) : bulge).get(side);
    }
    const [xi, eta] = from.map((start, axis) => Polynomial.bilinear(start, to[axis] - start));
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

/** The curved side of a root from whose two neighbours an edge leaves, unless the root's far side curves too. */
function facedSide(
  roots: Roots,
  root: number,
  from: Point,
  to: Point,
): { side: number; isBackwards: boolean } | undefined {
  const { corners } = SHAPES[roots.shape[root]];
  const isInside = (point: Point, side: number): boolean => {
    const [a, b] = [side, roots.nextSide(side)].map((own) => corners[faceOfSide(own)] as Point);
    return Math.abs(turn(a, b, point)) < ON_SIDE && Math.min(separation(a, point), separation(b, point)) > ON_SIDE;
  };
  for (const side of roots.sidesOf(root)) {
    const [before, after] = [roots.previousSide(side), roots.nextSide(side)];
    const isBackwards = isInside(to, before) && isInside(from, after);
    if (!isBackwards && !(isInside(from, before) && isInside(to, after))) continue;
    const far = roots.nextSide(after);
    if (roots.isCurved(side) && (far === before || !roots.isCurved(far))) return { side, isBackwards };
  }
  return undefined;
}

/**
 * The powers of c + z c′ between two points, with z complex and linear. A thin layer between that and the curve c has a
 * Jacobian that is linear along an arc, which the bound needs.
 */
function beside(curve: SideCurve, ends: readonly Point[]): (readonly number[])[] {
  const [first, last] = ends.map(([x, y], share) => {
    const [[fromX, fromY], [dx, dy]] = [curve.point(share), curve.tangent(share)];
    return [(x - fromX) * dx + (y - fromY) * dy, (y - fromY) * dx - (x - fromX) * dy].map(
      (part) => part / (dx * dx + dy * dy),
    );
  });
  const [along, across] = first.map((own, k) => Polynomial.bilinear(own, last[k] - own));
  const [x, y] = curve.offsets;
  const [dx, dy] = [x.derivative(0), y.derivative(0)];
  return [x.plus(along.times(dx)).plus(across.times(dy), -1), y.plus(along.times(dy)).plus(across.times(dx))].map(
    ({ rows: [powers = []] }) => powers,
  );
}

/** By Newton's method, for a straight root. */
function preimage(map: CellMap, [x, y]: Point, start: Point): Point {
  let point = start;
  for (let step = 0; step < (map.isAffine ? 1 : NEWTON_STEPS); step++) {
    const [dx, dy] = [x - map.coordinate(0, point), y - map.coordinate(1, point)];
    const [ofXi, ofEta] = [map.gradient(point, [1, 0]), map.gradient(point, [0, 1])];
    point = [point[0] + ofXi[0] * dx + ofXi[1] * dy, point[1] + ofEta[0] * dx + ofEta[1] * dy];
  }
  return point;
}
