import type { Scope } from "../base/heap.js";
import { commonRefinement } from "../mesh/common-refinement.js";
import { Discretisation } from "../scheme/discretisation.js";
import type { Solve } from "../scheme/euler.js";
import { formAt } from "../scheme/form.js";
import type { Field } from "../space/field.js";
import { transferInto } from "../space/transfer.js";
import { DiscreteState } from "./discrete-state.js";
import type { Indicator } from "./indicator.js";

/** A field as a vector of another mesh. */
export function carry(
  scope: Scope,
  field: Field,
  to: Discretisation,
  kind?: "projection" | "interpolation",
): Float64Array {
  if (field.mesh === to.mesh) return scope.copyF64(field.coefficients);
  return transferInto(to.field(scope.zeros(to.space.length)), field, kind).coefficients;
}

/** Both ends of a step on Ť, the common refinement of its two meshes, with σ̌ from a(tₙ). */
export class Overlay {
  readonly common: Discretisation;
  /** Uⁿ⁻¹ and Uⁿ */
  readonly before: DiscreteState;
  readonly now: DiscreteState;
  /** For each cell of Ť, the cell of Tₙ that holds it; undefined if Ť is Tₙ. */
  private readonly inNew: Int32Array | undefined;
  private readonly newCells: number;

  /** `carried` is the snapshot of IUⁿ⁻¹, given only if I leaves a field alone where no cells merge. */
  constructor(
    { scope, discretisation, interval }: Solve,
    previous: Field,
    now: DiscreteState,
    carried: DiscreteState | undefined,
  ) {
    const overlap =
      previous.mesh === discretisation.mesh ? undefined : commonRefinement(previous.mesh, discretisation.mesh);
    const coarsened = overlap !== undefined && overlap.mesh !== discretisation.mesh;
    const common = coarsened ? new Discretisation(scope, discretisation.context, overlap.mesh) : discretisation;
    const stateOf = (field: Field, t: number): DiscreteState =>
      new DiscreteState(
        scope,
        formAt(scope, common, interval.endData),
        carry(scope, field, common),
        common.boundary.values(scope, t),
      );
    this.common = common;
    this.inNew = coarsened ? overlap.inSecond : undefined;
    this.newCells = discretisation.mesh.cellCount;
    this.before = carried && !coarsened ? carried : stateOf(previous, interval.startData);
    this.now = coarsened ? stateOf(discretisation.field(now.vector), interval.endData) : now;
  }

  get coarsened(): boolean {
    return this.inNew !== undefined;
  }

  /** Sums terms of the cells of Ť over the cells of Tₙ. */
  sumUp(terms: Float64Array): Float64Array {
    const { inNew } = this;
    if (!inNew) return terms;
    const sums = new Float64Array(this.newCells);
    for (let cell = 0; cell < terms.length; cell++) sums[inNew[cell]] += terms[cell];
    return sums;
  }

  onNewMesh({ value, local }: Indicator): Indicator {
    return { value, local: this.sumUp(local) };
  }
}
