// Solids whose roots are fitted to their data, against published values and series.
import { expect, test } from "vitest";
import { run } from "../../src/index.js";
import { exampleSpec } from "../../src/problem/examples/index.js";
import { expectWithin } from "../support/data-problems.js";

function solved(spec: object, basis = "enclosed") {
  const result = run(spec).finish();
  expect([result.converged, result.guaranteedBasis]).toEqual([true, basis]);
  return result;
}

test("iso-10211-4", () => {
  const { heatFlow, probes } = solved(exampleSpec("iso-10211-4"));
  expectWithin(5e-4, heatFlow.inside, 0.53999);
  expectWithin(5e-4, probes[0], 0.8041);
});

test("fichera", () => {
  const { solutionNorm, probes } = solved(exampleSpec("fichera"));
  expectWithin(3e-3, solutionNorm ** 2, 0.398);
  expectWithin(1e-3, probes[0], 0.1094);
});

test("cube-quench", () => {
  expectWithin(1e-4, solved(exampleSpec("cube-quench")).probes[0] - 40, 228.015 - 40);
});

test("a bar that is shocked at one end follows its series", () => {
  const { probes } = solved({
    domain: { box: [0, 0, 0, 1, 0.2, 0.2] },
    boundary: [{ on: "left", dirichlet: 1 }],
    endTime: 0.1,
    output: { probes: [[0.2, 0.1, 0.1]] },
  });
  const waves = [1, 3, 5, 7].map((n) => (n * Math.PI) / 2);
  expectWithin(
    1e-3,
    probes[0],
    1 - waves.reduce((sum, k) => sum + (2 / k) * Math.sin(0.2 * k) * Math.exp(-0.1 * k * k), 0),
  );
});

test("a face that is half hot gives the field of its series, away from the ramp", () => {
  const spec = {
    domain: { box: [0, 0, 0, 1, 1, 1] },
    boundary: [{ on: "bottom", dirichlet: "x < 0.5 ? 1 : 0" }],
    output: { probes: [[0.2, 0.3, 0.3]] },
  };
  const term = (n: number, k = n * Math.PI): number =>
    ((2 / k) * Math.sin(k / 2) * Math.cos(0.2 * k) * Math.cosh(0.7 * k)) / Math.cosh(k);
  expectWithin(
    5e-3,
    solved(spec, "smoothed").probes[0],
    [1, 3, 5, 7, 9].reduce((sum, n) => sum + term(n), 0.5),
  );
});
