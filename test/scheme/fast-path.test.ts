import { expect, test } from "vitest";
import { Heap } from "../../src/base/heap.js";
import { combine, dot } from "../../src/linear/vectors.js";
import { Mesh, Mesh3 } from "../../src/mesh/index.js";
import { defineProblem } from "../../src/problem/define-problem.js";
import { Discretisation } from "../../src/scheme/discretisation.js";
import { formAt, SYMMETRY } from "../../src/scheme/form.js";
import { RunContext } from "../../src/scheme/run-context.js";
import { constraintsOf, nodalTablesOf } from "../../src/scheme/solver/continuous-basis.js";
import { Solver } from "../../src/scheme/solver/solver.js";
import { transfer } from "../../src/space/transfer.js";
import { rotated, seeded } from "../support/meshes.js";
import { plainForm } from "../support/plain-form.js";

const CORNERS = ["000", "100", "110", "010", "001", "101", "111", "011"].map((word) => Array.from(word, Number));
const TETRAHEDRA = ["0126", "0236", "0376", "0746", "0456", "0516"].map((word) => Array.from(word, Number));

/** A row of unequal boxes along x from 0 to 1, each with its axes in any order and direction. `move` distorts them. */
function row(random, dimension, count, move = (place) => place, simplices = false) {
  const corners = CORNERS.slice(0, 2 ** dimension).map((corner) => corner.slice(0, dimension));
  const lattice = [...Array(count + 1).keys()].flatMap((i) =>
    corners.filter(([x]) => x === 0).map(([, ...rest]) => [i, ...rest]),
  );
  const cells = [...Array(count).keys()].flatMap((i) => {
    const axes = rotated([...corners[0].keys()], Math.floor(3 * random()));
    if (random() < 0.5) axes.reverse();
    const flips = axes.map(() => Number(random() < 0.5));
    const own = corners.map((corner) => {
      const [x, ...rest] = simplices ? corner : axes.map((axis, k) => corner[axis] ^ flips[k]);
      return lattice.findIndex((point) => String(point) === String([i + x, ...rest]));
    });
    return simplices ? TETRAHEDRA.map((among) => among.map((k) => own[k])) : [own];
  });
  return {
    vertices: lattice.map(([i, ...rest]) => move([(i / count) ** 1.3, ...rest.map((s, k) => s / (2 + k))])),
    cells,
  };
}

function formOn(spec, refine) {
  const problem = defineProblem({ endTime: 1, ...spec });
  const { roots } = problem.domain;
  const heap = new Heap(roots.dimension);
  const [scope, mesh] = [heap.scope(), refine((roots.dimension === 2 ? Mesh : Mesh3).uniform(roots))];
  return formAt(scope, new Discretisation(scope, new RunContext(heap, problem), mesh), 0);
}

const splitting = (chosen) => (mesh) =>
  mesh.adapt(Int8Array.from({ length: mesh.cellCount }, (_, cell) => chosen(cell, mesh))).mesh;

function roughVector({ scope, discretisation: { space } }, random) {
  const { stride, size } = space.tables;
  return scope.copyF64(Array.from({ length: space.length }, (_, i) => (i % stride < size ? random() - 0.5 : 0)));
}

const SHAPES = {
  boxes: {},
  "sheared cells": { move: ([x, y, ...rest]) => [x, y + x / 3, ...rest.map((z) => z - y / 4)] },
  "twisted cells": { move: ([x, y, z]) => [x, y * (1 + x / 3 + z / 2), z * (1 - x / 4)] },
  "boxes with varying data": { slope: 1 },
  tetrahedra: { simplices: true },
};

