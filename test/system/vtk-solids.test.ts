import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { encodePvd, frameName } from "../../src/formats/results/series.js";
import { encodeVtu } from "../../src/formats/results/vtu.js";
import { uniformForest } from "../../src/mesh/mesh.js";
import { defineProblem } from "../../src/problem/define-problem.js";
import { Field } from "../../src/space/field.js";
import { chronomesh, ROOT, scratch, start } from "../cli/harness.js";
import { solidMesh } from "../formats/gmsh-solids.js";
import { seeded } from "../support/meshes.js";

// biome-ignore format: a matrix
const TENSOR = [[3, 1, 0.5], [1, 2, -0.25], [0.5, -0.25, 4]];
// biome-ignore format: a hexahedron with no flat face
const TWISTED = [[0, 0, 0], [1.1, 0, 0.1], [1.3, 1.2, -0.1], [0, 1, 0], [0.1, 0, 1], [1, 0.1, 1.2], [1, 1, 1], [-0.1, 1.1, 0.9]];
const DOMAINS = {
  tetrahedron: { box: [0, 0, 0, 1, 1, 1], shape: "tetrahedron" },
  hexahedron: { vertices: TWISTED, cells: [[0, 1, 2, 3, 4, 5, 6, 7]] },
};

async function seenByVtk(cwd: string, folder: string) {
  const vtk = await start(cwd, "/usr/bin/python3", [join(ROOT, "test/system/vtk_probe.py"), folder]).ended;
  expect(vtk).toMatchObject({ status: 0, stderr: "" });
  return JSON.parse(vtk.stdout);
}

function written(context, problem, field): string {
  const cwd = scratch(context, { "solution.pvd": encodePvd([0]) });
  const parts = encodeVtu(problem, { t: 0, field });
  writeFileSync(join(cwd, frameName(0)), Buffer.concat(parts.map((part) => Buffer.from(part))));
  return cwd;
}

const CASES = Object.keys(DOMAINS).flatMap((shape) => [1, 2, 3, 4, 5, 6].map((degree) => [shape, degree] as const));

// Random coefficients have no symmetry that could hide two nodes in each other's places.
test.for(CASES)("VTK interpolates a %s of degree %i to our own values", async ([shape, degree], context) => {
  const problem = defineProblem({ domain: DOMAINS[shape], diffusion: TENSOR });
  const coarse = uniformForest(problem.domain.roots, 1);
  const { mesh } = coarse.adapt(Array.from(coarse.level, (_, cell) => Number(cell === 0)));
  const field = Field.of(mesh, degree);
  field.coefficients.set(field.coefficients.map(seeded(degree)));
  const { types, inside } = await seenByVtk(written(context, problem, field), ".");
  expect(types).toEqual([shape === "tetrahedron" ? 71 : 72]);
  expect(inside).toHaveLength(mesh.cellCount);
  for (const [index, [x, y, z, u, ...flux]] of inside.entries()) {
    const { cell, point } = mesh.find([x, y, z]);
    expect(cell).toBe(index);
    expect(u).toBeCloseTo(field.valueIn(cell, ...point), 8);
    // On a twisted cell the gradient is no polynomial.
    if (shape === "hexahedron") continue;
    const gradient = field.gradientIn(cell, ...point);
    for (const [axis, row] of TENSOR.entries())
      expect(flux[axis]).toBeCloseTo(-row.reduce((sum, entry, k) => sum + entry * gradient[k], 0), 6);
  }
});

test.for(Object.keys(DOMAINS))("VTK's probe finds what the command solved on a %s", async (shape, context) => {
  const problem = {
    domain: { box: [0, 0, 0, 1, 1, 1], shape },
    diffusion: TENSOR,
    exact: "(1 + t) * (x - y/2 + z/3)^2",
    endTime: 1,
    method: { solverTolerance: 1e-13 },
    control: { steps: 2, level: "1" },
  };
  const cwd = scratch(context, { "p.json": problem });
  expect(await chronomesh(cwd, "run", "p.json", "--out", "out")).toMatchObject({ status: 0 });
  const { times, probed, inside } = await seenByVtk(cwd, "out");
  expect(times).toEqual([0, 0.5, 1]);
  for (const [x, y, z, u] of probed) expect(u).toBeCloseTo(2 * (x - y / 2 + z / 3) ** 2, 7);
  for (const [x, y, z, , ...flux] of inside)
    for (const [axis, [a, b, c]] of TENSOR.entries())
      expect(flux[axis]).toBeCloseTo(-4 * (x - y / 2 + z / 3) * (a - b / 2 + c / 3), 6);
});

test.for(["pipe-41", "ball"])("VTK follows the curved cells of %s at degree 1", async (name, context) => {
  const { roots } = solidMesh(name);
  const plain = defineProblem({ domain: DOMAINS.tetrahedron });
  const problem = { ...plain, domain: { ...plain.domain, roots }, materialOf: new Int32Array(roots.count) };
  const field = Field.of(uniformForest(roots), 1);
  field.coefficients.set(field.coefficients.map(seeded(1)));
  const { inside } = await seenByVtk(written(context, problem, field), ".");
  expect(inside).toHaveLength(roots.count);
  for (const [x, y, z, u] of inside) expect(u).toBeCloseTo(field.at(x, y, z), 7);
});
