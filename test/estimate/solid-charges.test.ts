// What the data add to the bound on solids, and what leaves a solid without one.

import { Matrix, solve } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { meanGapOf } from "../../src/bound/data/charges.js";
import { dirichletJump } from "../../src/bound/data/data-jumps.js";
import { sourceSingularity } from "../../src/bound/data/singular-source.js";
import { FaceSamples } from "../../src/bound/potential/face-samples.js";
import { run } from "../../src/index.js";
import { weigh } from "../../src/linear/vectors.js";
import { SOLID } from "../../src/mesh/solid-shapes.js";
import { defineProblem } from "../../src/problem/define-problem.js";
import { basisOf, faceRule } from "../../src/space/basis.js";
import { gauss } from "../../src/space/quadrature.js";

const box = (shape) => ({ box: [0, 0, 0, 1, 1, 1], divisions: [2, 2, 1], shape });
const SHAPES = ["tetrahedron", "hexahedron"];

describe("the gap between the means on a face and on its cell", () => {
  /** The greatest gap over √stretch ‖∇v‖ among cubics, on the reference shape with its last two axes scaled by `width`. */
  function greatestGap(cell, width, face, part) {
    const [basis, scales] = [basisOf(cell), [1, width, width]];
    const [inside, onFace] = [basis.rule(6), faceRule(cell.faceCell, 3)];
    const jets = inside.points.map((point) => basis.jets(3, point, 1));
    const meanOf = (weights, values) =>
      new Matrix([weights]).mmul(new Matrix(values.map((own) => own.map(([value]) => value))));
    const mean = meanOf(inside.weights, jets).div(cell.volume);
    const gap = meanOf(
      onFace.weights,
      onFace.points.map((point) => basis.jets(3, cell.facePoint(face, point, 0, part), 0)),
    ).sub(mean);
    const slopes = new Matrix(
      jets.flatMap((own, q) =>
        scales.map((scale, axis) => own.map((jet) => (Math.sqrt(inside.weights[q]) * jet[1 + axis]) / scale)),
      ),
    );
    const energy = slopes.transpose().mmul(slopes).add(mean.transpose().mmul(mean));
    const longest = cell.isSimplex ? Math.hypot(1, width) : 1;
    return Math.sqrt(gap.mmul(solve(energy, gap.transpose())).get(0, 0)) / longest;
  }

  test.each(SOLID.shapes)("is below its constant on a $name, and comes near it on a needle", (cell) => {
    const { whole, half } = meanGapOf(cell);
    const gaps = (part) =>
      [
        [1, 0],
        [1, 1],
        [0.02, 1],
      ].map(([width, face]) => greatestGap(cell, width, face, part));
    expect(Math.max(...gaps(0))).toBeLessThan(whole);
    expect(Math.max(...gaps(0))).toBeGreaterThan(0.99 * whole);
    expect(Math.max(...gaps(1), ...gaps(4))).toBeLessThan(half);
  });
});

test.each(SOLID.shapes)("on a face of a $name, the samples tell what a rule misses", ({ faceCell }) => {
  const samples = new FaceSamples(faceCell, 8, 2);
  // The rule sees all of the cubic, and nothing of this polynomial.
  const hidden = ([, eta]) => gauss(4, Number(faceCell.isSimplex)).points.reduce((all, root) => all * (eta - root), 1);
  const values = Float64Array.from(samples.points, (point) => hidden(point) + (point[0] - point[1]) ** 3);
  const { points, weights } = faceRule(faceCell, 8);
  const norm = Math.hypot(...points.map((point, q) => Math.sqrt(weights[q]) * hidden(point)));
  expect(Math.hypot(...samples.beyondRule(4).map((row) => weigh(row, values))) / norm).toBeCloseTo(1, 5);
});

describe.each(SHAPES)("on a mesh of the %s", (shape) => {
  test.each([
    ["a point", "hypot(x - 0.31, y - 0.42, z - 0.27)", 1.5],
    ["a corner", "hypot(x, y, z)", 1.5],
    ["a slanted line", "hypot(x - 0.31 + 0.1*z, y - 0.42)", 1],
    ["an edge", "hypot(x, y)", 1],
    ["a surface", "abs(x + 0.3*y - 0.61)", 0.5],
  ])(
    "a source that is singular at %s is refused from the power on at which its square diverges",
    (_, distance, power) => {
      const problemWith = (own) =>
        defineProblem({ domain: box(shape), source: `${distance}^-${own}`, boundary: [{ on: "all", dirichlet: 0 }] });
      expect(sourceSingularity(problemWith(power + 0.05), 0, 0)).toBeDefined();
      expect(sourceSingularity(problemWith(power - 0.1), 0, 0)).toBeUndefined();
    },
  );

  test.each([
    ["across a face", true, [{ on: "all", dirichlet: (x, y) => Number(x + 0.3 * y < 0.4) }]],
    ["around a spot", true, [{ on: "all", dirichlet: (x, y, z) => Number(Math.hypot(x - 0.3, y - 0.3, z) < 0.1) }]],
    [
      "inside edges alone",
      true,
      [
        { on: "all", dirichlet: 0 },
        { on: "left", dirichlet: (_, y) => Math.sin(2 * Math.PI * y) },
      ],
    ],
    ["nowhere, but have a kink", false, [{ on: "all", dirichlet: (x, y, z) => Math.abs(x + y * z - 0.4) }]],
  ])("sampled Dirichlet data are seen to jump %s", (_, jumps, boundary) => {
    // An adaptive run would ramp the jump.
    const problem = defineProblem({ domain: box(shape), boundary, control: { level: 0 } });
    expect(dirichletJump(problem, 0, 0) !== undefined).toBe(jumps);
  });

  const certified = (spec, degree, level) =>
    run({ domain: box(shape), ...spec, method: { degree, certify: true }, control: { level } }).finish();

  test("a hot face that meets a cold one leaves no bound", () => {
    const result = certified(
      {
        boundary: [
          { on: "all", dirichlet: 0 },
          { on: "left", dirichlet: 1 },
        ],
      },
      1,
      0,
    );
    expect(result.guaranteed).toBeNull();
    expect(result.guaranteedReason).toMatch(/jump at \(0, .*infinite energy/);
  });

  test("the bound vanishes for a polynomial with its own Dirichlet data, across hanging edges", () => {
    const exact = "1 + x*y - 2*z^2 + y*z";
    const { guaranteed } = certified(
      { exact, boundary: [{ on: "all", dirichlet: exact }] },
      2,
      "x < 0.3 && y < 0.3 ? 1 : 0",
    );
    expect(guaranteed).toBeLessThan(1e-6);
  });
});
