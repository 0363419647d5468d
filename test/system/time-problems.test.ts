// The files of fixtures/problems/time, against the values in their comments.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parseProblem, run } from "../../src/index.js";
import { expectWithin } from "../support/data-problems.js";

const read = (name) => parseProblem(readFileSync(`fixtures/problems/time/${name}.yaml`));

// Each value is taken from the initial temperature, and must be right to a fifth of the goal.
test.each([
  ["chip", 25, 0.002, [31.6], [43.94]],
  ["gold-film", 300, 0.01, [306.37], []],
  ["shock", 20, 0.01, [609.11], []],
  ["switched-wall", 0, 0.002, [0.6068], []],
  ["weld", 20, 0.002, [460.947, 424.414], [2239.6, 644.13]],
])("%s", async (name, base, share, ends, peaks) => {
  const { converged, guaranteedBasis, probes, probePeaks } = run(await read(name)).finish();
  expect([converged, guaranteedBasis]).toEqual([true, "enclosed"]);
  for (const [i, value] of ends.entries()) expectWithin(share, probes[i] - base, value - base);
  for (const [i, value] of peaks.entries()) expectWithin(share, probePeaks[i].maximum - base, value - base);
});

test("after the first ten-thousandth of the run, a shock stays within half a per cent of its range", async () => {
  let [least, most] = [20, 1000];
  for (const step of run(await read("shock"))) {
    for (const t of [0.1, 0.3, 0.5, 0.7, 1].map((l) => step.t - (1 - l) * step.tau).filter((own) => own > 0.006)) {
      const field = step.at(t);
      const values = Array.from({ length: 400 }, (_, k) => field.at(0.1 * ((k + 0.5) / 400) ** 3, 0.007));
      [least, most] = [Math.min(least, ...values), Math.max(most, ...values)];
    }
  }
  expect(Math.max(20 - least, most - 1000)).toBeLessThan(0.005 * 980);
});
