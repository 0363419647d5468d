// The files of fixtures/problems/data that take seconds, against the values in their comments.
import { test } from "vitest";
import { expectWithin, solveEnclosed } from "../support/data-problems.js";

test("ten pulses of a flux all leave their heat", async () => {
  expectWithin(1e-6, (await solveEnclosed("flux-pulses")).integral, 100);
});

test("five smooth pulses, each a millionth of the run, are all found", async () => {
  expectWithin(0.01, (await solveEnclosed("smooth-pulses")).probes[0] - 300, 334.8 - 300);
});

test("a moving square leaves its heat along its way", async () => {
  const { probes, integral } = await solveEnclosed("moving-square");
  const initial = 7850 * 490 * 300 * 0.05 ** 2;
  expectWithin(0.002, probes[0] - 300, 452.7 - 300);
  expectWithin(1e-6, integral - initial, 3_034_875 - initial);
});
