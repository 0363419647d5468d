// The standard cases with proved intervals, a turn of the sweep, and transient quantities that are stopped and taken up again.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { check, quantityProblem } from "../../benchmarks/quantities/problems.js";
import { Run } from "../../src/adapt/run.js";
import type { RunState } from "../../src/adapt/state.js";
import { decodeCheckpoint, encodeCheckpoint } from "../../src/formats/checkpoint/index.js";
import { problemFromSource } from "../../src/formats/problem-source.js";
import { parseProblem, readGmsh, run, solve } from "../../src/index.js";

// Each reference is rounded, by up to half of its last digit.
test.each([
  ["nafems-t4", { point: [18.2538, 5e-5, 0.005], base: [10287.95, 5e-3, 0.103] }],
  ["iso-10211-2", { loss: [9.491, 5e-4, 9.5e-4], corner: [16.767, 5e-4, 0.01] }],
  ["nafems-t3", { point: [36.6031, 5e-5, 0.05] }],
])("the intervals of %s hold its references and meet within", async (name, references) => {
  const problem = await parseProblem(readFileSync(`fixtures/problems/quantities/${name}.yaml`));
  const { converged, quantities } = run(problem).finish();
  expect(converged).toBe(true);
  for (const [key, [value, rounding, within]] of Object.entries(references)) {
    const { lower, upper, basis } = quantities[key] as { lower: number; upper: number; basis: string };
    expect([basis, lower <= value + rounding, upper >= value - rounding]).toEqual(["enclosed", true, true]);
    expect((upper - lower) / 2).toBeLessThanOrEqual(within);
  }
});

test.each([6, 9, 14, 16, 20, 22])("no interval of seed %d misses", (seed) => {
  const shares = check(run, quantityProblem(seed)).flatMap(({ share }) => share ?? []);
  expect(shares.length).toBeGreaterThan(0);
  expect(Math.max(...shares)).toBeLessThanOrEqual(1);
});

const document = {
  domain: { rectangle: [0, 0, 1, 0.25] },
  diffusion: "1 + t",
  boundary: [{ on: "left", robin: { coefficient: 3, ambient: "sin(5*t)" } }],
  endTime: 1,
  quantities: { early: { mean: "all", time: 0.2 }, heat: { heat: "left", within: "0.01%" } },
};

test("a run ends bit for bit the same from a checkpoint, and when its adjoints keep next to nothing", () => {
  const [source, problem] = [{ document }, problemFromSource({ document })];
  const first = new Run(problem);
  for (const { t } of first) if (t > 0.4) break;
  expect(first.result()?.quantities).toMatchObject({ early: { basis: "enclosed" }, heat: { value: null } });
  const saved = decodeCheckpoint(
    Buffer.concat(encodeCheckpoint({ source, problem, options: {}, state: first.state, output: undefined })),
  );
  const [whole, resumed] = [first, new Run(saved.problem, { resume: saved.state, keptBytes: 0 })].map((own) => ({
    ...own.finish(),
    seconds: 0,
  }));
  expect(whole.converged).toBe(true);
  expect(resumed).toEqual(whole);
});

test("an interval holds where a checkpoint's adjoint goes on otherwise, as under another release", () => {
  const problem = problemFromSource({
    document: {
      domain: { rectangle: [0, 0, 1, 0.25] },
      // u = 300 + x² + 2t
      initial: "300 + x^2",
      boundary: [
        { on: "all", neumann: 0 },
        { on: "right", robin: { coefficient: 2, ambient: "302 + 2*t" } },
      ],
      endTime: 0.2,
      method: { degree: 2, timeDegree: 1 },
      control: { steps: 4, level: 0 },
      quantities: { mean: { mean: "all", within: 1e-3 } },
    },
  });
  const first = new Run(problem);
  for (const { index } of first) if (index === 2) break;
  const state = first.state as RunState;
  const controller = state.quantities?.passes?.memories[0].adjoint?.first?.controller as { tau: number };
  controller.tau /= 3;
  const { lower, upper } = new Run(problem, { resume: state }).finish().quantities.mean;
  expect(lower).toBeLessThanOrEqual(300.4 + 1 / 3);
  expect(upper).toBeGreaterThanOrEqual(300.4 + 1 / 3);
});

test("a run can be cancelled while it works on an adjoint", async () => {
  const controller = new AbortController();
  const pilots: number[] = [];
  const onProgress = ({ pilot }: { pilot: number }): void => {
    pilots.push(pilot);
    controller.abort(new Error("enough"));
  };
  await expect(solve(document, { signal: controller.signal, onProgress })).rejects.toThrow("enough");
  expect(pilots).toEqual([1]);
});

test("two nearly flat tetrahedra of a Gmsh ball leave its interval narrow", () => {
  const { quantities } = run({
    domain: readGmsh(readFileSync("fixtures/gmsh/solid/ball.msh")),
    source: 6,
    control: { level: 0, maxDofs: 600 },
    quantities: { mean: { mean: "all" } },
  }).finish();
  // A true ball has the mean 0.4, and this one is within a per cent of that.
  const { lower, upper } = quantities.mean as { lower: number; upper: number };
  expect([lower < 0.396, upper > 0.4, upper - lower < 0.4]).toEqual([true, true, true]);
});
