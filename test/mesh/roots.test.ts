import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { meshQuality } from "../../src/mesh/quality.js";
import { MAX_ROOTS, Roots } from "../../src/mesh/roots.js";

/** Cells given by their coordinates, x and y in turn. Equal points become one vertex unless `apart`. */
function mesh(cells: number[][], apart = false): Roots {
  const vertices: number[][] = [];
  const indices = cells.map((cell) =>
    Array.from({ length: cell.length / 2 }, (_, k) => {
      const known = apart ? -1 : vertices.findIndex(([x, y]) => x === cell[2 * k] && y === cell[2 * k + 1]);
      return known >= 0 ? known : vertices.push(cell.slice(2 * k, 2 * k + 2)) - 1;
    }),
  );
  return Roots.fromCells(vertices, indices);
}
const box = (x0: number, y0: number, x1: number, y1: number): number[] => [x0, y0, x1, y0, x1, y1, x0, y1];
const moved = (cells: number[][], scale: number, angle: number, shift: number): number[][] =>
  cells.map((cell) =>
    cell.map(
      (value, i) => scale * (shift + Math.cos(angle) * value + Math.sin(angle) * (i % 2 ? cell[i - 1] : -cell[i + 1])),
    ),
  );
const PLACEMENTS = [
  [1, 0, 0],
  [1e-6, 0.7, 0],
  [1e6, 2.1, 1e3],
] as const;
const grid = (n: number): number[][] =>
  Array.from({ length: n * n }, (_, k) => box(k % n, Math.floor(k / n), (k % n) + 1, Math.floor(k / n) + 1));
const twiceRound = Array.from({ length: 7 }, (_, k) => [
  0,
  0,
  ...[k, (k + 1) % 7].flatMap((j) => [Math.cos((4 * Math.PI * j) / 7), Math.sin((4 * Math.PI * j) / 7)]),
]);

describe("checks", () => {
  // biome-ignore format: one case a row
  test.each<[string, number[][], RegExp]>([
    ["a flat triangle", [[0, 0, 1, 1, 3, 3]], /cell 0 is flat/],
    ["a quad with a straight corner", [[0, 0, 1, 0, 2, 0, 1, 1]], /cell 0 is flat/],
    ["a repeated corner", [[0, 0, 1, 0, 1, 0, 0, 1]], /cell 0 is flat/],
    ["a dart", [[0, 0, 2, 0, 0.5, 0.5, 0, 2]], /cell 0 is nonconvex/],
    ["a bow tie", [[0, 0, 1, 0, 0, 1, 1, 1]], /cell 0 is nonconvex/],
    ["a cell given twice", [box(0, 0, 1, 1), box(0, 0, 1, 1)], /cell 0 overlaps cell 1/],
    ["a cross", [box(-3, -1, 3, 1), box(-1, -3, 1, 3)], /cell 0 overlaps cell 1/],
    ["a cell within an inner cell", [...grid(3), box(1.2, 1.2, 1.4, 1.4)], /cell 4 overlaps cell 9/],
    ["a cell on inner vertices", [...grid(6), [2, 2, 4, 3, 3, 4]], /overlaps cell 36/],
    ["a cell from a boundary vertex inwards", [...grid(4), [0, 2, 2.5, 1.5, 2.5, 2.5]], /overlaps cell 16/],
    ["a fan that goes round twice", twiceRound, /overlaps/],
    ["a hanging vertex", [box(0, 0, 1, 2), box(1, 0, 2, 1), box(1, 1, 2, 2)], /nonmatching.*edge of cell 0/],
    ["a tip on an edge", [box(0, 0, 1, 2), [1, 1, 2, 0, 2, 2]], /nonmatching.*of cell 1.*edge of cell 0/],
  ])("refuses %s in any units", (_, cells, message) => {
    for (const [scale, angle, shift] of PLACEMENTS) expect(() => mesh(moved(cells, scale, angle, shift))).toThrow(message);
  });

  // biome-ignore format: one case a row
  test.each<[string, number[][], number]>([
    ["stretched cells", [box(0, 0, 1, 1e-6), box(0, 1e-6, 1, 2e-6), [0, 2e-6, 1, 2e-6, 0, 3e-6]], 1],
    ["a chequerboard", grid(5).filter((_, k) => k % 2 === 0), 13],
    ["an island in a hole", [...grid(3).filter((_, k) => k !== 4), box(1.2, 1.2, 1.4, 1.4)], 2],
  ])("accepts %s in any units", (_, cells, parts) => {
    for (const [scale, angle, shift] of PLACEMENTS) {
      const roots = mesh(moved(cells, scale, angle, shift));
      expect([roots.components().count, roots.warnings]).toEqual([parts, []]);
    }
  });

  test("refuses bad arrays", () => {
    const vertices = [
      [0, 0],
      [1, 0],
      [0, 1],
    ];
    expect(() => Roots.fromCells(vertices, [])).toThrow(/no cells/);
    expect(() => Roots.fromCells(vertices, [[1, 2, 3]])).toThrow(/cell 0 names vertex 3.*from 0/);
    expect(() => Roots.fromCells(vertices, [[0, 1, 1.5]])).toThrow(/vertex 1.5/);
    expect(() => Roots.fromCells(vertices, [[0, 1, 2, -1]])).toThrow(/vertex -1/);
    expect(() => Roots.fromCells(vertices, [[0, 1]])).toThrow(/3 or 4 corners/);
    expect(() => mesh([[0, 0, 1, 0, Number.NaN, 1]])).toThrow(/cell 0.*finite/);
    expect(() => Roots.rectangle([0, 0, 1, 1], 1e6)).toThrow(`the limit is ${MAX_ROOTS}`);
  });

  test("warns of slits and hairline gaps", () => {
    const slit = mesh([box(0, 0, 1, 1), box(1, 0, 2, 1)], true);
    expect(slit.slits).toEqual([[1, 7]]);
    expect(slit.warnings).toEqual([expect.stringMatching(/from \(1, 0\) to \(1, 1\).*slit/)]);
    const rounded = mesh([
      [0, 0, 3, 0, 3, 1],
      [0, 0, 2, 0.666667, 0, 1],
      [2, 0.666667, 3, 1, 0, 1],
    ]);
    expect(rounded.warnings).toEqual([expect.stringMatching(/misses cell 0 by 3.2e-7/)]);
  });
});