test.each([
  [3, "boxes", 1, "symmetric", 12],
  [3, "boxes", 2, "nonsymmetric", 4],
  [3, "boxes", 3, "incomplete", 2],
  [3, "sheared cells", 2, "symmetric", 2],
  [3, "twisted cells", 1, "nonsymmetric", 6],
  [3, "boxes with varying data", 2, "incomplete", 2],
  [3, "tetrahedra", 1, "symmetric", 2],
  [2, "boxes", 4, "symmetric", 5],
  [2, "boxes", 5, "nonsymmetric", 3],
  [2, "boxes", 6, "symmetric", 3],
  [2, "sheared cells", 4, "symmetric", 3],
])("in %i dimensions, the operator on %s of degree %i is the %s form", (dimension, name, degree, scheme, count) => {
  const [random, { move, simplices, slope = 0 }] = [seeded(degree + count), SHAPES[name]];
  const form = formOn(
    {
      domain: row(random, dimension, count, move, simplices),
      diffusion: slope ? "2 + x*y" : 2,
      reaction: slope ? "3 + y" : 3,
      regions: { dense: { where: "x > 0.45", diffusion: 30 } },
      boundary: [
        { where: "x < 1e-9", dirichlet: 0 },
        { where: "x > 1 - 1e-9", robin: { coefficient: slope ? "7 + y" : 7, ambient: 0 } },
      ],
      method: { degree, scheme, quadrature: 2 * degree + 1 + slope },
    },
    splitting((cell) => cell % (simplices ? 8 : 3) === 1),
  );
  const { discretisation, scope, penalty } = form;
  const [z, v] = [0, 1].map(() => roughVector(form, random));
  const { value, size } = plainForm(discretisation.field(z), discretisation.field(v), {
    n: degree + 1 + (simplices ? 1 : slope),
    a: (place, cell) => {
      const own = discretisation.materialOf[cell] ? 30 : 2 + slope * place[0] * place[1];
      return place.map((_, i) => place.map((_, j) => (i === j ? own : 0)));
    },
    reaction: ([, y]) => 3 + slope * y,
    cooling: ([x, y]) => (x > 1 - 1e-9 ? 7 + slope * y : 0),
    s: SYMMETRY[scheme],
    sigma: penalty.sigma,
    share: penalty.leftShare,
  });
  expect(discretisation.mesh.faces.part.some((part) => part > 0)).toBe(true);
  for (const operator of [Solver.of(form).stiffness, form])
    expect(Math.abs(dot(scope, v, operator.apply(scope.f64(z.length), z)) - value)).toBeLessThan(1e-13 * size);
});

test.each([4, 5, 6])(
  "on boxes of degree %i, Kronecker products equal quadrature, and the smoother inverts the diagonal",
  (degree) => {
    const random = seeded(degree);
    const form = formOn(
      { domain: row(random, 3, 4), method: { degree } },
      splitting((cell) => cell === 1),
    );
    const [{ scope }, z] = [form, roughVector(form, random)];
    const gap = (a, b) => Math.max(...a.map((own, i) => Math.abs(own - b[i]))) / Math.max(...b);
    const { matrix, across, relaxation } = Solver.of(form).stiffness.split(scope, 40, 1);
    const [fast, plain, stored] = [matrix, form, form.discretisation.capacityMass].map((operator) =>
      operator.apply(scope.f64(z.length), z),
    );
    expect(gap(fast, combine(scope, plain, 1, plain, 40, stored))).toBeLessThan(1e-12);
    expect(gap(relaxation.apply(plain, across.update(fast, 1, fast, -1, z)), z)).toBeLessThan(1e-10);
  },
);

test.each([1, 3])(
  "on twisted cells of degree %i, the mass is that of a plain sum, and projection keeps a polynomial",
  (degree) => {
    const random = seeded(degree);
    const domain = row(random, 3, 2, SHAPES["twisted cells"].move);
    const form = formOn({ domain, method: { degree } }, (mesh) => mesh);
    const [{ scope, discretisation }, z] = [form, roughVector(form, random)];
    const [{ mass, faceCount }, field] = [discretisation.space, discretisation.field(z)];
    const none = Array(faceCount).fill(0);
    const plain = {
      n: degree + 2,
      a: (place) => place.map(() => [0, 0, 0]),
      reaction: () => 1,
      cooling: () => 0,
      s: 0,
    };
    const moments = mass.apply(scope.f64(z.length), z);
    expect(dot(scope, z, moments) / plainForm(field, field, { ...plain, sigma: none, share: none }).value).toBeCloseTo(
      1,
      12,
    );
    const returned = transfer(transfer(field, splitting(() => 1)(field.mesh)), field.mesh).coefficients;
    for (const own of [mass.solve(moments, moments), returned])
      expect(Math.max(...own.map((value, i) => Math.abs(value - z[i])))).toBeLessThan(1e-13);
  },
);

test.each([
  [2, 3],
  [2, 6],
  [3, 3],
  [3, 4],
])(
  "in %i dimensions, the decoupled basis of degree %i is continuous across turned and hanging faces",
  (dimension, degree) => {
    const random = seeded(degree);
    const { scope, discretisation } = formOn(
      { domain: row(random, dimension, 7), method: { degree } },
      splitting((cell) => cell % 3 === 1),
    );
    const { space, conforming } = discretisation;
    const coefficients = scope.copyF64(Array.from({ length: conforming.count }, (_, node) => (node ? random() : 0)));
    const local = conforming.distribute(coefficients, space.vector(scope), false, constraintsOf(discretisation, true));
    const field = space.fromNodes(scope, nodalTablesOf(discretisation, true)).apply(space.vector(scope), local);
    const values = space.toNodes(scope).apply(space.vector(scope), field);
    // A continuous function is given by any one cell's value at each node.
    const shared = scope.zeros(conforming.count);
    for (const [k, node] of conforming.nodeOf.entries()) shared[node] = values[k];
    const jumps = conforming.distribute(shared, local).map((value, k) => Math.abs(value - values[k]));
    expect(Math.max(...values)).toBeGreaterThan(0.5);
    expect(Math.max(...jumps)).toBeLessThan(1e-10);
  },
);
