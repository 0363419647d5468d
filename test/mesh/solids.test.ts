// The shapes of a solid, against vector algebra written out here.
import { describe, expect, test } from "vitest";
import type { Coordinates } from "../../src/mesh/reference-cell.js";
import { QUAD, SHAPES, TRIANGLE } from "../../src/mesh/shapes.js";
import { SOLID } from "../../src/mesh/solid-shapes.js";
import { CUBE, SIMPLEX } from "../../src/mesh/topology.js";

type Points = readonly Coordinates[];

const minus = (a: Coordinates, b: Coordinates): number[] => a.map((x, axis) => x - b[axis]);
const dot = (a: Coordinates, b: Coordinates): number => a.reduce((sum, x, axis) => sum + x * b[axis], 0);
const cross = (a: Coordinates, b: Coordinates): number[] =>
  [0, 1, 2].map((i) => a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]);
const mean = (points: Points): number[] =>
  points[0].map((_, axis) => points.reduce((sum, point) => sum + point[axis], 0) / points.length);
const distance = (a: Coordinates, b: Coordinates): number => Math.hypot(...minus(a, b));
const asSet = (points: Points): string => points.map(String).sort().join(" ");

/** Spread evenly through a box a little larger than the unit cube, and on no plane of either lattice. */
const SAMPLES = Array.from({ length: 2000 }, (_, i) =>
  [2, 3, 5].map((prime) => 1.2 * (((i + 1) * Math.sqrt(prime)) % 1) - 0.1),
);
/** No symmetry of a triangle or a square leaves it in place. */
const ON_FACE = [0.15, 0.35];

