import { CellMap } from "./cell-map.js";
import type { Coordinates, ReferenceCell } from "./reference-cell.js";
import { longestEdge, type RootCells, rounding } from "./root-geometry.js";
import { SHAPES } from "./shapes.js";
import { SideCurve } from "./side-curve.js";

export interface Preimage {
  /** Within the reference cell. */
  readonly point: Coordinates;
  /** How far its image is from the point that was sought. */
  readonly distance: number;
}

const NEWTON_STEPS = 30;
/** In reference coordinates. Further out the polynomials of a bend mean nothing. */
const [LONGEST_STEP, FURTHEST_OUT] = [0.5, 0.5];

/** The sides, the extent and the inverse map of a root that has a bend. */
export class CurvedRoot {
  readonly sides: readonly SideCurve[];
  /** How far rounding may move the image of a point. */
  private readonly noise: number;
  /** For x0, y0, x1 and y1: how far a side bulges, or undefined where a corner is furthest. */
  readonly bulges: readonly (number | undefined)[];
  private readonly map: CellMap;
  private readonly shape: ReferenceCell;

  constructor(roots: RootCells, root: number) {
    this.map = new CellMap(2).setRoot(roots, root);
    this.shape = SHAPES[roots.shape[root]];
    this.sides = this.shape.faces.map((_, face) => new SideCurve(this.map, this.shape, face));
    this.noise = rounding(roots, root) + 16 * Number.EPSILON * longestEdge(roots, root);
    // A map that does not fold takes its extremes on the sides.
    this.bulges = [-1, -1, 1, 1].map((sign, k) => {
      const found = this.sides.flatMap((side) => side.extreme(k % 2, sign, this.noise) ?? []);
      return found.length > 0 ? sign * Math.max(...found.map((value) => sign * value)) : undefined;
    });
  }

  /** By Newton's method. Undefined if it leaves the cell or does not settle, which from a poor start proves nothing. */
  invert(x: number, y: number, start = this.shape.centre): Coordinates | undefined {
    const { map, shape } = this;
    let point = start;
    for (let step = 0; step < NEWTON_STEPS && shape.excess(point) <= FURTHEST_OUT; step++) {
      const [dx, dy] = [x - map.coordinate(0, point), y - map.coordinate(1, point)];
      const [ax, ay, bx, by] = [0, 1, 2, 3].map((k) => map.derivative(k % 2, k >> 1, point));
      const determinant = ax * by - ay * bx;
      const move = [(dx * by - dy * bx) / determinant, (dy * ax - dx * ay) / determinant];
      const damping = Math.min(1, LONGEST_STEP / Math.hypot(move[0], move[1]));
      point = [point[0] + damping * move[0], point[1] + damping * move[1]];
      if (Math.hypot(dx, dy) <= this.noise) return shape.excess(point) <= 0 ? point : undefined;
    }
    return undefined;
  }

  /**
   * The point of the root that is nearest. In a thin root the centre is too far along the curve for Newton's method,
   * while the nearest point of a side is off only across it, where the map is nearly linear.
   */
  nearest(x: number, y: number): Preimage {
    const feet = this.sides
      .map((side, face) => ({ face, ...side.nearest(x, y) }))
      .map(({ face, share, distance }) => ({ point: this.shape.facePoint(face, [share]), distance }))
      .sort((a, b) => a.distance - b.distance);
    for (const foot of feet) {
      const point = this.invert(x, y, foot.point);
      if (point) return { point, distance: 0 };
    }
    return feet[0];
  }
}
