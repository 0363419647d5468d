// What is proved of Dirichlet data, tensors and breaks in time on solids.
import { describe, expect, test } from "vitest";
import { dirichletJump } from "../../src/bound/data/data-jumps.js";
import { Catalogue } from "../../src/data/catalogue.js";
import { DiffusionRange } from "../../src/data/diffusion-range.js";
import { eigenvalue, upperTriangle } from "../../src/data/upper-triangle.js";
import { uniformForest } from "../../src/mesh/mesh.js";
import { Roots3 } from "../../src/mesh/solid-roots.js";
import { defineProblem } from "../../src/problem/index.js";
import { CELLS, domainOf } from "./solids.js";

/** With its middle vertex moved, since a grid would have its jumps ramped. */
function cube(shape) {
  const { vertices, corners } = Roots3.box([0, 0, 0, 1, 1, 1], 2, 2, 2, shape);
  return Roots3.fromArrays(vertices.with(3 * 13, 0.55), corners);
}

function verdict(roots, boundary) {
  const { jump, unproved } = new Catalogue(
    defineProblem({ domain: domainOf(roots), boundary, endTime: 1 }),
  ).continuity();
  return jump ? "jumps" : unproved.size > 0 ? "unproved" : "continuous";
}

describe.each(["hexahedron", "tetrahedron"])("Dirichlet data on a cube of the shape %s", (shape) => {
  test.each([
    ["max(0, 0.3 - hypot(x - 0.4, y - 0.5))", "continuous"],
    ["x < 0.3 ? x*y/0.3 : y*(1 - x)/0.7", "continuous"],
    ["x < 0.3 ? y : z", "jumps"],
    ["z > 0.5 ? t : 0", "jumps"],
    ["abs(x - 0.2) < 1e-3 && abs(y - 0.7) < 1e-3 ? 1 : 0", "jumps"],
    ["hypot(x - 0.4, y - 0.5) < 0.3 ? 1 : 0", "jumps"],
    ["x < t ? 1 : 0", "unproved"],
  ])("%s: %s", (dirichlet, expected) => {
    expect(verdict(cube(shape), [{ on: "all", dirichlet }])).toBe(expected);
  });

  test.each([
    ["a lid that fades at its edges", "z == 1", "sin(pi*x)*sin(pi*y)*t", "z < 1", "continuous"],
    ["a lid that fades only at the vertices", "z == 1", "sin(2*pi*x)*(1 - y)", "z < 1", "jumps"],
    [
      "a brief spot on an edge",
      "z == 1",
      "x*(1 - x)*y*(1 - y) + exp(-1e4*((x - 0.2)^2 + (t - 0.3)^2))",
      "z < 1",
      "jumps",
    ],
    ["faces that touch in a vertex", "z == 1 && x < 0.5 && y < 0.5", "1", "z == 1 && x > 0.5 && y > 0.5", "jumps"],
  ])("%s", (_, where, dirichlet, others, expected) => {
    expect(
      verdict(cube(shape), [
        { where, dirichlet },
        { where: others, dirichlet: 0 },
      ]),
    ).toBe(expected);
  });
});

describe("a jump of Dirichlet data is not taken for continuous", () => {
  const [square, solid] = [{ rectangle: [0, 0, 1, 1] }, { box: [0, 0, 0, 1, 1, 1] }];
  const shifted = { box: [0.1, 0.1, 0, 1.1, 1.1, 1], shape: "tetrahedron" };
  test.each([
    ["on a seam through a corner, where it vanishes", shifted, "x - 0.1 > 2*(y - 0.1) ? x - 0.1 : 0"],
    ["where a sum rounds off the step to one side of a vertex", { ...square, divisions: 2 }, "x + 300 > 300.5"],
    ["or of an edge", { ...solid, divisions: 2 }, "1e5 + x > 100000.5"],
    ["or of a seam", solid, "293.15 + x/1000 > 293.1503"],
    ["where an angle turns inside a side", square, "atan2(y - 1, x - 0.4)"],
    ["or inside a face", solid, "atan2(z - 1, x - 0.4)"],
  ])("%s", (_, domain, dirichlet) => {
    const problem = defineProblem({ domain, boundary: [{ on: "top", dirichlet }], control: { level: 0 } });
    const { jump, unproved } = new Catalogue(problem).continuity();
    expect(jump ?? (unproved.size > 0 ? dirichletJump(problem, 0, 0) : undefined)).toBeDefined();
  });
});

