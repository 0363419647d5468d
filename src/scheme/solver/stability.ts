import { InputError } from "../../base/errors.js";
import { SolverFailure, solveSystem } from "../../linear/krylov.js";
import type { Form } from "../form.js";
import { ShiftedSystem } from "./shifted-system.js";
import { stiffnessOf } from "./solver.js";

const checked = new WeakSet<Form>();

/**
 * Refuses a penalty with which B is not positive definite. A short step would hide that from the solver, while the
 * solution grows. So where the bound of `penalty.ts` proves nothing, conjugate gradients run on the symmetric part of
 * B with a rough load: they cannot converge without meeting a direction of negative energy, if there is one.
 */
export function requireStable(form: Form): void {
  const { space, context } = form.discretisation;
  const consistency = (1 - form.symmetry) / 2;
  if (form.penalty.safety >= consistency ** 2 || checked.has(form)) return;
  checked.add(form);
  form.scope.heap.temporarily((scope) => {
    // Going through the nodes keeps the padding zero.
    const rough = space.vector(scope);
    for (let i = 0; i < rough.length; i++) rough[i] = Math.sin(i * i + 1);
    const load = space.toNodes(scope).apply(space.vector(scope), rough);
    try {
      const system = new ShiftedSystem(scope, stiffnessOf(scope, form, consistency, -consistency), context.normShift);
      solveSystem(scope, system, load, scope.zeros(space.length), { residual: 1e-7 });
    } catch (error) {
      if (!(error instanceof SolverFailure)) throw error;
      const { penalty } = context.problem.method;
      const enough = Math.ceil((Number(penalty) * consistency ** 2) / form.penalty.safety);
      const advice = `${enough} or more is safe on this mesh, and "auto" on any`;
      throw new InputError(`${penalty} is too small: the scheme is unstable with it. ${advice}`, "method.penalty");
    }
  });
}
