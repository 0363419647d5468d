// Problems on one linear cell whose data the scheme cannot see, so that a single term of the bound must cover the error.
import { expect, test } from "vitest";
import { finish, unitSquare } from "../support/runs.js";

const onOneCell = (spec) =>
  finish({
    domain: unitSquare(1),
    control: { steps: 1 },
    ...spec,
    method: { degree: 1, certify: true, quadrature: 20, ...spec.method },
  });

const held = { on: "bottom", dirichlet: 0 };
const wave = "cos(2*pi*x)*sinh(2*pi*y)";

test.each([
  ["the source", { exact: "x^2*(1 - x)^2", boundary: [{ on: "left", dirichlet: 0 }] }, 1.5],
  ["Neumann data", { exact: `${wave}/(2*pi*cosh(2*pi))`, boundary: [held, { on: "top", neumann: "cos(2*pi*x)" }] }, 4],
  [
    "Robin data",
    {
      exact: `10*${wave}/(2*pi*cosh(2*pi) + 10*sinh(2*pi))`,
      boundary: [held, { on: "top", robin: { coefficient: 10, ambient: "cos(2*pi*x)" } }],
    },
    1.5,
  ],
  [
    "Dirichlet data",
    {
      exact: "sin(3*pi*x)*exp(-3*pi*y) - sin(pi*x)*exp(-pi*y)/3",
      method: { scheme: "nonsymmetric", penalty: 0.01 },
    },
    1.5,
  ],
])("the oscillation of %s is covered", (_, spec, most) => {
  const { guaranteed, error } = onOneCell(spec);
  expect(guaranteed / error).toBeGreaterThan(1);
  expect(guaranteed / error).toBeLessThan(most);
});

test("initial data that the cell misses cost exactly the energy that they dissipate", () => {
  // ∫ ‖∇u‖² dt = c ‖u₀‖² / 2
  const { guaranteed } = onOneCell({ initial: "cos(2*pi*x)", capacity: 4, boundary: [], endTime: 10 });
  expect(guaranteed).toBeCloseTo(1, 8);
});

test("heat that spreads evenly between insulated walls costs nothing", () => {
  const insulated = (source) =>
    finish({
      domain: unitSquare(4),
      source,
      boundary: [],
      endTime: 1,
      control: { steps: 4 },
      method: { certify: true },
    });
  expect(insulated("sin(5*t)").guaranteed).toBeLessThan(1e-8);
  expect(insulated("100*sin(5*t) + x").guaranteed / insulated("x").guaranteed).toBeCloseTo(1, 2);
});

test("each of two separate bodies is shifted by itself, and a held one is not", () => {
  const vertices = [0, 2].flatMap((x) => [
    [x, 0],
    [x + 1, 0],
    [x + 1, 1],
    [x, 1],
  ]);
  const bound = (boundary) =>
    finish({
      domain: {
        vertices,
        cells: [
          [0, 1, 2, 3],
          [4, 5, 6, 7],
        ],
      },
      regions: { far: { where: "x > 1.5", source: "-3*t^2", capacity: 7 } },
      source: "sin(5*t)",
      boundary,
      endTime: 1,
      control: { steps: 3 },
      method: { certify: true },
    }).guaranteed;
  expect(bound([])).toBeLessThan(1e-8);
  expect(bound([{ where: "x < 1e-9", dirichlet: 0 }])).toBeGreaterThan(0.01);
});

test.each([
  [0.05, 2, 4],
  [0.05, 10, 1.5],
  [0.3, 3, 1.5],
  [0.3, 40, 1.1],
])("a slab that cools almost evenly, as cos(%f x) in %i steps, has a bound near its error", (root, steps, most) => {
  const { guaranteed, error } = finish({
    domain: unitSquare(2),
    exact: `exp(-${root}^2*t)*cos(${root}*x)`,
    boundary: [{ on: "right", robin: { coefficient: root * Math.tan(root), ambient: 0 } }],
    endTime: 2 / root ** 2,
    control: { steps },
    method: { degree: 3, certify: true },
  });
  expect(guaranteed / error).toBeGreaterThan(1);
  expect(guaranteed / error).toBeLessThan(most);
});
