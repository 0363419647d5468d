import type { Scope } from "../base/heap.js";
import { once } from "../base/once.js";
import { DiscreteState } from "../estimate/discrete-state.js";
import { carry } from "../estimate/overlay.js";
import type { StepEstimate } from "../estimate/step-estimate.js";
import { combine } from "../linear/vectors.js";
import type { Discretisation } from "../scheme/discretisation.js";
import { formAt } from "../scheme/form.js";
import { SchemeFlux } from "./flux/face-flux.js";
import { FluxTables } from "./flux/flux-tables.js";
import { potentialOf } from "./potential/potential.js";
import { dataTime } from "./span.js";
import type { BoundState } from "./state.js";

export type Pair = readonly [Float64Array, Float64Array];

export function blend(scope: Scope, [start, end]: Pair, l: number): Float64Array {
  return combine(scope, scope.f64(start.length), 1 - l, start, l, end);
}

/** What is linear in time, at both ends of a step on Ť. In a steady problem the two are the same. */
export class StepEndpoints {
  /** Whether the start solves no equation with this step's data: at time 0, and after a jump. */
  readonly fresh: boolean;
  /** U, s and the scheme's flux. */
  readonly solution: Pair;
  readonly potential: Pair;
  readonly flux: Pair;
  /** U again, for its jumps. */
  readonly states: readonly DiscreteState[];
  readonly fluxWithoutPenalty: () => Pair;

  /** `potential` is sⁿ. */
  constructor(
    scope: Scope,
    discretisation: Discretisation,
    state: BoundState,
    trial: StepEstimate,
    potential: Float64Array,
  ) {
    const { interval } = trial.solve;
    const { before, now, common } = trial.overlay();
    const { mesh: old } = trial.previousStep.previous;
    const { space, boundary } = discretisation;
    const pair = (start: () => Float64Array, end: Float64Array): Pair => [interval.tau === 0 ? end : start(), end];
    const underRule = (state: DiscreteState, t: number): DiscreteState =>
      discretisation === common
        ? state
        : new DiscreteState(
            scope,
            formAt(scope, discretisation, interval.endData),
            state.vector,
            boundary.values(scope, t),
          );
    const end = underRule(now, interval.endData);
    const start = dataTime(interval, 0);
    const first = once(() => new SchemeFlux(scope, discretisation, start, before.vector, old));
    const last = new SchemeFlux(scope, discretisation, interval.endData, now.vector, trial.solve.discretisation.mesh);
    const fluxLength = space.faceCount * FluxTables.of(discretisation.context, space.tables).stride;
    const firstFlux = (): Float64Array => {
      if (this.fresh) return first().coefficients(last);
      return old === discretisation.mesh && state.flux?.length === fluxLength
        ? scope.copyF64(state.flux)
        : first().coefficients();
    };
    this.fresh = !state.potential || interval.startData !== interval.start;
    this.solution = pair(() => before.vector, now.vector);
    this.potential = pair(
      () =>
        state.potential
          ? carry(scope, state.potential, discretisation)
          : potentialOf(scope, common, before.vector, start),
      potential,
    );
    this.flux = pair(firstFlux, last.coefficients());
    this.states = interval.tau === 0 ? [end, end] : [underRule(before, interval.startData), end];
    this.fluxWithoutPenalty = () => [first().withoutPenalty(), last.withoutPenalty()];
  }
}
