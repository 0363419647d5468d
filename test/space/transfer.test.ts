import { describe, expect, test } from "vitest";
import { Field, transfer } from "../../src/index.js";
import { commonRefinement, Mesh, Roots } from "../../src/mesh/index.js";
import { mergingLoss } from "../../src/space/transfer.js";
import { randomMarks, randomMesh, randomRoots, seeded } from "../support/meshes.js";
import { integrate, meshPoints, roughField, valueAt } from "../support/plain.js";

describe.each([1, 2, 3, 4, 5, 6])("degree %i on triangles and general quads", (degree) => {
  const random = seeded(100 + degree);
  const roots = randomRoots(random, { n: 2, shake: 0.6 });
  const mesh = randomMesh(random, roots, 2);
  const field = roughField(random, mesh, degree);
  const coarse = Mesh.uniform(roots);

  test("refining keeps the function", () => {
    const finer = commonRefinement(mesh, randomMesh(random, roots, 2)).mesh;
    expect(finer.cellCount).toBeGreaterThan(mesh.cellCount);
    for (const kind of ["projection", "interpolation"]) {
      const carried = transfer(field, finer, kind);
      for (const p of meshPoints(finer, 1)) expect(valueAt(carried, p)).toBeCloseTo(field.at(p.x, p.y), 10);
    }
  });

  test("a sequence of changes keeps the integral", () => {
    const integral = integrate(mesh, (p) => valueAt(field, p), (degree + 3) >> 1);
    let carried = field;
    for (let round = 0; round < 6; round++) {
      carried = transfer(carried, carried.mesh.adapt(randomMarks(random, carried.mesh)).mesh);
      expect(carried.integral()).toBeCloseTo(integral, 12);
    }
    expect(transfer(carried, coarse).integral()).toBeCloseTo(integral, 12);
  });

  test("what merging loses is orthogonal to the coarse polynomials", () => {
    const children = roughField(random, Mesh.uniform(roots, 1), degree);
    const [merged, probe] = [transfer(children, coarse), roughField(random, coarse, degree)];
    const product = integrate(
      children.mesh,
      (p) => (valueAt(children, p) - merged.at(p.x, p.y)) * probe.at(p.x, p.y),
      degree + 1,
    );
    expect(product).toBeCloseTo(0, 12);
    const loss = integrate(
      children.mesh,
      (p) => (p.cell < 4 ? (valueAt(children, p) - merged.at(p.x, p.y)) ** 2 : 0),
      degree + 1,
    );
    expect(mergingLoss(children, 0) / loss).toBeCloseTo(1, 10);
  });

  test("interpolation keeps a polynomial", () => {
    const polynomial = (x, y) => (0.3 + x - 2 * y) ** degree;
    const merged = transfer(Field.project(mesh, degree, polynomial), coarse, "interpolation");
    for (const p of meshPoints(coarse, 2)) expect(valueAt(merged, p)).toBeCloseTo(polynomial(p.x, p.y), 10);
  });
});

test("interpolation takes the values at the nodes, and the mean where cells disagree", () => {
  const roots = Roots.rectangle([0, 0, 1, 1]);
  const steps = Field.project(Mesh.uniform(roots, 1), 2, (x, y) => (x > 0.5 ? 1 : 0) + (y > 0.5 ? 4 : 0));
  const merged = transfer(steps, Mesh.uniform(roots), "interpolation");
  for (const x of [0, 0.5, 1]) for (const y of [0, 0.5, 1]) expect(merged.at(x, y)).toBeCloseTo(x + 4 * y, 12);
});
