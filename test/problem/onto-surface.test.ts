import { expect, test } from "vitest";
import { solidMesh } from "../formats/gmsh-solids.js";
import { problemWith, refusalOf } from "./harness.js";

const onSphere = Array.from({ length: 16 }, (_, k) => {
  const z = (2 * k + 1) / 16 - 1;
  return [Math.sqrt(1 - z * z) * Math.cos(2.4 * k), Math.sqrt(1 - z * z) * Math.sin(2.4 * k), z];
});
const onSkin = Array.from({ length: 11 }, (_, k) => [2 * Math.cos(0.157 * k), 2 * Math.sin(0.157 * k), k / 10]);

test.each([
  ["ball", onSphere, 0.03],
  ["pipe-41", onSkin, 0.002],
  ["pipe-41-tetrahedra", onSkin, 0.002],
  ["pipe-straight", onSkin, 0.16],
])("probes on the surface that was drawn land on the mesh: %s", (name, probes, furthest) => {
  const domain = solidMesh(name);
  const { output } = problemWith({ domain, output: { probes } });
  expect(probes.filter((probe) => !domain.roots.find(probe)).length).toBeGreaterThan(5);
  for (const [k, probe] of output.probes.entries()) {
    expect(domain.roots.find(probe)).toBeDefined();
    expect(Math.hypot(...probe.map((own, axis) => own - probes[k][axis]))).toBeLessThan(furthest);
  }
});

test("a probe beyond a flat face of a round body goes to its foot, with a warning", () => {
  const [normal, inner] = [[Math.cos(Math.PI / 8), Math.sin(Math.PI / 8)], 2 * Math.cos(Math.PI / 8)];
  const probes = [[2 * normal[0], 2 * normal[1], 0.3]];
  const { output, warnings } = problemWith({ domain: solidMesh("pipe-straight"), output: { probes } });
  expect(output.probes).toEqual([[inner * normal[0], inner * normal[1], 0.3].map((own) => expect.closeTo(own, 8))]);
  expect(warnings).toEqual([expect.stringMatching(/lies 0.15 outside the mesh/)]);
});

test.each([
  ["ball", [0.7, 0.7, 0.4]],
  ["pipe-41", [1.06, 1.06, 1.01]],
  ["pipe-41", [0.68, 0.68, 0.5]],
  ["pipe-straight", [0.8, 0.3, 0.5]],
])("a probe that is really outside is refused: %s at %j", (name, probe) => {
  const refusal = refusalOf(() => problemWith({ domain: solidMesh(name), output: { probes: [probe] } }));
  expect(refusal.message).toMatch(/lies outside/);
});
