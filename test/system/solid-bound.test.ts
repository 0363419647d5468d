// The guaranteed bound on solids: it holds, and it is tight.

import { expect, test } from "vitest";
import { randomProblem } from "../../benchmarks/random-problems.js";
import { run } from "../../src/index.js";

test.each([5, 6, 10, 13, 14, 19, 28, 46])("holds after every step of random solid %d", (seed) => {
  const { steps, guaranteedBasis } = run(randomProblem(seed, true)).finish();
  expect(guaranteedBasis).toBe("enclosed");
  for (const { totals } of steps) expect(totals.guaranteed).toBeGreaterThanOrEqual(totals.error);
});

test.each([
  ["hexahedron", 2, "4%"],
  ["hexahedron", 5, "0.1%"],
  ["tetrahedron", 1, "40%"],
  ["tetrahedron", 3, "2%"],
])("is within twice the error on the %s at degree %d", (shape, degree, maxError) => {
  const domain = { box: [0, 0, 0, 1, 1, 1], shape };
  const problem = { domain, exact: "sin(3*x + 2*y - z)", method: { degree }, control: { maxError } };
  const { guaranteed, error, converged } = run(problem).finish();
  expect(converged).toBe(true);
  expect(guaranteed / error).toBeGreaterThan(1);
  expect(guaranteed / error).toBeLessThan(2);
});

test("is as tight in a plate as in its cross-section", () => {
  const ratioIn = (domain, depth) => {
    const exact = `0.002*cos(2*x)*cos(pi*x)*(1 + sin(${depth}/0.002)) + sin(3*x)`;
    const { guaranteed, error } = run({ domain, exact, method: { certify: true }, control: { level: 1 } }).finish();
    return guaranteed / error;
  };
  const plate = ratioIn({ box: [0, 0, 0, 1, 1, 0.002], divisions: [2, 2, 2] }, "z");
  expect(plate).toBeGreaterThan(1);
  expect(plate).toBeLessThan(2 * ratioIn({ rectangle: [0, 0, 1, 0.002], divisions: 2 }, "y"));
});
