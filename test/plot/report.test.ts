import { crc32, inflateSync } from "node:zlib";
import { expect, test } from "vitest";
import { Run } from "../../src/adapt/run.js";
import { Mesh, Roots } from "../../src/mesh/index.js";
import { meshSvg } from "../../src/plot/mesh-svg.js";
import { ReportRecorder } from "../../src/plot/report.js";
import { runResults } from "../../src/plot/run-results.js";
import { parseScene } from "../../src/plot/scene.js";
import { defineProblem } from "../../src/problem/define-problem.js";
import { Field } from "../../src/space/field.js";
import { MARKUP } from "../support/steps.js";

const SPEC = {
  name: MARKUP,
  // biome-ignore format: coordinates read best in a row
  domain: { polygon: [[0, 0], [1, 0], [1, 1], [0, 1]], sides: { "<img src=x>": 0 }, size: 2 },
  exact: "t + x",
  endTime: 1,
  method: { degree: 1 },
  control: { steps: 311, level: "x < t" },
  output: { probes: [[0.25, 0.5]] },
};
const problem = defineProblem(SPEC);
const run = new Run(problem);
const steps = [...run];
const summary = run.finish();

function recorded(list, state?) {
  const recorder = new ReportRecorder(problem.output.probes, state);
  for (const step of list) recorder.add(step);
  return recorder;
}

const whole = recorded(steps).html(problem, summary);

test("a report thins its frames evenly, and keeps the start and the end", () => {
  const { frames } = parseScene(/id="scene">([^<]*)/.exec(whole)[1]);
  expect(frames.map(({ index }) => index)).toEqual([...Array.from({ length: 156 }, (_, i) => 2 * i), 311]);
  for (const { t, low, high } of frames) expect([low, high]).toEqual([expect.closeTo(t, 2), expect.closeTo(t + 1, 2)]);
});

test("probes are followed from time 0", () => {
  const rows = recorded(steps).probeRows;
  expect(rows).toHaveLength(312);
  for (const { t, values } of rows) expect(values[0]).toBeCloseTo(t + 0.25, 2);
});

test.each([1, 299, 300, 311])("a recorder that goes on from its state after step %i gives the same page", (count) => {
  const state = structuredClone(recorded(steps.slice(0, count)).state);
  expect(recorded(steps.slice(count), state).html(problem, summary) === whole).toBe(true);
});

test("a recorder of release 0.1, which followed eight probes, goes on with all", () => {
  const probes = Array.from({ length: 10 }, (_, i) => [i / 10, 0.5]);
  const early = new ReportRecorder(probes.slice(0, 8));
  for (const step of steps.slice(0, 2)) early.add(step);
  const recorder = new ReportRecorder(probes, early.state);
  recorder.add(steps[2]);
  const many = defineProblem({ ...SPEC, control: { steps: 1 }, output: { probes } });
  const { series } = JSON.parse(
    /<script type="application\/json">([^<]*)/.exec(recorder.html(many, new Run(many).finish()))[1],
  );
  expect(series[9].y).toEqual([null, null, null, expect.closeTo(0.91, 2)]);
});

test.each([
  ["enclosed", /guaranteed to be at most.*Guaranteed bound/s, /sample points|ramped/],
  ["sampled", /If the sample points resolve the data.*Bound for sampled data/s, /guaranteed/i],
  ["smoothed", /ramped, the error is proved.*Bound for ramped data/s, /guaranteed/i],
])("a bound that is %s is called what it is", (guaranteedBasis, said, unsaid) => {
  const guaranteedParts = { space: 0.1, time: 0, data: 0, nonconforming: 0 };
  const bounded = summary.steps.map((step) => ({ ...step, totals: { ...step.totals, guaranteed: 0.1 } }));
  const results = runResults(
    problem,
    { ...summary, steps: bounded, guaranteed: 0.1, guaranteedParts, guaranteedBasis },
    [],
  );
  const text = Object.values(results).join();
  expect(text).toMatch(said);
  expect(text).not.toMatch(unsaid);
});

test("an unbounded heat flow is said to be so, and is neither printed nor plotted", () => {
  const ramps = [{ key: "boundary[0].dirichlet", at: [0, 0], boundaries: ["<img src=x>"] }];
  const { numbers, details } = runResults({ ...problem, ramps }, summary, []);
  expect(numbers).toMatch(/src=x&gt;<\/td><td>unbounded<.*the temperature jumps/);
  expect(details).not.toContain("src=x");
  expect(runResults(problem, summary, []).details).toContain("src=x");
});

test("an extreme that the true temperature cannot reach is called an overshoot", () => {
  const quench = defineProblem({
    domain: { rectangle: [0, 0, 1, 1] },
    initial: 100,
    boundary: [{ on: "all", dirichlet: 0 }],
    endTime: 1e-3,
    control: { steps: 1 },
  });
  expect(runResults(quench, new Run(quench).finish(), []).extremes).toMatch(/overshoot.*never above 100/);
});

test("a run that starts over leaves no trace", () => {
  expect(recorded([...steps.slice(0, 305), ...steps]).html(problem, summary) === whole).toBe(true);
});

test("names stay text", () => {
  expect(whole).toContain("<td>&lt;img src=x&gt;</td>");
  expect(whole + meshSvg(summary.field, { title: MARKUP })).not.toMatch(/<img|<script>window/);
});

test("the picture of a mesh holds a valid PNG of the solution, and an outline for each cell", () => {
  const field = Field.project(Mesh.uniform(Roots.rectangle([0, 0, 2, 1], 2, 1), 1), 1, (x) => x);
  const svg = meshSvg(field, { size: 40, range: [0, 2] });
  const png = Buffer.from(/base64,([^"]*)/.exec(svg)[1], "base64");
  const chunks = {};
  for (let at = 8; at < png.length; at += 12 + png.readUInt32BE(at)) {
    const body = png.subarray(at + 4, at + 8 + png.readUInt32BE(at));
    expect(png.readUInt32BE(at + 4 + body.length)).toBe(crc32(body));
    chunks[body.toString("latin1", 0, 4)] = body.subarray(4);
  }
  const width = chunks.IHDR.readUInt32BE(0);
  const row = [...inflateSync(chunks.IDAT).subarray(1, width + 1)];
  for (const [i, index] of row.entries()) expect((index - 1) / 254).toBeCloseTo((i + 0.5) / width, 2);
  expect(/<path d="([^"]*)" fill="none"/.exec(svg)[1].match(/z/g)).toHaveLength(8);
});
