import { expect, test } from "vitest";
import { dirichletContinuity } from "../../src/data/continuity.js";
import { defineProblem } from "../../src/problem/index.js";
import { planesOf, sizesOf } from "./harness.js";

const CUBE = { box: [0, 0, 0, 1, 1, 1] };
const SHOCK = { initial: 20, endTime: 0.1, boundary: [{ on: "left", dirichlet: 1000 }] };

test("a shocked face gets the layers that the side of a rectangle does", () => {
  const [xs, ys, zs] = planesOf(defineProblem({ ...SHOCK, domain: CUBE }));
  const [expected] = planesOf(defineProblem({ ...SHOCK, domain: { rectangle: [0, 0, 1, 1] } }));
  expect(xs).toEqual(expected.map((x) => expect.closeTo(x, 12)));
  expect([xs.length > 10, ys, zs]).toEqual([true, [0, 1], [0, 1]]);
});

test("layers keep regions, boundaries and conditions, and fit within maxDofs", () => {
  const spec = {
    ...SHOCK,
    domain: { blocks: [CUBE, { region: "core", box: [0, 0, 0.5, 0.5, 1, 2] }] },
    boundary: [{ name: "hot", where: "x == 0.5 || z == 0", dirichlet: 1000 }],
  };
  const [written, fitted] = [defineProblem(spec, true), defineProblem(spec)];
  expect(sizesOf(fitted.domain)).toEqual(sizesOf(written.domain));
  const { roots, boundaries } = fitted.domain;
  const held = roots.boundarySides().filter((side) => fitted.conditions[fitted.conditionOf[side]].kind === "dirichlet");
  expect(held).toEqual(boundaries.get("hot"));
  const fewer = defineProblem({ ...spec, control: { maxDofs: 270 * (roots.count - 1) } }).domain.roots.count;
  expect([fewer > 4 * written.domain.roots.count, fewer < roots.count]).toEqual([true, true]);
});

// biome-ignore format: one case a row
test.each<[string, object[], number[], number]>([
  ["a hot top", [{ on: "all", dirichlet: 0 }, { on: "top", dirichlet: 6 }], [0.5, 0, 1], 3],
  ["three faces at a corner", ["left", "front", "bottom"].map((on, k) => ({ on, dirichlet: k * k })), [0, 0, 0], 5 / 3],
  ["a jump within one formula", [{ on: "top", dirichlet: "x < 0.3 ? 1 + y : 0" }], [0.3, 0.5, 1], 0.75],
  ["a jump that grows along an edge and in time", [{ on: "left", dirichlet: "y*y*t" }, { on: "top", dirichlet: 0 }], [0, 0.6, 1], 0.18],
  ["patches that touch in a point", [{ on: "top", where: "x < 0.5 && y < 0.5", dirichlet: 2 }, { on: "top", where: "x > 0.5 && y > 0.5", dirichlet: 0 }], [0.5, 0.5, 1], 1],
])("the data of %s become continuous, and change only near the jump", (_, boundary, place, mean) => {
  const spec = { domain: CUBE, boundary, endTime: 1, control: { tolerance: "10%" } };
  const [problem, written] = [defineProblem(spec), defineProblem({ ...spec, domain: { ...CUBE, divisions: 10 } }, true)];
  expect(dirichletContinuity(problem)).toEqual({ jump: undefined, unproved: new Set() });
  expect(problem.warnings).toContainEqual(expect.stringMatching(/jumps at.*ramped over 1\/256/));
  /** What the Dirichlet sides that hold a point have there. */
  const valuesAt = ({ domain: { roots }, conditions, conditionOf }, point: number[]) =>
    [...roots.boundarySides()].flatMap((side) => {
      const { kind, value } = conditions[conditionOf[side]];
      const [a, , b] = roots.verticesOfSide(side).map((vertex) => roots.vertex(vertex));
      return kind === "dirichlet" && point.every((own, axis) => (own - a[axis]) * (own - b[axis]) <= 0) ? value.at(point, 1) : [];
    });
  const values = valuesAt(problem, place);
  expect([values.length > 1, values]).toEqual([true, values.map(() => expect.closeTo(mean, 12))]);
  for (const point of [[0.294, 0.495, 1], [0.005, 0.005, 1], [0, 0.71, 0.995], [0.71, 0.005, 0]])
    expect(valuesAt(problem, point)).toEqual(valuesAt(written, point));
});

test("a ramp lies within the layers of a shock", () => {
  const problem = defineProblem({
    ...SHOCK,
    domain: CUBE,
    boundary: [...SHOCK.boundary, { on: "top", dirichlet: 20 }],
  });
  expect(dirichletContinuity(problem)).toEqual({ jump: undefined, unproved: new Set() });
  expect(problem.ramps[0].boundaries).toEqual(["left", "top"]);
});

test("data that agree on their edges, tetrahedra and prescribed runs get no ramp", () => {
  const hot = [
    { on: "all", dirichlet: 0 },
    { on: "top", dirichlet: 6 },
  ];
  for (const spec of [
    { domain: CUBE, boundary: hot.with(1, { on: "top", dirichlet: "sin(pi*x)*sin(pi*y)" }) },
    { domain: { ...CUBE, divisions: [3, 3, 1] }, boundary: [{ on: "top", dirichlet: "x + y < 0.9 ? x + y : 0.9" }] },
    { domain: { ...CUBE, shape: "tetrahedron" }, boundary: hot },
    { domain: CUBE, boundary: hot, control: { level: 1 } },
  ]) {
    const problem = defineProblem(spec);
    expect([problem.ramps, planesOf(problem)]).toEqual([[], planesOf(defineProblem(spec, true))]);
  }
});
