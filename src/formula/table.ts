// A function of one variable that is linear between knots, and constant before the first and after the last.

/** n knots make n + 1 pieces. Piece k holds for knots[k − 1] ≤ s < knots[k], and starts from knots[max(k − 1, 0)]. */
export class Table {
  /** 1 at each knot where the value jumps. */
  readonly jumps: Uint8Array;
  /** Follows the content, so that it does not depend on when the table was made. */
  readonly hash: number;
  private slope: Table | undefined;

  /** Without `jumps`, the pieces must be constant. */
  private constructor(
    readonly knots: Float64Array,
    readonly values: Float64Array,
    readonly slopes: Float64Array,
    jumps?: Uint8Array,
  ) {
    this.jumps = jumps ?? Uint8Array.from(knots, (_, k) => Number(values[k] !== values[k + 1]));
    let hash = 0;
    for (const { buffer } of [knots, values, slopes]) {
      for (const word of new Int32Array(buffer)) hash = Math.imul(hash ^ (hash >>> 15) ^ word, 0x9e3779b1);
    }
    this.hash = hash;
  }

  /** The points ascend in s. Two with the same s make a jump. */
  static through(points: readonly (readonly [number, number])[], interpolation: "linear" | "step"): Table {
    const [knots, jumps]: number[][] = [[], []];
    const [values, slopes] = [[points[0][1]], [0]];
    let arriving = points[0][1];
    for (const [i, [s, value]] of points.entries()) {
      const [next, nextValue] = points[i + 1] ?? [Infinity, value];
      if (next === s) continue;
      const slope = interpolation === "linear" ? (nextValue - value) / (next - s) : 0;
      // Runs of equal values are common in schedules, and their inner points are no knots.
      if (value !== arriving || slope !== slopes[slopes.length - 1] || knots.length === 0) {
        knots.push(s);
        jumps.push(Number(value !== arriving));
        values.push(value);
        slopes.push(slope);
      }
      arriving = interpolation === "linear" ? nextValue : value;
    }
    const [k, v, m] = [knots, values, slopes].map((list) => Float64Array.from(list));
    return new Table(k, v, m, Uint8Array.from(jumps));
  }

  get isConstant(): boolean {
    return !this.jumps.includes(1) && this.slopes.every((slope) => slope === 0);
  }

  /** The piece that holds at `s`, which is the number of knots up to it. */
  pieceAt(s: number): number {
    const { knots } = this;
    let [low, high] = [0, knots.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (knots[middle] <= s) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  readonly at = (s: number): number => {
    const { knots } = this;
    const piece = this.pieceAt(s);
    // The clamp keeps 0 · ∞ out of the end pieces.
    const within = Math.min(Math.max(s, knots[0]), knots[knots.length - 1]);
    return this.values[piece] + this.slopes[piece] * (within - knots[Math.max(piece - 1, 0)]);
  };

  derivative(): Table {
    this.slope ??= new Table(this.knots, this.slopes, new Float64Array(this.slopes.length));
    return this.slope;
  }
}
