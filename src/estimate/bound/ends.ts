import type { Scope } from "../../base/heap.js";
import { once } from "../../base/once.js";
import type { Discretisation } from "../../scheme/discretisation.js";
import { carry } from "../overlay.js";
import type { Snapshot } from "../snapshot.js";
import type { StepEstimate } from "../step-estimate.js";
import { boundaryTrace } from "./dirichlet.js";
import { SchemeFlux } from "./face-flux.js";
import { FluxTables } from "./flux-tables.js";
import { potentialOf } from "./potential.js";
import { dataTime } from "./spans.js";
import type { BoundState } from "./state.js";

export type Pair = readonly [Float64Array, Float64Array];

/** What is linear in time, at both ends of a step on Ť. In a steady problem the two are the same. */
export class Ends {
  /** Whether the start solves no equation with this step's data: at time 0, and after a jump. */
  readonly fresh: boolean;
  /** U, s and the scheme's flux. */
  readonly solution: Pair;
  readonly potential: Pair;
  readonly flux: Pair;
  /** [U], with U − g on Dirichlet faces if the boundary data are constant in time, else with U. */
  readonly jumps: Pair;
  readonly fluxWithoutPenalty: () => Pair;

  /** `potential` is sⁿ. */
  constructor(scope: Scope, on: Discretisation, state: BoundState, trial: StepEstimate, potential: Float64Array) {
    const { here, interval } = trial.solve;
    const { before, now, common } = trial.overlay();
    const { mesh: old } = trial.heritage.previous;
    const { space, boundary } = on;
    const pair = (start: () => Float64Array, end: Float64Array): Pair => [interval.tau === 0 ? end : start(), end];
    const jumpsOf = (end: Snapshot): Float64Array => {
      if (on === common && !boundary.variesInTime) return end.jumps;
      const jumps = on === common ? scope.copyF64(end.jumps) : space.jumps(scope, end.vector);
      if (!boundary.variesInTime) return boundary.subtractData(jumps, boundary.values(scope, 0));
      jumps.set(boundaryTrace(scope, on, end.vector));
      return jumps;
    };
    const start = dataTime(interval, 0);
    const first = once(() => new SchemeFlux(scope, on, start, before.vector, old));
    const last = new SchemeFlux(scope, on, interval.endData, now.vector, here.mesh);
    const fluxLength = space.faceCount * FluxTables.of(on.setting, space.tables).stride;
    const firstFlux = (): Float64Array => {
      if (this.fresh) return first().coefficients(last);
      return old === on.mesh && state.flux?.length === fluxLength ? scope.copyF64(state.flux) : first().coefficients();
    };
    this.fresh = !state.potential || interval.startData !== interval.start;
    this.solution = pair(() => before.vector, now.vector);
    this.potential = pair(
      () => (state.potential ? carry(scope, state.potential, on) : potentialOf(scope, common, before.vector, start)),
      potential,
    );
    this.flux = pair(firstFlux, last.coefficients());
    this.jumps = pair(() => jumpsOf(before), jumpsOf(now));
    this.fluxWithoutPenalty = () => [first().withoutPenalty(), last.withoutPenalty()];
  }
}
