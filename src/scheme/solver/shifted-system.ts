import type { Scope } from "../../base/heap.js";
import type { LinearSystem } from "../../linear/krylov.js";
import type { Floating } from "../floating.js";
import { paysToDecouple } from "./continuous-basis.js";
import { ContinuousCycle } from "./continuous-cycle.js";
import type { Splitting, Stiffness } from "./stiffness.js";

/** Block Jacobi's damping. Anything below 1 converges, since a stable B is a sum of forms on two cells each. */
const OMEGA = 0.85;

/**
 * B + shift · c M with its preconditioner: block Jacobi on the cells, which damps the jumps, before and after a
 * correction among the continuous functions, which the penalty does not see.
 *
 * B is singular on a floating part, so there a · mean(z) · mean(v) is added. A balanced load then has the solution with
 * mean zero, and the preconditioner inverts the added term exactly.
 */
export class ShiftedSystem implements LinearSystem {
  readonly symmetric: boolean;
  private readonly splitting: Splitting;
  private readonly continuous: ContinuousCycle;
  private readonly floating: Floating | undefined;
  /** For each floating part, the even source that a mean of 1 stands for. */
  private readonly ties: Float64Array;

  constructor(
    readonly scope: Scope,
    stiffness: Stiffness,
    readonly shift: number,
  ) {
    const { discretisation } = stiffness.form;
    this.symmetric = stiffness.symmetric;
    this.splitting = stiffness.split(scope, shift, OMEGA);
    this.continuous = new ContinuousCycle(scope, stiffness, shift, paysToDecouple(stiffness.form, shift));
    const { floating, space } = discretisation;
    const { lambdaMin } = stiffness.form.diffusion;
    const means = floating?.spread(
      (cell) => lambdaMin[cell] * space.measures[cell],
      () => 0,
    );
    this.floating = floating;
    this.ties = Float64Array.from(floating?.areas ?? [], (area, part) => (means?.[part] ?? 0) / area);
  }

  apply(out: Float64Array, x: Float64Array): Float64Array {
    this.splitting.matrix.apply(out, x);
    const { floating, ties } = this;
    const sources = floating?.means(x).map((mean, part) => mean * ties[part]);
    return floating && sources ? floating.raiseMoments(out, 1, sources) : out;
  }

  precondition(out: Float64Array, r: Float64Array): void {
    const { floating, ties } = this;
    if (!floating) {
      this.cycle(out, r);
      return;
    }
    const sources = floating.evenSources(r);
    this.scope.heap.temporarily((scope) => this.cycle(out, floating.raiseMoments(scope.copyF64(r), -1, sources)));
    floating.raise(
      out,
      1,
      floating.means(out).map((mean, part) => sources[part] / ties[part] - mean),
    );
  }

  /** Writing each sweep with the off-diagonal part alone saves the products with the diagonal. */
  private cycle(out: Float64Array, r: Float64Array): void {
    const { across, relaxation } = this.splitting;
    this.scope.heap.temporarily((scope) => {
      const rest = scope.f64(r.length);
      relaxation.apply(out, r);
      across.update(rest, 1 - OMEGA, r, -1, out);
      this.continuous.correct(scope, out, rest);
      across.update(rest, 1, r, -1, out);
      relaxation.update(out, 1 - OMEGA, out, 1, rest);
    });
  }
}
