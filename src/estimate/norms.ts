// U(t) and u − U(t) in the energy norm, over one step on Ť, with a and σ̌ at time t.
import { combine, sum } from "../linear/vectors.js";
import type { Discretisation } from "../scheme/discretisation.js";
import type { Solve } from "../scheme/euler.js";
import { type Instant, instants, meanOver } from "../scheme/interval.js";
import { pointsFor } from "../space/quadrature.js";
import { gradientSquares } from "./energy.js";
import { weightedSum } from "./indicator.js";
import type { Overlay } from "./overlay.js";

const STEADY: readonly Instant[] = [{ t: 0, l: 1, weight: 1 }];

function meanEnergy(
  solve: Solve,
  on: Discretisation,
  overlay: Overlay,
  rule: readonly Instant[],
  exact: boolean,
): number {
  const { space, boundary, setting } = on;
  const [before, now] = [overlay.before.vector, overlay.now.vector];
  return meanOver(rule, ({ t, l }) =>
    setting.heap.temporarily((scope) => {
      const form = on.formAt(on === solve.here ? solve.scope : scope, t);
      const vector = combine(scope, space.vector(scope), l, now, 1 - l, before);
      const gradient = exact
        ? [0, 1].map((axis) => on.sample(scope, t, `gradient ${axis}`, (m) => m.exact?.gradient[axis]))
        : undefined;
      const jumps =
        on === overlay.common && !boundary.variesInTime
          ? space.faceSquares(scope, overlay.now.jumps, l, overlay.before.jumps, 1 - l)
          : space.faceSquares(scope, boundary.subtractData(space.jumps(scope, vector), boundary.values(scope, t)));
      return sum(gradientSquares(scope, form, vector, gradient)) + weightedSum(jumps, form.penalty.sigma);
    }),
  );
}

/** ⟨|||U(t)|||²⟩ */
export function solutionSquare(solve: Solve, overlay: Overlay): number {
  const { interval, here } = solve;
  const quadratic = !here.setting.diffusionVariesInTime && !here.boundary.variesInTime;
  const rule = interval.tau === 0 ? STEADY : quadratic ? instants(interval, 2) : solve.rule;
  return meanEnergy(solve, overlay.common, overlay, rule, false);
}

/** ⟨|||u − U(t)|||²⟩, by finer rules than the scheme's, whose points would see too little of the error. */
export function errorSquare(solve: Solve, overlay: Overlay): number {
  const { interval, here, rule } = solve;
  const { setting } = here;
  const { quadrature } = setting.problem.method;
  const tables = setting.tablesFor(quadrature ?? setting.tables.exactness + 2);
  const times =
    interval.tau === 0
      ? STEADY
      : instants(interval, quadrature === undefined ? rule.length + 1 : pointsFor(quadrature));
  return meanEnergy(solve, overlay.common.withTables(tables), overlay, times, true);
}
