// What is proved of a formula on the frames of solids, against its values there.
import { describe, expect, test } from "vitest";
import { excessOver, modelsOf } from "../../src/data/affine-model.js";
import { EnclosedFormula } from "../../src/data/enclosed-formula.js";
import { Frame } from "../../src/data/frame.js";
import { coefficient, Patch } from "../../src/data/patch.js";
import { partition } from "../../src/data/pieces.js";
import { clip, shadowsOf, volumeOf } from "../../src/data/polytope.js";
import { Formulas } from "../../src/formula/index.js";
import { binomial } from "../../src/mesh/polynomial.js";
import { CELLS, JUMPING, KINKED, SMOOTH } from "./solids.js";

const enclosed = (text: string) =>
  new EnclosedFormula(new Formulas({}, new Map(), 3).parse(text, "source"), { endTime: 1, timeOrder: 4 });

let seed = 1;
function random(): number {
  seed = (seed * 48271) % 2147483647;
  return seed / 2147483647;
}

/** Mostly near a corner or an edge, where bounds are tightest. */
function pointIn({ corners }) {
  const weights = corners.map(() => random() ** 8);
  const total = weights.reduce((sum, own) => sum + own);
  return corners[0].map((_, axis) => corners.reduce((sum, own, k) => sum + (own[axis] * weights[k]) / total, 0));
}

const framesOf = (roots) => [
  Frame.ofRoot(roots, 0),
  ...[...roots.boundarySides()].map((side) => Frame.ofSide(roots, side)),
];
const anyChild = (frame) => frame.child(Math.floor(random() * frame.childCount));

describe.each(Object.entries(CELLS))("on a %s and its faces", (_, roots) => {
  // An exponential leaves intervals little room, so that a wrong direction shows.
  test.each([...SMOOTH, "exp(2*x - 3*y + z)", "x", "y", "z"])(
    "a patch bounds the differences of %s on its descendants",
    (text) => {
      const field = enclosed(text);
      for (const top of framesOf(roots).flatMap((frame) => [frame, anyChild(anyChild(frame))])) {
        const own = new Patch(field.patches(4).subject, top);
        for (let trial = 0; trial < 24; trial++) {
          const patch = trial % 2 ? own.sharp() : own;
          const [depth, axis] = [trial % 3, Math.floor(random() * top.dimension)];
          let frame = top;
          for (let level = 0; level < depth; level++) frame = anyChild(frame);
          const start = pointIn(frame.outline);
          const [from, to] = frame.cell.isSimplex
            ? [start, pointIn(frame.outline)]
            : [0, 1].map((end) => start.with(axis, end));
          const at = (s) => field.formula.at(frame.point(from.map((end, k) => end + s * (to[k] - end))), 0);
          expect(Math.abs(at(0) - (patch.low + patch.high) / 2)).toBeLessThanOrEqual(patch.radius + 1e-14);
          for (let k = 1, factorial = 1; k <= 4; factorial *= ++k) {
            let difference = 0;
            for (let j = 0; j <= k; j++) difference += (-1) ** j * binomial(k, j) * at(j / k);
            const bound = coefficient(patch.axes[axis], k) / 2 ** (depth * k);
            expect((Math.abs(difference) * k ** k) / factorial).toBeLessThanOrEqual(bound + 1e-11);
          }
        }
      }
    },
  );

  test.each([...SMOOTH, "x*y - z^2 + t*x", "x^2 + 3*y^2 + z^2", "x - y + 2*z", "hypot(x + 1, y, z)"])(
    "two planes hold %s",
    (text) => {
      const { enclosure, formula } = enclosed(text);
      for (const top of framesOf(roots)) {
        for (let depth = 0, frame = top; depth < 6; depth++, frame = anyChild(frame)) {
          const polytope = clip(frame.outline, ([xi, eta]) => xi + 0.7 * eta - 0.6);
          const span = [0.5, 0.5 + (depth % 2) * 1e-3] as const;
          enclosure.evaluate(frame.box(polytope.corners, span));
          const [model] = modelsOf(enclosure, [enclosure.result], frame, polytope, span, []);
          const points = [...polytope.corners, model.centre, ...Array.from({ length: 10 }, () => pointIn(polytope))];
          const gaps = points.map((point, k) =>
            Math.abs(excessOver(model, formula.at(frame.point(point), span[k % 2]))(point)),
          );
          expect(Math.max(...gaps)).toBeLessThanOrEqual(model.width + 1e-14);
          if (depth === 4 && frame.map.isAffine && text.startsWith("x^2"))
            expect(Math.max(...gaps)).toBeCloseTo(model.width, 12);
        }
      }
    },
  );

  test.each([...JUMPING, ...KINKED.slice(0, 2)])("pieces tile the cell and hold %s", (text) => {
    const { enclosure, formula } = enclosed(text);
    const frame = Frame.ofRoot(roots, 0).child(0);
    const { pieces } = partition(enclosure, frame, [0, 0], false, 30);
    expect(pieces.reduce((sum, { volume }) => sum + volume, 0)).toBeCloseTo(frame.area, 13);
    for (const { polytope, low, high, model, radius, volume } of pieces) {
      const centre = polytope.corners[0].map(
        (_, axis) => polytope.corners.reduce((sum, own) => sum + own[axis], 0) / polytope.corners.length,
      );
      for (const corner of volume > 1e-9 ? polytope.corners : []) {
        const point = corner.map((own, axis) => own + 1e-3 * (centre[axis] - own));
        const value = formula.at(frame.point(point), 0);
        const gap = model ? excessOver(model, value)(point) : value - (low + high) / 2;
        if (!(Math.abs(gap) <= radius + 1e-13)) expect.fail(`${value} at ${point}`);
      }
    }
  });
});

test("a cube cut through three of its corners leaves a tetrahedron", () => {
  const corner = clip(Frame.ofRoot(CELLS.brick, 0).outline, ([xi, eta, zeta]) => xi + eta + zeta - 1);
  expect(volumeOf(corner)).toBeCloseTo(1 / 6, 15);
  // biome-ignore format: coordinates read best in a row
  expect(shadowsOf(corner, [[0, 0, 1], [1, 1, 1], [1, -1, 0]])).toEqual([0.5, 1.5, 0.5]);
});
