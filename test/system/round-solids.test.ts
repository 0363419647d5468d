// Orders and the guaranteed bound on curved solids.

import { describe, expect, test } from "vitest";
import { bentProblem } from "../../benchmarks/rough/bent-solids.js";
import { measure } from "../../benchmarks/rough/measure.js";
import { readGmsh, run } from "../../src/index.js";
import { commonRefinement } from "../../src/mesh/index.js";
import { solidMesh } from "../formats/gmsh-solids.js";

test.each([
  ["pipe-41", 3, 1],
  ["pipe-41", 2, 1],
  ["pipe-41-tetrahedra", 2, 0],
])("%s has order %i", (name, degree, level) => {
  const [coarse, fine] = [level, level + 1].map(
    (own) =>
      run({
        domain: solidMesh(name),
        exact: "log(x^2 + y^2) * cos(z)",
        method: { degree },
        control: { level: own },
      }).finish().error,
  );
  expect(Math.abs(Math.log2(coarse / fine) - degree)).toBeLessThan(0.25);
});

test("an adaptive run on a pipe meets its goal, and is near the error", () => {
  const spec = { domain: solidMesh("pipe-41"), exact: "sin(x) * exp(y/2) * cos(z)", control: { maxError: "5%" } };
  const { guaranteed, guaranteedBasis, error, solutionNorm } = run(spec).finish();
  expect(guaranteedBasis).toBe("enclosed");
  expect(guaranteed).toBeLessThan(0.05 * solutionNorm);
  expect(guaranteed / error).toBeGreaterThan(1);
  expect(guaranteed / error).toBeLessThan(3);
});

// These are close calls of the sweep, where a lost term would show first.
describe("on a bent cube, the bound is not below the true error", () => {
  test.each([14, 19, 26].map((seed) => ({ seed, ...bentProblem(seed) })))(
    "in problem $seed, $datum, $family",
    (problem) => {
      const { result, least, error } = measure({ run, commonRefinement, readGmsh }, problem);
      expect(result.guaranteedBasis).toBe("enclosed");
      expect(least).toBeGreaterThanOrEqual(1);
      expect(error / result.error).toBeGreaterThan(0.5);
    },
  );
});
