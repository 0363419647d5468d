import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { solve } from "../../src/api.js";
import { endsOf } from "../../src/mesh/fitting/features.js";
import { meshQuality } from "../../src/mesh/quality.js";
import { centre, distance, vertexAt } from "../../src/mesh/root-geometry.js";
import type { Roots } from "../../src/mesh/roots.js";
import { defineProblem } from "../../src/problem/index.js";
import type { Datum, Problem } from "../../src/problem/problem.js";
import type { ProblemSpec } from "../../src/problem/spec.js";
import { refusalOf } from "./harness.js";

const RECTANGLE = { rectangle: [0, 0, 1, 1] };
// biome-ignore format: coordinates read best in a row
const POLYGON = {
  polygon: [[0, 0], [1, 0], [1, 0.6], [0.55, 0.7], [0.6, 1], [0, 1]],
  sides: { bottom: 0, left: 5 },
  holes: { pipe: [[0.2, 0.2], [0.4, 0.25], [0.3, 0.45]] },
  regions: { wool: [[0.7, -1], [2, -1], [2, 2], [0.8, 2]] },
};
// biome-ignore format: coordinates read best in a row
const CELLS = { vertices: [[0, 0], [1, 0], [1, 1], [0, 1]], cells: [[0, 1, 2, 3]] };

const define = (keys: object, asWritten = false): Problem =>
  defineProblem({ domain: RECTANGLE, ...keys } as ProblemSpec, asWritten);
const linesOf = ({ domain: { roots } }: Problem, axis: number): number[] =>
  [...new Set(roots.vertices.filter((_, k) => k % 2 === axis))].sort((a, b) => a - b);
const areaOf = (roots: Roots, cells: Iterable<number>): number =>
  [...cells].reduce((sum, root) => sum + roots.area(root), 0);
const lengthOf = (roots: Roots, sides: Iterable<number>): number =>
  [...sides].reduce((sum, side) => sum + distance(roots, roots.corners[side], roots.sideEnd(side)), 0);

/** The roots on which a datum, constant piece by piece, has more than one value. */
function cutCells({ domain: { roots } }: Problem, datum: Datum, t = 0): number[] {
  return [...Array(roots.count).keys()].filter((root) => {
    const [x, y] = centre(roots, root);
    const corners = [...roots.corners.subarray(4 * root, 4 * root + roots.cornerCount(root))];
    const inner = corners.map((v) => vertexAt(roots, v)).map(([a, b]) => [a + 1e-4 * (x - a), b + 1e-4 * (y - b)]);
    return inner.some(([a, b]) => datum.at([a, b], t) !== datum.at([x, y], t));
  });
}

