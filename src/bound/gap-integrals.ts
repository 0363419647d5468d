import type { Scope } from "../base/heap.js";
import type { Records } from "../base/kernels.generated.js";
import { combine, multiply, sum } from "../linear/vectors.js";
import type { Discretisation } from "../scheme/discretisation.js";
import type { Tensors } from "./data/coefficients.js";
import type { Equilibrium, Given } from "./flux/equilibration.js";
import { FluxTables } from "./flux/flux-tables.js";
import { StackCorrection } from "./flux/stack-correction.js";
import { geometryOf } from "./geometry.js";

/** The squared norms of F = a^(−½) (q + a∇U) and of N = √a ∇(s − U). */
export type Gaps = Readonly<Record<"flux" | "nonconformity", number>>;

/** Measures q at the points of a rule in time. */
export class GapIntegrals {
  /** For each cell, the mean of the squared oscillation. */
  readonly oscillations: Float64Array;
  private readonly squares: Records["GapSquares"];

  constructor(
    scope: Scope,
    private readonly discretisation: Discretisation,
  ) {
    const [plus, minus, flux, nonconformity, oscillations] = [0, 1, 2, 3, 4].map(() =>
      scope.zeros(discretisation.space.cellCount),
    );
    [this.squares, this.oscillations] = [{ plus, minus, flux, nonconformity }, oscillations];
  }

  add(
    scope: Scope,
    { solution, nonconformity, weight }: Given,
    { loads, outflows, oscillations }: Equilibrium,
    tensors: Tensors,
  ): Gaps {
    const { space, context } = this.discretisation;
    const tables = { space: space.record, tables: FluxTables.of(context, space.tables).record, ...tensors };
    const squares = scope.record("GapSquares", this.squares);
    const given = { ...tables, solution, nonconformity, loads, outflows, weight, squares };
    StackCorrection.of(this.discretisation)?.apply(scope, outflows, (lineFlows) =>
      scope.kernels.fluxGaps(space.cellCount, { ...given, lineFlows }),
    );
    scope.kernels.fluxGaps(space.cellCount, given);
    combine(
      scope,
      this.oscillations,
      1,
      this.oscillations,
      weight,
      multiply(scope, scope.f64(space.cellCount), oscillations, oscillations),
    );
    return { flux: sum(this.squares.flux), nonconformity: sum(this.squares.nonconformity) };
  }

  /** Bounds the mean of (‖F ± N‖ + charge)² on each cell. The norms are added after integrating, since a rule is exact only for squares. */
  with(charges: Float64Array, beside: Float64Array): Record<"plus" | "minus", Float64Array> {
    const { squares } = this;
    const { twist } = geometryOf(this.discretisation.space);
    const [plus, minus] = [0, 1].map(() => new Float64Array(charges.length));
    for (let cell = 0; cell < charges.length; cell++) {
      plus[cell] = (Math.sqrt(twist[cell] * squares.plus[cell] + beside[cell] ** 2) + charges[cell]) ** 2;
      minus[cell] = (Math.sqrt(twist[cell] * squares.minus[cell] + beside[cell] ** 2) + charges[cell]) ** 2;
    }
    return { plus, minus };
  }
}
