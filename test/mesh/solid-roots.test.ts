import { describe, expect, test } from "vitest";
import { BoxTree } from "../../src/mesh/box-tree.js";
import { Roots3 } from "../../src/mesh/index.js";
import { joinParts } from "../../src/mesh/join-parts.js";
import { randomSolidRoots, seeded } from "../support/meshes.js";

type Cell = number[][];

const points = (text: string): Cell => text.split(" ").map((word) => Array.from(word, Number));
const box = (...ends: number[]): Cell =>
  points("000 100 110 010 001 101 111 011").map((corner) => corner.map((end, axis) => ends[3 * end + axis]));
const cube = (x: number, y: number, z: number): Cell => box(x, y, z, x + 1, y + 1, z + 1);
const grid = (n: number): Cell[] =>
  Array.from({ length: n ** 3 }, (_, k) => cube(k % n, Math.floor(k / n) % n, Math.floor(k / n / n)));
const kuhn = (cell: Cell): Cell[] => points("0126 0156 0326 0376 0456 0476").map((path) => path.map((k) => cell[k]));
const UNIT = cube(0, 0, 0);
const PLACEMENTS = [
  [1, 0, 0],
  [1e-6, 0.7, 0],
  [1e6, 2.1, 1e3],
];

/** Turned about two axes, shifted and scaled. */
function moved([x, y, z]: number[], [scale, angle, shift]: number[]): number[] {
  const [c, s] = [Math.cos(angle), Math.sin(angle)];
  const across = s * x + c * y;
  return [c * x - s * y, c * across - s * z, s * across + c * z].map((own) => scale * (own + shift));
}

/** Equal points become one vertex unless `apart`. */
function mesh(cells: Cell[], placement = PLACEMENTS[0], apart = false): Roots3 {
  const vertices: Cell = [];
  const indices = cells.map((cell) =>
    cell.map((point) => {
      const known = apart ? -1 : vertices.map(String).indexOf(String(point));
      return known >= 0 ? known : vertices.push(point) - 1;
    }),
  );
  return Roots3.fromCells(
    vertices.map((vertex) => moved(vertex, placement)),
    indices,
  );
}

/** The top is turned by half a turn and squeezed unevenly, so that every corner is sound and a section between is inside out. */
const FOLDED = UNIT.map(([x, y, z]) => (z ? [-x, -3 * y, 1] : [x, y, 0]));
const warped = (cell: Cell): Cell => cell.map(([x, y, z]) => [x, y, z + 0.1 * x * y]);

