import { expect, test } from "vitest";
import { benchmark, finish, missesOfRow, order, unitSquare } from "../support/runs.js";

function expectOrder(name, runs, keys, degree, slack = 0.15) {
  const orders = keys.map((key) => order(runs, key));
  for (const [i, key] of keys.entries()) expect(Math.abs(orders[i] - degree), `${name}: ${key}`).toBeLessThan(slack);
}

test.each([
  [1, 1, 4, 40, 0.731385, 0.5512, 7.81196, 0.267524],
  [1, 1, 8, 80, 0.38956, 0.26578, 4.50247, 0.131202],
  [20, 3, 4, 640, 0.0685347, 1.17426, 0.882741, 0.0114466],
])("frequency %i, degree %i, N = %i matches FEniCS to four digits", (...row) => {
  expect(missesOfRow(row)).toEqual([]);
});

test.each([
  ["u₁", 1, 1, 8, 8],
  ["u₁", 1, 2, 8, 8],
  ["u₁", 1, 3, 6, 12],
  ["u₃", 20, 1, 8, 8],
  ["u₃", 20, 2, 8, 8],
  ["u₃", 20, 3, 6, 8],
])(
  "%s (frequency %i) at degree %i: the error and both estimators have that order",
  (name, frequency, degree, n, steps) => {
    // A quarter of a period, with τ proportional to hᵖ.
    const runs = [1, 2].map((k) => finish(benchmark(frequency, degree, k * n, steps * k ** degree, 0.5 / frequency)));
    expectOrder(name + degree, runs, ["error", "parabolic", "elliptic"], degree);
  },
);

test.each(["symmetric", "incomplete", "nonsymmetric"])("the %s scheme has order p in a steady problem", (scheme) => {
  for (const degree of [1, 2, 3]) {
    const runs = [1, 2].map((level) =>
      finish({
        domain: degree === 2 ? unitSquare(8) : unitSquare(4, "triangle"),
        diffusion: [
          ["2+x", "y/2"],
          ["y/2", "1+x*y"],
        ],
        exact: "exp(x)*sin(3*y+x)",
        method: { scheme, degree },
        control: { level: `${level} + (x < 0.25)` },
      }),
    );
    expectOrder(scheme + degree, runs, ["error", "elliptic"], degree);
    const [{ estimate, steps, parabolic, initial }] = runs;
    expect([steps.length, parabolic, initial]).toEqual([1, 0, 0]);
    expect(estimate).toBeCloseTo(steps[0].epsilon + steps[0].oscillation, 12);
  }
});

const CONDITIONS = {
  dirichlet: { dirichlet: "u" },
  neumann: { neumann: "flux" },
  robin: { robin: { coefficient: "2+y+t", ambient: "u + flux/(2+y+t)" } },
};

test.each(Object.keys(CONDITIONS))("%s data that vary in space and time keep order p, with a capacity", (kind) => {
  for (const degree of [1, 2]) {
    const runs = [1, 2].map((k) =>
      finish({
        domain: unitSquare(6 * k, degree === 1 ? "quad" : "triangle"),
        // From u₀ = 0, since the projection of other data adds a term of higher order to the first ε⁺.
        define: {
          u: "t*sin(2*x+y+t)",
          flux: "t*(1+x*y)*cos(2*x+y+t)*(x > 1-1e-9 ? 2 : x < 1e-9 ? -2 : y > 0.5 ? 1 : -1)",
        },
        diffusion: "1+x*y",
        capacity: 3,
        exact: "u",
        boundary: [{ on: "all", ...CONDITIONS[kind] }],
        endTime: 0.25,
        method: { degree },
        control: { steps: 16 * k ** degree },
      }),
    );
    expectOrder(kind + degree, runs, ["error", "parabolic", "elliptic"], degree);
    for (const { estimate, error } of runs) expect(estimate).toBeGreaterThan(error);
  }
});
