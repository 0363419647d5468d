import { existsSync, readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { readGmsh } from "../../src/formats/gmsh/index.js";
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

  test.each(meshes)("$file has $cells cells of area $area", ({ file, cells, area }) => {
    const { roots } = readGmsh(readFileSync(new URL(file, folder)));
    expect(roots.count).toBe(cells);
    expect(areaOf(roots) / area).toBeCloseTo(1, 9);
  });
});
