// The bends of curved roots, packed for a page, and what drawing needs to know of one.

import { memo } from "../base/memo.js";
import { Polynomial } from "../mesh/polynomial.js";
import type { Roots } from "../mesh/roots.js";
import { SHAPES } from "../mesh/shapes.js";
import { type Curves, type Ground, lattice, shapeOf } from "./frame.js";

const MOST_BYTES = 1_500_000;
/** Coefficients below one of these shares of the domain are left out: the first that leaves few enough. */
const NEGLIGIBLE = [0, 1e-12, 1e-8, 1e-6, 1e-5, 1e-4, 1e-3, Infinity];

/** Undefined if all roots are straight. */
export function packCurves(roots: Roots): Curves | undefined {
  const { bends } = roots;
  const [x0, y0, x1, y1] = roots.boundingBox();
  for (const share of bends ? NEGLIGIBLE : []) {
    const numbers: number[] = [];
    let error = 0;
    for (let root = 0; root < roots.count && 8 * numbers.length <= MOST_BYTES; root++) {
      const shifts = bends?.[root]?.shifts ?? [];
      const kept = shifts.map((shift) => shift.trimmed(share * Math.max(x1 - x0, y1 - y0)));
      for (const [axis, own] of kept.entries())
        error = Math.max(error, shifts[axis].plus(own, -1).taylorBounds()[0] ?? 0);
      if (kept.every(({ rows }) => rows.length === 0)) continue;
      numbers.push(root, ...kept.flatMap(({ rows }) => [rows.length, ...rows.flatMap((row) => [row.length, ...row])]));
    }
    if (8 * numbers.length <= MOST_BYTES) return { bends: Float64Array.from(numbers), error };
  }
  return undefined;
}

/** The second derivatives are sampled on a lattice of this many steps, and taken to be this much larger in between. */
const [SAMPLES, MARGIN] = [4, 1.25];

export class DrawnBend {
  /** For each coordinate, its derivatives along ξ and η. */
  readonly slopes: readonly (readonly Polynomial[])[];
  /** The greatest sizes of the derivatives ξξ, ξη and ηη. */
  private readonly second: readonly number[];

  constructor(
    readonly shifts: readonly Polynomial[],
    private readonly shape: number,
  ) {
    this.slopes = shifts.map((shift) => [0, 1].map((along) => shift.derivative(along)));
    const points = lattice(shape, SAMPLES).map(([i, j]) => [i / SAMPLES, j / SAMPLES]);
    this.second = [0, 1, 2].map((k) => {
      const [x, y] = this.slopes.map((slopes) => slopes[k >> 1].derivative(Math.min(k, 1)));
      return MARGIN * Math.max(...points.map((point) => Math.hypot(x.at(point), y.at(point))));
    });
  }

  /** How far a part with this width along ξ (0) or η (1) strays from the straight map through its corners, on that account. */
  deviation(along: number, width: number): number {
    const mixed = SHAPES[this.shape].isSimplex ? this.second[1] : 0;
    return ((this.second[2 * along] + mixed) * width * width) / 8;
  }
}

/** By root. */
export const bendsOf = memo((ground: Ground): ReadonlyMap<number, DrawnBend> => {
  const numbers = ground.curves?.bends ?? [];
  const bends = new Map<number, DrawnBend>();
  let at = 0;
  const list = <Item>(item: () => Item): Item[] => Array.from({ length: numbers[at++] }, item);
  while (at < numbers.length) {
    const root = numbers[at++];
    const shifts = [0, 1].map(() => new Polynomial(list(() => list(() => numbers[at++]))));
    bends.set(root, new DrawnBend(shifts, shapeOf(ground, root)));
  }
  return bends;
});
