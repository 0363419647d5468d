import type { Space } from "../space/space.js";

/** An indicator's value, and for each cell the sum of its squared terms, with half of each interior face. */
export interface Indicator {
  readonly value: number;
  readonly local: Float64Array;
}

export const INDICATOR_NAMES = [
  "theta",
  "beta",
  "gamma",
  "delta",
  "kappa",
  "deltaTilde",
  "epsilon",
  "epsilonForward",
  "zetaForward",
  "zetaBackward",
  "zetaMesh",
  "oscillation",
] as const;

export type IndicatorName = (typeof INDICATOR_NAMES)[number];

/** Collects squared terms by cell. Each method returns the sum of what it added. */
export class Tally {
  readonly local: Float64Array;

  /** `factor` multiplies every term. */
  constructor(
    cellCount: number,
    private readonly factor = 1,
  ) {
    this.local = new Float64Array(cellCount);
  }

  cells(squares: Float64Array, weights?: Float64Array, scale = 1): number {
    const { local } = this;
    const factor = this.factor * scale;
    let total = 0;
    if (weights) {
      for (let cell = 0; cell < squares.length; cell++) {
        const term = factor * squares[cell] * weights[cell];
        local[cell] += term;
        total += term;
      }
    } else {
      for (let cell = 0; cell < squares.length; cell++) {
        local[cell] += factor * squares[cell];
        total += factor * squares[cell];
      }
    }
    return total;
  }

  /** Both arrays are in the heap. `squares` may stop after the boundary faces. */
  faces(space: Space, squares: Float64Array, weights?: Float64Array, scale = 1): number {
    const { leftCell, boundaryCount, cellCount } = space;
    const factor = this.factor * scale;
    if (squares.length === boundaryCount) {
      let total = 0;
      for (let face = 0; face < boundaryCount; face++) {
        const term = factor * squares[face] * (weights ? weights[face] : 1);
        this.local[leftCell[face]] += term;
        total += term;
      }
      return total;
    }
    const { start, list } = space.cellFaces;
    return space.scope.heap.temporarily((scope) => {
      const shares = scope.f64(cellCount);
      scope.kernels.shareFaces(cellCount, { start, list, boundaryCount, squares, weights, factor: scale, out: shares });
      return this.cells(shares);
    });
  }

  /** The indicator that is the sum of the roots of these terms. */
  norms(...squares: number[]): Indicator {
    return { value: squares.reduce((sum, square) => sum + Math.sqrt(square), 0), local: this.local };
  }
}

export function scaled({ value, local }: Indicator, factor: number): Indicator {
  return { value: value * factor, local: local.map((square) => square * factor * factor) };
}

/** Of one indicator for each point of a rule. */
export function rootMeanSquare(
  rule: readonly { readonly weight: number }[],
  indicators: readonly Indicator[],
): Indicator {
  if (rule.length === 1) return indicators[0];
  const tally = new Tally(indicators[0].local.length);
  for (const [i, { local }] of indicators.entries()) tally.cells(local, undefined, rule[i].weight);
  return tally.norms(rule.reduce((sum, { weight }, i) => sum + weight * indicators[i].value ** 2, 0));
}
