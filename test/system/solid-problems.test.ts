import { describe, expect, test } from "vitest";
import { defineProblem } from "../../src/problem/index.js";
import { planesOf, refusalOf, sizesOf } from "../problem/harness.js";
import { finish } from "../support/runs.js";

const CUBE = { box: [0, 0, 0, 1, 1, 1] };

test.each(["hexahedron", "tetrahedron"])("a box of %s cells has six named sides", (shape) => {
  const { domain } = defineProblem({
    domain: { box: [0, 0, 0, 1, 2, 3], shape },
    source: (x, y, z, t) => x + y + z + t,
  });
  expect(sizesOf(domain).boundaries).toEqual({ left: 6, right: 6, front: 3, back: 3, bottom: 2, top: 2 });
});

test("z is a coordinate of solids only", () => {
  const plane = defineProblem({ domain: { blocks: [{ box: [0, 0, 1, 1] }] }, define: { z: 3 }, source: "z*x" });
  expect(plane.materials[0].source.at([2, 0], 0)).toBe(6);
  expect(refusalOf(() => defineProblem({ domain: CUBE, define: { z: 3 } })).key).toBe("define.z");
});

test("a full tensor gives the heat flows of a linear field", () => {
  // biome-ignore format: a matrix reads best in a row
  const diffusion = [[4, 1, 0.5], [1, 3, -1], [0.5, -1, 2]];
  const { heatFlow, error } = finish({ domain: CUBE, diffusion, exact: "x + 2*y + 3*z", control: { level: 0 } });
  expect(error).toBeLessThan(1e-6);
  for (const [side, flow] of Object.entries({ right: 7.5, back: 4, top: 4.5 }))
    expect(Math.abs(heatFlow[side])).toBeCloseTo(flow, 5);
});

// biome-ignore format: one case a row
test.each<[object, RegExp]>([
  [{ diffusion: [[1, 0], [0, 1]] }, /diffusion.*three/],
  [{ diffusion: [[1, 0.9, -0.9], [0.9, 1, 0.9], [-0.9, 0.9, 1]] }, /diffusion.*eigenvalue/],
  [{ axisymmetric: true }, /axisymmetric/],
  [{ output: { probes: [[0.5, 0.5]] } }, /output.probes\[0\].*\[x, y, z\]/],
  [{ output: { probes: [[0.5, 0.5, 2]] } }, /outside/],
  [{ domain: { box: [0, 0, 1, 1] } }, /domain.box.*rectangle/],
  [{ domain: { box: [0, 0, 1, 1, 1, 1] } }, /z0 < z1/],
  [{ domain: { box: [0, 0, 0, 1, 1, 1e-12] } }, /domain.box: is only 1.0e-12 thick in z/],
  [{ domain: { rectangle: CUBE.box } }, /"box" for a solid/],
  [{ domain: { ...CUBE, shape: "quad" } }, /domain.shape.*"hexahedron"/],
  [{ domain: { ...CUBE, divisions: [2, 2] } }, /domain.divisions/],
  [{ domain: { vertices: [[0, 0, 0], [1, 0, 0], [0, 1, 0], [1, 1, 0]], cells: [[0, 1, 2, 3]] } }, /domain.cells: cell 0 is flat/],
  [{ boundary: [{ where: "z == 2", dirichlet: 0 }] }, /boundary\[0\].where: selects nothing/],
  [{ boundary: [{ on: "top", where: "z < 0.5", dirichlet: 0 }] }, /selects nothing/],
  [{ boundary: [{ on: "top", where: "hypot(x - 0.3, y - 0.3) < 0.1", dirichlet: 0 }] }, /where: changes at.*only planes/],
  [{ source: "x < 0.5 ? 1" }, /^source/],
])("a solid refuses %j", (keys, message) => {
  expect(refusalOf(() => defineProblem({ domain: CUBE, ...keys })).message).toMatch(message);
});

describe.each(["hexahedron", "tetrahedron"])("an adaptive run on a box of %s cells", (shape) => {
  const domain = { ...CUBE, shape };
  const areaOf = (entry: object) => {
    const problem = defineProblem({ domain, boundary: [{ name: "part", dirichlet: 0, ...entry }] });
    expect(problem.warnings).toEqual([]);
    return sizesOf(problem.domain).boundaries.part;
  };

  test("takes exactly the part of the boundary that planes mark out", () => {
    expect(areaOf({ on: "top", where: "abs(x - 0.3) < 0.001 && y > 0.9" })).toBe(0.0002);
    expect(areaOf({ on: ["top", "left"], where: "y < 0.3" })).toBe(0.6);
    expect(areaOf({ where: "z > 0.75" })).toBe(2);
  });

  test("reads a plane next to a side as a tolerance, unless it has on too", () => {
    expect(areaOf({ where: "x < 1e-6" })).toBe(1);
    expect(areaOf({ on: "all", where: "x < 1e-6" })).toBe(1.000004);
  });

  test("has faces on the jumps of its data, and on the borders of its regions", () => {
    const keys = { diffusion: "x < 0.4 ? 1 : 5", source: "y > 0.7", regions: { core: { where: "z < 0.45" } } };
    const problem = defineProblem({ domain, ...keys });
    expect([0.4, 0.7, 0.45].map((plane, axis) => planesOf(problem)[axis].includes(plane))).toEqual([true, true, true]);
    expect([sizesOf(problem.domain).regions, problem.warnings]).toEqual([{ core: 0.45 }, []]);
    expect(defineProblem({ domain, ...keys, regions: {}, control: { level: 1 } }).domain.roots.count).toBeLessThan(7);
  });

  test("so solves a wall of two conductors exactly", () => {
    const { probes } = finish({
      domain,
      diffusion: "y < 0.3 ? 1 : 7",
      boundary: [
        { on: "front", dirichlet: 0 },
        { on: "back", dirichlet: 1 },
      ],
      method: { degree: 1, solverTolerance: 1e-12 },
      control: { tolerance: "1%" },
      output: { probes: [[0.2, 0.3, 0.9]] },
    });
    expect(probes[0]).toBeCloseTo(0.75, 9);
  });
});

test("a mesh that the user gave keeps its faces, and says so where a condition cuts one", () => {
  // biome-ignore format: coordinates read best in a row
  const domain = { vertices: [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]], cells: [[0, 1, 2, 3]] };
  for (const entry of [{ on: "all" }, {}]) {
    const { warnings } = defineProblem({ domain, boundary: [{ ...entry, where: "z < 0.1", dirichlet: 0 }] });
    expect(warnings).toEqual([expect.stringMatching(/^boundary\[0\].where: .*(wholly by its midpoint|left out)/)]);
  }
});
