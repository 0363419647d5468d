import type { CellMap } from "./cell-map.js";
import { Polynomial } from "./polynomial.js";
import type { ReferenceCell } from "./reference-cell.js";

/** The nearest point of a side to some other point. */
export interface Foot {
  /** From 0 at the side's start to 1 at its end. */
  readonly share: number;
  readonly distance: number;
}

/** A side turns so little within one of this many pieces that the distance from a point has one minimum there. */
const PIECES = 16;
const HALVINGS = 52;

/** One side of a root, straight or curved, as a polynomial of the share of the way along it. */
export class SideCurve {
  readonly start: readonly number[];
  /** Measured from the start, so that a small side far from the origin keeps its digits. */
  readonly offsets: readonly Polynomial[];
  private readonly slopes: readonly Polynomial[];

  constructor(map: CellMap, shape: ReferenceCell, face: number) {
    const onto = shape.faceMaps[face];
    const [start, end] = [0, 1].map((share) => map.point(onto.apply([share])));
    this.start = start;
    this.offsets = [0, 1].map((axis) => {
      const chord = Polynomial.bilinear(0, end[axis] - start[axis]);
      return map.bend ? chord.plus(map.bend.shifts[axis].afterAffine(onto)) : chord;
    });
    this.slopes = this.offsets.map((offset) => offset.derivative(0));
  }

  point(share: number): [number, number] {
    return [this.start[0] + this.offsets[0].at([share, 0]), this.start[1] + this.offsets[1].at([share, 0])];
  }

  tangent(share: number): [number, number] {
    return [this.slopes[0].at([share, 0]), this.slopes[1].at([share, 0])];
  }

  /** Positive where it turns left, as the outline of a disc does. */
  curvature(share: number): number {
    const [dx, dy] = this.tangent(share);
    const [ddx, ddy] = this.slopes.map((slope) => slope.derivative(0).at([share, 0]));
    return (dx * ddy - dy * ddx) / Math.hypot(dx, dy) ** 3;
  }

  /** A bound of the second derivative. A piece of share h stays within h²/8 of this from its chord. */
  get bending(): number {
    return 2 * Math.hypot(...this.offsets.map((offset) => offset.taylorBounds()[2] ?? 0));
  }

  /** By Gauss's rule of three points on each of many pieces. */
  get length(): number {
    const pieces = 4 * PIECES;
    let total = 0;
    for (let k = 0; k < pieces; k++) {
      const speed = (at: number): number => Math.hypot(...this.tangent((k + 0.5 + at * Math.sqrt(0.15)) / pieces));
      total += (5 * speed(-1) + 8 * speed(0) + 5 * speed(1)) / 18;
    }
    return total / pieces;
  }

  /**
   * The greatest value of a coordinate, or with a `sign` of −1 the least, by branch and bound. Undefined if it is that of
   * an end, to within `noise`; otherwise it errs outwards by about as much.
   */
  extreme(axis: number, sign: number, noise: number): number | undefined {
    const offset = this.offsets[axis].times(sign);
    const bending = offset.taylorBounds()[2] ?? 0;
    const pieces = [[0, 1, offset.at([0, 0]), offset.at([1, 0])]];
    const atEnds = Math.max(pieces[0][2], pieces[0][3]);
    let best = atEnds;
    for (const [from, to, first, last] of pieces) {
      if (!(Math.max(first, last) + (bending * (to - from) ** 2) / 4 > best + noise / 2)) continue;
      const middle = (from + to) / 2;
      const value = offset.at([middle, 0]);
      best = Math.max(best, value);
      pieces.push([from, middle, first, value], [middle, to, value, last]);
    }
    return best > atEnds + noise / 2 ? this.start[axis] + sign * (best + noise) : undefined;
  }

  nearest(x: number, y: number): Foot {
    const gap = (axis: number, share: number): number =>
      this.offsets[axis].at([share, 0]) - ((axis ? y : x) - this.start[axis]);
    const recedes = (share: number): boolean => {
      const [dx, dy] = this.tangent(share);
      return dx * gap(0, share) + dy * gap(1, share) > 0;
    };
    const shares = [0, 1];
    const receding = Array.from({ length: PIECES + 1 }, (_, k) => recedes(k / PIECES));
    for (let k = 0; k < PIECES; k++) {
      if (receding[k] || !receding[k + 1]) continue;
      let [low, high] = [k / PIECES, (k + 1) / PIECES];
      for (let halving = 0; halving < HALVINGS; halving++) {
        const middle = (low + high) / 2;
        if (recedes(middle)) high = middle;
        else low = middle;
      }
      shares.push(low);
    }
    return shares
      .map((share) => ({ share, distance: Math.hypot(gap(0, share), gap(1, share)) }))
      .reduce((best, foot) => (foot.distance < best.distance ? foot : best));
  }
}
