// The lifting W on solids: that it is continuous and completes the Dirichlet data, and that the bound pays no less than its norms.

import { describe, expect, test, vi } from "vitest";
import { cube, Dice } from "../../benchmarks/random-problems.js";
import { compile } from "../../benchmarks/rough/formulas.js";
import { dot } from "../../benchmarks/rough/solid-quadrature.js";
import { LiftedSpan } from "../../src/bound/potential/lifted-span.js";
import { potentialOf } from "../../src/bound/potential/potential.js";
import { run } from "../../src/index.js";
import { productRule } from "../../src/space/quadrature.js";
import { explicitLifting } from "../support/lifting.js";

const SMOOTH = "sin(5*X + 1)*exp(Y)*cos(4*Z + 2) + cos(6*Y)";
const KINKED = "abs(X + 0.4*Y - 0.7*Z - 0.3) + max(Y, 0.37)";
/** The Dirichlet sides as an axis and a place on it. The last two meet in the edge of a notch. */
const HELD = [
  [0, 0],
  [1, 0],
  [0, 0.5],
  [2, 0.5],
];
const isAt = (place, [axis, at]) => Math.abs(place[axis] - at) < 1e-9;
const isOnSide = (place, side) => isAt(place, side) && (side[1] === 0 || Math.min(place[0], place[2]) > 0.5 - 1e-9);
const holds = (places) => HELD.some((side) => places.every((place) => isOnSide(place, side)));

/** A notched cube, with its cells numbered in any way. */
function notched(shape, seed) {
  const { vertices, cells } = cube(new Dice(seed), [2, 1, 2], { shape, shake: 0 });
  const even = vertices.map(([x, y, z]) => [x, y, Math.round(2 * z) / 2]);
  return { vertices: even, cells: cells.filter((cell) => cell.some((k) => Math.min(even[k][0], even[k][2]) < 0.4)) };
}

/** s + Z of a steady run, the norms that the bound took for W, and whatever `look` finds meanwhile. */
function certified({ shape, degree, seed, level, data }, look) {
  const { charge } = LiftedSpan.prototype;
  const found = {};
  const spy = vi.spyOn(LiftedSpan.prototype, "charge").mockImplementation(function (scope, firm) {
    charge.call(this, scope, firm);
    const { discretisation, rest, lifting } = this;
    const interpolant = potentialOf(scope, discretisation, scope.zeros(discretisation.space.length), 0);
    Object.assign(found, { rest, field: discretisation.field(interpolant, true), seen: look?.(scope, lifting) });
  });
  const { guaranteedBasis } = run({
    domain: notched(shape, seed),
    define: { X: "x", Y: "y", Z: "z" },
    boundary: [
      { on: "all", dirichlet: data },
      { where: "x > 0.999 || y > 0.999", robin: { coefficient: 1, ambient: 0 } },
      { where: "z > 0.999 || z < 0.001", neumann: 0 },
    ],
    method: { degree, certify: true },
    control: { level },
  }).finish();
  spy.mockRestore();
  expect(guaranteedBasis).toBe("enclosed");
  const g = compile(data);
  return { ...found, cells: explicitLifting(found.field, ([X, Y, Z]) => g(X, Y, 0, Z), holds) };
}

const scattered = (most, share) => `sin(37*x + 59*y + 83*z) > ${share} ? ${most} : 0`;

/** Splits one root and an inner child, which then touches a cell two levels up in the middle of an edge. */
const AT_A_VERTEX =
  "min(hypot(x - 0.375, y - 0.25, z - 0.25), hypot(x - 0.3125, y - 0.125, z - 0.1875)) < 0.01 ? 2 : 0";

