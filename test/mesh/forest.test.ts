import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { movingCircle } from "../../benchmarks/moving-circle.js";
import { commonRefinement, Mesh, Mesh3, Roots, Roots3, validateMesh } from "../../src/mesh/index.js";
import { randomMarks, randomMesh, randomRoots, randomSolidRoots, seeded } from "../support/meshes.js";

const cellsOf = (mesh) => Array.from({ length: mesh.cellCount }, (_, cell) => cell);
const holder = (mesh, other, cell) => mesh.locate(...other.point(cell, 0.3, 0.3, 0.3)).cell;
const total = (mesh, cells) => cells.reduce((sum, cell) => sum + mesh.area(cell), 0);
/** A grid on the square or cube from `low` to 1. */
const gridOf = (shape, low, n) =>
  shape === "quad" || shape === "triangle"
    ? Mesh.uniform(Roots.rectangle([low, low, 1, 1], n, n, shape))
    : Mesh3.uniform(Roots3.box([low, low, low, 1, 1, 1], n, n, n, shape));

/** The pairs of cells that have two points in common among their corners and the middles of their edges. */
function* touching(mesh) {
  const cellsAt = new Map();
  for (const cell of cellsOf(mesh)) {
    const { corners, edges, faces } = mesh.referenceCell(cell);
    const halves = (mesh.dimension === 2 ? faces : edges).flatMap(([a, b]) =>
      [0, 1, 2, 3, 4].map((k) => corners[a].map((own, axis) => own + (k / 4) * (corners[b][axis] - own))),
    );
    for (const point of new Set(halves.map((own) => String(mesh.point(cell, ...own).map((x) => x.toFixed(9))))))
      cellsAt.set(point, [...(cellsAt.get(point) ?? []), cell]);
  }
  const seen = new Set();
  for (const cells of cellsAt.values()) {
    for (const a of cells) {
      for (const b of cells.filter((other) => other > a)) {
        if (seen.has(a * mesh.cellCount + b)) yield [a, b];
        seen.add(a * mesh.cellCount + b);
      }
    }
  }
}

describe.each([
  { name: "triangles and quads", Forest: Mesh, children: 4, runs: 40, rootsOf: randomRoots },
  {
    name: "hexahedra",
    Forest: Mesh3,
    children: 8,
    runs: 3,
    rootsOf: (random) => randomSolidRoots(random, "hexahedron"),
  },
  {
    name: "tetrahedra",
    Forest: Mesh3,
    children: 8,
    runs: 3,
    rootsOf: (random) => randomSolidRoots(random, "tetrahedron"),
  },
])("a forest of $name in any orientation", ({ Forest, children, runs, rootsOf }) => {
  const forSeeds = (check, share = 1) => {
    fc.assert(
      fc.property(fc.nat(), (seed) => check(seeded(seed))),
      { seed: 1, numRuns: Math.ceil(share * runs), endOnFailure: true },
    );
  };

  test("stays valid as it adapts, and keeps its size and the old mesh", () => {
    forSeeds((random) => {
      let mesh = Forest.uniform(rootsOf(random));
      for (let round = 0; round < 24 / children; round++) {
        const before = mesh.splitFlags();
        const next = mesh.adapt(randomMarks(random, mesh)).mesh;
        expect(validateMesh(next)).toEqual([]);
        expect(total(next, cellsOf(next))).toBeCloseTo(1, 12);
        expect(mesh.splitFlags()).toEqual(before);
        mesh = next;
      }
    });
  });

  test("has levels that differ by one at most wherever cells share a piece of an edge", () => {
    forSeeds((random) => {
      let mesh = Forest.uniform(rootsOf(random));
      const cell = Math.floor(random() * mesh.cellCount);
      const place = mesh.point(cell, 0.3, 0.01, 0.01);
      for (let level = 0; level < 3; level++) {
        const found = mesh.locate(...place).cell;
        mesh = mesh.adapt(cellsOf(mesh).map((own) => Number(own === found))).mesh;
      }
      const gaps = Array.from(touching(mesh), ([a, b]) => Math.abs(mesh.level[a] - mesh.level[b]));
      expect([mesh.maxLevel, new Set(gaps)]).toEqual([3, new Set([0, 1])]);
    }, 0.5);
  });

  test("maps each old cell to the new cells that overlap it, and honours its mark", () => {
    forSeeds((random) => {
      const old = randomMesh(random, rootsOf(random));
      const marks = randomMarks(random, old);
      const { mesh, first, count, refined, coarsened } = old.adapt(marks);
      expect(mesh.cellCount - old.cellCount).toBe((children - 1) * (refined - coarsened));
      const isFaulty = (cell) => {
        const parts = Array.from({ length: count[cell] }, (_, k) => first[cell] + k);
        return (
          !parts.includes(holder(mesh, old, cell)) ||
          parts.some((part) => mesh.level[part] < old.level[cell] + marks[cell]) ||
          (count[cell] > 1 && Math.abs(total(mesh, parts) - old.area(cell)) > 5e-14)
        );
      };
      expect(cellsOf(old).filter(isFaulty)).toEqual([]);
    }, 0.5);
  });

  test("has a common refinement with another that refines both, and no coarser mesh does", () => {
    forSeeds((random) => {
      const roots = rootsOf(random);
      const [a, b] = [randomMesh(random, roots), randomMesh(random, roots, 16 / children)];
      const { mesh, inFirst, inSecond } = commonRefinement(a, b);
      expect(validateMesh(mesh)).toEqual([]);
      expect([...inFirst]).toEqual(cellsOf(mesh).map((cell) => holder(a, mesh, cell)));
      expect([...inSecond]).toEqual(cellsOf(mesh).map((cell) => holder(b, mesh, cell)));
      // Every cell is a cell of one of the two, so merging any family would lose that mesh.
      expect([...mesh.level]).toEqual(
        cellsOf(mesh).map((cell) => Math.max(a.level[inFirst[cell]], b.level[inSecond[cell]])),
      );
    });
  });

  test("locates the points of its cells, and is restored by its split flags", () => {
    forSeeds((random) => {
      const mesh = randomMesh(random, rootsOf(random));
      const [x, y, z] = [random(), random(), random()];
      for (const place of [
        [x, y, z],
        [1, y, z],
        [0, 1, z],
        [1, 1, 1],
      ]) {
        const { cell, ...found } = mesh.locate(...place);
        const point = Object.values(found);
        expect(Math.hypot(...mesh.point(cell, ...point).map((own, axis) => own - place[axis]))).toBeLessThan(1e-12);
        expect(Math.min(...point, ...point.map((own) => 1 - own))).toBeGreaterThanOrEqual(0);
      }
      expect(mesh.locate(1.000001, y, z)).toBeUndefined();
      expect(Forest.fromSplitFlags(mesh.roots, mesh.splitFlags()).level).toEqual(mesh.level);
    });
  });
});

