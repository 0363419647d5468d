import { expect, test } from "vitest";
import { run } from "../../src/index.js";
import { fixture, logSlope, meanDofs } from "../support/problems.js";

const TRIANGLES = fixture("l-shape").domain;
const QUADS = {
  ...TRIANGLES,
  cells: [
    [0, 1, 3, 2],
    [2, 3, 6, 5],
    [3, 4, 7, 6],
  ],
};
const EXACT_NORM = 2.72746;

test.each([
  ["triangle", 2, [2, 1, 0.5, 0.25], TRIANGLES],
  ["quad", 2, [2, 1, 0.5, 0.25], QUADS],
  ["quad", 1, [8, 4, 2, 1], QUADS],
  ["quad", 3, [1, 0.5, 0.25], QUADS],
])("%s roots at degree %i meet each tolerance at the optimal rate", (_, degree, tolerances, domain) => {
  const results = tolerances.map((tolerance) =>
    run(fixture("l-shape", { domain, method: { degree }, control: { tolerance } })).finish(),
  );
  results.forEach(({ converged, estimate, solutionNorm, error }, i) => {
    expect(converged).toBe(true);
    expect(estimate / tolerances[i]).toBeGreaterThan(0.4);
    expect(estimate / tolerances[i]).toBeLessThanOrEqual(1);
    expect(Math.abs(solutionNorm - EXACT_NORM)).toBeLessThan(error);
  });
  const errors = results.map(({ error }) => error);
  // The error goes as unknowns^(−p/2) and as 1/steps.
  expect(logSlope(results.map(meanDofs), errors)).toBeLessThan((-0.9 * degree) / 2);
  expect(
    logSlope(
      results.map(({ work }) => work),
      errors,
    ),
  ).toBeLessThan((-0.9 * degree) / (degree + 2));
});
