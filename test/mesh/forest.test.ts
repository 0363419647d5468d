import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { movingCircle } from "../../benchmarks/moving-circle.js";
import { commonRefinement, Mesh, Roots, validateMesh } from "../../src/mesh/index.js";
import { randomMarks, randomMesh, randomRoots, seeded } from "../support/meshes.js";

const forSeeds = (check, numRuns = 40) => {
  fc.assert(
    fc.property(fc.nat(), (seed) => check(seeded(seed))),
    { seed: 1, numRuns },
  );
};
const cellsOf = (mesh) => Array.from({ length: mesh.cellCount }, (_, cell) => cell);
const holder = (mesh, other, cell) => mesh.locate(...other.point(cell, 0.3, 0.3)).cell;

describe("adapt", () => {
  test("keeps the mesh valid, its area, and the old mesh", () => {
    forSeeds((random) => {
      let mesh = Mesh.uniform(randomRoots(random));
      for (let round = 0; round < 6; round++) {
        const before = mesh.splitFlags();
        const next = mesh.adapt(randomMarks(random, mesh)).mesh;
        expect(validateMesh(next)).toEqual([]);
        expect(cellsOf(next).reduce((sum, cell) => sum + next.area(cell), 0)).toBeCloseTo(1, 12);
        expect(mesh.splitFlags()).toEqual(before);
        mesh = next;
      }
    });
  });

  test("maps each old cell to the new cells that overlap it, and honours its mark", () => {
    forSeeds((random) => {
      const old = randomMesh(random, randomRoots(random));
      const marks = randomMarks(random, old);
      const { mesh, first, count, refined, coarsened } = old.adapt(marks);
      expect(mesh.cellCount - old.cellCount).toBe(3 * (refined - coarsened));
      for (const cell of cellsOf(old)) {
        const parts = cellsOf(mesh).slice(first[cell], first[cell] + count[cell]);
        expect(parts).toContain(holder(mesh, old, cell));
        expect(Math.min(...parts.map((part) => mesh.level[part]))).toBeGreaterThanOrEqual(
          old.level[cell] + marks[cell],
        );
        if (count[cell] > 1)
          expect(parts.reduce((sum, part) => sum + mesh.area(part), 0)).toBeCloseTo(old.area(cell), 13);
      }
    }, 15);
  });

  test("merges a family only when all of it is offered", () => {
    const mesh = Mesh.uniform(Roots.rectangle([0, 0, 1, 1]), 1);
    expect(mesh.adapt([-1, -1, -1, 0]).mesh).toBe(mesh);
    expect(mesh.adapt([-1, -1, -1, -1]).mesh.cellCount).toBe(1);
  });

  test.each(["triangle", "quad"])("goes 45 levels deep into %s roots and back", (shape) => {
    let mesh = Mesh.uniform(Roots.rectangle([-1, -1, 1, 1], 2, 2, shape));
    const markAt = (x, y) => cellsOf(mesh).map((cell) => (cell === mesh.locate(x, y).cell ? 1 : 0));
    for (let level = 0; level < 45; level++) mesh = mesh.adapt(markAt(3e-15, 1e-15)).mesh;
    expect(mesh.maxLevel).toBe(45);
    expect(validateMesh(mesh)).toEqual([]);
    expect(mesh.area(mesh.locate(3e-15, 1e-15).cell) * 4 ** 45).toBe(shape === "quad" ? 1 : 0.5);
    expect(() => mesh.adapt(markAt(3e-15, 1e-15))).toThrow(/level 45/);
    expect(mesh.adapt(cellsOf(mesh).map(() => -45)).mesh.tree.count).toBe(mesh.roots.count);
  });

  test("refuses marks that do not fit", () => {
    const mesh = Mesh.uniform(Roots.rectangle([0, 0, 1, 1]));
    expect(() => mesh.adapt([1, 1])).toThrow(/expected 1 marks/);
    expect(() => mesh.adapt([Number.NaN])).toThrow(/whole number/);
  });
});

test("the common refinement refines both meshes, and no coarser mesh does", () => {
  forSeeds((random) => {
    const roots = randomRoots(random);
    const [a, b] = [randomMesh(random, roots), randomMesh(random, roots, 4)];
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

test("locate inverts point, and split flags restore a mesh", () => {
  forSeeds((random) => {
    const mesh = randomMesh(random, randomRoots(random));
    const [x, y] = [random(), random()];
    const { cell, xi, eta } = mesh.locate(x, y);
    const [foundX, foundY] = mesh.point(cell, xi, eta);
    expect(Math.hypot(foundX - x, foundY - y)).toBeLessThan(1e-12);
    expect(Math.min(xi, eta, 1 - xi, 1 - eta)).toBeGreaterThanOrEqual(0);
    expect(mesh.locate(1.01, y)).toBeUndefined();
    expect(Mesh.fromSplitFlags(mesh.roots, mesh.splitFlags()).mapping.terms).toEqual(mesh.mapping.terms);
  });
});

test("the validator notices a face that joins the wrong cells", () => {
  const mesh = Mesh.uniform(Roots.rectangle([0, 0, 1, 1]), 2);
  mesh.faces.right[mesh.faces.count - 1] = 0;
  expect(validateMesh(mesh).join()).toMatch(/do not meet/);
});

test.each([
  [8, [2182, 4871], [2191, 4888]],
  [15, [288958, 643441], [289411, 644355]],
])("the moving circle at level %i has p4est's leaves and faces", (level, first, last) => {
  const start = Mesh.uniform(Roots.rectangle([0, 0, 1, 1])).adaptTo(movingCircle(0, level)).mesh;
  const end = start.adaptTo(movingCircle(20, level)).mesh;
  expect([start.cellCount, start.faces.count]).toEqual(first);
  expect([end.cellCount, end.faces.count]).toEqual(last);
});