describe("a grid", () => {
  const steps = { f: { points: [0, 0.3, 0.7].map((x, k) => [x, k]), interpolation: "step" } };
  // biome-ignore format: a table
  test.each<[object, number[]]>([
    [{ source: "x < 0.3" }, [0.3]],
    [{ source: "sign(0.3 - x) * exp(y)" }, [0.3]],
    [{ source: "abs(x - 0.4) < 0.1" }, [0.3, 0.5]],
    [{ source: "(x - 0.4)^2 < 0.01" }, [0.3, 0.5]],
    [{ source: "exp(-((x - 0.4)/0.1)^2) > 1/e" }, [0.3, 0.5]],
    [{ source: "(x - 0.3)*(x - 0.7) < 0" }, [0.3, 0.7]],
    [{ source: "x^2 - x + 0.21 < 0" }, [0.3, 0.7]],
    [{ source: "max(abs(x - 0.4), abs(y - 0.5)) < 0.1" }, [0.3, 0.5]],
    [{ source: "mod(x, 0.4) < 0.1" }, [0.1, 0.4, 0.5, 0.8, 0.9]],
    [{ source: "round(2.5*x) + ceil(y/2)" }, [0.2, 0.6]],
    [{ source: "sin(2.5*pi*x) > 0" }, [0.4, 0.8]],
    [{ source: "f(x)", tables: steps }, [0.3, 0.7]],
    [{ source: "q", define: { q: "s < 0 ? 1 : 2", s: "2*x - 0.6" } }, [0.3]],
    [{ source: "x < 0.3 && abs(t - 0.7) < 1e-9", endTime: 1 }, [0.3]],
    [{ source: "(x < 0.3) * exp(-((t - 0.7)/1e-9)^2)", endTime: 1 }, [0.3]],
    [{ source: "x < (t < 0.5 ? 0.3 : 0.7)", endTime: 1 }, [0.3, 0.7]],
    [{ initial: "x < 0.3 + t", endTime: 1, control: { tolerance: 1 } }, [0.3]],
    [{ diffusion: [[1, 0], [0, "1 + (x < 0.3)"]] }, [0.3]],
    [{ diffusion: "1 + abs(x - 0.3)" }, [0.3]],
    [{ regions: { all: { where: 1, source: "x < 0.3" } } }, [0.3]],
    [{ boundary: [{ on: "top", dirichlet: "max(x, 0.3)" }] }, [0.3]],
    [{ boundary: [{ on: "top", robin: { coefficient: "1 + (x < 0.3)", ambient: "x > 0.7" } }] }, [0.3, 0.7]],
    [{ boundary: [{ on: "top", neumann: "hypot(x - 0.5, y - 1.15) < 0.25" }], endTime: 1 }, [0.3, 0.7]],
  ])("follows %j", (keys, expected) => {
    const problem = define(keys);
    const lines = linesOf(problem, 0);
    for (const x of expected) expect(Math.min(...lines.map((line) => Math.abs(line - x)))).toBeLessThan(4e-16);
    expect(meshQuality(problem.domain.roots)).toMatchObject({ triangles: 0, maxAngle: 90 });
    expect(meshQuality(problem.domain.roots).maxAspect).toBeLessThan(3.01);
  });

  test.each<object>([
    { source: "x < 0.3 ? x : 0.3" },
    { source: "x < 0.3 && x > 0.7" },
    { source: "x < 0.3 && t > 2", endTime: 1 },
    { source: "x < 0.3 + t/2", endTime: 1 },
    { source: "hypot(x - 0.3, 2*y - 0.6) < 0.1" },
    { source: "hypot(x - 0.3 - t/2, y - 0.3) < 0.1", endTime: 1 },
    { source: "hypot(x - 0.3, y - 0.3) < 2" },
    { source: "erf((x - 0.3)/1e-3) + tanh((y - 0.3)/1e-9)" },
    { source: "max(abs(x - 0.3), abs(y - 0.3)) < 1e-9" },
    { source: "mod(x, 1e-7) < 5e-8" },
    { source: "x < 0.3", control: { level: 1 } },
    { source: "x < 0.3", domain: CELLS },
    { source: "x < 0.3", domain: { ...RECTANGLE, divisions: 10 } },
    { boundary: [{ on: "left", dirichlet: "x < 0.3" }] },
  ])("stays as it is with %j", (keys) => {
    expect(define(keys).domain.roots.vertices).toEqual(define(keys, true).domain.roots.vertices);
  });
});

test("a layer a millionth thick is one column of quads, and lets the right heat through", async () => {
  const boundary = ["left", "right"].map((on, dirichlet) => ({ on, dirichlet }));
  const spec = { domain: RECTANGLE, diffusion: "x > 0.35 && x < 0.350001 ? 1e-6 : 1", boundary };
  expect(linesOf(define(spec), 0).filter((x) => x > 0.3 && x < 0.4)).toEqual([0.35, 0.350001]);
  expect((await solve(spec)).heatFlow.right).toBeCloseTo(1 / (2 - 1e-6), 7);
});

test.each([5e-7, 1e-7])("a box of half-width %s is graded towards", (w) => {
  const unfitted = define({ source: "x < 0.3" }, true);
  expect(cutCells(unfitted, unfitted.materials[0].source)).toEqual([0]);
  const problem = define({ source: `abs(x - 0.3) < ${w} && abs(y - 0.4) < ${w}` });
  expect(cutCells(problem, problem.materials[0].source)).toEqual([]);
  expect(problem.domain.roots.count).toBeLessThan(200);
  expect(meshQuality(problem.domain.roots).minAngle).toBeGreaterThan(20);
});

