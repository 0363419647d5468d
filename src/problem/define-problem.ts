import type { RootMesh } from "../mesh/root-mesh.js";
import { refuseCrossedAxis, revolved } from "./axis.js";
import { assignConditions, readBoundary } from "./boundary.js";
import { checkShape, dimensionsOf } from "./check-shape.js";
import { Context } from "./context.js";
import { hasGoal, isAdaptive, readControl, refuseHopelessGoal } from "./control.js";
import { warnOfColdSides } from "./default-boundary.js";
import { settleBranches } from "./fitting/branches.js";
import { dataPlanes } from "./fitting/data-planes.js";
import { fitLayout } from "./fitting/fit-layout.js";
import { rampJumps } from "./fitting/ramps.js";
import { withLayers } from "./fitting/shocks.js";
import { withSolidRamps } from "./fitting/solid-ramps.js";
import { PROBLEM_VERSION } from "./limits.js";
import { readMaterials } from "./materials.js";
import { readMethod, withDefaultsFor } from "./method.js";
import { Numbers } from "./numbers.js";
import { readOutput, readTimes } from "./output.js";
import type { Domain, Problem } from "./problem.js";
import { namesInQuantities, readQuantities, strictestShare } from "./quantities.js";
import { readDomain } from "./read-domain.js";
import { readRegions } from "./regions.js";
import type { ProblemSpec } from "./spec.js";
import { readTables } from "./tables.js";

/**
 * Checks a problem and fills in its defaults. Throws an `InputError` that names the key and the cause. With `asWritten`,
 * even an adaptive run keeps the roots of its domain and the jumps of its Dirichlet data.
 */
export function defineProblem(given: ProblemSpec, asWritten = false): Problem {
  const { spec, numbers } = check(given);
  const endTime = spec.endTime === undefined ? undefined : numbers.positive(spec.endTime, "endTime");
  const mayFit = isAdaptive(spec) && !asWritten;
  const { blueprint, ...drawn } = readDomain(
    spec.domain,
    numbers,
    mayFit ? dataPlanes(spec, numbers, endTime) : undefined,
  );
  const context = new Context(numbers, drawn, endTime, spec.axisymmetric === true);
  refuseCrossedAxis(context);
  const within = hasGoal(spec.control ?? {}) ? undefined : strictestShare(spec, context);
  const method = readMethod(spec.method ?? {}, context, Object.keys(spec.quantities ?? {}).length > 0);
  const control = readControl(spec.control ?? {}, method.degree, context, within);
  const needsBound = control.kind === "adaptive" && control.measure === "guaranteed";
  if (needsBound && spec.method?.certify === false) {
    context.warn(
      "has no effect, since the run is steered by maxError; give control.tolerance instead",
      "method.certify",
    );
  }
  const regions = readRegions(spec.regions, context);
  const materials = readMaterials(spec, regions, context);
  const rules = readBoundary(spec, materials, context);
  const isFitted = mayFit && context.dimension === 2;
  const written = { ...materials, domain: { ...drawn, regions } };
  const layout = isFitted
    ? settleBranches(fitLayout(written, rules, blueprint, context, needsBound), context)
    : written;
  const { named, ...conditions } = assignConditions(rules, layout, context, mayFit);
  const domain = { ...layout.domain, boundaries: new Map([...reportedBoundaries(spec, layout.domain), ...named]) };
  if (!spec.boundary && endTime !== undefined) warnOfColdSides(layout, context);
  const breakpoints = readTimes(spec.breakpoints ?? [], "breakpoints", context).filter((t) => t > 0);
  const output = readOutput(spec.output ?? {}, context);
  const quantities = readQuantities(spec, domain, context);
  if (mayFit && control.kind === "adaptive")
    refuseHopelessGoal(control, [...breakpoints, ...(output.times ?? [])], endTime);
  const problem = {
    name: spec.name?.toString() || undefined,
    domain,
    materials: layout.materials,
    materialOf: layout.materialOf,
    ...(isFitted ? rampJumps(domain, conditions, context) : { ...conditions, ramps: [] }),
    endTime,
    breakpoints,
    method: withDefaultsFor(
      method,
      spec.method ?? {},
      { control, endTime, quantities, materials: layout.materials, ...conditions },
      asWritten,
    ),
    control,
    output,
    quantities,
    warnings: context.warnings,
  };
  const layered = mayFit ? withLayers(problem) : problem;
  const fitted = mayFit ? withSolidRamps(layered, context) : layered;
  return context.axisymmetric ? revolved(fitted) : fitted;
}

/** A problem's domain alone, which can be described while its conditions are still to be written. */
export function defineDomain(given: ProblemSpec): Domain<RootMesh> {
  const { spec, numbers } = check(given);
  const drawn = Object.entries(spec.regions ?? {}).filter(([, region]) => region?.where !== undefined);
  const outlines = Object.fromEntries(drawn.map(([name, region]) => [name, { where: region?.where }]));
  const wishes = isAdaptive(spec) ? dataPlanes({ domain: spec.domain, regions: outlines }, numbers) : undefined;
  const domain = readDomain(spec.domain, numbers, wishes);
  const context = new Context(numbers, domain, undefined);
  return { ...domain, regions: readRegions(outlines, context), warnings: context.warnings };
}

/** A polygon's sides all have numbered names. Those that no condition uses would only crowd the heat flows. */
function reportedBoundaries(spec: ProblemSpec, { boundaries }: Domain<RootMesh>): Domain["boundaries"] {
  if (!("polygon" in spec.domain)) return boundaries;
  const names = [...(spec.boundary?.flatMap(({ on }) => on ?? []) ?? []), ...namesInQuantities(spec)];
  const used = new Set(names.map((name) => String(name).toLowerCase()));
  return new Map([...boundaries].filter(([name]) => used.has(name.toLowerCase()) || !/^side\d+$/.test(name)));
}

function check(given: ProblemSpec): { spec: ProblemSpec; numbers: Numbers } {
  const spec = checkShape(given);
  const dimension = dimensionsOf(spec.domain) === 3 ? 3 : 2;
  const numbers = new Numbers(spec.define ?? {}, readTables(spec, dimension), dimension);
  numbers.whole(spec.version ?? PROBLEM_VERSION, "version", 1, PROBLEM_VERSION);
  return { spec, numbers };
}
