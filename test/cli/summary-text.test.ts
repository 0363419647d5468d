import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { summaryText } from "../../src/cli/summary-text.js";
import { answerOf } from "../../src/formats/results/answer.js";
import { type ProblemSpec, readGmsh, run } from "../../src/index.js";
import { unitSquare } from "../support/runs.js";

function solved(spec: Partial<ProblemSpec>) {
  const steps = run({ domain: unitSquare(2), ...spec } as ProblemSpec);
  const summary = steps.finish();
  const { problem } = steps;
  return { problem, summary, answer: answerOf(problem, summary), text: summaryText(problem, summary) };
}

const WALL = {
  boundary: [
    { on: "left", dirichlet: 20 },
    { on: "right", dirichlet: 0 },
  ],
  source: "8*x^2",
  control: { maxError: "1%" },
};
const wall = solved(WALL);

test("the answer comes first, then its accuracy, then the analysts' figures", () => {
  const { text } = solved({
    exact: "(t < 0.5 ? 1 + 4*t : 6 - 6*t) * (2 - x^2)",
    breakpoints: [0.5],
    endTime: 0.75,
    control: { steps: 6 },
    output: { probes: [[0.5, 0.5]], times: [0.25] },
  });
  const parts = [
    /^The temperature from t = 0 to 0.75:\n +greatest +6 +at \(0, [\d.]+\), t = 0.5\n +least +1 +at \(1, [\d.]+\), t = 0\n/,
    /u\(0.5, 0.5\) +2.625 +5.25 at t = 0.5 +1.75 at t = 0\n/,
    /\n +0.25 +3.5\n/,
    /\n +right +-3\n/,
    /heat content.* 2.5\./,
    /\nThe error is estimated, not proved, to be .*% in the energy norm, which covers the heat flux.*not single temp/,
    /For analysts.*\n +estimate/,
  ];
  const places = parts.map((part) => text.search(part));
  expect(places, text).not.toContain(-1);
  expect(places).toEqual(places.toSorted((a, b) => a - b));
});

test("a steady run has no times and no heat content", () => {
  expect(wall.text).toMatch(/^The steady temperature:\n +greatest +20/);
  expect(wall.text).not.toMatch(/content|integral|t = /);
});

test.each([
  ["enclosed", /^The error is guaranteed to be at most 0.13% /],
  ["smoothed", /^With the jump .* ramped, the error is proved to be at most 0.13% /],
  ["sampled", /^If the sample points resolve the data, the error is at most 0.13% /],
] as const)("a bound that is %s says so, and is rounded up", (guaranteedBasis, sentence) => {
  const summary = { ...wall.summary, guaranteedBasis, guaranteed: 0.00121 * wall.summary.solutionNorm };
  expect(answerOf(wall.problem, summary).accuracy).toMatch(sentence);
  expect(/guarantee/.test(summaryText(wall.problem, summary))).toBe(guaranteedBasis === "enclosed");
});

test.each([1e-9, 1, 1e9])("with a diffusion of %s, noise is 0 and a small flow is not", (diffusion) => {
  const boundary = [...WALL.boundary, { on: "top", neumann: 1e-6 * diffusion }];
  const { answer } = solved({ diffusion, boundary, control: { level: 1 } });
  expect(Object.fromEntries(answer.heatFlows.map(({ name, value }) => [name, (value ?? 1) / diffusion]))).toEqual({
    left: expect.closeTo(20, 5),
    right: expect.closeTo(-20, 5),
    bottom: 0,
    top: expect.closeTo(1e-6, 12),
    all: 0,
  });
});

test.each<Partial<ProblemSpec>>([
  { boundary: [{ on: "left", dirichlet: 293 }], diffusion: 400, control: { maxError: "1%" } },
  { boundary: [{ on: "left", neumann: 0 }], source: 1, initial: 3, endTime: 1, control: { tolerance: "10%" } },
  { control: { maxError: "1%" } },
])("a solution with no gradient gets no percentage and no noise: %j", (spec) => {
  const { text, answer } = solved(spec);
  expect(text.replace(/.*tolerance.*/, "")).not.toMatch(/%|\de-|NaN/);
  expect(answer.accuracy).toMatch(/level of rounding.*this solution has none/);
  expect(answer.heatFlows.map(({ value }) => value)).toEqual([0, 0, 0, 0, 0]);
});

test("a flow that is unbounded is not printed as a result", () => {
  const problem = { ...wall.problem, ramps: [{ key: "", at: [0, 1] as const, boundaries: ["left", "top"] }] };
  expect(summaryText(problem, wall.summary)).toMatch(
    /left +unbounded.*\n +right +-22.0+ ± 0.0+\d+\n +bottom +0\n +top +unbounded/,
  );
});

test("an overshoot is named where the maximum principle rules it out, and only there", () => {
  const quench = { initial: 100, boundary: [{ on: "all", dirichlet: 20 }], endTime: 1e-3, control: { steps: 2 } };
  const { answer, text } = solved(quench);
  expect(answer.maximum.value).toBeGreaterThan(101);
  expect(text).toMatch(/greatest value is an overshoot.*never above 100\./);
  expect(solved({ ...quench, source: 1e5 }).answer.overshoots.join()).not.toMatch(/above/);
  expect(wall.answer.overshoots).toEqual([]);
});

test("a place keeps its digits far from the origin", () => {
  const domain = { rectangle: [5e6, 0, 5e6 + 1, 1] };
  const { text } = solved({ domain, exact: "-(x - 5000000.25)^2 - (y - 0.7)^2", control: { level: 0 } } as ProblemSpec);
  expect(text).toMatch(/greatest.*at \(5000000.25, 0.7\)/);
});

test("the flows of a body of revolution are said to be those of all of it", () => {
  const { text } = solved({ axisymmetric: true, source: 1, boundary: [{ on: "right", dirichlet: 0 }] });
  expect(text).toMatch(/each boundary of the whole body of revolution:\n +left +0\n +right +-3.142\n/);
  expect(wall.text).not.toMatch(/revolution|reaction|as meshed/);
});

test.each<[object, number, RegExp | undefined]>([
  [{ reaction: 50 }, 0, undefined],
  [{ reaction: "50 + x" }, 0, undefined],
  [{ reaction: 50 }, -1, /never below 0\./],
  [{ reaction: 50, source: 250 }, 5, undefined],
  [{ reaction: 50, source: 250 }, 4, /never below 5\./],
  [{ reaction: 50, source: -250 }, -5, undefined],
  [{}, 5, /never below 20\./],
])(
  "with %j and sides at 20, a least value of %d is an overshoot only if it cannot be reached",
  (keys, value, remark) => {
    const { problem, summary, text } = solved({
      ...keys,
      boundary: [{ on: "all", dirichlet: 20 }],
      control: { level: 3 },
    });
    const { overshoots } = answerOf(problem, { ...summary, minimum: { ...summary.minimum, value } });
    expect(overshoots).toEqual(remark ? [expect.stringMatching(remark)] : []);
    expect(/The reaction exchanges heat too/.test(text)).toBe("reaction" in keys);
  },
);

test("the bound on curved cells from a file is said to be for the domain as meshed", () => {
  const { answer } = solved({ domain: readGmsh(readFileSync("fixtures/gmsh/ring-2.msh")), source: 1 });
  expect(answer.accuracy).toMatch(/^The error is guaranteed .* on the domain as meshed/);
});