test("lines of any slant and distance become edges, and every region and boundary keeps its size", () => {
  const share = fc.integer({ min: 1, max: 99 }).map((n) => n / 100);
  const slope = fc.constantFrom(0, 0, 0.3, -1, 1e-3);
  const width = fc.constantFrom(0.3, 0.05, 1e-3, 1e-6);
  const band = fc.tuple(fc.boolean(), slope, share, width).map(([isUpright, k, at, w]) => {
    const [u, v] = isUpright ? "xy" : "yx";
    return `(abs(${u} + ${k}*${v} - ${at}) < ${w})`;
  });
  const source = fc.tuple(band, fc.constantFrom("+", "&&"), band).map((parts) => parts.join(" "));
  const domain = fc.constantFrom(
    { ...RECTANGLE, divisions: 3 },
    { ...RECTANGLE, divisions: 2, shape: "triangle" },
    POLYGON,
  );
  const boundary = [{ name: "held", where: "x + y < 0.9", dirichlet: 0 }];
  const follows = (keys: object): void => {
    const spec = { ...keys, boundary, regions: { core: { where: "x > y + 0.1", capacity: 2 } } };
    const [fitted, written] = [define(spec), define(spec, true)];
    expect(cutCells(fitted, fitted.materials[0].source)).toEqual([]);
    const sizes = ({ domain: { roots, regions, boundaries } }: Problem): number[] => [
      ...Array.from(regions.values(), (cells) => areaOf(roots, cells)),
      ...Array.from(boundaries.values(), (sides) => lengthOf(roots, sides)),
    ];
    expect(sizes(fitted)).toEqual(sizes(written).map((size) => expect.closeTo(size, 12)));
    expect(fitted.warnings).toEqual(written.warnings);
  };
  fc.assert(fc.property(fc.record({ domain, source }), follows), { seed: 10, numRuns: 20, endOnFailure: true });
});

test("a polygon gets edges only where the datum jumps", () => {
  const domain = { polygon: CELLS.vertices };
  const { roots } = define({ domain, source: "x > 0.21 && x < 0.31 && y > 0.21 && y < 0.31" }).domain;
  const upright = [...roots.corners.keys()].filter(
    (side) => roots.corners[side] >= 0 && endsOf(roots, side).every(([x]) => x === 0.21),
  );
  expect(lengthOf(roots, upright)).toBeCloseTo(2 * 0.1, 14);
});

describe("on with where", () => {
  const heated = (domain: object, where: unknown, more = {}) =>
    define({ domain, endTime: 1, boundary: [{ name: "heater", on: "all", where, neumann: 1 }], ...more });

  test.each<[object, unknown]>([
    [RECTANGLE, "y == 0 && x > 0.35 && x < 0.4"],
    [POLYGON, "hypot(x - 0.375, y) <= 0.025"],
    [CELLS, "y < 0.5 && abs(x - 0.375) < 0.025"],
    [RECTANGLE, (x: number, y: number) => y === 0 && x > 0.35 && x < 0.4],
  ])("selects exactly that part of %j", (domain, where) => {
    const {
      domain: { roots, boundaries },
      warnings,
    } = heated(domain, where);
    expect(lengthOf(roots, boundaries.get("heater") ?? [])).toBeCloseTo(0.05, 14);
    expect(warnings).toEqual([]);
  });

  test("takes whole sides in a prescribed run, and says so", () => {
    const control = { steps: 1 };
    expect(heated(RECTANGLE, "x < 0.7", { control }).warnings).toEqual([
      expect.stringMatching(/where: changes at \(0.7, /),
    ]);
    expect(refusalOf(() => heated(RECTANGLE, "y == 0 && x < 0.2", { control })).message).toMatch(/put a vertex/);
    expect(refusalOf(() => heated(RECTANGLE, "x > 2")).message).toMatch(/selects nothing/);
  });
});

test("a named entry gets the heat flow of the part where it is in force", async () => {
  const boundary = [
    { name: "air", on: "ALL", robin: { coefficient: 1, ambient: 0 } },
    { name: "heater", on: "Top", where: "x > 0.35 && x < 0.4", neumann: 100 },
  ];
  const { heatFlow } = await solve({ domain: RECTANGLE, boundary, control: { tolerance: "50%" } });
  expect([heatFlow.heater, heatFlow.air]).toEqual([expect.closeTo(5, 10), expect.closeTo(-5, 3)]);
  const taken = [{ name: "left", on: "top", dirichlet: 0 }];
  expect(refusalOf(() => define({ boundary: taken })).key).toBe("boundary[0].name");
});
