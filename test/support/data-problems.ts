import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { parseProblem } from "../../src/index.js";
import { finish } from "./runs.js";

/** Solves a file of fixtures/problems/data, and expects it to meet its goal with a proved bound. */
export async function solveEnclosed(name, changes = {}) {
  const spec = { ...(await parseProblem(readFileSync(`fixtures/problems/data/${name}.yaml`))), ...changes };
  const result = finish(spec);
  expect(result).toMatchObject({ converged: true, guaranteedBasis: "enclosed", warnings: [] });
  expect(result.guaranteed).toBeLessThanOrEqual(result.tolerance);
  return result;
}

export function expectWithin(share, value, expected) {
  expect(Math.abs(value / expected - 1), `${value} against ${expected}`).toBeLessThan(share);
}
