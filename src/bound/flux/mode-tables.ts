import type { Scope } from "../../base/heap.js";
import type { KernelRecord } from "../../base/kernel-types.js";
import { weigh } from "../../linear/vectors.js";
import { SHAPES } from "../../mesh/shapes.js";
import { blockOf } from "../../space/element.js";
import { legendre } from "../../space/line.js";
import { gauss, type LineRule, pointsFor } from "../../space/quadrature.js";
import type { Tables } from "../../space/tables.js";

/** The polynomials that are orthonormal under a rule, at its points, each times the root of the weight there. */
function orthonormal({ points, weights }: LineRule): Float64Array[] {
  const rows: Float64Array[] = [];
  for (let degree = 0; degree < points.length; degree++) {
    let row = Float64Array.from(points, (s, q) => Math.sqrt(weights[q]) * legendre(degree + 1, s)[degree][0]);
    for (const lower of rows) {
      const share = weigh(row, lower);
      row = row.map((value, q) => value - share * lower[q]);
    }
    const norm = Math.sqrt(weigh(row, row));
    rows.push(row.map((value) => value / norm));
  }
  return rows;
}

/** A triangle is taken as a collapsed square, as its rule and the enclosures take it. */
export function modeTable(scope: Scope, { exactness, points }: Tables, shape: number): KernelRecord<"ModeTable"> {
  const count = pointsFor(exactness);
  const rules = [gauss(count), gauss(count, SHAPES[shape].isSimplex ? 1 : 0)];
  const bases = rules.map(orthonormal);
  const split = (index: number): number[] => [index % count, Math.floor(index / count)];
  const test = (mode: number, point: number): number =>
    Math.max(mode, point) < count * count
      ? split(point).reduce(
          (product, q, axis) => product * Math.sqrt(rules[axis].weights[q]) * bases[axis][split(mode)[axis]][q],
          1,
        )
      : 0;
  return scope.record("ModeTable", {
    count,
    points,
    tests: scope.copyF64(blockOf(points, points, test)),
    degrees: scope.copyI32(Array.from({ length: points }, (_, mode) => Math.max(...split(mode)) % count)),
  });
}
