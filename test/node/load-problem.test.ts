import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { problemFromSource } from "../../src/formats/problem-source.js";
import { loadSource } from "../../src/node/load-problem.js";
import { readInput } from "../../src/node/read-input.js";
import { jobsOf } from "../../src/node/study/jobs.js";
import { loadStudy } from "../../src/node/study/load.js";
import { boundaryOf } from "../problem/harness.js";

const folder = mkdtempSync(join(tmpdir(), "chronomesh-"));
afterAll(() => rmSync(folder, { recursive: true }));

const MESH = `$MeshFormat\n2.2 0 8\n$EndMeshFormat
$PhysicalNames\n2\n1 1 "hot side"\n2 2 "steel"\n$EndPhysicalNames
$Nodes\n3\n1 0 0 0\n2 2 0 0\n3 0 1 0\n$EndNodes
$Elements\n2\n1 1 2 1 1 1 2\n2 2 2 2 1 1 2 3\n$EndElements\n`;
const part = join(folder, "part.yaml");
mkdirSync(join(folder, "meshes"));
writeFileSync(join(folder, "meshes", "part.msh"), MESH);
writeFileSync(
  part,
  "domain: {gmsh: meshes\\part.msh}\nregions: {steel: {capacity: 3}}\nboundary: [{on: hot side, dirichlet: 9}]",
);

const load = async (path: string, ...overrides: string[]) => problemFromSource(await loadSource(path, overrides));

test("reads version 1 of the format", async () => {
  const problem = await load("fixtures/versions/problem-1.yaml");
  expect(problem).toMatchObject({
    name: "Wärmebrücke",
    endTime: 4,
    breakpoints: [2],
    method: { degree: 3, scheme: "incomplete", penalty: 200, transfer: "interpolation", timeIndicator: "operator" },
    control: {
      goal: 0.02,
      relative: true,
      marking: "maximum",
      maxDofs: 1e5,
      maxLevel: 12,
      maxSteps: 500,
      maxStep: 0.25,
    },
    output: { probes: [[0.25, 0.25]], times: [1, 4] },
    warnings: [],
  });
  expect(problem.method).toMatchObject({
    sourceInTime: "mean",
    dualNorm: "poincare",
    quadrature: 9,
    solverTolerance: 1e-9,
    certify: true,
  });
  const data = problem.materials.map((m) => [
    m.capacity,
    ...[m.diffusion.rows[1][1], m.source, m.initial].map((d) => d.at([0.25, 0], 1)),
  ]);
  expect(data.flat()).toEqual([12, 1.25, 0.5, 20, 7, 50, 0, 25]);
  for (const { x, y, kind, value } of boundaryOf(problem)) {
    expect([kind, value.at([x, y], 1)]).toEqual(
      y === 0 ? ["neumann", -1.5] : x === 1 ? ["robin", 5] : ["dirichlet", 20.5],
    );
  }
});

test("loads an example with overrides", async () => {
  const { control, method } = await load("quench", "control.steps=4", "method.degree=1");
  expect([control.kind, method.degree]).toEqual(["prescribed", 1]);
});

test("finds a mesh beside the file, and the source survives cloning", async () => {
  const problem = problemFromSource(structuredClone(await loadSource(part)));
  expect([problem.domain.roots.area(0), problem.materials[0].capacity]).toEqual([1, 3]);
  expect(boundaryOf(problem).filter(({ kind }) => kind === "dirichlet")).toMatchObject([{ x: 1, y: 0 }]);
});

test.each([
  ["a misspelt example", "lshape", [], 'did you mean "l-shape"'],
  ["another extension", join(folder, "part.json"), [], "part.yaml"],
  ["a missing folder", join(folder, "no", "part.yaml"), [], "is missing or cannot be read"],
  ["a folder", folder, [], "it is a folder"],
  ["a mesh", join(folder, "meshes", "part.msh"), [], "is a mesh, not a problem"],
  ["a missing mesh", part, ["domain.gmsh=other.msh"], /^domain.gmsh: cannot read .*other.msh: there is no such file/],
  ["an escape in a path", part, ['domain.gmsh="meshes\\tube.msh"'], "backslash"],
  ["a file that is no mesh", part, ["domain.gmsh=part.yaml"], /^domain.gmsh: /],
  ["a key of another domain", part, ["domain.size=1"], 'goes with "polygon"'],
  ["a misspelt region", part, ["regions.steal.capacity=1"], 'did you mean "steel"'],
])("refuses %s", (_, path, overrides, cause) => expect(load(path, ...overrides)).rejects.toThrow(cause));

test("refuses a file beyond the limit", () => expect(readInput(part, 8)).rejects.toThrow("larger than the limit"));

test("a table's file is found from the problem, and the source needs it no more", async () => {
  const [file, csv] = [join(folder, "weather.yaml"), join(folder, "meshes", "weather.csv")];
  writeFileSync(csv, "t;sun;air\n0;0;1,5\n10;7;2,5\n");
  const tables = "tables: {f: {file: meshes/weather.csv, columns: [t, sun]}}";
  writeFileSync(file, `domain: {rectangle: [0, 0, 1, 1]}\n${tables}\nsource: f(t)\nendTime: 10`);
  const sources = [await loadSource(file), await loadSource(file, ["tables.f.columns=[t, air]"])];
  const study = join(folder, "meshes", "study.yaml");
  writeFileSync(study, "problem: ../weather.yaml\nvary: {tables.f.file: [weather.csv]}");
  for (const { source } of (await jobsOf(await loadStudy(study), false)).values()) sources.push(source);
  rmSync(csv);
  expect(sources.map((source) => problemFromSource(source).materials[0].source.at([0, 0], 5))).toEqual([3.5, 2, 3.5]);
  await expect(loadSource(file)).rejects.toThrow(/^tables\.f\.file: cannot read .*no such file/);
});
