import { describe, expect, test } from "vitest";
import type { Roots } from "../../src/mesh/roots.js";
import { SHAPES } from "../../src/mesh/shapes.js";
import { defineDomain } from "../../src/problem/index.js";
import type { ProblemSpec } from "../../src/problem/spec.js";
import { refusalOf } from "../problem/harness.js";
import { arcDrawing, areaOf, flawOf, KINDS, lengthOf, tryDrawing } from "./arc-drawings.js";
import { box } from "./drawings.js";

const { PI } = Math;
const circle = (x: number, y: number, radius: number | string) => ({ circle: [x, y, radius] });
const draw = (domain: object) => defineDomain({ domain } as ProblemSpec);
const expectExact = (found: number, exact: number): void => expect(Math.abs(found / exact - 1)).toBeLessThan(1e-12);

function greatestRatio(roots: Roots): number {
  const ratios = Array.from(roots.shape, (shape, root) => {
    const values = SHAPES[shape].corners.map((corner) => roots.map(root).determinant(corner));
    return Math.max(...values) / Math.min(...values);
  });
  return Math.max(...ratios);
}

// biome-ignore format: a table
const SHAPES_DRAWN: [name: string, domain: object, area: number, length: number, mostRoots: number][] = [
  ["a disc", { polygon: circle(3, -2, "1/2") }, PI / 4, PI, 12],
  ["a ring", { polygon: circle(0, 0, 2), holes: [circle(0, 0, 1)] }, 3 * PI, 6 * PI, 12],
  ["a thin ring", { polygon: circle(0, 0, 1), holes: [circle(0, 0, 1 - 2 ** -10)] }, PI * (2 ** -9 - 2 ** -20), 2 * PI * (2 - 2 ** -10), 384],
  ["a ring off centre", { polygon: circle(0, 0, 1), holes: [circle(0.01, 0, 0.98)] }, PI * (1 - 0.98 ** 2), 3.96 * PI, 700],
  ["a quarter", { polygon: [[0, 0], [5, 0], { arc: [3, 4] }, [0, 5]] }, 6.25 * PI, 10 + 2.5 * PI, 4],
  ["a half, closed by its arc", { polygon: [[1, 0], [-1, 0], { arc: [0, 1] }] }, PI / 2, 2 + PI, 8],
  ["a half, with its first point repeated", { polygon: [[1, 0], [-1, 0], { arc: [0, 1] }, [1, 0]] }, PI / 2, 2 + PI, 8],
  ["a disc of two arcs", { polygon: [[1, 0], { arc: [0.6, 0.8] }, [0, 1], { arc: [-1, 0] }] }, PI, 2 * PI, 20],
  ["a spandrel, with two cusps", { polygon: [[0, 0], [5, 0], { arc: [2, 1] }, [0, 5]] }, 25 - 6.25 * PI, 10 + 2.5 * PI, 50],
  ["a slot", { polygon: [[0, 0], [4, 0], { arc: [5, 1] }, [4, 2], [0, 2], { arc: [-1, 1] }] }, 8 + PI, 8 + 2 * PI, 40],
  ["a pinhole", { polygon: box(0, 0, 1, 1), holes: [circle(0.3, 0.4, 1e-5)] }, 1 - 1e-10 * PI, 4 + 2e-5 * PI, 400],
  ["a hole that touches four sides", { polygon: box(-1, -1, 1, 1), holes: [circle(0, 0, 1)] }, 4 - PI, 8 + 2 * PI, 200],
  ["an arc that is straight", { polygon: [[0, 0], { arc: [0.5, 0] }, [1, 0], [0, 1]] }, 0.5, 2 + Math.SQRT2, 1],
];