describe.each([
  { cell: SOLID.shapes[CUBE], volume: 1, symmetries: 48, faceSymmetries: 8, innerFaces: 12 },
  { cell: SOLID.shapes[SIMPLEX], volume: 1 / 6, symmetries: 24, faceSymmetries: 6, innerFaces: 8 },
])("a $cell.name", ({ cell, volume, symmetries, faceSymmetries, innerFaces }) => {
  const { corners, faces } = cell;
  const faceCell = SHAPES[faces[0].length === 4 ? QUAD : TRIANGLE];
  const lattice = [...corners, ...cell.midpoints.map((among) => mean(among.map((k) => corners[k])))];
  const children = cell.children.map((own) => own.map((k) => lattice[k]));
  const faceOf = (solid: Points, face: number): Points => faces[face].map((k) => solid[k]);
  /** Outward, and as long as the parallelogram of two of the face's edges is large. */
  const normalOf = (solid: Points, face: number): number[] => {
    const [a, b, c] = faceOf(solid, face);
    const normal = cross(minus(b, a), minus(c, b));
    return normal.map((x) => x * Math.sign(dot(normal, minus(a, mean(solid)))));
  };
  const holds = (solid: Points, point: Coordinates): boolean =>
    faces.every((own, face) => dot(normalOf(solid, face), minus(point, solid[own[0]])) < 0);
  const orientationsTo = (target: Coordinates, child: number, face: number): number[] =>
    [...faceCell.orientations.keys()].filter(
      (turn) => distance(cell.childMaps[child].apply(cell.facePoint(face, ON_FACE, turn)), target) < 1e-14,
    );

  test("knows its dimension, volume and inside", () => {
    expect(cell).toMatchObject({ dimension: 3, volume, centre: mean(corners) });
    expect(SAMPLES.filter((point) => cell.excess(point) <= 0 !== holds(corners, point))).toEqual([]);
  });

  test("is tiled by eight children of equal volume", () => {
    for (const [k, map] of cell.childMaps.entries()) {
      const [a, b, c] = map.columns;
      expect(Math.abs(dot(a, cross(b, c)))).toBe(1 / 8);
      expect(corners.map((corner) => map.apply(corner))).toEqual(children[k]);
      expect(children[k].map((corner) => String(cell.inverseChildMaps[k].apply(corner)))).toEqual(corners.map(String));
    }
    for (const point of SAMPLES) {
      const holders = [...children.keys()].filter((k) => holds(children[k], point));
      expect(holders).toEqual(holds(corners, point) ? [cell.childAt(point)] : []);
    }
  });

  test("maps the face cell onto each face, and has its outward normal", () => {
    for (const face of faces.keys()) {
      expect(faceCell.corners.map((corner) => cell.facePoint(face, corner))).toEqual(faceOf(corners, face));
      expect(distance(cell.faceNormal(face), normalOf(corners, face))).toBe(0);
    }
  });

  test("pairs the children that share a face, and they meet in exactly one orientation", () => {
    const sides = children.flatMap((solid, child) =>
      faces.map((_, face) => ({ child, face, points: asSet(faceOf(solid, face)) })),
    );
    for (const { child, face, points } of sides) {
      const other = sides.find((side) => side.child !== child && side.points === points);
      expect(cell.siblings[child][face]).toEqual(other && { child: other.child, face: other.face });
      if (!other) continue;
      const point = cell.childMaps[child].apply(cell.facePoint(face, ON_FACE));
      expect(orientationsTo(point, other.child, other.face)).toHaveLength(1);
    }
    expect(cell.siblings.flat().filter(Boolean)).toHaveLength(2 * innerFaces);
  });

  test("covers each quarter of a face with one child's face, as a hanging face needs", () => {
    for (const [parentFace, subfaces] of cell.subfaces.entries()) {
      const own = faceOf(corners, parentFace);
      const points = [...own, ...faceCell.midpoints.map((among) => mean(among.map((k) => own[k])))];
      expect(subfaces.map(({ child, face }) => asSet(faceOf(children[child], face)))).toEqual(
        faceCell.children.map((quarter) => asSet(quarter.map((k) => points[k]))),
      );
      for (const [subface, { child, face }] of subfaces.entries())
        expect(orientationsTo(cell.facePoint(parentFace, ON_FACE, 0, 1 + subface), child, face)).toHaveLength(1);
    }
    expect(cell.subfaces).toHaveLength(faces.length);
  });

  test("has the symmetries of its regular form, the identity first", () => {
    const images = cell.orientations.map((map) => corners.map((corner) => map.apply(corner)));
    expect(images[0]).toEqual(corners);
    expect(new Set(images.map(asSet))).toEqual(new Set([asSet(corners)]));
    expect(new Set(images.map(String)).size).toBe(symmetries);
    expect(faceCell.orientations).toHaveLength(faceSymmetries);
  });

  test("weighs its corners so as to reproduce affine functions", () => {
    const affine = (point: Coordinates): number => 1 + dot(point, [2, -3, 5]);
    for (const point of SAMPLES.slice(0, 20))
      expect(dot(cell.cornerWeights(point), corners.map(affine))).toBeCloseTo(affine(point), 12);
    for (const [k, corner] of corners.entries())
      expect(cell.cornerWeights(corner)).toEqual(corners.map((_, other) => (other === k ? 1 : 0)));
  });
});

test("the descendants of a tetrahedron have three shapes, as Bey proved", () => {
  const { corners, childMaps } = SOLID.shapes[SIMPLEX];
  const root = [
    [0, 0, 0],
    [7, 0, 0],
    [2, 5, 0],
    [1, 3, 11],
  ];
  const place = (point: Coordinates): number[] =>
    [0, 1, 2].map((axis) =>
      dot(
        point,
        root.slice(1).map((p) => p[axis]),
      ),
    );
  let solids: Points[] = [corners];
  for (let level = 0; level < 3; level++)
    solids = childMaps.flatMap((map) => solids.map((solid) => solid.map((corner) => map.apply(corner))));
  const edgesOf = (solid: Points): string =>
    String(solid.flatMap((a) => solid.map((b) => dot(minus(a, b), minus(a, b)))).sort());
  expect(new Set(solids.map((solid) => edgesOf(solid.map(place)))).size).toBe(3);
});
