import { InputError } from "../base/errors.js";
import type { Context } from "./context.js";
import { CEILINGS } from "./limits.js";
import type { Numbers } from "./numbers.js";
import type { Method } from "./problem.js";
import type { MethodSpec, NumberSpec } from "./spec.js";
import { describeValue } from "./values.js";

/** `certify` is as the user gave it; the control may yet turn it on. */
export function readMethod(spec: MethodSpec, { numbers }: Context): Method {
  const degree = numbers.whole(spec.degree ?? 2, "method.degree", 1, CEILINGS.degree);
  const { quadrature, solverTolerance } = spec;
  const method: Method = {
    degree,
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

function readPenalty(spec: NumberSpec, numbers: Numbers): Method["penalty"] {
  if (spec === "auto" || (/^auto$/i.test(String(spec)) && !Object.hasOwn(numbers.define, spec))) return "auto";
  if (typeof spec === "string" && /^[a-z]{3,}$/i.test(spec) && !Object.hasOwn(numbers.define, spec)) {
    throw new InputError(`expected a positive number or "auto", found ${describeValue(spec)}`, "method.penalty");
  }
  return numbers.positive(spec, "method.penalty");
}
