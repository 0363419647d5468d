import { describe, expect, test } from "vitest";
import { SOLID } from "../../src/mesh/solid-shapes.js";
import { CUBE, SIMPLEX } from "../../src/mesh/topology.js";
import { finish, order } from "../support/runs.js";

const SHAPES = ["hexahedron", "tetrahedron"];
const unitCube = (shape, divisions = 1) => ({ box: [0, 0, 0, 1, 1, 1], divisions, shape });
const permutations = (items) =>
  items.length === 0
    ? [[]]
    : items.flatMap((item, k) => permutations(items.toSpliced(k, 1)).map((rest) => [item, ...rest]));

/** Every numbering of a shape's corners that is a cell again, mirrored ones too. */
function numberings(shape) {
  const { corners } = SOLID.shapes[shape];
  if (shape === SIMPLEX) return permutations([0, 1, 2, 3]);
  return permutations([0, 1, 2]).flatMap((axes) =>
    corners.map((flips) =>
      corners.map((corner) => corners.map(String).indexOf(String(axes.map((axis, k) => corner[axis] ^ flips[k])))),
    ),
  );
}

/** Separate pairs of cells that share a face in z = 0, one for each of these numberings of the two. */
function pairs(shape, chosen) {
  // biome-ignore format: a row for each layer
  const corners = shape === CUBE
    ? [[0, 0, 0], [1, 0, 0], [1.1, 0.9, 0], [0.2, 0.7, 0],
       [0, 0.1, 1], [0.9, 0, 0.8], [1, 1, 1.1], [0.1, 0.9, 0.9],
       [0.1, 0, -1], [1, 0.1, -0.9], [1, 1, -0.8], [0, 0.8, -1]]
    : [[0, 0, 0], [1, 0.1, 0], [0.2, 0.9, 0], [0.3, 0.2, 1], [0.5, 0.4, -0.8]];
  const cells =
    shape === CUBE
      ? ["01234567", "89ab0123"].map((word) => Array.from(word, (digit) => Number.parseInt(digit, 16)))
      : [
          [0, 1, 2, 3],
          [0, 2, 1, 4],
        ];
  return {
    vertices: chosen.flatMap((_, k) => corners.map(([x, y, z]) => [x + 2 * k, y, z])),
    cells: chosen.flatMap((pair, k) =>
      pair.map((own, i) => own.map((corner) => cells[i][corner] + corners.length * k)),
    ),
  };
}

function expectExact(shape, chosen, degree) {
  const { error, solutionNorm, elliptic, steps } = finish({
    domain: pairs(shape, chosen),
    diffusion: [
      [2, 0.5, 0.2],
      [0.5, 1, -0.3],
      [0.2, -0.3, 1.5],
    ],
    define: { s: "x - 2*floor(x/2 + 0.25)" },
    exact: `(0.3 + s - 0.7*y + 0.4*z)^${degree} + (s + y - z)^${degree - 1}`,
    method: { degree },
    control: { level: "z < 0" },
  });
  expect(steps[0].cells).toBe(9 * chosen.length);
  expect(error).toBeLessThan(1e-9 * solutionNorm);
  expect(elliptic).toBeLessThan(1e-8 * solutionNorm);
}

describe.each([
  ["hexahedra", CUBE, 6],
  ["tetrahedra", SIMPLEX, 4],
])("across the hanging faces and edges of %s", (_, shape, highest) => {
  const all = numberings(shape);

  // Mirrored cells are turned over when read, so the halves of these lists that keep the sense are all that differ.
  test("a parabola is exact for every relative orientation of two roots", () => {
    const { corners } = SOLID.shapes[shape];
    const isDirect = (own) => {
      const [a, b, c] = (shape === CUBE ? [1, 3, 4] : [1, 2, 3]).map((k) =>
        corners[own[k]].map((value, axis) => value - corners[own[0]][axis]),
      );
      return (
        a.reduce((sum, own, i) => sum + own * (b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3]), 0) >
        0
      );
    };
    const turns = all.filter(isDirect);
    expect(turns.length).toBe(shape === CUBE ? 24 : 12);
    expectExact(
      shape,
      turns.flatMap((upper) => turns.map((lower) => [upper, lower])),
      2,
    );
  });

  test.each([1, 3, 4, 5, 6].filter((degree) => degree <= highest))("degree %i is exact", (degree) => {
    const chosen = [1, 2].map((k) => [all[(7 * k * degree) % all.length], all[(11 * k + degree) % all.length]]);
    expectExact(shape, chosen, degree);
  });
});

