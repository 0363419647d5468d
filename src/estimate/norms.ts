// U(t) and u − U(t) in the energy norm, over one step on Ť, with a and σ̌ at time t.
import type { Scope } from "../base/heap.js";
import { combine, dot, sum } from "../linear/vectors.js";
import type { Discretisation } from "../scheme/discretisation.js";
import type { Solve } from "../scheme/euler.js";
import type { Form } from "../scheme/form.js";
import { type Instant, instants, meanOver } from "../scheme/interval.js";
import { gradientSquares } from "./energy.js";
import type { Overlay } from "./overlay.js";

const STEADY: readonly Instant[] = [{ t: 0, l: 1, weight: 1 }];

/** ‖√σ [U(t)]‖², which is U(t) − g(t) on Dirichlet faces. */
function jumpSquare(scope: Scope, form: Form, { before, now }: Overlay, { t, l }: Instant): number {
  const { space, boundary } = form.here;
  const squares = space.faceSquares(scope, now.jumps, l, before.jumps, 1 - l);
  if (boundary.variesInTime) {
    // The jumps of the two ends have their own data taken off already.
    const gaps = boundary.values(scope, t);
    for (let point = 0; point < gaps.length; point++) {
      gaps[point] -=
        l * (now.jumps[point] + now.boundaryValues[point]) +
        (1 - l) * (before.jumps[point] + before.boundaryValues[point]);
    }
    squares.set(space.faceSquares(scope, gaps));
  }
  return dot(scope, squares, form.penalty.sigma);
}

/** ⟨|||u − U(t)|||²⟩ if `exact` is set, else ⟨|||U(t)|||²⟩, with the quadrature of `on`. */
function meanEnergy(
  solve: Solve,
  overlay: Overlay,
  on: Discretisation,
  rule: readonly Instant[],
  exact: boolean,
): number {
  const { before, now, common } = overlay;
  return meanOver(solve.interval.tau === 0 ? STEADY : rule, (instant) =>
    on.setting.heap.temporarily((scope) => {
      const { t, l } = instant;
      // The step's own instants are sampled for the indicators too.
      const owner = rule === solve.rule ? solve.scope : scope;
      const vector = combine(scope, on.space.vector(scope), l, now.vector, 1 - l, before.vector);
      const gradient = exact
        ? [0, 1].map((axis) => on.sample(scope, t, `gradient ${axis}`, (m) => m.exact?.gradient[axis]))
        : undefined;
      const form = on.formAt(owner, t);
      const jumps = jumpSquare(scope, common.formAt(owner, t), overlay, instant);
      return sum(gradientSquares(scope, form, vector, gradient)) + jumps;
    }),
  );
}

/** ⟨|||U(t)|||²⟩. Where a stays the same, the mean of a square is that at the middle plus a twelfth of the change's. */
export function solutionSquare(solve: Solve, overlay: Overlay): number {
  const { common, before, now } = overlay;
  const { space, setting } = common;
  if (setting.diffusionVariesInTime || solve.interval.tau === 0)
    return meanEnergy(solve, overlay, common, solve.rule, false);
  return setting.heap.temporarily((scope) => {
    const middle = combine(scope, space.vector(scope), 0.5, now.vector, 0.5, before.vector);
    const gradient = sum(gradientSquares(scope, now.form, middle)) + sum(now.gradientGap(before)) / 12;
    return gradient + meanOver(solve.rule, (instant) => jumpSquare(scope, now.form, overlay, instant));
  });
}

/** The instants at which the error is measured: more than the scheme's, which would see too little of it. */
function errorInstants({ interval, here, rule }: Solve): readonly Instant[] {
  if (interval.tau === 0) return STEADY;
  return here.setting.problem.method.quadrature === undefined ? instants(interval, rule.length + 1) : rule;
}

/** ⟨|||u − U(t)|||²⟩, by finer rules than the scheme's. */
export function errorSquare(solve: Solve, overlay: Overlay): number {
  const { setting } = solve.here;
  const tables = setting.tablesFor(setting.problem.method.quadrature ?? setting.tables.exactness + 2);
  return meanEnergy(solve, overlay, overlay.common.withTables(tables), errorInstants(solve), true);
}

/** The jumps' share of `errorSquare`, which needs no exact solution. */
export function errorJumpSquare(solve: Solve, overlay: Overlay): number {
  const { common } = overlay;
  return meanOver(errorInstants(solve), (instant) =>
    common.setting.heap.temporarily((scope) => jumpSquare(scope, common.formAt(scope, instant.t), overlay, instant)),
  );
}
