import { InputError } from "../base/errors.js";
import type { RootMesh } from "../mesh/root-mesh.js";
import { CUBE } from "../mesh/topology.js";
import type { Context } from "./context.js";
import { onlyOne } from "./key-checks.js";
import { CEILINGS, DEFAULT_LIMITS } from "./limits.js";
import type { AdaptiveControl, Limits, PrescribedControl } from "./problem.js";
import type { ControlSpec, ProblemSpec } from "./spec.js";
import { describeCount } from "./values.js";

const DEFAULT_MAX_ERROR = "5%";
const LIKELY_ERROR = 0.02;

export const isAdaptive = ({ control }: ProblemSpec): boolean =>
  control?.steps === undefined && control?.level === undefined;

/** Whether it says how accurate the run is to be. */
export const hasGoal = (spec: ControlSpec): boolean =>
  (spec.tolerance ?? spec.maxError ?? spec.steps ?? spec.level) !== undefined;

/** `within` is the strictest share that a quantity asks for, if quantities are to steer alone. */
export function readControl(
  spec: ControlSpec,
  degree: number,
  context: Context,
  within?: number,
): AdaptiveControl | PrescribedControl {
  const chosen =
    onlyOne(spec, ["tolerance", "maxError", spec.steps === undefined ? "level" : "steps"], "control") ?? "maxError";
  const limits = readLimits(spec, context);
  const rootDofs = countRootDofs(context.domain.roots, degree);
  // A smaller maxDofs is a limit that the run meets and reports, with the result on the root mesh.
  refuseUnknowns(rootDofs, Math.max(limits.maxDofs, DEFAULT_LIMITS.maxDofs), "domain");
  if (chosen === "steps" || chosen === "level") return readPrescribed(spec, limits, rootDofs, context);
  const { amount, relative } = context.numbers.amountOrShare(spec[chosen] ?? DEFAULT_MAX_ERROR, `control.${chosen}`);
  return {
    kind: "adaptive",
    measure: chosen === "tolerance" ? "estimate" : "guaranteed",
    // An interval is about the product of two errors.
    goal: within === undefined ? amount : Math.min(LIKELY_ERROR, Math.sqrt(within) / 2),
    relative,
    ...(within !== undefined && { isNominal: true }),
    marking: spec.marking ?? "bulk",
    ...limits,
  };
}

function readLimits(spec: ControlSpec, { numbers }: Context): Limits {
  const limit = (name: keyof typeof DEFAULT_LIMITS, least: number): number =>
    numbers.whole(spec[name] ?? DEFAULT_LIMITS[name], `control.${name}`, least, CEILINGS[name]);
  return {
    maxDofs: limit("maxDofs", 1),
    maxLevel: limit("maxLevel", 0),
    maxSteps: limit("maxSteps", 1),
    maxStep: spec.maxStep === undefined ? undefined : numbers.positive(spec.maxStep, "control.maxStep"),
  };
}

function readPrescribed(spec: ControlSpec, limits: Limits, rootDofs: number, context: Context): PrescribedControl {
  const { endTime, numbers } = context;
  if (spec.steps === undefined && endTime !== undefined) {
    throw new InputError('is missing; with an endTime, a prescribed "level" needs a number of steps', "control.steps");
  }
  const asked = numbers.whole(spec.steps ?? 1, "control.steps", 1, CEILINGS.maxSteps);
  const steps = endTime === undefined ? 1 : asked;
  if (spec.maxSteps !== undefined && steps > limits.maxSteps) {
    throw new InputError(`${steps} steps conflict with a maxSteps of ${limits.maxSteps}`, "control.steps");
  }
  const step = (endTime ?? 0) / steps;
  if (step > (limits.maxStep ?? Infinity) * (1 + 1e-12)) {
    throw new InputError(`steps of ${step} conflict with a maxStep of ${limits.maxStep}`, "control.steps");
  }
  const level = context.datum(spec.level ?? 0, "control.level");
  if (level.constant !== undefined) {
    const depth = Math.max(0, Math.ceil(level.constant));
    if (depth > limits.maxLevel)
      throw new InputError(`${depth} is beyond the maxLevel of ${limits.maxLevel}`, "control.level");
    refuseUnknowns(rootDofs * context.domain.roots.topology.children ** depth, limits.maxDofs, "control.level");
  }
  return { kind: "prescribed", steps, level, ...limits, maxSteps: Math.max(limits.maxSteps, steps) };
}

/** No sum of doubles is as accurate as this share of its size. */
const ROUNDING = 1e-15;

/** Refuses what could only end at a limit, after a long wait. A step must end on each of `stops`. */
export function refuseHopelessGoal(control: AdaptiveControl, stops: readonly number[], endTime = 0): void {
  const { goal, relative, measure, maxStep = Infinity, maxSteps } = control;
  if (relative && goal < ROUNDING) {
    const cause = `${Number((100 * goal).toPrecision(12))}% is below the rounding of the arithmetic, so no run can reach it`;
    throw new InputError(cause, measure === "estimate" ? "control.tolerance" : "control.maxError");
  }
  const ends = [...new Set([0, ...stops, endTime])].sort((a, b) => a - b);
  const spans = ends.slice(1).map((end, k) => Math.max(1, Math.ceil(((end - ends[k]) / maxStep) * (1 - 1e-12))));
  const steps = spans.reduce((sum, count) => sum + count, 0);
  if (steps <= maxSteps) return;
  const advice =
    steps <= CEILINGS.maxSteps
      ? "raise control.maxSteps"
      : `no run may take more than ${describeCount(CEILINGS.maxSteps)}`;
  const need = `${describeCount(steps)} steps, and maxSteps is ${describeCount(maxSteps)}`;
  if (spans.length > maxSteps) {
    throw new InputError(
      `the breakpoints and output times alone take ${need}; give fewer, or ${advice}`,
      "control.maxSteps",
    );
  }
  throw new InputError(
    `reaching an endTime of ${endTime} by ${maxStep} takes ${need}; lengthen it, ${steps <= CEILINGS.maxSteps ? "or" : "since"} ${advice}`,
    "control.maxStep",
  );
}

function countRootDofs({ shape, count, dimension }: RootMesh, degree: number): number {
  const cubes = shape.filter((own) => own === CUBE).length;
  let inSimplex = 1;
  for (let d = 1; d <= dimension; d++) inSimplex = (inSimplex * (degree + d)) / d;
  return cubes * (degree + 1) ** dimension + (count - cubes) * inSimplex;
}

function refuseUnknowns(count: number, most: number, key: string): void {
  if (count <= most) return;
  const limit = `${describeCount(most)}, which control.maxDofs can raise to ${describeCount(CEILINGS.maxDofs)}`;
  throw new InputError(`gives ${describeCount(count)} unknowns; the limit is ${limit}`, key);
}
