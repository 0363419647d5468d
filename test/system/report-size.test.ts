// Reports of runs far too long to solve here, made from one real step.
import { expect, test } from "vitest";
import { Run } from "../../src/adapt/run.js";
import { Mesh, Roots } from "../../src/mesh/index.js";
import { uniformForest } from "../../src/mesh/mesh.js";
import { meshSvg } from "../../src/plot/mesh-svg.js";
import { ReportRecorder } from "../../src/plot/report.js";
import { SOLID_PICTURES } from "../../src/plot/solid/index.js";
import { provideSolidPictures } from "../../src/plot/solid-pictures.js";
import { defineProblem } from "../../src/problem/define-problem.js";
import { Field } from "../../src/space/field.js";
import { seeded } from "../support/meshes.js";
import { localIndicators } from "../support/steps.js";

const probes = Array.from({ length: 1000 }, (_, i) => [i / 1000, 0.5]);
const SPEC = {
  domain: { rectangle: [0, 0, 1, 1] },
  exact: "t*x^3",
  endTime: 1,
  control: { steps: 1 },
};
const small = defineProblem({ ...SPEC, output: { probes } });
const summary = new Run(small).finish();
const grid = Array.from({ length: 10_000 }, (_, i) => [(i % 100) / 99, Math.floor(i / 100) / 99]);
const crowded = defineProblem({ ...SPEC, output: { probes: grid } });
const crowdedSummary = new Run(crowded).finish();

/** With two materials in stripes, whose outlines and conductivities take their room too. */
function onRoots(problem, roots) {
  const materialOf = Int32Array.from({ length: roots.count }, (_, root) => (root >> 5) & 1);
  const regions = new Map([["stripes", materialOf.map((_, root) => root).filter((root) => materialOf[root])]]);
  const [material] = problem.materials;
  const materials = [material, { ...material, diffusion: { ...material.diffusion } }];
  return { ...problem, materials, materialOf, domain: { ...problem.domain, roots, regions } };
}

test.each([
  ["a million cells", () => Mesh.uniform(Roots.rectangle([0, 0, 1, 1]), 10), 1, 7],
  ["200,000 roots", () => Mesh.uniform(Roots.rectangle([0, 0, 1, 1], 500, 400)), 2, 70],
  ["the most roots that are drawn", () => Mesh.uniform(Roots.rectangle([0, 0, 1, 1], 2, 12_000), 1), 2, 70],
  ["degree 6", () => Mesh.uniform(Roots.rectangle([0, 0, 1, 1], 13, 13), 3), 6, 70],
  ["100,000 steps", () => Mesh.uniform(Roots.rectangle([0, 0, 1, 1], 5, 5), 3), 2, 100_000],
])("%s stay under 10 MB", (_, makeMesh, degree, count) => {
  const [mesh, random] = [makeMesh(), seeded(1)];
  const field = Field.of(mesh, degree);
  field.coefficients.set(field.coefficients.map(random));
  const local = localIndicators(mesh, random);
  const recorder = new ReportRecorder(small.output.probes);
  const noisy = (record) =>
    Object.fromEntries(Object.keys(record).map((key) => [key, random() < 0.2 ? 0 : random() ** 6]));
  const steps = Array.from({ length: count }, (_, i) => ({
    ...noisy(summary.steps[0]),
    t: (i + 1) / count,
    tau: 1 / count,
    totals: summary.steps[0].totals,
  }));
  const problem = onRoots(small, mesh.roots);
  let largest = 0;
  const measure = (done: number): void => {
    const html = recorder.html(problem, { ...summary, steps: steps.slice(0, done) });
    largest = Math.max(largest, Buffer.byteLength(html));
  };
  for (const [i, step] of steps.entries()) {
    recorder.add({ ...step, index: i + 1, field, previous: field, local });
    // The frames fill their room just before they are thinned.
    if (i + 1 === count || (count < 100 && i % 6 === 0)) measure(i + 1);
  }
  expect(largest).toBeLessThan(10_000_000);
  expect(largest).toBeGreaterThan(1_000_000);
  expect(meshSvg(field).length).toBeLessThan(2_000_000);
});

test.each([
  ["the most roots that are drawn", () => Mesh.uniform(Roots.rectangle([0, 0, 1, 1], 2, 48_000))],
  ["a million cells", () => Mesh.uniform(Roots.rectangle([0, 0, 1, 1], 125, 125), 3)],
])("a steady report of %s with 10,000 probes stays under 10 MB, and shows the mesh", (_, makeMesh) => {
  const field = Field.of(makeMesh(), 2);
  const recorder = new ReportRecorder(crowded.output.probes);
  recorder.add({ ...summary.steps[0], index: 1, t: 0, tau: 0, field, previous: field });
  const html = recorder.html(onRoots({ ...crowded, endTime: undefined }, field.mesh.roots), crowdedSummary);
  expect(Buffer.byteLength(html)).toBeLessThan(10_000_000);
  expect(html.includes('"standIn":false')).toBe(true);
});

test("10,000 probes take their room from the frames", () => {
  const field = Field.of(Mesh.uniform(crowded.domain.roots, 6), 2);
  const recorder = new ReportRecorder(crowded.output.probes);
  for (let index = 1; index <= 40; index++)
    recorder.add({ ...summary.steps[0], index, t: index / 40, field, previous: field });
  const html = recorder.html(crowded, crowdedSummary);
  expect(Buffer.byteLength(html)).toBeLessThan(10_000_000);
  expect(html.includes("Probe 10000<")).toBe(true);
  expect(html.match(/"maxLevel":/g).length).toBeLessThan(recorder.state.frames.entries.length);
});

provideSolidPictures(SOLID_PICTURES);

test.each([
  ["105,000 tetrahedra, steady", "tetrahedron", 26, 0, 1, { standIn: false, stride: 10 }],
  ["105,000 tetrahedra in time", "tetrahedron", 26, 0, 26, { standIn: false, stride: 1 }],
  ["74,000 hexahedra, on a coarser net", "hexahedron", 42, 0, 3, { standIn: true, stride: 1 }],
  ["a long run on a solid", "hexahedron", 2, 3, 2000, { standIn: false, stride: 27 }],
])("%s stay under 10 MB", (_, shape, divisions, level, count, expected) => {
  const endTime = count > 1 ? 1 : undefined;
  const problem = defineProblem({ domain: { box: [0, 0, 0, 1, 1, 1], shape, divisions }, endTime });
  const [mesh, random] = [uniformForest(problem.domain.roots, level), seeded(1)];
  const field = Field.of(mesh, 2);
  field.coefficients.set(field.coefficients.map(random));
  const recorder = new ReportRecorder([]);
  const step = { ...summary.steps[0], tau: count > 1 ? 1 / count : 0, field, previous: field };
  let html = "";
  for (let index = 1; index <= count; index++) {
    recorder.add({ ...step, index, t: index / count });
    if (index < count && (count > 100 || index % 11 > 0)) continue;
    html = recorder.html(problem, summary);
    expect(Buffer.byteLength(html)).toBeLessThan(10_000_000);
  }
  const { ground, frames } = JSON.parse(/id="scene">(.*)<\/script>/.exec(html)[1]);
  expect({ standIn: ground.standIn, stride: frames.at(-1).stride }).toEqual(expected);
  expect(frames.length).toBeGreaterThanOrEqual(Math.min(count, 10));
});
