import { expect, test } from "vitest";
import { finish } from "../support/runs.js";

const box = (x, y, z, shape = "hexahedron", divisions = 2) => ({
  domain: { box: [0, 0, 0, x, y, z], divisions: Array(3).fill(divisions), shape },
});

const BAR_IN_INSULATION = {
  domain: {
    blocks: [
      { region: "insulation", box: [0, 0, 0, 1, 0.2, 1] },
      { region: "bar", box: [0.45, 0, 0.475, 0.55, 0.6, 0.525] },
    ],
  },
  regions: { insulation: { diffusion: 0.1 }, bar: { diffusion: 50 } },
  boundary: [{ where: "y == 0 || y >= 0.2", robin: { coefficient: 10, ambient: 0 } }],
};

function iterations(problem, degree, level) {
  const method = { degree, solverTolerance: 1e-6, dualNorm: "l2" };
  return finish({ ...problem, source: "1 + sin(9*x + 3*y)", method, control: { level } }).steps[0].iterations;
}

test.each([
  ["cubes", box(1, 1, 1), 2, [1, 2], 10],
  [
    "cubes that shrink towards a corner",
    box(1, 1, 1),
    2,
    [4, 12].map((depth) => `min(${depth}, 1 - log2(hypot(x, y, z)))`),
    16,
  ],
  ["plates", box(1, 1, 0.001), 2, [1, 2], 30],
  ["needles", box(1, 0.02, 0.02), 2, [1, 2], 20],
  ["a bar in insulation", BAR_IN_INSULATION, 2, [0, 1], 14],
  ["tetrahedra", box(1, 1, 1, "tetrahedron", 1), 2, [1, 2], 20],
  ["flat tetrahedra", box(1, 1, 0.03, "tetrahedron", 1), 2, [2, 3], 32],
])("on %s the iterations are few on any mesh", (_, problem, degree, levels, most) => {
  const [coarse, fine] = levels.map((level) => iterations(problem, degree, level));
  expect(fine).toBeLessThanOrEqual(Math.min(most, coarse + 6));
});

const SQUARE = { domain: { rectangle: [0, 0, 1, 1], divisions: [4, 4], shape: "quad" } };

test.each([
  ["squares", SQUARE, 6, 1, 12],
  ["squares that hang", SQUARE, 5, "min(3, -log2(hypot(x - 0.3, y - 0.4)))", 14],
  ["squares with a diffusion that varies", { ...SQUARE, diffusion: "1 + x*y" }, 5, "min(3, -log2(hypot(x, y)))", 14],
  ["cubes that hang", box(1, 1, 1), 4, "min(3, 0.5 - log2(hypot(x, y, z)))", 16],
])("on %s the iterations are few at a high degree", (_, problem, degree, level, most) => {
  expect(iterations(problem, degree, level)).toBeLessThanOrEqual(most);
});

test("a root mesh too large for a factor takes no more iterations than a tree", () => {
  expect(iterations(box(1, 1, 1, "hexahedron", 12), 1, 0)).toBeLessThanOrEqual(
    iterations(box(1, 1, 1, "hexahedron", 3), 1, 2) + 1,
  );
});

test.each([1, 3])("an insulated cube of %i cells a side has the solution of mean zero", (divisions) => {
  const { field } = finish({
    ...box(1, 1, 1, "hexahedron", divisions),
    source: "12*x - 6",
    boundary: [{ on: "all", neumann: 0 }],
    method: { degree: 3 },
    control: { level: 0 },
  });
  expect(field.at(0.2, 0.3, 0.9)).toBeCloseTo(3 * 0.2 ** 2 - 2 * 0.2 ** 3 - 0.5, 8);
});
