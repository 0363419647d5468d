import { describe, expect, test } from "vitest";
import { Roots } from "../../src/mesh/roots.js";
import { defineDomain } from "../../src/problem/index.js";
import { boundaryOf, problemWith, SQUARE } from "./harness.js";

describe("settings", () => {
  test("a bare problem gets the documented defaults", () => {
    const problem = problemWith({ method: null, output: null });
    expect(problem.method).toEqual({
      degree: 2,
      timeDegree: 3,
      scheme: "symmetric",
      penalty: "auto",
      transfer: "projection",
      timeIndicator: "energy",
      sourceInTime: "endpoint",
      dualNorm: "discrete",
      certify: true,
    });
    expect(problem.control).toEqual({
      kind: "adaptive",
      measure: "guaranteed",
      goal: 0.05,
      relative: true,
      marking: "bulk",
      maxDofs: 5e6,
      maxLevel: 40,
      maxSteps: 1e5,
    });
    expect(boundaryOf(problem).map(({ kind, value }) => [kind, value.constant])).toEqual(
      Array(8).fill(["dirichlet", 0]),
    );
    expect(problem.warnings).toEqual([]);
  });

  test.each([
    [{ tolerance: 0.5 }, { measure: "estimate", goal: 0.5, relative: false }],
    [{ tolerance: " 2.5 % " }, { measure: "estimate", goal: 0.025, relative: true }],
    [{ maxError: "1e-3" }, { measure: "guaranteed", goal: 1e-3, relative: false }],
    [{ maxDofs: 10 }, { measure: "guaranteed", goal: 0.05, maxDofs: 10 }],
    [{ steps: 200_000 }, { kind: "prescribed", steps: 200_000, maxSteps: 200_000, level: { constant: 0 } }],
    [
      { steps: "0.3/0.1", level: 2 },
      { steps: 3, level: { constant: 2 } },
    ],
  ])("control %j", (control, expected) => {
    expect(problemWith({ control }).control).toMatchObject(expected);
  });

  test("only maxError implies certify", () => {
    expect(problemWith({ control: { tolerance: 1 } }).method.certify).toBe(false);
    expect(problemWith({ control: { steps: 1 }, method: { certify: "true" } }).method.certify).toBe(true);
    const overruled = problemWith({ method: { certify: false } });
    expect([overruled.method.certify, overruled.warnings]).toEqual([true, [expect.stringContaining("method.certify")]]);
  });

  test.each([{ level: 1 }, { level: 1, steps: 8 }])("steady control %j is one prescribed step", (control) => {
    expect(problemWith({ endTime: undefined, control }).control).toMatchObject({ kind: "prescribed", steps: 1 });
  });

  test("a steady problem warns of data that need time", () => {
    const { warnings } = problemWith({ endTime: undefined, source: "1+t", initial: 3 });
    expect(warnings).toEqual([
      expect.stringMatching(/^source: uses t/),
      expect.stringMatching(/^initial: has no effect/),
    ]);
  });

  test("numbers may be quoted or be constant formulas", () => {
    const problem = problemWith({
      define: { L: "1/4" },
      domain: { rectangle: ["0", 0, "8*L", "L"], divisions: ["3", "1"] },
      capacity: "7200*440.5",
      endTime: "2*pi",
      method: { degree: "3" },
      output: { probes: [["L", "L"]] },
    });
    expect(problem.domain.roots.boundingBox()).toEqual([0, 0, 2, 0.25]);
    expect([problem.materials[0].capacity, problem.endTime, problem.method.degree]).toEqual([3171600, 2 * Math.PI, 3]);
    expect(problem.output.probes).toEqual([[0.25, 0.25]]);
  });

  test("times are sorted, made distinct and snapped to the end", () => {
    const times = ["3*0.1", 0.2, 0, 0.1, "0.3-0.2"];
    const problem = problemWith({ endTime: 0.3, breakpoints: times, output: { times } });
    expect(problem.breakpoints).toEqual([expect.closeTo(0.1, 15), 0.2, 0.3]);
    expect(problem.output.times).toEqual([0, ...problem.breakpoints]);
  });
});

describe("domain", () => {
  test("a rectangle's default cells are nearly square", () => {
    expect(problemWith({ domain: { rectangle: [0, 0, 0.1, 0.02] } }).domain.roots.count).toBe(5);
  });

  test("may be a ready one, with any names", () => {
    const domain = {
      roots: Roots.rectangle([0, 0, 2, 1], 2, 1),
      regions: new Map([["constructor", Int32Array.of(1)]]),
      boundaries: new Map([["7", Int32Array.of(0)]]),
      warnings: ["from the mesh"],
    };
    const problem = problemWith({
      domain,
      regions: { constructor: { capacity: 3 } },
      boundary: [{ on: 7, dirichlet: 1 }],
      initial: 1,
    });
    expect([...problem.materialOf].map((i) => problem.materials[i].capacity)).toEqual([1, 3]);
    expect(boundaryOf(problem).filter(({ kind }) => kind === "dirichlet")).toMatchObject([{ x: 0.5, y: 0 }]);
    expect(problem.warnings).toEqual(["from the mesh"]);
  });

  test("can be had while the conditions are still wrong", () => {
    const domain = defineDomain({
      domain: SQUARE,
      boundary: [{ on: "inlet" }],
      regions: { a: { where: "x < 0.5" }, b: {} },
    });
    expect([...domain.regions]).toEqual([["a", Int32Array.of(0, 2)]]);
  });

  test("a polygon takes formulas, named sides, holes and regions", () => {
    const square = (a: number | string, b: number | string) => [a, b, b, a].map((x, i) => [x, i < 2 ? a : b]);
    const { domain } = problemWith({
      domain: {
        polygon: square(0, "2*2"),
        holes: { pipe: square("1", 2) },
        regions: { core: square(3, 4) },
        sides: { floor: "0" },
      },
    });
    const area = (roots: Iterable<number>) => [...roots].reduce((sum, root) => sum + domain.roots.area(root), 0);
    expect(area(Array(domain.roots.count).keys())).toBeCloseTo(15, 12);
    expect(area(domain.regions.get("core") ?? [])).toBeCloseTo(1, 12);
    expect([...domain.boundaries.keys()]).toEqual(expect.arrayContaining(["floor", "pipe"]));
  });
});