describe("checks", () => {
  // biome-ignore format: one case a row
  test.each<[string, Cell[], RegExp]>([
    ["a flat tetrahedron", [points("000 100 010 330")], /cell 0 is flat/],
    ["a tetrahedron on a line", [points("000 111 222 555")], /cell 0 is flat/],
    ["a prism written as a hexahedron", [points("000 100 010 010 001 101 011 011")], /cell 0 is flat/],
    ["corners in the order of their coordinates", [points("000 100 010 110 001 101 011 111")], /cell 0 .*VTK's order/],
    ["a corner pushed in", [UNIT.with(6, [0.4, 0.4, 0.4])], /cell 0 is turned inside out/],
    ["a fold between sound corners", [FOLDED], /cell 0 .* folds over/],
    ["mixed shapes", [UNIT, points("200 300 210 201")], /cell 0 is a hexahedron and cell 1 is a tetrahedron/],
    ["a cell given twice", [UNIT, UNIT], /cell 0 overlaps cell 1/],
    ["a face of three cells", [cube(0, 0, -1), UNIT, box(0, 0, 0, 1, 1, 2)], /cell 1 overlaps cell 2/],
    ["a cross", [box(-9, 0, -1, 3, 1, 1), box(0, -9, -2, 1, 3, 5)], /cell 0 overlaps cell 1/],
    ["a cross of one height", [box(-9, 0, 0, 3, 1, 1), box(0, -9, 0, 1, 3, 1)], /cell 0 overlaps cell 1/],
    ["a cell within an inner cell", [...grid(3), box(1.2, 1.2, 1.2, 1.4, 1.4, 1.4)], /cell 13 overlaps cell 27/],
    ["a cell on inner vertices", [...grid(4), box(1, 1, 1, 3, 3, 3)], /overlaps cell 64/],
    ["a tip through a face", [points("000 900 090 009"), [[1, 2, 0.1], [0, 0, -5], [1, 0, -5], [0, 1, -5]]], /cell 0 overlaps cell 1/],
    ["a hanging face", [box(0, 0, 0, 2, 2, 2), cube(2, 0, 0), cube(2, 1, 0)], /nonmatching.*cell 1.*cell 0/],
    ["a hanging face that is warped", [box(0, 0, 0, 2, 2, 2), cube(0, 0, 2)].map(warped), /nonmatching/],
    ["beams that lie across each other", [box(-9, 0, 0, 3, 1, 1), box(0, -9, 1, 1, 3, 2)], /nonmatching/],
    ["diagonals that cross", [...kuhn(UNIT), ...kuhn(box(1, 1, 0, 2, 0, 1))], /nonmatching/],
  ])("refuses %s in any units", (_, cells, message) => {
    for (const placement of PLACEMENTS) expect(() => mesh(cells, placement)).toThrow(message);
  });

  // biome-ignore format: one case a row
  test.each<[string, Cell[], number]>([
    ["plates and needles", [box(0, 0, 0, 1, 1e-5, 1e-5), box(0, 1e-5, 0, 1, 1, 1e-5), box(0, 0, 1e-5, 1, 1e-5, 1)], 1],
    ["a chequerboard", grid(3).filter((_, k) => k % 2 === 0), 14],
    ["an island in a cavity", [...grid(3).toSpliced(13, 1), box(1.2, 1.2, 1.2, 1.4, 1.4, 1.4)].flatMap(kuhn), 2],
    ["warped faces round a notch", grid(2).slice(1).map(warped), 1],
    ["a twist of a third of a turn", [UNIT.map(([x, y, z]) => (z ? [-0.5 * x - 0.87 * y, 0.87 * x - 0.5 * y, 1] : [x, y, 0]))], 1],
  ])("accepts %s in any units", (_, cells, parts) => {
    for (const placement of PLACEMENTS) {
      const roots = mesh(cells, placement);
      expect([roots.components().count, roots.warnings]).toEqual([parts, []]);
    }
  });

  test("refuses bad arrays", () => {
    expect(() => Roots3.fromCells(UNIT, [])).toThrow(/no cells/);
    expect(() => Roots3.fromCells(UNIT, [[0, 1, 3, 8]])).toThrow(/cell 0 names vertex 8.*from 0/);
    expect(() => Roots3.fromCells(UNIT, [[0, 1, 3, 4, -1, -1, -1, -1]])).toThrow(/vertex -1/);
    expect(() => Roots3.fromCells(UNIT, [[0, 1, 2, 3, 4]])).toThrow(/4 or 8 corners, not 5.*pyramids/);
    expect(() => Roots3.fromCells(UNIT.with(2, [0, 1]), [[0, 1, 3, 4]])).toThrow(/vertex 2 needs three/);
    expect(() => mesh([UNIT.with(2, [1, Number.NaN, 0])])).toThrow(/cell 0.*finite/);
    expect(() => Roots3.box([0, 0, 1, 1])).toThrow(/six numbers/);
    expect(() => Roots3.box([0, 0, 0, 1, 1, 1], 2, 0.5)).toThrow(/whole numbers/);
    expect(() => Roots3.box([0, 0, 0, 1, 1, 1], 1, 1, 1, "quad")).toThrow(/"tetrahedron" or "hexahedron"/);
    expect(() => Roots3.box([0, 0, 0, 1, 1, 0])).toThrow(/flat/);
    expect(() => Roots3.box([0, 0, 0, 1, 1, 1], 1000)).toThrow(/the limit is/);
  });

  test("warns of slits and hairline gaps, and can join parts", () => {
    const slit = mesh([UNIT, cube(1, 0, 0)], PLACEMENTS[0], true);
    expect(slit.warnings).toEqual([expect.stringMatching(/around \(1, 0.5, 0.5\).*slit/)]);
    expect(joinParts(mesh(grid(2).flatMap(kuhn), PLACEMENTS[1], true))?.roots.boundarySides()).toHaveLength(48);
    expect(mesh([UNIT, cube(1.00001, 0, 0)]).warnings).toEqual([expect.stringMatching(/misses cell . by 0.000010/)]);
  });
});

test.each(["hexahedron", "tetrahedron"])("a %s is found from any point of it, on its faces too", (shape) => {
  const random = seeded(3);
  const roots = randomSolidRoots(random, shape, { n: 4, shake: 0.45 });
  for (let root = 0; root < roots.count; root += 3) {
    const inner = [0, 1, 2].map(() => 0.01 + 0.3 * random());
    expect(roots.find(roots.map(root).point(inner))).toEqual({ root, point: inner.map((x) => expect.closeTo(x, 12)) });
    expect(roots.find(roots.map(root).point(inner.with(root % 2, 0)))).toBeDefined();
  }
  for (const x of [1.000001, -1, Number.NaN, Infinity]) expect(roots.find([x, 0.5, 0.5])).toBeUndefined();
});

test("the tree of boxes finds what a scan does, among equal boxes too", () => {
  const random = seeded(5);
  const boxes = Array.from({ length: 300 }, (_, k) => {
    const low = [0, 1, 2].map(() => (k < 20 ? 0.5 : random() ** 4));
    return [...low, ...low.map((own) => own + (k < 20 ? 0.1 : 0.2 * random()))];
  });
  const tree = new BoxTree(3, Float64Array.from(boxes.flat()));
  for (const own of boxes) {
    const meets = (k: number) =>
      [0, 1, 2].every((axis) => boxes[k][axis] <= own[3 + axis] && own[axis] <= boxes[k][3 + axis]);
    expect(String(tree.search(own.slice(0, 3), own.slice(3)))).toBe(String([...boxes.keys()].filter(meets)));
  }
});
