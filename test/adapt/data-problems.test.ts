// Each file against the values in its comment. ISO 10211 is with the ramps, and the slow ones are system tests.
import { expect, test } from "vitest";
import { expectWithin, solveEnclosed } from "../support/data-problems.js";

test("a borehole a thousandth of the domain wide gives its heat and its temperature", async () => {
  const { probes, heatFlow } = await solveEnclosed("borehole");
  expectWithin(0.005, probes[0], 15.87);
  expectWithin(0.001, heatFlow.all, -50);
});

test.each([
  ["box-source", 0.57115, "all", -1],
  ["heated-strip", 6.8394, "top", 5],
  ["hot-spot", 100.013, "top", 1.88623],
])("%s has the norm %d to within its bound, and the heat flow %s = %d", async (name, norm, side, flow) => {
  const { solutionNorm, guaranteed, heatFlow } = await solveEnclosed(name);
  expect(Math.abs(solutionNorm - norm)).toBeLessThan(guaranteed);
  expectWithin(0.001, heatFlow[side], flow);
});

test.each([
  ["layer", 1 / 5.95, 1e-8],
  ["two-conductors", 1 / 0.3169, 1e-8],
  ["smooth-dip", 0.53689, 0.005],
])("%s lets %d through", async (name, flow, share) => {
  expectWithin(share, (await solveEnclosed(name)).heatFlow.right, flow);
});

test("ten laser pulses all leave their heat", async () => {
  const { integral, probes } = await solveEnclosed("laser-pulses");
  expectWithin(1e-5, integral, 223.196);
  expectWithin(0.01, probes[0] - 37, 119.4 - 37);
});

test("a pulse at the start costs no more without a breakpoint than with one", async () => {
  const found = await solveEnclosed("pulse-at-start");
  const told = await solveEnclosed("pulse-at-start", { breakpoints: [0.0003] });
  expect(found.work).toBeLessThanOrEqual(1.1 * told.work);
  expect(found.work).toBeLessThan(1.5 * 43 * 16 * 9);
  // The mode has settled at 1/2π², and its mean is 4/π² of that.
  expectWithin(0.005, found.integral, 2 / Math.PI ** 4);
});