describe("boundary", () => {
  const held = (keys: object) =>
    boundaryOf(problemWith({ control: { tolerance: 1 }, ...keys })).filter(({ kind }) => kind === "dirichlet");

  test.each(["quad", "triangle"])("the sides of a rectangle of %ss have their names", (shape) => {
    const domain = { rectangle: [1, 2, 3, 5], divisions: [2, 3], shape };
    const side = (on: string) => held({ domain, boundary: [{ on, dirichlet: 1 }] });
    expect(side("left").map(({ x }) => x)).toEqual([1, 1, 1]);
    expect(side("right").map(({ x }) => x)).toEqual([3, 3, 3]);
    expect(side("bottom").map(({ y }) => y)).toEqual([2, 2]);
    expect(side("top").map(({ y }) => y)).toEqual([5, 5]);
    expect(side("all")).toHaveLength(10);
  });

  test("later entries win, and the rest is insulated", () => {
    const boundary = [
      { on: ["left", "top"], dirichlet: 1 },
      { on: "top", robin: { coefficient: 2, ambient: 3 } },
    ];
    for (const { x, y, kind, value } of boundaryOf(problemWith({ boundary }))) {
      expect([kind, value.constant]).toEqual(x === 0 ? ["dirichlet", 1] : y === 1 ? ["robin", 3] : ["neumann", 0]);
    }
    expect(held({ boundary: [] })).toEqual([]);
    const hidden = problemWith({ boundary: [...boundary, { on: "all", neumann: 1 }] });
    expect(hidden.warnings).toEqual([expect.stringContaining("boundary[0]"), expect.stringContaining("boundary[1]")]);
  });

  test.each([
    ["0.1+0.2", "x == 0.3", 1],
    ["0.1+0.2", "x <= 0.3 && x > 0.2", 1],
    ["0.1+0.2", "x > 0.3 || x == 0", 1],
    [0.999999999999, "x >= 1", 1],
    ["pi", "x == pi", 1],
    ["1/3", "3*x == 1", 1],
    [1, "x > 0", 3],
    [1, "x != 1", 3],
    [1, "abs(x - 1) < 1e-14", 1],
    [1, "x > 1 - 1e-14", 1],
    [1e-9, "x == 0", 1],
    [1, (x: number) => x === 1, 1],
  ])("with the right side at %s, where %s selects %i", (right, where, count) => {
    const domain = { rectangle: [0, 0, right, right], divisions: 1 };
    expect(held({ domain, boundary: [{ where, dirichlet: 1 }] })).toHaveLength(count);
  });

  test("where follows a slanted side", () => {
    const domain = { vertices: [0, 1, 2].map((i) => [i === 1 ? 0.7 : 0, i === 2 ? 0.3 : 0]), cells: [[0, 1, 2]] };
    const problem = problemWith({ domain, initial: 1, boundary: [{ where: "x/0.7 + y/0.3 - 1 == 0", dirichlet: 1 }] });
    expect(boundaryOf(problem).map(({ kind }) => kind)).toEqual(["neumann", "dirichlet", "neumann"]);
    expect(problem.warnings).toEqual([]);
  });

  test("where warns if it covers part of a side", () => {
    const warnings = (where: string) => problemWith({ boundary: [{ where, dirichlet: 1 }] }).warnings;
    expect(warnings("y == 0 && x <= 0.5")).toEqual([]);
    expect(warnings("y == 0 && x < 0.4")).toEqual([
      expect.stringContaining("part of the side from (0, 0) to (0.5, 0)"),
    ]);
  });

  test("exact gives each region its own boundary values", () => {
    const regions = { a: { where: "x < 0.5", exact: "2*x" }, b: { where: "x > 0.5", exact: "x + 0.5" } };
    for (const boundary of [undefined, [{ on: "all", dirichlet: "exact" }]]) {
      const sides = held({ regions, boundary });
      expect(sides).toHaveLength(8);
      for (const { x, y, value } of sides) expect(value.at([x, y], 0)).toBe(Math.min(2 * x, x + 0.5));
    }
  });
});

describe("regions", () => {
  test("inherit from the top level, merge where they overlap and share equal data", () => {
    const { materials, materialOf } = problemWith({
      source: "x",
      regions: {
        left: { where: "x < 0.5", diffusion: "2+x", capacity: 4 },
        low: { where: "y < 0.5", diffusion: "2+x", source: 5 },
      },
    });
    const [both, low, left, neither] = [...materialOf].map((i) => materials[i]);
    expect([both, low, left, neither].map(({ capacity, source }) => [capacity, source.at([7, 0], 0)])).toEqual([
      [4, 5],
      [1, 5],
      [4, 7],
      [1, 7],
    ]);
    expect(low.diffusion).toBe(left.diffusion);
    expect(left.source).toBe(neither.source);
    expect(neither.diffusion.rows[1][1]).toBe(neither.diffusion.rows[0][0]);
  });

  test("where warns if it cuts cells", () => {
    expect(problemWith({ regions: { a: { where: "x < 0.4" } } }).warnings).toEqual([
      expect.stringContaining("through 2"),
    ]);
  });
});
