import { readBoundary } from "./boundary.js";
import { checkShape } from "./check-shape.js";
import { Context } from "./context.js";
import { readControl } from "./control.js";
import { PROBLEM_VERSION } from "./limits.js";
import { readMaterials } from "./materials.js";
import { readMethod } from "./method.js";
import { Numbers } from "./numbers.js";
import { readOutput, readTimes } from "./output.js";
import type { Domain, Problem } from "./problem.js";
import { readDomain } from "./read-domain.js";
import { readRegions } from "./regions.js";
import type { ProblemSpec } from "./spec.js";
import { readTables } from "./tables.js";

/** Checks a problem and fills in its defaults. Throws an `InputError` that names the key and the cause. */
export function defineProblem(given: ProblemSpec): Problem {
  const { spec, numbers } = check(given);
  const endTime = spec.endTime === undefined ? undefined : numbers.positive(spec.endTime, "endTime");
  const context = new Context(numbers, readDomain(spec.domain, numbers), endTime);
  const method = readMethod(spec.method ?? {}, context);
  const control = readControl(spec.control ?? {}, method.degree, context);
  const needsBound = control.kind === "adaptive" && control.measure === "guaranteed";
  if (needsBound && spec.method?.certify === false) {
    context.warn(
      "has no effect, since the run is steered by maxError; give control.tolerance instead",
      "method.certify",
    );
  }
  const regions = readRegions(spec.regions, context);
  const materials = readMaterials(spec, regions, context);
  const { named, ...conditions } = readBoundary(spec, materials, context);
  const boundaries = new Map([...reportedBoundaries(spec, context.domain), ...named]);
  return {
    name: spec.name?.toString() || undefined,
    domain: { ...context.domain, regions, boundaries },
    ...materials,
    ...conditions,
    ramps: [],
    endTime,
    breakpoints: readTimes(spec.breakpoints ?? [], "breakpoints", context).filter((t) => t > 0),
    method: { ...method, certify: method.certify || needsBound },
    control,
    output: readOutput(spec.output ?? {}, context),
    warnings: context.warnings,
  };
}

/** A problem's domain alone, which can be described while its conditions are still to be written. */
export function defineDomain(given: ProblemSpec): Domain {
  const { spec, numbers } = check(given);
  const domain = readDomain(spec.domain, numbers);
  const drawn = Object.entries(spec.regions ?? {}).filter(([, region]) => region?.where !== undefined);
  const context = new Context(numbers, domain, undefined);
  return { ...domain, regions: readRegions(Object.fromEntries(drawn), context), warnings: context.warnings };
}

/** A polygon's sides all have numbered names. Those that no condition uses would only crowd the heat flows. */
function reportedBoundaries({ domain, boundary }: ProblemSpec, { boundaries }: Domain): Domain["boundaries"] {
  if (!("polygon" in domain)) return boundaries;
  const used = new Set(boundary?.flatMap(({ on }) => on ?? []));
  return new Map([...boundaries].filter(([name]) => used.has(name) || !/^side\d+$/.test(name)));
}

function check(given: ProblemSpec): { spec: ProblemSpec; numbers: Numbers } {
  const spec = checkShape(given);
  const numbers = new Numbers(spec.define ?? {}, readTables(spec));
  numbers.whole(spec.version ?? PROBLEM_VERSION, "version", 1, PROBLEM_VERSION);
  return { spec, numbers };
}
