import { describeMoment, InputError } from "../base/errors.js";
import type { Forest } from "../mesh/forest.js";
import type { Candidate } from "../mesh/growth.js";
import { uniformForest } from "../mesh/mesh.js";
import { SIMPLEX } from "../mesh/topology.js";
import type { PrescribedControl } from "../problem/problem.js";
import type { SolveEffort } from "../scheme/time-step.js";
import { basisOf } from "../space/basis.js";
import { countDofs } from "../space/space.js";
import type { Driver } from "./driver.js";
import type { RunState, TimeLevel } from "./state.js";
import type { Stepper } from "./stepper.js";
import { Timeline } from "./timeline.js";

/** The solver's error, as a share of the last step's ε: small enough to leave four digits of every figure alone. */
const SOLVER_SHARE = 1e-6;

const effortAfter = (last?: TimeLevel): SolveEffort => ({
  slack: SOLVER_SHARE * (last?.epsilon?.value ?? 0),
  allowance: 0,
  overstated: true,
});

/** The mesh that `level` asks for at time t, reached from another. */
export function meshAt(
  from: Forest,
  { level, maxLevel, maxDofs }: PrescribedControl,
  degree: number,
  t: number,
): Forest {
  const tooMany = (): InputError =>
    new InputError(`asks for more than maxDofs = ${maxDofs} unknowns at t = ${t}`, level.key);
  const { children, shapes, dimension } = from.topology;
  const placeOf = ({ x, y, z }: Candidate): number[] => (dimension === 2 ? [x, y] : [x, y, z]);
  const mostSplits = maxDofs / ((children - 1) * basisOf(shapes[SIMPLEX]).size(degree));
  let splits = 0;
  const { mesh } = from.adaptTo((cell) => {
    const wanted = level.constant ?? level.at(placeOf(cell), t);
    if (!Number.isFinite(wanted))
      throw new InputError(`is ${wanted} at ${describeMoment(placeOf(cell), t)}`, level.key);
    if (cell.level >= wanted) return false;
    if (cell.level >= maxLevel)
      throw new InputError(
        `is ${wanted} at ${describeMoment(placeOf(cell), t)}, beyond maxLevel = ${maxLevel}`,
        level.key,
      );
    if (++splits > mostSplits) throw tooMany();
    return true;
  });
  if (mesh !== from && countDofs(mesh, degree) > maxDofs) throw tooMany();
  return mesh;
}

/** Takes equal steps on the meshes that the user prescribes. */
export function* drivePrescribed(
  stepper: Stepper,
  control: PrescribedControl,
  withError: boolean,
  state?: RunState,
): Driver {
  const { problem } = stepper.context;
  const { degree } = problem.method;
  const first = (): Forest => meshAt(uniformForest(problem.domain.roots), control, degree, 0);
  if (problem.endTime === undefined) {
    if (state) return { limit: null, goal: null };
    const { from, trial } = stepper.attemptSteady(first(), undefined, effortAfter());
    const accepted = stepper.accept(from, trial, { withError });
    yield { ...accepted, records: [accepted.record], attempt: 1 };
    return { limit: null, goal: null };
  }
  const timeline = new Timeline(problem);
  const steps = Math.max(control.steps, Math.ceil(problem.endTime / (control.maxStep ?? Infinity) - 1e-9));
  let timeLevel = state?.timeLevel ?? stepper.start(first()).timeLevel;
  const records = state?.records.slice(0, timeLevel.count) ?? [];
  while (timeLevel.t < problem.endTime) {
    if (timeLevel.count >= control.maxSteps) return { limit: "maxSteps", goal: null };
    const interval = timeline.uniformStep(timeLevel, steps);
    const old = timeLevel.field.mesh;
    const mesh = control.level.variesInTime ? meshAt(old, control, degree, interval.end) : old;
    const trial = stepper.attempt(timeLevel, mesh, interval, effortAfter(timeLevel));
    const accepted = stepper.accept(timeLevel, trial, { withError });
    timeLevel = accepted.timeLevel;
    records.push(accepted.record);
    yield { ...accepted, records, attempt: 1 };
  }
  return { limit: null, goal: null };
}
