import { expect, test } from "vitest";
import { solve } from "../../src/api.js";
import { endsOf, followingSide } from "../../src/mesh/fitting/features.js";
import { between } from "../../src/mesh/polygon/frame.js";
import { defineProblem } from "../../src/problem/index.js";
import type { Problem } from "../../src/problem/problem.js";
import type { ProblemSpec } from "../../src/problem/spec.js";

const define = (top: unknown, more: object = {}, others: unknown = 0): Problem =>
  defineProblem({
    domain: { rectangle: [0, 0, 1, 1] },
    boundary: [
      { on: "all", dirichlet: others },
      { where: "y == 1", dirichlet: top },
    ],
    ...more,
  } as ProblemSpec);

/** The greatest difference between the data of two sides at their common vertex. */
function mismatch({ domain: { roots }, conditions, conditionOf }: Problem, t: number): number {
  const gaps = Array.from(roots.boundarySides(), (side) => {
    const [a, b] = [side, followingSide(roots, side)].map((each) => conditions[conditionOf[each]].value);
    const [, vertex] = endsOf(roots, side);
    return Math.abs(a.at(vertex, t) - b.at(vertex, t));
  });
  return Math.max(...gaps);
}

const transient = { endTime: 1 };
// biome-ignore format: coordinates read best in a row
const [SLANTED, CELLS] = [
  { polygon: [[0.3, 0], [2, 0.2], [1, 1], [0, 1]] },
  { vertices: [[0, 0], [1, 0], [1, 1], [0, 1]], cells: [[0, 1, 2, 3]] },
];

test.each<[unknown, object, number[]]>([
  [20, {}, [0, 1]],
  [20, { domain: SLANTED }, [0, 1]],
  [20, { control: { tolerance: 1 } }, [0, 1]],
  ["x", {}, [1]],
  ["1e-30*x", {}, [1]],
  [(x: number) => x, {}, [1]],
  ["x > 0 ? 1 - x : 0", {}, [0]],
  ["x <= 0.3 ? x : 0", {}, [0.3]],
  ["x < 0.3 ? x : 0", { domain: CELLS }, [0.3]],
  ["x < 0.5 + 2e-12 ? x : 0", { domain: { rectangle: [0, 0, 1, 1], divisions: 2 } }, [0.5]],
  ["abs(x - 0.5) < 0.25 ? sin(t) : 0", transient, [0.25, 0.75]],
  ["x * (abs(t - 0.7) < 1e-9)", transient, [1]],
  ["x * exp(-((t - 0.7)/1e-9)^2)", transient, [1]],
  ["sin(pi*x)", {}, []],
  ["1e9 * sin(37*pi*x) * exp(t)", transient, []],
  ["sqrt(x*(1 - x))", {}, []],
  [(x: number) => Math.sin(Math.PI * x), {}, []],
  ["t > 2", transient, []],
])("the top at %s with %j is ramped at x = %j", (top, more, places) => {
  const problem = define(top, more);
  expect(problem.ramps.map(({ at }) => at[0]).sort()).toEqual(places);
  expect(problem.warnings.length).toBe(Math.min(1, places.length));
  if (places.length > 0) for (const t of [0, 0.3, 0.7]) expect(mismatch(problem, t)).toBeLessThan(1e-14);
});

test("data that are the same function in other words do not jump", () => {
  expect(define("cos(t) * (x + 1)", transient, "sin(t + pi/2) * (x + y)").ramps).toEqual([]);
});

test("the ramp is straight, ends on a node of level 20, and leaves the rest alone", () => {
  const { domain, conditions, conditionOf, ramps, warnings } = define("20 + 3*x");
  const [top] = domain.boundaries.get("top") ?? [];
  const [right, left] = endsOf(domain.roots, top);
  const at = (share: number) => conditions[conditionOf[top]].value.at(between(left, right, share), 0);
  const foot = 20 + 3 * 2 ** -20;
  const expected = [foot / 2, 0.75 * foot, foot, 21.5];
  expect([0, 2 ** -21, 2 ** -20, 0.5].map(at)).toEqual(expected.map((value) => expect.closeTo(value, 13)));
  expect(ramps).toContainEqual({ key: "boundary[1].dirichlet", at: [0, 1], boundaries: ["left", "top"] });
  expect(warnings).toEqual([
    expect.stringMatching(/^boundary\[1\].dirichlet: .*\(0, 1\).*meets boundary\[0\].*ramped/),
  ]);
});

test("a prescribed run keeps its jumps", () => {
  const problem = define(20, { control: { level: 1 } });
  expect([problem.ramps, mismatch(problem, 0)]).toEqual([[], 20]);
});

test("ISO 10211 case 1 is solved to its goal, and agrees with its series", async () => {
  // biome-ignore format: coordinates read best in a row
  const probes = [[0.25, 1.75], [1, 1.75], [0.5, 1], [1, 1], [0.25, 0.25]];
  const boundary = [
    { on: ["left", "bottom"], dirichlet: 0 },
    { on: "top", dirichlet: 20 },
  ];
  const result = await solve({ domain: { rectangle: [0, 0, 1, 2] }, boundary, output: { probes } });
  const series = ([x, y]: number[]): number =>
    Array.from({ length: 50 }, (_, k) => (k + 0.5) * Math.PI).reduce(
      (sum, m) => sum + ((40 / m) * Math.sin(m * x) * Math.sinh(m * y)) / Math.sinh(2 * m),
      0,
    );
  expect(result.converged).toBe(true);
  expect(result.probes).toEqual(probes.map((probe) => expect.closeTo(series(probe), 1)));
});
