import { InputError } from "../base/errors.js";
import { mayJumpMove } from "../formula/switches/index.js";
import type { Context } from "./context.js";
import { CEILINGS } from "./limits.js";
import type { Numbers } from "./numbers.js";
import type { Method, Problem } from "./problem.js";
import type { MethodSpec, NumberSpec } from "./spec.js";
import { describeValue } from "./values.js";

/** Under `maxError`. See docs/method.md for the measurement. */
const BEST_TIME_DEGREE = 3;
/** For `auto`. A run and its adjoints share one degree, which is fixed before any pilot. */
const DEGREE_FOR_QUANTITIES = 3;
/** From here on the roots alone are dear, and `auto` starts a degree lower. */
const MANY_ROOTS = 20_000;

/** `certify`, `timeDegree` and `sourceInTime` are as the user gave them; see `withDefaultsFor`. */
export function readMethod(spec: MethodSpec, { numbers, domain }: Context, hasQuantities: boolean): Method {
  const isAuto = saysAuto(spec.degree, numbers, "method.degree", "a whole number");
  const first = (hasQuantities ? DEGREE_FOR_QUANTITIES : 2) - (domain.roots.count < MANY_ROOTS ? 0 : 1);
  const degree = isAuto ? first : numbers.whole(spec.degree ?? 2, "method.degree", 1, CEILINGS.degree);
  const { quadrature, solverTolerance } = spec;
  const method: Method = {
    degree,
    ...(isAuto && !hasQuantities && { choosesDegree: true }),
    timeDegree: numbers.whole(spec.timeDegree ?? 0, "method.timeDegree", 0, CEILINGS.timeDegree),
    scheme: spec.scheme ?? "symmetric",
    penalty: readPenalty(spec.penalty ?? "auto", numbers),
    transfer: spec.transfer ?? "projection",
    timeIndicator: spec.timeIndicator ?? "energy",
    sourceInTime: spec.sourceInTime ?? "endpoint",
    dualNorm: spec.dualNorm ?? "discrete",
    quadrature:
      quadrature === undefined ? undefined : numbers.whole(quadrature, "method.quadrature", 0, CEILINGS.quadrature),
    solverTolerance:
      solverTolerance === undefined ? undefined : numbers.positive(solverTolerance, "method.solverTolerance"),
    certify: spec.certify === true,
  };
  if ((method.quadrature ?? Infinity) < 2 * degree) {
    const cause = `must be at least ${2 * degree}, twice the degree, to integrate the mass matrix, but is ${method.quadrature}`;
    throw new InputError(cause, "method.quadrature");
  }
  if ((method.solverTolerance ?? 0) >= 1) {
    throw new InputError(
      `is a relative residual and must be below 1, but is ${method.solverTolerance}`,
      "method.solverTolerance",
    );
  }
  return method;
}

/** Fills in what depends on the rest of the problem. `asWritten` keeps the scheme of the first release. */
export function withDefaultsFor(
  method: Method,
  spec: MethodSpec,
  {
    control,
    endTime,
    quantities,
    materials,
    conditions,
    conditionOf,
  }: Pick<Problem, "control" | "endTime" | "quantities" | "materials" | "conditions" | "conditionOf">,
  asWritten: boolean,
): Method {
  const needsBound = control.kind === "adaptive" && control.measure === "guaranteed";
  const data = [
    ...materials.flatMap(({ source, diffusion }) => [source, ...diffusion.rows.map((row, axis) => row[axis])]),
    ...conditions.map(({ value }) => value),
  ];
  // What a moving jump sweeps over keeps the steps short at any degree.
  const sweeps = data.some(({ formula }) => formula && mayJumpMove(formula));
  const isFree = !asWritten && !sweeps && (spec.timeDegree ?? spec.timeIndicator ?? spec.sourceInTime) === undefined;
  const timeDegree = endTime === undefined ? 0 : needsBound && isFree ? BEST_TIME_DEGREE : method.timeDegree;
  // With no side held, heat that backward Euler puts in wrongly stays in the body, and hardly shows in the norm.
  const keepsHeat =
    control.kind === "adaptive" &&
    endTime !== undefined &&
    !conditionOf.some((index) => conditions[index]?.kind === "dirichlet");
  const sourceInTime = spec.sourceInTime ?? (keepsHeat && timeDegree === 0 ? "mean" : "endpoint");
  const choosesDegree = method.choosesDegree && control.kind === "adaptive" && method.penalty === "auto" && !sweeps;
  return {
    ...method,
    choosesDegree,
    timeDegree,
    sourceInTime,
    certify: method.certify || needsBound || quantities.length > 0,
  };
}

/** A name that the user defines comes first. Any other word is a slip. */
function saysAuto(spec: NumberSpec | undefined, numbers: Numbers, key: string, otherwise: string): boolean {
  if (typeof spec !== "string" || !/^[a-z]{3,}$/i.test(spec) || Object.hasOwn(numbers.define, spec)) return false;
  if (/^auto$/i.test(spec)) return true;
  throw new InputError(`expected ${otherwise} or "auto", found ${describeValue(spec)}`, key);
}

function readPenalty(spec: NumberSpec, numbers: Numbers): Method["penalty"] {
  if (spec === "auto" || saysAuto(spec, numbers, "method.penalty", "a positive number")) return "auto";
  return numbers.positive(spec, "method.penalty");
}
