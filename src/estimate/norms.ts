// U(t) and u − U(t) in the energy norm, over one step on Ť, with a and σ̌ at time t.

import type { Scope } from "../base/heap.js";
import { combine, sum } from "../linear/vectors.js";
import type { Discretisation } from "../scheme/discretisation.js";
import type { Solve } from "../scheme/euler.js";
import type { Form } from "../scheme/form.js";
import { formAt } from "../scheme/form.js";
import { type Instant, instants, meanOver } from "../scheme/interval.js";
import { jumpSquare } from "./discrete-state.js";
import { gradientSquares } from "./energy.js";
import type { Overlay } from "./overlay.js";

const STEADY: readonly Instant[] = [{ t: 0, l: 1, weight: 1 }];

function jumpsAt(scope: Scope, form: Form, { before, now }: Overlay, { t, l }: Instant): number {
  const { boundary } = form.discretisation;
  return jumpSquare(scope, form, [before, now], l, boundary.variesInTime ? boundary.values(scope, t) : undefined);
}

/** ⟨|||u − U(t)|||²⟩ if `exact` is set, else ⟨|||U(t)|||²⟩, with the quadrature of `on`. */
function meanEnergy(
  solve: Solve,
  overlay: Overlay,
  discretisation: Discretisation,
  rule: readonly Instant[],
  exact: boolean,
): number {
  const { before, now, common } = overlay;
  return meanOver(solve.interval.tau === 0 ? STEADY : rule, (instant) =>
    discretisation.context.heap.temporarily((scope) => {
      const { t, l } = instant;
      // The step's own instants are sampled for the indicators too.
      const owner = rule === solve.rule ? solve.scope : scope;
      const vector = combine(scope, discretisation.space.vector(scope), l, now.vector, 1 - l, before.vector);
      const gradient = exact
        ? [0, 1].map((axis) => discretisation.sample(scope, t, `gradient ${axis}`, (m) => m.exact?.gradient[axis]))
        : undefined;
      const form = formAt(owner, discretisation, t);
      const jumps = jumpsAt(scope, formAt(owner, common, t), overlay, instant);
      return sum(gradientSquares(scope, form, vector, gradient)) + jumps;
    }),
  );
}

/** ⟨|||U(t)|||²⟩. Where a stays the same, the mean of a square is that at the middle plus a twelfth of the change's. */
export function solutionSquare(solve: Solve, overlay: Overlay): number {
  const { common, before, now } = overlay;
  const { space, context } = common;
  if (context.diffusionVariesInTime || solve.interval.tau === 0)
    return meanEnergy(solve, overlay, common, solve.rule, false);
  return context.heap.temporarily((scope) => {
    const middle = combine(scope, space.vector(scope), 0.5, now.vector, 0.5, before.vector);
    const gradient = sum(gradientSquares(scope, now.form, middle)) + sum(now.gradientGap(before)) / 12;
    return gradient + meanOver(solve.rule, (instant) => jumpsAt(scope, now.form, overlay, instant));
  });
}

function errorInstants({ interval, discretisation, rule }: Solve): readonly Instant[] {
  const count = discretisation.context.integration.errorInstants;
  return interval.tau === 0 ? STEADY : count === rule.length ? rule : instants(interval, count);
}

/** ⟨|||u − U(t)|||²⟩, by finer rules than the scheme's. */
export function errorSquare(solve: Solve, overlay: Overlay): number {
  const { context } = solve.discretisation;
  const tables = context.tablesFor(context.integration.errorExactness);
  return meanEnergy(solve, overlay, overlay.common.withTables(tables), errorInstants(solve), true);
}

/** The jumps' share of `errorSquare`, which needs no exact solution. */
export function errorJumpSquare(solve: Solve, overlay: Overlay): number {
  const { common } = overlay;
  return meanOver(errorInstants(solve), (instant) =>
    common.context.heap.temporarily((scope) => jumpsAt(scope, formAt(scope, common, instant.t), overlay, instant)),
  );
}