test.each(SHAPES.flatMap((shape) => [1, 2, 3].map((degree) => [shape, degree])))(
  "a %s of degree %i gives that order",
  (shape, degree) => {
    const runs = [0, 1].map((level) =>
      finish({
        domain: unitCube(shape, degree === 1 ? 6 : 3),
        exact: "exp(x - y/2)*sin(pi*x)*sin(pi*y)*sin(pi*z)",
        method: { degree },
        control: { level },
      }),
    );
    expect(Math.abs(order(runs, "error") - degree)).toBeLessThan(0.15);
    expect(Math.abs(order(runs, "elliptic") - degree)).toBeLessThan(0.25);
  },
);

test.each(SHAPES)(
  "a plane problem, extruded between insulated walls, converges to the plane answer on a %s",
  (shape) => {
    const problem = (bottom) => ({
      diffusion: "1 + x*y",
      source: "exp(x)*cos(y + t)",
      initial: 0,
      boundary: [
        { on: "left", dirichlet: "t*cos(pi*y)/100" },
        { on: "right", robin: { coefficient: 2, ambient: "t" } },
        { on: bottom, neumann: "t*x" },
      ],
      endTime: 0.5,
    });
    const plane = finish({
      ...problem("bottom"),
      domain: { rectangle: [0, 0, 1, 1], divisions: 8 },
      method: { degree: 5 },
      control: { steps: 2 },
    });
    const misses = [2, 8].map((n) => {
      const solid = finish({
        ...problem("front"),
        domain: { box: [0, 0, 0, 1, 1, 0.25], divisions: [n, n, 1], shape },
        control: { steps: 2 },
      });
      return [
        solid.field.at(0.3, 0.6, 0.1) / plane.field.at(0.3, 0.6),
        solid.integral / (0.25 * plane.integral),
        solid.heatFlow.right / (0.25 * plane.heatFlow.right),
      ].reduce((most, ratio) => Math.max(most, Math.abs(ratio - 1)), 0);
    });
    expect(misses[1]).toBeLessThan(Math.min(misses[0] / 16, 2e-4));
  },
);

test.each(["symmetric", "incomplete", "nonsymmetric"].flatMap((scheme) => [0, 1, 2, 3].map((q) => [scheme, q])))(
  "the %s scheme of degree %i in time is exact on a changing mesh with every kind of boundary",
  (scheme, timeDegree) => {
    const { error, solutionNorm, steps } = finish({
      domain: unitCube(SHAPES[timeDegree % 2], [2, 1, 1]),
      capacity: 2,
      reaction: 1,
      exact: `(1 + t)^${timeDegree + 1} * (x*y + z^2 + 1)`,
      boundary: [
        { on: ["left", "top"], dirichlet: `(1 + t)^${timeDegree + 1} * (x*y + z^2 + 1)` },
        { on: "right", neumann: `(1 + t)^${timeDegree + 1} * y` },
        { on: "front", neumann: `-(1 + t)^${timeDegree + 1} * x` },
        { on: "back", robin: { coefficient: 1, ambient: `(1 + t)^${timeDegree + 1} * (2*x + z^2 + 1)` } },
      ],
      endTime: 1,
      method: { scheme, timeDegree, solverTolerance: 1e-13 },
      control: { steps: 2, level: "(x < 0.5) == (t < 0.7)" },
    });
    expect(steps[1].coarsened * steps[1].refined).toBeGreaterThan(0);
    expect(error).toBeLessThan(1e-9 * solutionNorm);
  },
);