describe.each(["triangle", "quad", "tetrahedron", "hexahedron"])("a forest on %s roots", (shape) => {
  test("merges a family only when all of it is offered", () => {
    const roots = gridOf(shape, 0, 1);
    const { mesh } = roots.adapt(cellsOf(roots).map((cell) => Number(cell === 0)));
    expect(mesh.adapt(cellsOf(mesh).map((cell) => (cell === 3 ? 0 : -1))).mesh).toBe(mesh);
    expect(mesh.adapt(cellsOf(mesh).map(() => -1)).mesh.cellCount).toBe(roots.cellCount);
  });

  test("goes 45 levels deep and back", () => {
    let mesh = gridOf(shape, -1, 2);
    const [place, size] = [[3e-15, 2e-15, 1e-15], mesh.area(0)];
    const marked = () => Object.assign(new Int8Array(mesh.cellCount), { [mesh.locate(...place).cell]: 1 });
    for (let level = 0; level < 45; level++) mesh = mesh.adapt(marked()).mesh;
    expect(mesh.maxLevel).toBe(45);
    expect(validateMesh(mesh)).toEqual([]);
    expect(mesh.area(mesh.locate(...place).cell) * 2 ** (45 * mesh.dimension)).toBe(size);
    expect(() => mesh.adapt(marked())).toThrow(/level 45/);
    expect(mesh.adapt(cellsOf(mesh).map(() => -45)).mesh.tree.count).toBe(mesh.roots.count);
  });

  test("refuses marks that do not fit", () => {
    const mesh = gridOf(shape, 0, 1);
    expect(() => mesh.adapt(Array(7).fill(1))).toThrow(/expected \d marks/);
    expect(() => mesh.adapt(cellsOf(mesh).map(() => Number.NaN))).toThrow(/whole number/);
  });

  test("fails the validator if a face joins the wrong cells", () => {
    const mesh = gridOf(shape, 0, 3);
    mesh.faces.right[mesh.faces.count - 1] = 0;
    expect(validateMesh(mesh).join()).toMatch(/do not meet/);
  });
});

test.each([
  ["circle", 8, [2182, 4871], [2191, 4888]],
  ["circle", 15, [288958, 643441], [289411, 644355]],
  ["sphere", 4, [904, 3120], [862, 2973]],
])("the moving %s at level %i has p4est's leaves and faces", (name, level, first, last) => {
  const start = gridOf(name === "circle" ? "quad" : "hexahedron", 0, 1).adaptTo(movingCircle(0, level)).mesh;
  const end = start.adaptTo(movingCircle(20, level)).mesh;
  expect([start.cellCount, start.faces.count]).toEqual(first);
  expect([end.cellCount, end.faces.count]).toEqual(last);
});
