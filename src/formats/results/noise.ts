// How small a result must be to be nothing but rounding, in the problem's own units.

import type { Summary } from "../../adapt/summary.js";
import type { Datum, Material, Problem } from "../../problem/problem.js";

/** Values no larger than these are rounding. */
export interface Noise {
  readonly temperature: number;
  readonly heatContent: number;
  readonly heatFlow: number;
  /** Of `solutionNorm`, the bound, the estimate and their parts. */
  readonly energy: number;
}

/** Of the terms that cancel. Uniform solutions leave up to some 1e-12 of them on fine meshes. */
const ROUNDING = 1e-10;
/** Beside a very good conductor, a flow above this share of the largest is still taken to be real. */
const LEAST_FLOW = 1e-6;
const MOST_SAMPLES = 500;

export const withoutNoise = (value: number, noise: number): number => (Math.abs(value) <= noise ? 0 : value);

/** Only its order of magnitude matters, so a point in some of the roots is enough. */
function greatestOf(
  { domain: { roots }, materials, materialOf }: Problem,
  t: number,
  dataOf: (material: Material) => Datum[],
): number {
  const point = [0.31, 0.37, 0.23].slice(0, roots.dimension);
  let greatest = 0;
  for (let root = 0; root < roots.count; root += Math.ceil(roots.count / MOST_SAMPLES)) {
    const place = roots.map(root).point(point);
    greatest = Math.max(
      greatest,
      ...dataOf(materials[materialOf[root]])
        .map((datum) => datum.at(place, t))
        .filter(Number.isFinite),
    );
  }
  return greatest;
}

export function noiseOf(problem: Problem, { minimum, maximum, solutionNorm, steps }: Summary): Noise {
  const { domain, materials, materialOf, endTime } = problem;
  const { t } = steps[steps.length - 1];
  const { roots } = domain;
  const thickness = roots.dimension === 3 ? Math.max(...roots.extents()) : 1;
  const depth = roots.axisymmetric ? 2 * Math.PI * roots.boundingBox()[2] : thickness;
  const conductance = depth * greatestOf(problem, t, ({ diffusion }) => diffusion.rows.map((row, axis) => row[axis]));
  const temperature = ROUNDING * Math.max(-minimum.value, maximum.value);
  const energy = temperature * Math.sqrt(conductance * (endTime === undefined ? 1 : t));
  const capacity = materialOf.reduce((sum, m, root) => sum + materials[m].capacity * roots.measure(root), 0);
  const largestFlow = steps.reduce(
    (most, { heatFlow }) => Object.values(heatFlow).reduce((a, flow) => Math.max(a, Math.abs(flow)), most),
    0,
  );
  const heatFlow = temperature * conductance;
  return {
    temperature,
    heatContent: temperature * capacity,
    heatFlow:
      largestFlow <= heatFlow || solutionNorm <= energy ? heatFlow : Math.min(heatFlow, LEAST_FLOW * largestFlow),
    energy,
  };
}