test.each([
  [{ box: [0.1, 0.1, 0, 1.1, 1.1, 1], shape: "tetrahedron" }, "x - 0.1 > 2*(y - 0.1) ? x + 0.1 - 2*y : 0"],
  [{ rectangle: [0, 0, 1, 1], divisions: 2 }, "x + 300 > 300.5 ? 100*(x - 0.5) : 0"],
  [{ box: [0, 0, 0, 1, 1, 1] }, "293.15 + x/1000 > 293.1503 ? y*(x - 0.3) : 0"],
])("branches that agree on such a seam are continuous: %#", (domain, dirichlet) => {
  const problem = defineProblem({ domain, boundary: [{ on: "all", dirichlet }], control: { level: 0 } });
  expect(new Catalogue(problem).continuity()).toEqual({ jump: undefined, unproved: new Set() });
});

/** Sylvester's criterion. */
const isDefinite = ([a, b, c, d, e, f]) =>
  a > 0 && a * d > b * b && a * (d * f - e * e) - b * (b * f - e * c) + c * (b * e - d * c) > 0;
const IDENTITY = [1, 0, 0, 1, 0, 1];

test("the eigenvalues of order three are where a tensor stops being definite", () => {
  for (let trial = 1; trial <= 200; trial++) {
    const entries = IDENTITY.map((_, k) => Math.sin(trial * (k + 1) ** 2));
    for (const sign of [-1, 1]) {
      const shifted = (by) =>
        entries.map((own, k) => sign * ((eigenvalue(sign, entries) + sign * by) * IDENTITY[k] - own));
      expect([1e-9, -1e-9].map((by) => isDefinite(shifted(by)))).toEqual([true, false]);
    }
  }
});

// biome-ignore format: a table
const TENSORS = [
  [["2 + x", "0.5*sin(3*y)", "0.3*z"], ["0.5*sin(3*y)", "1 + z^2", "-0.2*x*t"], ["0.3*z", "-0.2*x*t", "3"]],
  [["1 + 9*x^2", "9*x*y", "9*x*z"], ["9*x*y", "1 + 9*y^2", "9*y*z"], ["9*x*z", "9*y*z", "1 + 9*z^2"]],
  [["hypot(x, y, z) < 0.6 ? 10 : 1", "0.4", "0"], ["0.4", "1", "0.1"], ["0", "0.1", "z < 0.3 ? 5 : 1"]],
];

test.each([...TENSORS.map((rows) => ["brick", rows]), ["curved tetrahedron", TENSORS[2]]])(
  "on a %s the tensor %j stays within its range",
  (name, diffusion) => {
    const roots = CELLS[name];
    const problem = defineProblem({ domain: domainOf(roots), diffusion, endTime: 1 });
    const [mesh, { pairs }] = [uniformForest(roots, 1), upperTriangle(3)];
    const none = new Float64Array(mesh.cellCount);
    const seen = { lambdaMin: none, lambdaMax: none, least: 1, contrast: 3 };
    const tensors = new Catalogue(problem).diffusion().enclosed;
    const range = new DiffusionRange(mesh, problem.materialOf, tensors, [0, 1], 4, 4, seen);
    expect(range.unproved).toBe(-1);
    const { corners, centre } = roots.referenceCell(0);
    for (let cell = 0; cell < mesh.cellCount; cell++) {
      expect(range.encloses(cell)).toBe(true);
      for (const [q, point] of [...corners, centre].entries()) {
        const place = mesh.mapping.of(cell).point(point);
        const a = pairs.map(([i, j]) => problem.materials[0].diffusion.rows[i][j].at(place, q % 2));
        const gaps = [
          a.map((own, k) => own - range.floor[6 * cell + k]),
          a.map((own, k) => own - range.lambdaMin[cell] * IDENTITY[k]),
          a.map((own, k) => range.lambdaMax[cell] * IDENTITY[k] - own),
        ];
        expect(gaps.map((gap) => isDefinite(gap.map((own, k) => own + 1e-6 * IDENTITY[k])))).toEqual([
          true,
          true,
          true,
        ]);
      }
    }
  },
);

test("a tensor whose minors of order two are positive need not be definite", () => {
  // biome-ignore format: a table
  const diffusion = [[1, "-0.6*z", "-0.6*z"], ["-0.6*z", 1, "-0.6*z"], ["-0.6*z", "-0.6*z", 1]];
  expect(new Catalogue(defineProblem({ domain: domainOf(CELLS.brick), diffusion })).diffusion().enclosed).toEqual([
    undefined,
  ]);
});

test("a jump in time is found, and one that moves along z is none", () => {
  const problem = defineProblem({ domain: domainOf(CELLS.brick), source: "(t < 0.3 ? z : 0) + (z < t)", endTime: 1 });
  expect(new Catalogue(problem).breaks().within([0, 1])).toEqual([expect.closeTo(0.3, 14)]);
});
