import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../src/base/errors.js";
import { readGmsh } from "../../src/formats/gmsh/index.js";
import type { Roots3 } from "../../src/mesh/solid-roots.js";
import { damagedFiles } from "./gmsh-damage.js";
import { solidFile, solidMesh, withNodesMoved } from "./gmsh-solids.js";

const sum = (values: Iterable<number>): number => [...values].reduce((total, own) => total + own, 0);
const volumeOf = (roots: Roots3, cells: Iterable<number> = roots.shape.keys()): number =>
  sum(Array.from(cells, (root) => roots.volume(root)));

describe("a quarter of a pipe that Gmsh meshed", () => {
  const [chord, height] = [2 * Math.sin(Math.PI / 8), 1 - Math.cos(Math.PI / 8)];
  const straight = (3 * Math.SQRT2) / 2;

  test.each([
    ["22", 4, 4],
    ["41", 4, 4],
    ["incomplete", 4, 4],
    ["22-tetrahedra", 24, 8],
    ["41-tetrahedra", 24, 8],
  ])("has its groups and the volume of its parabolic walls: %s", (name, cells, faces) => {
    const { roots, regions, boundaries, warnings } = solidMesh(`pipe-${name}`);
    expect([roots.dimension, roots.count, warnings]).toEqual([3, cells, [expect.stringMatching(/as meshed/)]]);
    expect(volumeOf(roots)).toBeCloseTo(straight + 4 * chord * height, 7);
    expect([...regions.keys(), ...boundaries.keys()]).toEqual(["lower", "upper", "all", "bore", "skin", "7"]);
    expect(volumeOf(roots, regions.get("upper")) / volumeOf(roots, regions.get("all"))).toBeCloseTo(0.5, 7);
    expect(
      roots
        .boundingBox()
        .slice(3, 5)
        .every((most) => most >= 2 && most < 2.02),
    ).toBe(true);
    for (const [name, radius] of [["bore", 1] as const, ["skin", 2] as const]) {
      const vertices = [...boundaries.get(name)].flatMap((side) => roots.verticesOfSide(side));
      expect(boundaries.get(name)).toHaveLength(faces);
      for (const vertex of vertices) expect(Math.hypot(...roots.vertex(vertex).slice(0, 2))).toBeCloseTo(radius, 12);
    }
  });

  test("is a prism at order 1", () => {
    const { roots, warnings } = solidMesh("pipe-straight");
    expect([volumeOf(roots), roots.bends, warnings]).toEqual([expect.closeTo(straight, 7), undefined, []]);
  });
});

describe("cells of high order", () => {
  const warp = ([x, y, z]: readonly number[]): number[] => [
    x + 0.1 * y * y * z * z + 0.05 * x * y * z,
    y + 0.1 * x ** 3 * z,
    z - 0.1 * x * y ** 3 + 0.05 * z * z,
  ];

  test.each(["cube-4", "cube-5-tetrahedra"])("are straight as Gmsh writes them: %s", (name) => {
    expect(solidMesh(name).roots.bends).toBeUndefined();
  });

  test.each([
    ["cube-4", 1],
    ["cube-4", -1],
    ["cube-5-tetrahedra", 1],
    ["cube-5-tetrahedra", -1],
  ])("follow a polynomial that moves their nodes: %s, times %i", (name, sign) => {
    const moved = (point: readonly number[]): number[] => warp(point).map((own) => sign * own);
    const [before, { roots }] = [solidMesh(name).roots, readGmsh<Roots3>(withNodesMoved(name, moved))];
    for (let root = 0; root < roots.count; root++) {
      const point = [0.13, 0.21, 0.47];
      const weights = roots.referenceCell(root).cornerWeights(point);
      const origin = [0, 1, 2].map((axis) =>
        sum(weights.map((weight, k) => weight * before.vertex(roots.cornersOf(root)[k])[axis])),
      );
      expect(roots.map(root).point(point)).toEqual(moved(origin).map((own) => expect.closeTo(own, 10)));
    }
  });
});

test("the curved cells of a ball meet in whole faces, and fill it nearly", () => {
  const { roots } = solidMesh("ball");
  expect(volumeOf(roots) / ((4 * Math.PI) / 3)).toBeCloseTo(1, 1);
  const { topology } = roots;
  const at = (side: number, orientation: number): number[] =>
    roots
      .map(topology.cellOfSide(side))
      .point(roots.referenceCell(0).facePoint(topology.faceOfSide(side), [0.2, 0.3], orientation));
  for (const side of [...roots.shape.keys()].flatMap((root) => roots.sidesOf(root))) {
    if (roots.neighbours[side] < 0) continue;
    expect(at(roots.neighbours[side], roots.orientations[side])).toEqual(
      at(side, 0).map((own) => expect.closeTo(own, 14)),
    );
  }
});

test("a curved cell is sound although the straight one through its corners would fold", () => {
  const sheared = ([x, y, z]: readonly number[]): number[] => [x + (y + 2 * x * x) ** 2 / 4, y + 2 * x * x, z];
  expect(readGmsh<Roots3>(withNodesMoved("cube-4", sheared)).roots.volume(0)).toBeCloseTo(1, 9);
});

const isCentre = (point: readonly number[]): boolean => point.every((own) => Math.abs(own - 0.5) < 1e-6);
const MIXED = solidFile("cube-4")
  .toString()
  .replace(/(\$Elements\n)1\n/, "$12\n9 4 0 1 2 3 5\n");

// biome-ignore format: one case a row
test.each<[string, string | Buffer, RegExp]>([
  ["prisms", solidFile("cube-prisms"), /has prisms.*leave Recombine out of Extrude.*Mesh.SubdivisionAlgorithm = 2/],
  ["pyramids", solidFile("cube-pyramids"), /has pyramids.*Mesh.SubdivisionAlgorithm = 2/],
  ["two shapes", MIXED, /both tetrahedra and hexahedra.*Mesh.SubdivisionAlgorithm = 2/],
  ["the skin of a solid", solidFile("ball-skin"), /only surfaces.*gmsh -3.*Physical Volume/],
  [
    "a cell that is tangled only inside",
    withNodesMoved("cube-4", (point) => (isCentre(point) ? [0.95, 0.5, 0.5] : point.with(2, point[2] + 0.01 * point[0] ** 2))),
    /element 1 at \(0.5, 0.5, 0.505\) is inverted.*-optimize_ho/,
  ],
])("refuses %s", (_, file, message) => {
  expect(() => readGmsh(file)).toThrow(message);
});

test("a damaged solid is sound or refused", () => {
  let loaded = 0;
  for (const bytes of fc.sample(damagedFiles("fixtures/gmsh/solid"), { seed: 1, numRuns: 150 })) {
    try {
      const { roots } = readGmsh(bytes);
      expect(roots.shape.every((_, root) => roots.content(root) > 0)).toBe(true);
      loaded++;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  expect(loaded).toBeGreaterThan(5);
});
