import type { Scope } from "../base/heap.js";
import { commonRefinement } from "../mesh/common-refinement.js";
import { Discretisation } from "../scheme/discretisation.js";
import { formAt } from "../scheme/form.js";
import type { Solve } from "../scheme/time-step.js";
import type { Field } from "../space/field.js";
import type { TimeSlab } from "../space/time-slab.js";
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

/** The nodes of a step on Ť, the common refinement of its two meshes, with σ̌ from a(tₙ). */
export class Overlay {
  readonly common: Discretisation;
  /** Uⁿ⁻¹ and the stages, and U through them. */
  readonly states: readonly DiscreteState[];
  readonly slab: TimeSlab;
  /** For each cell of Ť, the cell of Tₙ that holds it; undefined if Ť is Tₙ. */
  private readonly inNew: Int32Array | undefined;
  private readonly newCells: number;

  /** `carried` is the state of IUⁿ⁻¹, given only if I leaves a field alone where no cells merge. */
  constructor(
    { scope, discretisation, interval, stages, slab }: Solve,
    previous: Field,
    solved: readonly DiscreteState[],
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
    this.states = [
      carried && !coarsened ? carried : stateOf(previous, interval.startData),
      ...(coarsened ? stages.map(({ solution, t }) => stateOf(discretisation.field(solution), t)) : solved),
    ];
    this.slab = slab.with(this.states.map(({ vector }) => vector));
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
