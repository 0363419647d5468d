import { join } from "node:path";
import { expect, type TestContext, test } from "vitest";
import { chronomesh, ROOT, scratch, start } from "../cli/harness.js";
import { randomDomain, seeded } from "../support/meshes.js";

/** Solves for u = (1 + t) (x − y/2)ᵖ, which the scheme reproduces, and has VTK read the result. */
async function seenByVtk(context: TestContext, domain: object, degree: number, level = "x + y < t ? 2 : 0") {
  const problem = {
    domain,
    diffusion: 3,
    exact: `(1 + t) * (x - y/2)^${degree}`,
    regions: { 'Wärme <"&>': { where: "x < 2" } },
    endTime: 1,
    method: { degree, solverTolerance: 1e-13 },
    control: { steps: 3, level },
  };
  const cwd = scratch(context, { "p.json": problem });
  expect(await chronomesh(cwd, "run", "p.json", "--out", "out")).toMatchObject({ status: 0 });
  const vtk = await start(cwd, "/usr/bin/python3", [join(ROOT, "test/system/vtk_probe.py"), "out"]).ended;
  expect(vtk).toMatchObject({ status: 0, stderr: "" });
  return JSON.parse(vtk.stdout);
}

test.for([1, 2, 3, 4, 5, 6])("VTK interpolates degree %i on triangles and general quads", async (degree, context) => {
  const seen = await seenByVtk(context, randomDomain(seeded(degree + 10)), degree);
  expect(seen).toMatchObject({ times: [0, 1 / 3, 2 / 3, 1], types: [69, 70], levels: [0, 2] });
  expect(seen.cellData).toEqual(expect.arrayContaining(["level", "region", "epsilon", "theta", "gamma"]));
  expect(seen.fieldData).toContain('region Wärme <"&>');
  expect(seen.inside.length).toBeGreaterThan(50);
  for (const [x, y, u, fluxX, fluxY] of seen.inside) {
    const slope = 2 * degree * (x - y / 2) ** (degree - 1);
    expect(u).toBeCloseTo(2 * (x - y / 2) ** degree, 8);
    expect(Math.hypot(fluxX + 3 * slope, fluxY - 1.5 * slope)).toBeLessThan(1e-6);
  }
});

test.for([
  ["triangle", "1"],
  ["quad", "1"],
  ["triangle", "x < y ? 2 : 0"],
  ["quad", "x < y ? 2 : 0"],
])("VTK's probe finds a cubic field on %ss of level %s", async ([shape, level], context) => {
  const { probed } = await seenByVtk(context, { rectangle: [0, 0, 1, 1], divisions: [2, 3], shape }, 3, level);
  expect(probed).toHaveLength(200);
  for (const [x, y, u] of probed) expect(u).toBeCloseTo(2 * (x - y / 2) ** 3, 8);
});

test.for([1, 2, 5])("VTK sees the curves of a ring at degree %i", async (degree, context) => {
  const problem = {
    domain: { gmsh: join(ROOT, "fixtures/gmsh/ring-5.msh") },
    exact: "x - y/2",
    method: { degree },
    control: { level: "x > 0 ? 1 : 0" },
  };
  const cwd = scratch(context, { "p.json": problem });
  expect(await chronomesh(cwd, "run", "p.json", "--out", "out")).toMatchObject({ status: 0 });
  const vtk = await start(cwd, "/usr/bin/python3", [join(ROOT, "test/system/vtk_probe.py"), "out"]).ended;
  const { area, inside } = JSON.parse(vtk.stdout);
  // Straight cells would miss a tenth of it.
  expect(area).toBeCloseTo(3 * Math.PI, 4);
  for (const [x, y, u] of inside) expect(Math.abs(u - x + y / 2)).toBeLessThan(degree === 5 ? 1e-4 : 0.2);
});
