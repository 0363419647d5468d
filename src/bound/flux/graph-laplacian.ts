// Carries a surplus at each node to the ground: exactly, and at nearly the least Σ flow² / conductance.

import type { Scope } from "../../base/heap.js";
import type { KernelRecord } from "../../base/kernel-types.js";
import type { Records } from "../../base/kernels.generated.js";
import { combine } from "../../linear/vectors.js";
import { NoGuarantee } from "../state.js";

/** The sweep may cost this share of the whole. It balances exactly whatever is left, so only tightness is at stake. */
const SWEPT = 0.02;
const MOST_ITERATIONS = 30;

/** Each link runs from its lower node, and they come in the order of those. */
type Links = Records["Links"];

/** How hard to try, and where to start. */
export interface Effort {
  /** A cost well below this is not worth lowering. */
  readonly negligible: number;
  /** What earlier calls with a similar surplus have found. Each adds to it. */
  readonly hints: { readonly scope: Scope; readonly potentials: Float64Array[] };
}

/** Solved by conjugate gradients with aggregation multigrid. */
export class GraphLaplacian {
  /** After `drain`: along each link; and at each node, the flow to the ground over its conductance. */
  readonly flow: Float64Array;
  readonly potential: Float64Array;
  private readonly level: KernelRecord<"Level">;

  constructor(scope: Scope, given: Links, dimension: number) {
    const [{ kernels }, nodes, count] = [scope, given.toFirm.length, given.from.length];
    const [ground, inverse, surplus] = [0, 1, 2].map(() => scope.f64(nodes));
    const [groupOf, last, earlier, via, strongest, marks] = [0, 1, 2, 3, 4, 5].map(() => scope.i32(nodes));
    const tree = { groupOf, last, earlier, via };
    const rows = { start: scope.i32(nodes + 2), neighbour: scope.i32(2 * count), link: scope.i32(2 * count) };
    const own = scope.record("Grouping", { ...rows, ...tree, strongest, marks, pull: surplus });
    const links = scope.record("Links", given);
    kernels.listLinks({ nodes, count, links, own, ground, inverse });
    if (count === 0 && ground.includes(0))
      throw new NoGuarantee("no face holds or cools the domain throughout, and no cell has a reaction throughout");
    const aggregate = (): KernelRecord<"Aggregation"> => {
      const groups = kernels.groupNodes({ nodes, links, own });
      const ends = { from: scope.i32(count), to: scope.i32(count) };
      const next = { ...ends, conductance: scope.f64(count), toFirm: scope.f64(groups), toOthers: scope.f64(groups) };
      const places = { partOf: scope.i32(count), share: scope.f64(count), rise: scope.f64(groups) };
      // Groups lie further apart than their members.
      const [scale, merged] = [(groups / nodes) ** (1 / dimension), scope.record("Links", next)];
      const made = kernels.mergeLinks({ groups, count, links, own, scale, merged, ...places });
      const coarse = new GraphLaplacian(scope, { ...next, from: ends.from.subarray(0, made) }, dimension).level;
      return scope.record("Aggregation", { coarse, ...tree, ...places });
    };
    [this.flow, this.potential] = [scope.f64(count), scope.f64(nodes)];
    const room = { surplus, potential: this.potential, flow: this.flow };
    const aggregation = count > 0 ? aggregate() : undefined;
    this.level = scope.record("Level", { nodes, links: count, ...given, ground, inverse, ...room, aggregation });
  }

  /** Conjugate gradients for the potentials, then a sweep. Returns about Σ flow² / conductance. */
  drain(scope: Scope, surplus: Float64Array, { negligible, hints }: Effort): number {
    const [{ kernels }, { level }] = [scope, this];
    const [start, direction, left] = [scope.zeros(surplus.length), scope.zeros(surplus.length), scope.copyF64(surplus)];
    const [found, potential] = [hints.scope.zeros(surplus.length), scope.f64(surplus.length)];
    let cost = 0;
    for (const known of hints.potentials)
      cost += kernels.descendGraph({ level, direction: known, potential: start, left });
    // What a sweep would cost, over what the last iteration started with; it is measured whenever one is tried.
    let sweepFactor = 1;
    for (let iteration = 1, remaining = Infinity; ; iteration++) {
      remaining = kernels.turnGraph({ level, left, before: remaining, direction });
      cost += kernels.descendGraph({ level, direction, potential: found, left });
      const allowed = iteration < MOST_ITERATIONS ? SWEPT * (cost + negligible) : Infinity;
      if (sweepFactor * remaining > allowed) continue;
      const swept = kernels.settleGraph({ level, surplus, potential: combine(scope, potential, 1, start, 1, found) });
      if (!(swept > allowed && remaining > 0)) break;
      sweepFactor = swept / remaining;
    }
    hints.potentials.push(found);
    return cost;
  }
}
