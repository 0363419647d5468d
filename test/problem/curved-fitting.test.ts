import { describe, expect, test } from "vitest";
import { run } from "../../src/api.js";
import { SHAPES } from "../../src/mesh/shapes.js";
import { defineProblem } from "../../src/problem/index.js";
import type { Problem } from "../../src/problem/problem.js";
import type { ProblemSpec } from "../../src/problem/spec.js";
import { areaOf, flawOf, lengthOf } from "../mesh/arc-drawings.js";
import { box } from "../mesh/drawings.js";

const { PI } = Math;
const DISC = { polygon: { circle: [0, 0, 1] } };
const SQUARE = { rectangle: [-1, -1, 1, 1] };
const HALF = { polygon: [[0, -1], { arc: [1, 0] }, [0, 1]] };
const PLATE = {
  polygon: box(-1, -1, 1, 1),
  holes: [{ circle: [0, 0, 0.5] }],
  regions: { a: { circle: [0.8, 0.8, 0.1] } },
};
/** The same disc without its drawing, as a mesh file gives it. */
const given = (domain: object) => defineProblem({ domain } as ProblemSpec, true).domain;

const define = (spec: object): Problem => defineProblem(spec as ProblemSpec);
const expectExact = (found: number, exact: number): void => expect(Math.abs(found / exact - 1)).toBeLessThan(1e-12);
const segment = (height: number): number => Math.acos(height) - height * Math.sqrt(1 - height * height);

describe("roots follow a jump", () => {
  // biome-ignore format: a table
  test.each<[object, string, number]>([
    [SQUARE, "hypot(x - 0.1, y + 0.2) < 0.5", PI / 4],
    [SQUARE, "(x - 0.1)^2 + (y + 0.2)^2 <= 0.25", PI / 4],
    [SQUARE, "x*x + y*y < x/2", PI / 16],
    [SQUARE, "r/0.5 < 1", PI / 4],
    [SQUARE, "abs(r - 0.5) < 0.1", 0.2 * PI],
    [SQUARE, "r < 0.5 && y > 0.25", segment(0.5) / 4],
    [SQUARE, "hypot(x - 1, y - 1) < 0.7", 0.1225 * PI],
    [SQUARE, "hypot(x, y) < 0.5 && hypot(x - 0.5, y) < 0.5", segment(0.5) / 2],
    [DISC, "r < 0.3", 0.09 * PI],
    [DISC, "hypot(x - 1, y) < 1", 2 * segment(0.5)],
    [DISC, "x > 0.3", segment(0.3)],
    [DISC, "0.6*x + 0.8*y > 0.99", segment(0.99)],
    [PLATE, "x < -0.25", 1.5 - segment(0.5) / 4],
    [PLATE, "r < 0.7", 0.24 * PI],
  ])("on %j where %s", (domain, where, area) => {
    const spec = { domain, define: { r: "sqrt(x^2 + y^2)" }, source: `${where} ? 1 : 0` };
    const { domain: { roots }, materials, materialOf } = define(spec);
    const sources = Array.from(materialOf, (material) => materials[material].source.constant);
    expect(new Set(sources)).toEqual(new Set([0, 1]));
    expectExact(areaOf(roots, [...sources.keys()].filter((root) => sources[root] === 1)), area);
    expectExact(areaOf(roots), areaOf(given(domain).roots));
    expect(flawOf(roots)).toBeUndefined();
  });

  test("of the initial data under a tolerance, but not under the bound", () => {
    const spec = { domain: SQUARE, initial: "hypot(x, y) < 0.5 ? 1 : 0", endTime: 1 };
    const { domain, materials, materialOf } = define({ ...spec, control: { tolerance: 0.1 } });
    const hot = [...materialOf.keys()].filter((root) => materials[materialOf[root]].initial.constant === 1);
    expectExact(areaOf(domain.roots, hot), PI / 4);
    const byBound = define({ ...spec, control: { maxError: 0.1 } });
    expect(byBound.materials.map(({ initial }) => initial.variesInSpace)).toEqual([true]);
  });

  test.each([
    "hypot(x - 0.5, y - 0.1) < 0.01",
    "x > 0.999",
    "hypot(x, y) < 0.9999",
    "x^2 + 3*y^2 > 0.3",
    "abs(x*y) < 0.1",
  ])("and a root that %s cuts keeps the formula", (where) => {
    // The sides of these roots bulge beyond x = 0.999 between their corners.
    const domain = given({ polygon: [[0.6, 0.8], { arc: [0, -1] }, [-0.6, 0.8]] });
    const spec = { domain, source: `${where} ? 1 : 0` };
    const [{ materials, materialOf }, whole] = [define(spec), defineProblem(spec, true).materials[0].source];
    expect(materials.some(({ source }) => source.variesInSpace)).toBe(true);
    const wrong = [...materialOf.entries()].filter(([root, material]) => {
      const map = domain.roots.map(root);
      const points = Array.from({ length: 101 * 101 }, (_, k) => [(k % 101) / 100, Math.floor(k / 101) / 100]);
      return points
        .filter((point) => SHAPES[domain.roots.shape[root]].excess(point) <= 0)
        .some((point) => materials[material].source.at(map.point(point), 0) !== whole.at(map.point(point), 0));
    });
    expect(wrong).toEqual([]);
  });

  test("so that a round inclusion has its closed form on few cells", () => {
    // Outside, u = x (1 − β R²/r²) with β = (k − 1)/(k + 1); inside the gradient is 2/(k + 1).
    const { probes, guaranteedBasis, steps } = run({
      domain: SQUARE,
      diffusion: "hypot(x, y) < 0.5 ? 9 : 1",
      boundary: [{ on: "all", dirichlet: "x*(1 - 0.2/(x^2 + y^2))" }],
      method: { degree: 4 },
      control: { maxError: "0.1%" },
      output: { probes: [[0.3, 0.1]] },
    }).finish();
    expect(probes[0]).toBeCloseTo(0.06, 5);
    expect(guaranteedBasis).toBe("enclosed");
    expect(steps[0].cells).toBeLessThan(300);
  });
});