describe("locate", () => {
  test("inverts the bilinear map of any convex quad", () => {
    const part = fc.integer({ min: 0, max: 16 }).map((k) => k / 16);
    const four = fc.array(part, { minLength: 4, maxLength: 4 });
    const property = fc.property(four, part, part, fc.constantFrom(...PLACEMENTS), (turns, xi, eta, placement) => {
      const onEllipse = turns.flatMap((turn, k) => [
        5 * Math.cos(1.57 * k + 1.5 * turn),
        Math.sin(1.57 * k + 1.5 * turn),
      ]);
      const [cell] = moved([onEllipse], ...placement);
      const weights = [(1 - xi) * (1 - eta), xi * (1 - eta), xi * eta, (1 - xi) * eta];
      const [x, y] = [0, 1].map((axis) => weights.reduce((sum, weight, k) => sum + weight * cell[2 * k + axis], 0));
      expect(mesh([cell]).find([x, y])).toEqual({ root: 0, point: [expect.closeTo(xi, 8), expect.closeTo(eta, 8)] });
    });
    fc.assert(property, { seed: 1, numRuns: 1000 });
  });

  test("finds triangles, clamps rounding and misses the outside", () => {
    const roots = Roots.rectangle([0, 0, 0.3, 1], 1, 2, "triangle");
    expect(roots.find([0.15, 0.625])).toEqual({ root: 2, point: [expect.closeTo(0.25, 14), expect.closeTo(0.25, 14)] });
    expect(roots.find([0.1 + 0.2, 0.25])).toEqual({ root: 0, point: [0.5, 0.5] });
    for (const x of [0.300001, -1, Number.NaN, Infinity]) expect(roots.find([x, 0.25])).toBeUndefined();
  });
});

test("quality of a 3-4-5 triangle beside a rectangle", () => {
  expect(meshQuality(mesh([[0, 0, 4, 0, 0, 3], box(-1, 0, 0, 3)]))).toEqual({
    triangles: 1,
    curved: 0,
    quads: 1,
    area: 9,
    minAngle: expect.closeTo(36.8699, 4),
    maxAngle: 90,
    maxAspect: 3,
    minEdge: 1,
    maxEdge: 5,
  });
});

test("the contact checks agree with comparing every pair of triangles", () => {
  type Corner = readonly [number, number];
  const turn = (a: Corner, b: Corner, c: Corner): number =>
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
  const edges = (cell: Corner[]): Corner[][] => cell.map((corner, k) => [corner, cell[(k + 1) % 3]]);
  const separates = (cell: Corner[], other: Corner[]): boolean =>
    edges(cell).some(([a, b]) => other.every((c) => turn(a, b, c) * turn(cell[0], cell[1], cell[2]) <= 0));
  const isWithin = (a: Corner, b: Corner, c: Corner): boolean =>
    turn(a, b, c) === 0 && (a[0] - c[0]) * (b[0] - c[0]) + (a[1] - c[1]) * (b[1] - c[1]) < 0;
  const clash = (cell: Corner[], other: Corner[]): boolean =>
    (!separates(cell, other) && !separates(other, cell)) ||
    edges(cell).some(([a, b]) => other.some((c) => isWithin(a, b, c)));

  // Part of a grid, and a few triangles that may or may not fit in its gaps.
  const halves = grid(4).flatMap(([x, y]): Corner[][] => [
    [
      [x, y],
      [x + 1, y],
      [x + 1, y + 1],
    ],
    [
      [x, y],
      [x + 1, y + 1],
      [x, y + 1],
    ],
  ]);
  const corner = fc.noBias(fc.tuple(fc.nat(4), fc.nat(4)));
  const extra = fc
    .array(corner, { minLength: 3, maxLength: 3 })
    .filter(([a, b, c]) => [1, 2].includes(Math.abs(turn(a, b, c))));
  let accepted = 0;
  const property = fc.property(
    fc.subarray(halves),
    fc.array(extra, { minLength: 1, maxLength: 2 }),
    fc.boolean(),
    fc.constantFrom(...PLACEMENTS),
    (kept, added, apart, placement) => {
      const cells: Corner[][] = [...kept, ...added];
      const build = () =>
        mesh(
          moved(
            cells.map((cell) => cell.flat()),
            ...placement,
          ),
          apart,
        );
      if (cells.some((cell) => cells.some((other) => cell !== other && clash(cell, other))))
        expect(build).toThrow(/overlaps|nonmatching/);
      else accepted += Math.sign(build().count);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 1000 });
  expect(accepted).toBeGreaterThan(50);
});