describe.each([
  { shape: "hexahedron", degree: 1, seed: 1, level: "x + y + z < 1.1 && x < 0.3 && z < 0.3 ? 2 : 0", data: SMOOTH },
  { shape: "hexahedron", degree: 3, seed: 2, level: "x < 0.5 && z < 0.5 ? 0 : 1", data: SMOOTH },
  { shape: "hexahedron", degree: 2, seed: 3, level: "x < 0.5 && z < 0.5 ? 1 : 0", data: KINKED },
  { shape: "tetrahedron", degree: 1, seed: 4, level: AT_A_VERTEX, data: SMOOTH },
  { shape: "tetrahedron", degree: 3, seed: 5, level: scattered(1, 0.3), data: SMOOTH },
  { shape: "tetrahedron", degree: 2, seed: 6, level: scattered(1, 0), data: KINKED },
])("W on a $shape of degree $degree", (given) => {
  const { field, rest, cells } = certified(given);
  const { mesh } = field;
  const [shape, { left, right, boundaryCount }] = [mesh.referenceCell(0), mesh.faces];
  const sides = Array.from(left, (side, face) => ({
    cell: side >> 3,
    own: side & 7,
    across: cells[right[face] >> 3],
    face,
  }));
  const onFace = (own) =>
    [
      [0.21, 0.13],
      [0.07, 0.81],
      [0.62, 0.3],
      [0.33, 0],
    ].map((point) => shape.facePoint(own, point));
  const isHeld = ({ cell, own }) => holds(shape.faces[own].map((k) => cells[cell].map.point(shape.corners[k])));

  /** A rule on the children of a shape, on each of which W is smooth but for a kink of g or a finer vertex. */
  const ruleOn = (cell) => {
    const { points, weights } = productRule(3, cell.isSimplex, cell.dimension);
    return cell.childMaps.flatMap((map) =>
      points.map((point, q) => [map.apply(point), weights[q] / cell.children.length]),
    );
  };

  test("is continuous, and so is s + Z", () => {
    expect(cells.some(({ edges }) => edges.some(([, depth]) => depth === 1))).toBe(true);
    expect(cells.some(({ vertices }) => vertices.some(([, depth]) => depth === 2))).toBe(given.level === AT_A_VERTEX);
    let [gap, size] = [0, 0];
    for (const { cell, own, across } of sides.slice(boundaryCount)) {
      for (const point of onFace(own)) {
        const there = across.map.invert(...cells[cell].map.point(point));
        const [W, r] = [cells[cell].W(point), cells[cell].r(point)];
        gap = Math.max(gap, Math.abs(W - across.W(there)), Math.abs(r - across.r(there)));
        size = Math.max(size, Math.abs(W));
      }
    }
    expect(size).toBeGreaterThan(1e-3);
    expect(gap).toBeLessThan(1e-7);
  });

  test("makes up what s + Z misses of the data", () => {
    const gaps = sides
      .filter(isHeld)
      .flatMap(({ cell, own }) => onFace(own).map((point) => Math.abs(cells[cell].W(point) - cells[cell].r(point))));
    expect(gaps.length).toBeGreaterThan(20);
    expect(Math.max(...gaps)).toBeLessThan(1e-7);
  });

  test("has norms below those that the bound takes, in each cell and on each natural face", () => {
    const totals = [0, 0];
    for (const [cell, { W, vertices, edges }] of cells.entries()) {
      let [norm, gradient, trace] = [0, 0, 0];
      for (const [point, weight] of vertices.length + edges.length > 0 ? ruleOn(shape) : []) {
        const [value, volume] = [W(point), (weight * mesh.volume(cell)) / shape.volume];
        const slopes = point.map((own, axis) => (W(point.with(axis, own + 1e-6)) - value) / 1e-6);
        const physical = mesh.mapping.of(cell).gradient(point, slopes);
        norm += volume * value ** 2;
        gradient += volume * dot(physical, physical);
      }
      for (const side of sides.slice(0, boundaryCount).filter((own) => own.cell === cell && !isHeld(own))) {
        const area = Math.hypot(...mesh.mapping.of(cell).gradient(shape.centre, shape.faceNormal(side.own)));
        for (const [point, weight] of ruleOn(shape.faceCell))
          trace += ((weight * area * mesh.volume(cell)) / shape.volume) * W(shape.facePoint(side.own, point)) ** 2;
      }
      // The rule is not exact, and some bounds are.
      for (const [name, square] of Object.entries({ norms: norm, gradients: gradient, traces: trace }))
        expect(0.98 * Math.sqrt(square), `${name} of cell ${cell}`).toBeLessThanOrEqual(rest[name][cell] + 1e-7);
      totals[0] += gradient;
      totals[1] += rest.gradients[cell] ** 2;
    }
    if (given.data === SMOOTH) expect(Math.sqrt(totals[1] / totals[0])).toBeLessThan(4);
  });
});

test.each([
  ["hexahedron", 3, "x + y + z < 0.9 ? 2 : 1", "x + y + z < 0.9 || x + y + z > 1.8 ? 2 : 1"],
  ["tetrahedron", 3, scattered(1, 0.3), `x + y + z > 1.9 ? 1 : (${scattered(1, 0.3)})`],
])("on a changing mesh of a %s, W is paid for in each cell in which it changes", (shape, degree, ...levels) => {
  const given = { shape, degree, seed: 7, data: SMOOTH };
  const before = certified({ ...given, level: levels[0] });
  const after = certified({ ...given, level: levels[1] }, (scope, lifting) => {
    const { mesh } = lifting.discretisation;
    const old = before.field.mesh;
    return lifting.unchangedSince(scope, mesh.constructor.fromSplitFlags(mesh.roots, old.splitFlags()));
  });
  const kept = after.seen.map((stays) => [...stays.keys()].filter((cell) => stays[cell]));
  const values = [before, after].map(({ cells }, k) => kept[k].map((cell) => cells[cell].W([0.1, 0.2, 0.15])));
  expect(values[0].filter((value) => Math.abs(value) > 1e-7).length).toBeGreaterThan(3);
  expect(values[1]).toEqual(values[0].map((value) => expect.closeTo(value, 9)));
});
