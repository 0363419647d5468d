// The remainders of data on solids and their faces, against sums over a lattice and against volumes that are known.
import { describe, expect, test } from "vitest";
import { memo } from "../../src/base/memo.js";
import { evenDensity, evenLength } from "../../src/data/frame.js";
import { topOf } from "../../src/data/sites.js";
import { even, sum } from "../../src/linear/vectors.js";
import { Roots3 } from "../../src/mesh/solid-roots.js";
import { basisOf } from "../../src/space/basis.js";
import { CELLS, JUMPING, KINKED, lattice, SMOOTH, withCover } from "../data/solids.js";

/** Each point with the orthonormal quadratics there. */
const withBasis = (cell, rule) => rule.map((own) => ({ ...own, basis: basisOf(cell).jets(2, own.point, 0).flat() }));
const latticeOn = memo((cell) => withBasis(cell, lattice(cell)));

function integrals(rule, valueAt) {
  const moments = new Float64Array(rule[0].basis.length);
  let [total, square] = [0, 0];
  for (const [q, { point, weight, basis }] of rule.entries()) {
    const value = valueAt(point, q);
    total += weight * value;
    square += weight * value * value;
    for (let i = 0; i < moments.length; i++) moments[i] += weight * value * basis[i];
  }
  return { moments, total, square };
}

/** What the scheme's rule makes of the values on a site, what the lattice makes of the formula, and the density of both. */
function onSite({ sites, datum, exactness }, site, values, t) {
  const { mesh, sides } = sites;
  const [cell, face] = sides ? [mesh.topology.cellOfSide(sides[site]), mesh.topology.faceOfSide(sides[site])] : [site];
  const [whole, map] = [mesh.referenceCell(cell), mesh.mapping.of(cell)];
  const shape = sides ? whole.faceCell : whole;
  const { points, weights } = basisOf(shape).rule(exactness);
  const rule = withBasis(
    shape,
    points.map((point, q) => ({ point, weight: weights[q] })),
  );
  return {
    seen: integrals(rule, (_, q) => values[site * even(rule.length) + q]),
    truth: integrals(latticeOn(shape), (point) =>
      datum.formula.at(map.point(sides ? whole.faceMaps[face].apply(point) : point), t),
    ),
    density:
      (sides ? evenLength : evenDensity)(mesh.roots, topOf(sites, site)) / shape.children.length ** mesh.level[cell],
  };
}

const CASES = [
  ...SMOOTH.map((text) => [text, 1e-7]),
  ...KINKED.map((text) => [text, 1e-4]),
  ...JUMPING.map((text) => [text, 2e-3]),
];

describe.each(Object.entries(CELLS))("on a %s", (_, roots) => {
  test.each(CASES.map((own, k) => [...own, k]))("the remainders of %s hold", (text, slack, k) => {
    for (const effort of [
      k % 2 ? { allowance: 0.1 } : { level: 1, allowance: 10 },
      { level: 1, onFaces: true, allowance: 10 },
    ]) {
      withCover(roots, text, effort, (made) => {
        const values = made.valuesAt(0);
        const { orthogonal, aliased, mass } = made.cover.remainders(2, "norms");
        const oscillations = made.cover.takeOscillations();
        const site = (5 * k) % made.sites.count;
        const { seen, truth, density } = onSite(made, site, values, 0);
        expect(Math.abs(seen.total - truth.total)).toBeLessThan(mass[site] / Math.SQRT2 / density + slack);
        const gap = Math.hypot(...seen.moments.map((own, i) => own - truth.moments[i]));
        expect(gap).toBeLessThan(aliased[site] / density + 5 * slack);
        const norm = Math.sqrt(seen.square + ((oscillations.get(site) ?? 0) / density) ** 2);
        const rest = (orthogonal[site] + aliased[site]) / density;
        expect(Math.abs(norm - Math.sqrt(truth.square))).toBeLessThan(rest + 2 * slack);
      });
    }
  });

  test.each([
    ["x + 0.31*y - 0.2*z < 0.3 + 0.2*t ? 3 : -1", 4e-3],
    ["hypot(x - 0.1*t, y, z - 0.1*t^2) < 0.6 ? 1 : 0", 2e-3],
  ])("the heat of %s is followed in time", (text, slack) => {
    withCover(roots, text, { span: [0.2, 0.7], allowance: 1 }, (made) => {
      const [mass] = made.cover.remainders(4).mass;
      for (const t of [0.2, 0.41, 0.7]) {
        const { seen, truth, density } = onSite(made, 0, made.valuesAt(t), t);
        expect(Math.abs(seen.total - truth.total)).toBeLessThan(mass / Math.SQRT2 / density + slack);
      }
    });
  });
});

describe.each(["hexahedron", "tetrahedron"])("on a cube of the shape %s", (shape) => {
  const roots = Roots3.box([0, 0, 0, 1, 1, 1], 2, 2, 2, shape);
  const r = "hypot(x - 0.43, y - 0.52, z - 0.47)";
  test.each([
    ["x + y + z < 0.9 ? 1 : 0", 0.9 ** 3 / 6, 1e-11],
    ["abs(x - 0.4) < 0.15 && y > 0.2 && y < 0.65 && z < 0.31 ? 1 : 0", 0.3 * 0.45 * 0.31, 1e-11],
    [`${r} < 0.3 ? 1 : 0`, (4 / 3) * Math.PI * 0.3 ** 3, 0.05],
    [`${r}/0.002 < 1 ? 1 : 0`, (4 / 3) * Math.PI * 0.002 ** 3, 0.05],
    ["hypot(x - 0.43, y - 0.52) < 0.2 ? 1 : 0", Math.PI * 0.2 ** 2, 0.02],
    [`max(0, 1 - ${r}/0.3)`, (Math.PI / 3) * 0.3 ** 3, 0.3],
    ["abs(x - 0.3)", 0.29, 1e-11],
    ["ramp(z)", 0.15 + 0.24 + 0.06 + 0.3 ** 3 / 2.3 / 2, 1e-11],
    [`exp(-(${r}/0.003)^2)`, Math.PI ** 1.5 * 0.003 ** 3, 0.01],
  ])("the heat of %s is known", (text, exact, share) => {
    withCover(roots, text, { allowance: (share * exact) / 2, forHeat: true }, ({ cover, valuesAt, exactness }) => {
      const { weights } = basisOf(roots.referenceCell(0)).rule(exactness);
      const total = sum(valuesAt(0).map((value, i) => value * (weights[i % even(weights.length)] ?? 0))) / 8;
      const mass = sum(cover.remainders(2).mass) / Math.SQRT2;
      expect(Math.abs(total - exact)).toBeLessThanOrEqual(mass + 1e-12 * exact);
      expect(mass).toBeLessThan(share * exact);
    });
  });
});
