import { solve } from "ml-matrix";
import { expect, test } from "vitest";
import { run } from "../../src/index.js";
import { randomDomain, seeded } from "../support/meshes.js";
import { PlainSpace, valueAt } from "../support/plain.js";
import { finish, MOVING_PATCH } from "../support/runs.js";

const SIGNS = { symmetric: -1, incomplete: 0, nonsymmetric: 1 };
const largestEigenvalue = ([xx, xy, yy]) => (xx + yy) / 2 + Math.hypot((xx - yy) / 2, xy);

/** Two materials and all three conditions. Unshaken, the cells take the fast path. */
const mixedProblem = (seed, shake, method) => ({
  domain: randomDomain(seeded(seed), { n: 2, shake }),
  diffusion: [
    ["2+t", "t/2"],
    ["t/2", 1],
  ],
  regions: { dense: { where: "y > 0.5", diffusion: 30, capacity: 4 } },
  source: "1 + x*y*t",
  initial: "x - y^2",
  boundary: [
    { where: "x < 1e-9", dirichlet: "t - y^2" },
    { where: "x > 1-1e-9", robin: { coefficient: "1+y+t", ambient: "y*t" } },
    { where: "y < 1e-9", neumann: "x+t" },
  ],
  endTime: 1,
  method: { solverTolerance: 1e-13, ...method },
});

test.each([
  ["symmetric", 1, 0],
  ["symmetric", 3, 0],
  ["incomplete", 2, 0],
  ["nonsymmetric", 2, 0],
  ["symmetric", 2, 0.3],
  ["nonsymmetric", 1, 0.3],
])("a %s step of degree %i, shaken by %f, equals a plain assembly", (scheme, degree, shake) => {
  const spec = mixedProblem(degree, shake, { scheme, degree, penalty: 100, quadrature: 2 * degree + 9 });
  const [{ field, previous, t, tau }] = run({ ...spec, control: { steps: 2, level: "x < 0.5 && y < 0.5" } });
  const { mesh } = field;
  const space = new PlainSpace(mesh, degree, degree + 5);
  const dense = (cell) => mesh.point(cell, 0.4, 0.4)[1] > 0.5 && mesh.level[cell] === 0;
  const a = ({ cell }) => (dense(cell) ? [30, 0, 30] : [2 + t, t / 2, 1]);
  const sharp = ({ cells }) => [cells[0], cells.at(-1)].map((cell) => largestEigenvalue(a({ cell })));
  const { matrix, load } = space.form({
    a,
    s: SIGNS[scheme],
    sigma: (face) => 200 / (1 / sharp(face)[0] + 1 / sharp(face)[1]) / face.h,
    share: (face) => sharp(face)[1] / (sharp(face)[0] + sharp(face)[1]),
    condition({ x, y }) {
      if (x < 1e-9) return { dirichlet: t - y * y };
      return x > 1 - 1e-9 ? { k: 1 + y + t, ambient: y * t } : { neumann: y < 1e-9 ? x + t : 0 };
    },
  });
  const rate = ({ cell }) => (dense(cell) ? 4 : 1) / tau;
  load.add(space.moments((p) => 1 + p.x * p.y * t + rate(p) * valueAt(previous, p)));
  const expected = solve(matrix.add(space.mass(rate)), load);
  const sample = space.points.filter((_, i) => i % 5 === 0);
  const gap = Math.max(...sample.map((p) => Math.abs(space.value(expected, p) - valueAt(field, p))));
  expect(mesh.faces.part.some((part) => part > 0)).toBe(true);
  expect(gap).toBeLessThan(1e-10);
});

test.each([1, 2, 3, 4, 5, 6])("shared blocks change nothing at degree %i", (degree) => {
  const scheme = Object.keys(SIGNS)[degree % 3];
  const spec = {
    ...mixedProblem(10 + degree, 0, { scheme, degree }),
    control: { steps: 2, level: `2*(${MOVING_PATCH})` },
  };
  const [fast, general] = [true, false].map((shareBlocks) => finish(spec, { shareBlocks }));
  for (const key of ["integral", "solutionNorm", "parabolic", "elliptic", "nonconforming"])
    expect(fast[key] / general[key], key).toBeCloseTo(1, 7);
  expect(fast.field.at(0.7, 0.4)).toBeCloseTo(general.field.at(0.7, 0.4), 10);
});