describe.each([
  ["drawn", DISC],
  ["given", given(DISC)],
])("a curved side, %s,", (_, domain) => {
  test.each([
    ["x > 0.3", 2 * Math.acos(0.3)],
    ["x*cos(0.2) + y*sin(0.2) > 0.9999", 2 * Math.acos(0.9999)],
    ["abs(atan2(y, x) - 1) < 0.4", 0.8],
    [(_x: number, y: number) => y < -0.1, 2 * Math.acos(0.1)],
  ])("is divided where %s", (where, length) => {
    const problem = define({
      domain,
      boundary: [{ name: "part", on: "all", where, robin: { coefficient: 1, ambient: 0 } }],
    });
    const { roots, boundaries } = problem.domain;
    expect(Math.abs(lengthOf(roots, boundaries.get("part")) - length)).toBeLessThan(1e-12);
    expectExact(areaOf(roots), PI);
    expect([flawOf(roots), ...problem.warnings]).toEqual([undefined]);
  });

  test("is selected by a formula that holds only on the curve", () => {
    const { domain: own, warnings } = define({
      domain,
      boundary: [{ name: "rim", where: "hypot(x, y) == 1", dirichlet: 0 }],
    });
    expectExact(lengthOf(own.roots, own.boundaries.get("rim")), 2 * PI);
    expect(warnings).toEqual([]);
  });

  test.each(["y > 0.1", "x > 0.99", "x > 0", "x*cos(0.2) + y*sin(0.2) > 0.9"])(
    "has Dirichlet data that are ramped where %s",
    (where) => {
      const spec = { domain, boundary: [{ on: "all", dirichlet: `${where} ? 2 + x + y^2 : x*y` }] };
      const [problem, written] = [define(spec), defineProblem(spec, true).conditions[0].value];
      const {
        domain: { roots },
        conditions,
        conditionOf,
        ramps,
      } = problem;
      expect(ramps.map(({ at }) => Math.hypot(...at))).toEqual([expect.closeTo(1, 14), expect.closeTo(1, 14)]);
      const atVertex = new Map<number, number>();
      for (const side of roots.boundarySides()) {
        const [curve, { value }] = [roots.curve(side), conditions[conditionOf[side]]];
        for (const share of [1e-5, 0.2, 0.5, 0.8, 1 - 1e-5])
          expect(value.at(curve.point(share), 0)).toBeCloseTo(written.at(curve.point(share), 0), 12);
        for (const [end, vertex] of [roots.corners[side], roots.sideEnd(side)].entries()) {
          const own = value.at(curve.point(end), 0);
          expect(own).toBeCloseTo(atVertex.get(vertex) ?? own, 7);
          atVertex.set(vertex, own);
        }
      }
    },
  );

  test("is not called cold where the initial data vanish on it", () => {
    const warningsOf = (initial: string) => define({ domain, initial, endTime: 1, control: { steps: 1 } }).warnings;
    expect(warningsOf("1 - x^2 - y^2")).toEqual([]);
    expect(warningsOf("2 - x^2 - y^2")).toEqual([expect.stringMatching(/^initial: is 1 at/)]);
  });
});

describe("layers at a shock", () => {
  const quench = (domain: object, on = "all", more = {}) => ({
    domain,
    initial: 1,
    boundary: [{ on, dirichlet: 0 }],
    endTime: 0.1,
    control: { maxError: "3%" },
    ...more,
  });

  test.each<[string, object, string]>([
    ["a disc", DISC, "all"],
    ["a half disc", HALF, "all"],
    ["the round side of a half disc", HALF, "side0"],
    ["a plate with a hole", PLATE, "all"],
    ["a ring", { ...DISC, holes: [{ circle: [0, 0, 0.9] }] }, "all"],
  ])(
    "keep the curves of %s",
    (_, domain, on) => {
      const [before, after] = [given(domain), define(quench(domain, on)).domain];
      expect(after.roots.count).toBeGreaterThan(4 * before.roots.count);
      expectExact(areaOf(after.roots), areaOf(before.roots));
      expectExact(lengthOf(after.roots), lengthOf(before.roots));
      for (const [name, members] of before.regions)
        expectExact(areaOf(after.roots, after.regions.get(name)), areaOf(before.roots, members));
      expect(flawOf(after.roots)).toBeUndefined();
    },
    30_000,
  );

  test("are rings on a sphere, and leave its axis where it is", () => {
    const { roots } = define(quench(HALF, "side0", { axisymmetric: true })).domain;
    const radii = [...roots.shape.keys()]
      .filter((root) => roots.cornerCount(root) === 4)
      .map((root) => [0, 0.3, 1].map((xi) => Math.hypot(...roots.map(root).point([xi, 0.5]))));
    expect(Math.max(...radii.map(([radius]) => radius))).toBeGreaterThan(0.999);
    expect(Math.max(...radii.map((own) => Math.max(...own) - Math.min(...own)))).toBeLessThan(1e-13);
    expect(Math.min(...roots.vertices.filter((_, k) => k % 2 === 0))).toBe(0);
    expectExact(
      [...roots.shape.keys()].reduce((sum, root) => sum + roots.measure(root), 0),
      (4 * PI) / 3,
    );
  });
});
