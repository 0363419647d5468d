import { existsSync, readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { readGmsh } from "../../src/formats/gmsh/index.js";
import { run } from "../../src/index.js";
import { Roots } from "../../src/mesh/roots.js";
import { areaOf } from "../mesh/measures.js";

const folder = new URL("../../../shared/meshes/", import.meta.url);
const isPresent = existsSync(folder);
const sources = isPresent ? readFileSync(new URL("SOURCES.txt", folder), "utf8") : "";
const meshes = Array.from(sources.matchAll(/^ +(\S+\.msh) (.*)area ([\d.]+)$/gm), ([, file, facts, area]) => ({
  file,
  area: Number(area),
  cells: [...facts.matchAll(/(\d+) (?:\w+-node )?(?:tri|quad)/g)].reduce((sum, [, count]) => sum + Number(count), 0),
}));

describe.skipIf(!isPresent)("meshes from other projects", () => {
  test("are all listed", () => {
    const files = readdirSync(folder).filter((file) => file.endsWith(".msh"));
    expect(meshes.map(({ file }) => file).sort()).toEqual(files.sort());
  });

  test.each(meshes)("$file has $cells cells whose corners span an area of $area", ({ file, cells, area }) => {
    const { roots } = readGmsh(readFileSync(new URL(file, folder)));
    expect(roots.count).toBe(cells);
    expect(areaOf(Roots.fromArrays(roots.vertices, roots.corners)) / area).toBeCloseTo(1, 9);
  });

  test.each(meshes)("$file reproduces a quadratic, and solves to a guaranteed 10%", ({ file, area }) => {
    const domain = readGmsh(readFileSync(new URL(file, folder)));
    // In the coordinates of a cell of order 2, a quadratic has degree 4.
    const method = { degree: domain.roots.bends ? 4 : 2 };
    const exact = run({ domain, exact: "x^2 - x*y + t*y", endTime: 1, method, control: { steps: 2 } }).finish();
    expect(exact.error).toBeLessThan(1e-7 * exact.solutionNorm);
    const heated = run({ domain, source: 1, endTime: area / 10, control: { maxError: "10%" } }).finish();
    expect(heated.guaranteed).toBeLessThanOrEqual(0.1 * heated.solutionNorm);
  });
});
