// Curved solids from Gmsh, against values that are known in closed form.

import { describe, expect, test } from "vitest";
import { Heap } from "../../src/base/heap.js";
import { readGmsh } from "../../src/formats/gmsh/index.js";
import { run } from "../../src/index.js";
import { Mesh3 } from "../../src/mesh/index.js";
import { Space } from "../../src/space/space.js";
import { Tables } from "../../src/space/tables.js";
import { solidMesh, withNodesMoved } from "../formats/gmsh-solids.js";

const sum = (values) => values.reduce((total, own) => total + own, 0);

describe.each(["cube-4", "cube-5-tetrahedra"])("the unit cube under a roof of z = 1 + x²/2 + y/4: %s", (name) => {
  const domain = readGmsh(withNodesMoved(name, ([x, y, z]) => [x, y, z * (1 + (x * x) / 2 + y / 4)]));
  const roof = (Math.sqrt(33 / 16) + (17 / 16) * Math.asinh(4 / Math.sqrt(17))) / 2;

  test("has its volume and its area in the kernels, also where cells hang", () => {
    const { roots } = domain;
    const { mesh } = Mesh3.uniform(roots, 1).adapt(
      Int8Array.from({ length: 8 * roots.count }, (_, cell) => cell === 5),
    );
    const scope = new Heap(3).scope();
    const { measures, faceAreas, boundaryCount } = new Space(scope, new Tables(scope, roots, 1, 16), mesh);
    expect(sum(measures)).toBeCloseTo(1 + 1 / 6 + 1 / 8, 11);
    expect(sum(faceAreas.subarray(0, boundaryCount))).toBeCloseTo(
      1 + (2 + 1 / 2 + 1 / 4) + (2 + 1 / 3 + 1 / 4) + roof,
      11,
    );
  });
});

describe.each(["pipe-41", "pipe-22-tetrahedra"])("a quarter of a pipe: %s", (name) => {
  const domain = solidMesh(name);

  // It lies in the space only through the bend, and its residual vanishes only with the bend's second derivatives.
  test("holds a linear function at degree 2", () => {
    const control = { level: "x + z > 1.9 ? 1 : 0" };
    const { error, estimate, field } = run({ domain, exact: "x + 2*y - z", control }).finish();
    expect(new Set(field.mesh.level).size).toBe(2);
    expect(Math.max(error, estimate)).toBeLessThan(1e-8);
    expect(field.at(1.3, 1.45, 0.7)).toBeCloseTo(3.5, 9);
  });

  test("conducts as the round one does, to the error of its parabolic walls", () => {
    const boundary = [
      { on: "all", neumann: 0 },
      { on: "bore", dirichlet: 1 },
      { on: "skin", robin: { coefficient: 2, ambient: 0 } },
    ];
    const { heatFlow } = run({ domain, boundary, control: { level: name === "pipe-41" ? 1 : 0 } }).finish();
    expect(heatFlow.bore / (Math.PI / 2 / (Math.LN2 + 1 / 4))).toBeCloseTo(1, 2);
  });
});
