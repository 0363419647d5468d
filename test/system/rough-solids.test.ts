import { describe, expect, test } from "vitest";
import { measure } from "../../benchmarks/rough/measure.js";
import { solidProblem } from "../../benchmarks/rough/solid-problems.js";
import { run } from "../../src/index.js";
import { commonRefinement } from "../../src/mesh/index.js";

const product = { run, commonRefinement };

describe("on solids", () => {
  test.each([12, 13, 14])("the sweep's own quadrature agrees with the product's error on smooth problem %d", (seed) => {
    const { spec, exact, ...rest } = solidProblem(seed);
    const { error, result, least } = measure(product, { ...rest, spec: { ...spec, exact } });
    expect(error / result.error).toBeCloseTo(1, 3);
    expect(least).toBeGreaterThanOrEqual(1);
  });

  test.each([10, 11, 20, 27, 28].map((seed) => ({ seed, ...solidProblem(seed) })))(
    "an enclosed bound is not below the true error in problem $seed, with a rough $datum",
    (problem) => {
      const { result, least } = measure(product, problem);
      expect(result.guaranteedBasis).toBe("enclosed");
      expect(least).toBeGreaterThanOrEqual(1);
    },
  );
});
