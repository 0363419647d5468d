// The files of fixtures/problems/shapes, against the values in their comments.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parseProblem, run } from "../../src/index.js";
import { expectWithin } from "../support/data-problems.js";

// Each value is taken from the ambient temperature, and must be right to a tenth of the goal.
test.each([
  ["billet", 40, [285.692], {}],
  ["nafems-cylinder", 273.15, [332.9705], { heater: 3769.91 }],
  ["pipe", 20, [27.232], { bore: 47.7106 }],
  ["round-bar", 40, [301.708, 172.565], {}],
  ["tissue", 37, [43.1923, 44.9374, 43.1347], {}],
])("%s", async (name, base, values, flows) => {
  const problem = await parseProblem(readFileSync(`fixtures/problems/shapes/${name}.yaml`));
  const { converged, guaranteedBasis, probes, heatFlow } = run(problem).finish();
  expect([converged, guaranteedBasis]).toEqual([true, "enclosed"]);
  for (const [i, value] of values.entries()) expectWithin(1e-4, probes[i] - base, value - base);
  for (const [side, value] of Object.entries(flows)) expectWithin(1e-4, heatFlow[side], value);
});
