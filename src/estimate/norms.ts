// U(t) and u − U(t) in the energy norm, over one step on Ť, with a and σ̌ at time t.

import type { Scope } from "../base/heap.js";
import { dot, sum } from "../linear/vectors.js";
import type { Discretisation } from "../scheme/discretisation.js";
import type { Form } from "../scheme/form.js";
import { formAt } from "../scheme/form.js";
import { type Instant, instants, meanOver } from "../scheme/interval.js";
import type { Solve } from "../scheme/time-step.js";
import { gauss } from "../space/quadrature.js";
import { jumpSquares } from "./discrete-state.js";
import { energySquares, exactAt } from "./energy.js";
import type { Overlay } from "./overlay.js";

const STEADY: readonly Instant[] = [{ t: 0, l: 1, weight: 1 }];

function jumpsAt(scope: Scope, form: Form, { states }: Overlay, { t, l }: Instant): number {
  const { boundary } = form.discretisation;
  const values = boundary.variesInTime ? boundary.values(scope, t) : undefined;
  return dot(scope, jumpSquares(scope, states, l, values), form.penalty.sigma);
}

/** ⟨|||u − U(t)|||²⟩ if `exact` is set, else ⟨|||U(t)|||²⟩, with the quadrature of `on`. */
function meanEnergy(
  solve: Solve,
  overlay: Overlay,
  discretisation: Discretisation,
  rule: readonly Instant[],
  exact: boolean,
): number {
  const { slab, common } = overlay;
  return meanOver(solve.interval.tau === 0 ? STEADY : rule, (instant) =>
    discretisation.context.heap.temporarily((scope) => {
      const { t, l } = instant;
      // The step's own instants are sampled for the indicators too.
      const owner = rule === solve.rule ? solve.scope : scope;
      const vector = slab.at(scope, l);
      const form = formAt(owner, discretisation, t);
      const jumps = jumpsAt(scope, formAt(owner, common, t), overlay, instant);
      return sum(energySquares(scope, form, vector, exact ? exactAt(scope, discretisation, t) : {})) + jumps;
    }),
  );
}

/** ⟨|||U(t)|||²⟩ */
export function solutionSquare(solve: Solve, overlay: Overlay): number {
  const { context, boundary } = overlay.common;
  const isPolynomial = !context.formVariesInTime && !boundary.variesInTime;
  const rule = isPolynomial ? instants(solve.interval, gauss(context.timeElement.nodes.length)) : solve.rule;
  return meanEnergy(solve, overlay, overlay.common, rule, false);
}

function errorInstants({ interval, discretisation, rule }: Solve): readonly Instant[] {
  const count = discretisation.context.integration.errorInstants;
  return interval.tau === 0 ? STEADY : count === rule.length ? rule : instants(interval, gauss(count));
}

/** ⟨|||u − U(t)|||²⟩, by finer rules than the scheme's, on this many equal parts of the step. */
export function errorSquare(solve: Solve, overlay: Overlay, parts = 1): number {
  const { context } = solve.discretisation;
  const tables = context.tablesFor(context.integration.errorExactness);
  const { points, weights } = gauss(context.integration.errorInstants);
  const composite = {
    points: Array.from({ length: parts }, (_, k) => points.map((l) => (k + l) / parts)).flat(),
    weights: Array.from({ length: parts }, () => weights.map((weight) => weight / parts)).flat(),
  };
  return meanEnergy(
    solve,
    overlay,
    overlay.common.withTables(tables),
    parts > 1 ? instants(solve.interval, composite) : errorInstants(solve),
    true,
  );
}

/** The jumps' share of `errorSquare`, which needs no exact solution. */
export function errorJumpSquare(solve: Solve, overlay: Overlay): number {
  const { common } = overlay;
  return meanOver(errorInstants(solve), (instant) =>
    common.context.heap.temporarily((scope) => jumpsAt(scope, formAt(scope, common, instant.t), overlay, instant)),
  );
}
