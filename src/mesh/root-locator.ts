import { BoxTree } from "./box-tree.js";
import type { CurvedRoot } from "./curved-root.js";
import type { RootCells } from "./root-geometry.js";
import { along, depth, longestEdge, rounding, thickness, vertexAt } from "./root-geometry.js";
import type { RootPoint } from "./root-mesh.js";
import { QUAD, SHAPES } from "./shapes.js";
import { sideOf } from "./sides.js";

/** A point this part of a root's thickness outside it still counts as on its edge. */
export const ON_EDGE = 1e-9;
/** The same of a curved root's length, however thin it is: roots that were cut from others follow their curve only to rounding. */
export const ON_CURVE = 1e-11;

type Candidate = { readonly root: number; readonly slack: number };

export class RootLocator {
  private readonly candidates: readonly Candidate[];
  private readonly index: BoxTree;

  constructor(
    private readonly roots: RootCells,
    private readonly curved: (root: number) => CurvedRoot | undefined,
  ) {
    this.candidates = Array.from({ length: roots.count }, (_, root) => {
      const onCurve = roots.bends?.[root] ? ON_CURVE * longestEdge(roots, root) : 0;
      return { root, slack: ON_EDGE * thickness(roots, root) + rounding(roots, root) + onCurve };
    });
    const boxes = this.candidates.flatMap(({ root, slack }) =>
      roots.boundingBox(root, root + 1).map((bound, k) => (k < 2 ? bound - slack : bound + slack)),
    );
    this.index = new BoxTree(2, Float64Array.from(boxes));
  }

  locate(x: number, y: number): RootPoint | undefined {
    const near = this.index.search([x, y]).map((root) => this.candidates[root]);
    return this.inStraight(near, x, y) ?? this.inCurved(near, x, y);
  }

  private inCurved(near: readonly Candidate[], x: number, y: number): RootPoint | undefined {
    for (const { root } of near) {
      const point = this.curved(root)?.invert(x, y);
      if (point) return { root, point };
    }
    let [best, least]: [RootPoint | undefined, number] = [undefined, Infinity];
    for (const { root, slack } of near) {
      const found = this.curved(root)?.nearest(x, y);
      if (!found || found.distance > slack || found.distance >= least) continue;
      [best, least] = [{ root, point: found.point }, found.distance];
    }
    return best;
  }

  private inStraight(near: readonly Candidate[], x: number, y: number): RootPoint | undefined {
    const { roots } = this;
    let [best, deepest] = [-1, -Infinity];
    for (const { root, slack } of near) {
      if (roots.bends?.[root]) continue;
      let inside = Infinity;
      for (let k = 0; k < roots.cornerCount(root); k++) inside = Math.min(inside, depth(roots, sideOf(root, k), x, y));
      const isBetter = inside > deepest || (inside === deepest && root < best);
      if (inside >= -slack && isBetter) [best, deepest] = [root, inside];
    }
    if (best < 0) return undefined;
    const [xi, eta] = deepest > 0 ? inverseMap(roots, best, x, y) : nearestOnEdge(roots, best, x, y);
    const clampedXi = clamp(xi, 1);
    return { root: best, point: [clampedXi, clamp(eta, roots.shape[best] === QUAD ? 1 : 1 - clampedXi)] };
  }
}

const clamp = (value: number, most: number): number => Math.max(0, Math.min(most, value));

/** Solves p = ξ b + η c + ξη d, with corner 0 as the origin. */
function inverseMap(roots: RootCells, root: number, x: number, y: number): [number, number] {
  const [x0, y0] = vertexAt(roots, roots.corners[sideOf(root, 0)]);
  const corner = (k: number): [number, number] => {
    const [cornerX, cornerY] = vertexAt(roots, roots.corners[sideOf(root, k)]);
    return [cornerX - x0, cornerY - y0];
  };
  const isQuad = roots.shape[root] === QUAD;
  const [px, py] = [x - x0, y - y0];
  const [bx, by] = corner(1);
  const [cx, cy] = corner(isQuad ? 3 : 2);
  const [dx, dy] = isQuad ? [corner(2)[0] - bx - cx, corner(2)[1] - by - cy] : [0, 0];
  const [area, twist] = [bx * cy - by * cx, px * dy - py * dx];
  return [
    risingRoot(bx * dy - by * dx, area - twist, py * cx - px * cy),
    risingRoot(dx * cy - dy * cx, area + twist, px * by - py * bx),
  ];
}

/** The root of a s² + b s + c with positive slope. The slope is the map's Jacobian, so this one is in the cell. */
function risingRoot(a: number, b: number, c: number): number {
  const slope = Math.sqrt(Math.max(0, b * b - 4 * a * c));
  return b > 0 ? (-2 * c) / (b + slope) : (slope - b) / (2 * a);
}

function nearestOnEdge(roots: RootCells, root: number, x: number, y: number): [number, number] {
  const { corners: reference } = SHAPES[roots.shape[root]];
  const corners = reference.length;
  let [nearest, least]: [[number, number], number] = [[0, 0], Infinity];
  for (let k = 0; k < corners; k++) {
    const side = sideOf(root, k);
    const part = clamp(along(roots, side, x, y), 1);
    const between = (a: readonly number[], b: readonly number[]): [number, number] => [
      a[0] + part * (b[0] - a[0]),
      a[1] + part * (b[1] - a[1]),
    ];
    const [footX, footY] = between(vertexAt(roots, roots.corners[side]), vertexAt(roots, roots.sideEnd(side)));
    const away = Math.hypot(footX - x, footY - y);
    if (away < least) [nearest, least] = [between(reference[k], reference[(k + 1) % corners]), away];
  }
  return nearest;
}
