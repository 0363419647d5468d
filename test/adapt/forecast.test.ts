import { expect, test } from "vitest";
import { Forecast } from "../../src/adapt/forecast.js";
import type { Plan } from "../../src/adapt/state.js";
import { duration } from "../../src/base/figures.js";
import type { Progress } from "../../src/index.js";
import { ADAPTIVE } from "../cli/harness.js";
import { finish, unitSquare } from "../support/runs.js";

const EULER = { space: 2, time: 2 };

/** A made-up pass, whose steps crowd at the start and whose cells grow. A cell takes a microsecond. */
function pass(pilot: number, steps: number, cells: number) {
  return Array.from({ length: steps }, (_, k) => {
    const share = (k + 1) / steps;
    const progress = { pilot, t: share ** 3, cells: cells * (1 + share) };
    return { progress, seconds: 1e-6 * (progress.cells + 100) };
  });
}

/** After each step, the forecast over the time that was really left. */
function ratios(forecast: Forecast, steps: ReturnType<typeof pass>, plan?: Partial<Plan>): number[] {
  let left = steps.reduce((sum, { seconds }) => sum + seconds, 0);
  return steps.map(({ progress, seconds }) => {
    left -= seconds;
    return (forecast.add(progress, seconds, plan as Plan) ?? Number.NaN) / left;
  });
}

test("the first step after the pilots knows how long the rest takes, however the work is spread over time", () => {
  const forecast = new Forecast(1, () => EULER, 0);
  expect([...ratios(forecast, pass(1, 20, 50)), ...ratios(forecast, pass(2, 100, 500))].every(Number.isNaN)).toBe(true);
  const real = ratios(forecast, pass(0, 400, 2000), { steps: 400, times: [0, 1] });
  for (const k of [0, 100, 300]) expect(Math.abs(Math.log(real[k]))).toBeLessThan(0.2);
});

test("a wrong expectation is corrected, and a run that starts over goes by its last attempt", () => {
  const forecast = new Forecast(1, () => EULER, 0);
  ratios(forecast, pass(1, 100, 500));
  const missed = ratios(forecast, pass(0, 400, 500), { steps: 800, times: [0, 1] });
  expect(missed[0]).toBeGreaterThan(5);
  expect(Math.abs(Math.log(missed[200]))).toBeLessThan(0.2);
  const [again] = ratios(forecast, pass(0, 800, 1000), { steps: 800, times: [0, 1] });
  expect(Math.abs(Math.log(again))).toBeLessThan(0.2);
});

test("without pilots it waits for five seconds, and counts from where the run went on", () => {
  const forecast = new Forecast(10, () => EULER, 4);
  expect([5, 6, 7].map((t) => forecast.add({ pilot: 0, t, cells: 9 }, 3))).toEqual([
    undefined,
    expect.closeTo(12, 9),
    expect.closeTo(9, 9),
  ]);
});

test("progress has a forecast in the real pass of a transient run alone, and it ends at 0", () => {
  const seen: Progress[] = [];
  finish(ADAPTIVE, { onProgress: (progress) => seen.push(progress) });
  expect(new Set(seen.map(({ pilot, secondsLeft }) => `${pilot > 0} ${typeof secondsLeft}`))).toEqual(
    new Set(["true undefined", "false number"]),
  );
  expect(seen.at(-1)?.secondsLeft).toBeCloseTo(0, 9);
  seen.length = 0;
  finish({ domain: unitSquare(2), source: 1 }, { onProgress: (progress) => seen.push(progress) });
  expect(seen.at(-1)).toEqual({ pilot: 0, t: 0, cells: expect.any(Number) });
});

test("durations are rough", () => {
  expect([0.2, 89, 200, 9000, 4e5].map(duration)).toEqual(["1 s", "89 s", "3 min", "2.5 h", "4.6 days"]);
});
