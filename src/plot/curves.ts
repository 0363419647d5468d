// The bends of curved roots, packed for a page, and what drawing needs to know of one.

import { memo } from "../base/memo.js";
import { Polynomial } from "../mesh/polynomial.js";
import type { RootMesh } from "../mesh/root-mesh.js";
import { SHAPES } from "../mesh/shapes.js";
import { type Curves, dimensionOf, type Ground, lattice, shapeOf } from "./frame.js";

const MOST_BYTES = 1_500_000;
/** Coefficients below one of these shares of the domain are left out: the first that leaves few enough. */
const NEGLIGIBLE = [0, 1e-12, 1e-8, 1e-6, 1e-5, 1e-4, 1e-3, Infinity];

function pack(numbers: number[], { layers, rows }: Polynomial, dimension: number): void {
  if (dimension === 3) numbers.push(layers.length);
  for (const own of dimension === 3 ? layers : [rows]) {
    numbers.push(own.length);
    for (const row of own) numbers.push(row.length, ...row);
  }
}

/** Undefined if all roots are straight. */
export function packCurves(roots: RootMesh, room = Infinity): Curves | undefined {
  const { bends, dimension } = roots;
  const [size, mostBytes] = [Math.max(...roots.extents()), Math.min(room, MOST_BYTES)];
  for (const share of bends ? NEGLIGIBLE : []) {
    const numbers: number[] = [];
    let error = 0;
    for (let root = 0; root < roots.count && 8 * numbers.length <= mostBytes; root++) {
      const shifts = bends?.[root]?.shifts ?? [];
      const kept = shifts.map((shift) => shift.trimmed(share * size));
      for (const [axis, own] of kept.entries())
        error = Math.max(error, shifts[axis].plus(own, -1).taylorBounds()[0] ?? 0);
      if (kept.every(({ layers }) => layers.length === 0)) continue;
      numbers.push(root);
      for (const own of kept) pack(numbers, own, dimension);
    }
    if (8 * numbers.length <= mostBytes) return { bends: Float64Array.from(numbers), error };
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

/** By root, a polynomial for each axis. */
export function shiftsOf(ground: Ground): Map<number, Polynomial[]> {
  const [numbers, length] = [ground.curves?.bends ?? [], dimensionOf(ground)];
  const shifts = new Map<number, Polynomial[]>();
  let at = 0;
  const list = <Item>(item: () => Item): Item[] => Array.from({ length: numbers[at++] }, item);
  const rows = (): number[][] => list(() => list(() => numbers[at++]));
  const shift = (): Polynomial => new Polynomial(...(length === 2 ? [rows()] : list(rows)));
  while (at < numbers.length) shifts.set(numbers[at++], Array.from({ length }, shift));
  return shifts;
}

/** By root, in the plane. */
export const bendsOf = memo(
  (ground: Ground): ReadonlyMap<number, DrawnBend> =>
    new Map(Array.from(shiftsOf(ground), ([root, shifts]) => [root, new DrawnBend(shifts, shapeOf(ground, root))])),
);
