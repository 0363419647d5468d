import { describe, expect, test } from "vitest";
import { measure } from "../../benchmarks/rough/measure.js";
import { roughProblem, smoothProblem } from "../../benchmarks/rough/problems.js";
import { run } from "../../src/index.js";
import { commonRefinement } from "../../src/mesh/index.js";

const product = { run, commonRefinement };

describe("the sweep's own quadrature", () => {
  test.each([2, 3, 5, 6, 7, 9, 10, 13])("agrees with the product's error on smooth problem %d", (seed) => {
    const { spec, truth, exact } = smoothProblem(seed);
    const { error, result } = measure(product, { spec: { ...spec, exact }, truth });
    expect(error / result.error).toBeCloseTo(1, 4);
  });

  test("reads roots that follow a circle as curved", () => {
    const { spec, exact, ...rest } = roughProblem(473);
    const { error, result, least } = measure(product, { ...rest, spec: { ...spec, exact } });
    expect(result.field.mesh.roots.bends).toBeDefined();
    expect(error / result.error).toBeCloseTo(1, 4);
    expect(least).toBeGreaterThanOrEqual(1);
  });
});

describe("an enclosed bound is not below the true error", () => {
  const seeds = [5, 8, 10, 12, 14, 15, 19, 24, 25, 28, 30, 35, 37, 38, 40, 43];
  test.each(seeds.map((seed) => ({ seed, ...roughProblem(seed) })))("in problem $seed, a rough $datum", (problem) => {
    const { result, least } = measure(product, problem);
    expect(result.guaranteedBasis).toBe("enclosed");
    expect(least).toBeGreaterThanOrEqual(1);
  });
});

describe("a bounded datum is enclosed", () => {
  test.each([
    ["a pole just outside a slanted side", 33],
    ["a step that passes the start of a pulse by rounding", 204],
    ["a tensor whose entries jump together", 346],
    ["a division by a jump that moves", 396],
  ])("with %s", (_, seed) => {
    const { result, least } = measure(product, roughProblem(seed));
    expect(result.guaranteedBasis).toBe("enclosed");
    expect(least).toBeGreaterThanOrEqual(1);
  });

  test("but a pole on a slanted side is not", () => {
    // biome-ignore format: coordinates read best in a row
    const domain = { polygon: [[0, 0], [1, 0.5], [0, 1]] };
    const spec = { domain, source: "hypot(x - 0.6, y - 0.3)^-0.5", boundary: [{ on: "all", dirichlet: 0 }] };
    const { guaranteedBasis } = run({ ...spec, method: { certify: true }, control: { level: 0 } }).finish();
    expect(guaranteedBasis).toBe("sampled");
  });
});

// Between cold ends at x = 0 and 1, u′ = b − b²/2 − min(x, b). The roots of a rectangle follow the jump; a given cell stays.
describe("the source x < b ? 1 : 0 meets a goal of 1% for 41 values of b", () => {
  // biome-ignore format: coordinates read best in a row
  test.each([
    ["a rectangle", { rectangle: [0, 0, 1, 1] }],
    ["a given cell", { vertices: [[0, 0], [1, 0], [1, 1], [0, 1]], cells: [[0, 1, 2, 3]] }],
  ])("on %s", (_, domain) => {
    for (let i = 0; i <= 40; i++) {
      const b = 0.05 + 0.0223 * i;
      const boundary = [{ where: "x == 0 || x == 1", dirichlet: 0 }];
      const spec = { domain, source: `x < ${b} ? 1 : 0`, boundary, control: { maxError: "1%" } };
      const truth = {
        steady: true,
        local: (point) => point,
        cuts: () => ({ lines: [b] }),
        gradientX: (x) => b - (b * b) / 2 - Math.min(x, b),
        gradientY: () => 0,
        diffusion: () => 1,
        pace: () => 1,
        heldAt: (x) => Math.min(x, 1 - x) < 1e-12 && (() => 0),
      };
      const { result, least } = measure(product, { spec, truth });
      expect(result, spec.source).toMatchObject({ converged: true, guaranteedBasis: "enclosed" });
      expect(least, spec.source).toBeGreaterThanOrEqual(1);
      expect(result.guaranteed, spec.source).toBeLessThan(0.0101 * Math.sqrt(b ** 3 / 3 - b ** 4 / 4));
    }
  });
});