describe("a drawing with arcs", () => {
  test.each(SHAPES_DRAWN)("has the area and the length of %s", (_, domain, area, length, mostRoots) => {
    const { roots, warnings } = draw(domain);
    expectExact(areaOf(roots), area);
    expectExact(lengthOf(roots), length);
    expect([flawOf(roots), ...warnings]).toEqual([undefined]);
    expect(roots.count).toBeLessThanOrEqual(mostRoots);
  });

  test("has mild roots of the size asked for, whose sides lie on the circle", () => {
    const { roots, boundaries } = draw({
      polygon: box(0, 0, 2, 1),
      holes: { pipe: circle(0.7, 0.4, 0.3) },
      size: 0.12,
    });
    expect(greatestRatio(roots)).toBeLessThan(2);
    const sides = [...roots.shape.keys()].flatMap((root) => roots.sidesOf(root));
    expect(Math.max(...sides.map((side) => roots.curve(side).length))).toBeLessThan(0.121);
    const misses = [...(boundaries.get("pipe") ?? [])].flatMap((side) =>
      [0.1, 0.5, 0.77]
        .map((share) => roots.curve(side).point(share))
        .map(([x, y]) => Math.abs(Math.hypot(x - 0.7, y - 0.4) - 0.3)),
    );
    expect(misses.length).toBeGreaterThan(40);
    expect(Math.max(...misses)).toBeLessThan(1e-15);
  });

  test("does not count its arcs among the sides, and a circle is one", () => {
    const { roots, boundaries } = draw({
      polygon: [[0, 0], [5, 0], { arc: [3, 4] }, [0, 5]],
      sides: [null, "skin", "left"],
    });
    expectExact(lengthOf(roots, boundaries.get("skin")), 2.5 * PI);
    expectExact(lengthOf(roots, boundaries.get("left")), 5);
    const disc = draw({ polygon: circle(0, 0, 1), sides: { rim: 0 }, size: 1 });
    expectExact(lengthOf(disc.roots, disc.boundaries.get("rim")), 2 * PI);
  });

  // biome-ignore format: a table
  test.each<[string, object, number]>([
    ["a lens", circle(1, 0, 1), (2 * PI) / 3 - Math.sqrt(3) / 2],
    ["a core", circle(0, 0, 0.5), PI / 4],
    ["a disc that touches from within", circle(0.3, 0.4, 0.5), PI / 4],
    ["a segment", box(0.5, -9, 9, 9), PI / 3 - Math.sqrt(3) / 4],
    ["a sector that shares the arc", [[0, 0], [1, 0], { arc: [0.6, 0.8] }, [0, 1]], PI / 4],
    ["the outline itself", [[0.6, 0.8], { arc: [0, -1] }, [1, 0], { arc: [0.8, 0.6] }], PI],
    ["a far larger circle", circle(0, 100, Math.hypot(100, 1)), PI / 2 + 10001 * Math.atan(0.01) - 100],
  ])("gives a region that is %s its area", (_, region, area) => {
    const { roots, regions } = draw({ polygon: circle(0, 0, 1), regions: { a: region } });
    expectExact(areaOf(roots, regions.get("a")), area);
    expectExact(areaOf(roots), PI);
  });

  test("moves a region that was typed with four digits onto its arc", () => {
    const a = [[0, 0], [0.866, 0.5], { arc: [0.5, 0.866] }, [0, 1]];
    const { roots, regions, warnings } = draw({ polygon: circle(0, 0, 1), regions: { a } });
    expectExact(areaOf(roots), PI);
    expect(areaOf(roots, regions.get("a"))).toBeCloseTo(PI / 6, 4);
    expect(roots.count).toBeLessThan(30);
    expect(warnings).toEqual([expect.stringMatching(/regions\.a: moved by/)]);
  });

  // biome-ignore format: a table
  test.each<[object, RegExp]>([
    [{ polygon: circle(0, 0, -1) }, /^domain\.polygon\.circle: the radius .* must be positive, but is -1/],
    [{ polygon: { circle: [0, 1] } }, /^domain\.polygon\.circle: expected three numbers/],
    [{ polygon: { cirlce: [0, 0, 1] } }, /^domain\.polygon: unknown key "cirlce".*"circle"/],
    [{ polygon: [[0, 0], [1, 0], { ark: [1, 1] }, [0, 1]] }, /^domain\.polygon\[2\]: unknown key "ark"/],
    [{ polygon: [[0, 0], [1, 0], { arc: [1] }, [0, 1]] }, /^domain\.polygon\[2\]\.arc: expected a point/],
    [{ polygon: [[0, 0], { arc: [1, 1] }, { arc: [1, 2] }, [0, 1]] }, /^domain\.polygon\[1\]: an arc must stand between two points/],
    [{ polygon: [[0, 0], { arc: [1, 1] }] }, /starts and ends at \(0, 0\); a whole circle is/],
    [{ polygon: [[0, 0], { arc: [1, 0] }, [1, 0], [0, 1]] }, /\[1\]\.arc: \(1, 0\) is an end of the arc/],
    [{ polygon: [[0, 0], { arc: [2, 0] }, [1, 0], [0, 1]] }, /\(2, 0\) is in line with/],
    [{ polygon: [[0, 0], [4, 0], [4, 1], { arc: [2, -0.5] }, [0, 1]] }, /^domain\.polygon: the polygon crosses itself near \(/],
    [{ polygon: box(0, 0, 1, 1), holes: [circle(0.5, 0.1, 0.101)] }, /^domain\.holes\[0\]: the hole lies outside the polygon near \(0\.[45]/],
    [{ polygon: box(0, 0, 1, 1), holes: [circle(0.5, 0.5, 1e-9)] }, /^domain\.holes\[0\]: .*thinner than a millionth/],
    [{ polygon: circle(0, 0, 1), holes: [circle(0, 0, 1)] }, /the holes leave nothing/],
    [{ polygon: circle(0, 0, 1), sides: { rim: 1 } }, /there is no side 1/],
  ])("is refused as %j", (domain, message) => {
    expect(refusalOf(() => draw(domain)).message).toMatch(message);
  });
});

test.each(KINDS)(
  "seeded %s drawings give an exact mesh, or a refusal with a place",
  (kind) => {
    const results = Array.from({ length: 10 }, (_, seed) => tryDrawing(arcDrawing(kind, seed)));
    expect(results.flatMap(({ fault }) => fault ?? [])).toEqual([]);
    const refusals = results.flatMap(({ refusal }) => refusal ?? []);
    expect(refusals.length).toBeLessThanOrEqual(kind === "bulging" || kind === "grid" ? 5 : 0);
  },
  30_000,
);
