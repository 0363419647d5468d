import type { Scope } from "../base/heap.js";
import { once } from "../base/once.js";
import { DiscreteState } from "../estimate/discrete-state.js";
import { carry } from "../estimate/overlay.js";
import type { StepEstimate } from "../estimate/step-estimate.js";
import type { Discretisation } from "../scheme/discretisation.js";
import { formAt } from "../scheme/form.js";
import type { Field } from "../space/field.js";
import type { TimeSlab } from "../space/time-slab.js";
import { SchemeFlux } from "./flux/face-flux.js";
import { FluxTables } from "./flux/flux-tables.js";
import { raised } from "./potential/time-bubble.js";
import { dataTime } from "./span.js";
import type { BoundState } from "./state.js";

/** What is a polynomial in time over a step, on Ť. In a steady problem it is constant. */
export class StepFields {
  /** Whether the start solves no equation with this step's data: at time 0, and after a jump. */
  readonly fresh: boolean;
  /** U, s and the scheme's flux. The first two have the same nodes. */
  readonly solution: TimeSlab;
  readonly potential: TimeSlab;
  readonly flux: TimeSlab;
  /** U again, for its jumps. */
  readonly states: readonly DiscreteState[];
  readonly fluxWithoutPenalty: () => TimeSlab;

  /** `potentials` are s at the nodes, before it takes the `bubble`. */
  constructor(
    scope: Scope,
    discretisation: Discretisation,
    state: BoundState,
    trial: StepEstimate,
    potentials: readonly Field[],
    bubble: Field | undefined,
  ) {
    const { interval, stages, slab } = trial.solve;
    const {
      states: [before, ...solved],
      common,
    } = trial.overlay();
    const { mesh: old } = trial.previousStep.previous;
    const { space, boundary } = discretisation;
    const nodes = <T>(start: () => T, rest: readonly T[]): T[] => [interval.tau === 0 ? rest[0] : start(), ...rest];
    const underRule = (state: DiscreteState, t: number): DiscreteState =>
      discretisation === common
        ? state
        : new DiscreteState(
            scope,
            formAt(scope, discretisation, interval.endData),
            state.vector,
            boundary.values(scope, t),
          );
    const start = dataTime(interval, 0);
    const first = once(() => SchemeFlux.at(scope, discretisation, start, before.vector, old));
    const { mesh: origin } = trial.solve.discretisation;
    const fluxes = stages.map(({ t }, i) =>
      discretisation === trial.solve.discretisation
        ? new SchemeFlux(scope, trial.stages[i], origin)
        : SchemeFlux.at(scope, discretisation, t, solved[i].vector, origin),
    );
    const fluxLength = space.faceCount * FluxTables.of(discretisation.context, space.tables).stride;
    const firstFlux = (): Float64Array => {
      if (this.fresh) return first().coefficients(fluxes[0]);
      return old === discretisation.mesh && state.flux?.length === fluxLength
        ? scope.copyF64(state.flux)
        : first().coefficients();
    };
    this.fresh = !state.potential || interval.startData !== interval.start;
    this.states = nodes(
      () => underRule(before, interval.startData),
      solved.map((own, i) => underRule(own, stages[i].t)),
    );
    const solution = slab.with(this.states.map(({ vector }) => vector));
    const potential = slab.with(potentials.map((own) => carry(scope, own, discretisation)));
    this.solution = bubble ? raised(scope, solution) : solution;
    this.potential = bubble ? raised(scope, potential, carry(scope, bubble, discretisation)) : potential;
    this.flux = slab.with(
      nodes(
        firstFlux,
        fluxes.map((own) => own.coefficients()),
      ),
    );
    this.fluxWithoutPenalty = () => slab.with([first(), ...fluxes].map((own) => own.withoutPenalty()));
  }
}
