import { describe, expect, test } from "vitest";
import { measure } from "../../benchmarks/rough/measure.js";
import { roundProblem } from "../../benchmarks/rough/round-problems.js";
import { run } from "../../src/index.js";
import { commonRefinement } from "../../src/mesh/index.js";

const product = { run, commonRefinement };
const problemsOf = (seeds: number[]) => seeds.map((seed) => ({ seed, ...roundProblem(seed) }));

describe("the quadrature for round bodies agrees with the product's error", () => {
  test.each(problemsOf([76, 153, 231, 250, 342]))("in smooth problem $seed, $datum", (problem) => {
    const { error, result } = measure(product, { ...problem, spec: { ...problem.spec, exact: problem.exact } });
    expect(error / result.error).toBeCloseTo(1, 3);
  });
});

// These are among the closest calls of the sweep, where a lost term would show first.
describe("on a round or reacting body, an enclosed bound is not below the true error", () => {
  test.each(problemsOf([10, 127, 160, 172, 207, 217, 246, 270, 272, 281, 292, 297, 298, 303, 329]))(
    "in problem $seed, $datum, $family",
    (problem) => {
      const { result, least, ratio } = measure(product, problem);
      expect(result.guaranteedBasis).toBe("enclosed");
      expect(least).toBeGreaterThanOrEqual(1);
      expect(ratio).toBeLessThan(5);
    },
  );
});
