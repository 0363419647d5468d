import { run } from "../../src/index.js";

export const unitSquare = (divisions, shape = "quad") => ({ rectangle: [0, 0, 1, 1], divisions, shape });
export const finish = (spec, options) => run(spec, options).finish();

/** The order of convergence of a total between two runs, the second with half the mesh size. */
export const order = ([coarse, fine], key) => Math.log2(coarse[key] / fine[key]);

/** The paper's smooth benchmarks: u₁ has frequency 1, and u₃ frequency 20. */
export const benchmark = (frequency, degree, divisions, steps, endTime = 1) => ({
  domain: unitSquare(divisions, "triangle"),
  exact: `sin(${frequency}*pi*t)*sin(pi*x)^2*sin(pi*y)^2`,
  endTime,
  method: { degree, dualNorm: "l2" },
  control: { steps },
});

/** A patch of finer cells that crosses the unit square within a unit of time. */
export const MOVING_PATCH = "(x-0.2-0.6*t)^2 + (y-0.45)^2 < 0.06 ? 1 : 0";

/** The totals of a row of the FEniCS table that are off by more than half a unit of the fourth digit. */
export function missesOfRow([frequency, degree, divisions, steps, ...expected]) {
  const result = finish(benchmark(frequency, degree, divisions, steps));
  return ["error", "parabolic", "elliptic", "nonconforming"].flatMap((key, i) => {
    const allowed = 5e-4 * 10 ** Math.floor(Math.log10(expected[i]));
    return Math.abs(result[key] - expected[i]) <= allowed ? [] : [`${key}: ${result[key]} ≠ ${expected[i]}`];
  });
}
