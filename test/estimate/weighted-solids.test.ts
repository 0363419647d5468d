// What the bound takes as proved of curved and twisted solids, against samples of their maps.

import { Matrix, SingularValueDecomposition } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { Heap } from "../../src/base/heap.js";
import { WeightedCells } from "../../src/bound/weighted-cells.js";
import { readGmsh } from "../../src/formats/gmsh/index.js";
import { Mesh3, Roots3 } from "../../src/mesh/index.js";
import { collapse, grid } from "../../src/space/quadrature.js";
import { Space } from "../../src/space/space.js";
import { Tables } from "../../src/space/tables.js";
import { withNodesMoved } from "../formats/gmsh-solids.js";

const warp = ([x, y, z]) => [
  x + 0.2 * y * y * z + 0.1 * x * x,
  y + 0.15 * x ** 3 * z,
  z * (1 + 0.4 * x) - 0.2 * y ** 3,
];
// biome-ignore format: a hexahedron with no flat face
const TWISTED = [[0, 0, 0], [1.1, 0, 0.1], [1.5, 1.4, -0.2], [0, 1, 0], [0.1, 0, 1], [1, 0.1, 1.3], [1, 1, 1], [-0.2, 1.1, 0.9]];
const ROOTS = {
  "a twisted hexahedron": () => Roots3.fromCells(TWISTED, [[0, 1, 2, 3, 4, 5, 6, 7]]),
  "a curved hexahedron": () => readGmsh(withNodesMoved("cube-4", warp)).roots,
  "curved tetrahedra": () => readGmsh(withNodesMoved("cube-5-tetrahedra", warp)).roots,
};
const THIRDS = [0, 1 / 3, 2 / 3, 1];
const SLACK = 1 + 1e-9;

/** No polynomial with k coefficients is nearer to the k + 1 evenly spaced values than their last difference over 2ᵏ. */
function leastDistance(valuesAt, k) {
  let rows = Array.from({ length: k + 1 }, (_, i) => valuesAt(i / k));
  while (rows.length > 1) rows = rows.slice(1).map((row, i) => row.map((own, axis) => (own - rows[i][axis]) / 2));
  return Math.hypot(...rows[0]) - 1e-13;
}

describe.each(Object.keys(ROOTS))("on %s", (name) => {
  const roots = ROOTS[name]();
  const once = Mesh3.uniform(roots).adapt(Int8Array.from(roots.shape, (_, root) => root === 0)).mesh;
  const { mesh } = once.adapt(Int8Array.from(once.level, (_, cell) => cell === 6));
  const scope = new Heap(3).scope();
  const space = new Space(scope, new Tables(scope, roots, 1, 6), mesh);
  const [weighted, shape] = [WeightedCells.of(space), roots.referenceCell(0)];
  const inCell = (point) => (shape.isSimplex ? collapse(point) : point);
  const cells = [...mesh.level.keys()].filter((cell) => weighted.has(cell));
  const axes = [0, 1, 2];

  test("the density and the stretches hold, and are of the right size", () => {
    for (const cell of cells) {
      const [map, range] = [space.mapping.of(cell), weighted.range(cell)];
      let [least, most, stretch, lifting] = [Infinity, 0, 0, 0];
      for (const point of grid([THIRDS, THIRDS, THIRDS]).map(inCell)) {
        const jacobian = new Matrix(axes.map((axis) => axes.map((along) => map.derivative(axis, along, point))));
        const [greatest, middle, smallest] = new SingularValueDecomposition(jacobian).diagonal;
        const density = greatest * middle * smallest;
        const images = shape.corners.map((corner) => jacobian.mmul(Matrix.columnVector(corner)));
        const diameter = Math.max(...images.flatMap((a) => images.map((b) => Matrix.sub(a, b).norm())));
        [least, most] = [Math.min(least, density), Math.max(most, density)];
        stretch = Math.max(stretch, (shape.isSimplex ? diameter : greatest) ** 2 / density);
        lifting = Math.max(lifting, density / smallest ** 2);
      }
      const ratios = [
        least / range.leastDensity,
        range.mostDensity / most,
        range.stretch / stretch,
        range.lifting / lifting,
      ];
      expect(Math.min(...ratios) * SLACK).toBeGreaterThan(1);
      expect(Math.max(...ratios)).toBeLessThan(shape.isSimplex ? 30 : 4);
      const middle = weighted.middleDensity(cell);
      expect(weighted.densityError(cell, 1) * SLACK).toBeGreaterThan(Math.max(most - middle, middle - least));
    }
  });

  test("along the lines of the rule, each function is as near to polynomials as is claimed", () => {
    const errors = weighted.errors();
    for (const cell of cells) {
      const map = space.mapping.of(cell);
      const functions = [
        (point) => [map.determinant(point)],
        ...axes.map((along) => (point) => axes.map((axis) => map.derivative(axis, along, point))),
        ...axes.map((along) => (point) => axes.map((axis) => map.cofactor(axis, 2 - along, point))),
      ];
      for (const [which, axis, k] of grid([[...functions.keys()], axes, [1, 2, 3]])) {
        const found = leastDistance((s) => functions[which](inCell([0.9, 0.1, 0.2].with(axis, s))), k);
        expect(errors[((cell * 7 + which) * 3 + axis) * 8 + k - 1]).toBeGreaterThanOrEqual(found);
        if (which === 0) expect(weighted.densityError(cell, k)).toBeGreaterThanOrEqual(found);
      }
    }
  });

  test("so is the density of each face, and its range holds", () => {
    for (let face = 0; face < space.faceCount; face++) {
      if (!weighted.has(space.leftCell[face])) continue;
      const [map, local] = [space.mapping.of(space.leftCell[face]), mesh.topology.faceOfSide(mesh.faces.left[face])];
      const densityAt = (onSquare) => {
        const point = shape.facePoint(local, inCell(onSquare));
        const [s, t] = shape.faceMaps[local].columns.map((tangent) =>
          axes.map((axis) => tangent.reduce((sum, own, along) => sum + own * map.derivative(axis, along, point), 0)),
        );
        const spanned = axes.map((i) => s[i] * t[(i + 1) % 3] - t[i] * s[(i + 1) % 3]);
        return shape.faceCell.volume * Math.hypot(...spanned);
      };
      for (const [axis, k] of grid([
        [0, 1],
        [1, 2, 3],
      ]))
        expect(weighted.faceError(face, k)).toBeGreaterThanOrEqual(
          leastDistance((s) => [densityAt([0.1, 0.1].with(axis, s))], k),
        );
      if (face >= space.boundaryCount) continue;
      const { low, most } = weighted.faceRange(face, 1);
      const shares = grid([THIRDS, THIRDS]).map((point) => densityAt(point) / space.faceAreas[face]);
      expect(Math.min(Math.min(...shares) / low, most / Math.max(...shares)) * SLACK).toBeGreaterThan(1);
      expect((most / low) * (Math.min(...shares) / Math.max(...shares))).toBeLessThan(1.5);
    }
  });
});
