/*
 * A rule sees a∇w only through its interpolant. The part of ∇w of degree j is multiplied exactly by any polynomial of
 * j degrees less than the rule has points, so it pays only for the distance of a from those. See docs/enclosed-data.md.
 */

import type { Scope } from "../../base/heap.js";
import { memo } from "../../base/memo.js";
import type { DiffusionRange } from "../../data/diffusion-range.js";
import { combine } from "../../linear/vectors.js";
import type { Coordinates } from "../../mesh/reference-cell.js";
import { QUAD, SHAPES } from "../../mesh/shapes.js";
import type { Discretisation } from "../../scheme/discretisation.js";
import type { RunContext } from "../../scheme/run-context.js";
import { BASES } from "../../space/basis.js";
import { blockOf, Element } from "../../space/element.js";
import { legendre } from "../../space/line.js";
import { type LineRule, pointsFor } from "../../space/quadrature.js";
import type { Charges } from "./charges.js";

/** An orthonormal basis of a shape whose functions each have one degree: in all for triangles, in each direction for quads. */
function graded(shape: number, degree: number): { degrees: number[]; at(point: Coordinates): number[] } {
  const upTo = (last: number): number[] => Array.from({ length: last + 1 }, (_, i) => i);
  if (shape !== QUAD) {
    const degrees = upTo(degree).flatMap((i) => upTo(degree - i).map((j) => i + j));
    return { degrees, at: (point) => Element.of(shape, degree).values(point) };
  }
  return {
    degrees: upTo(degree).flatMap((i) => upTo(degree).map((j) => Math.max(i, j))),
    at: ([xi, eta]) => legendre(degree + 1, xi).flatMap(([x]) => legendre(degree + 1, eta).map(([y]) => x * y)),
  };
}

/** For each shape, the block from w to ∂ξw, ∂ηw and ξ∂ξw − η∂ηw in the graded basis. */
const gradedSlopes = memo(({ scope, tables: { degree, stride, size } }: RunContext) => {
  const bases = SHAPES.map((_, shape) => graded(shape, degree));
  const blocks = bases.flatMap((basis, shape) => {
    const { points, weights } = BASES[shape].rule(2 * degree);
    const tests = points.map(basis.at);
    const slopes = points.map(([xi, eta]) =>
      Element.of(shape, degree)
        .jets([xi, eta])
        .map(([, alongXi, alongEta]) => [alongXi, alongEta, xi * alongXi - eta * alongEta]),
    );
    const entry = (row: number, column: number): number =>
      weights.reduce(
        (sum, w, q) => sum + w * (tests[q][row % stride] ?? 0) * (slopes[q][column]?.[Math.floor(row / stride)] ?? 0),
        0,
      );
    return [...blockOf(3 * stride, size, entry)];
  });
  return { degrees: bases.map(({ degrees }) => degrees), blocks: scope.copyF64(blocks) };
});

export class DiffusionRemainder {
  /** The Legendre coefficients in time of U, and of s − U. */
  private readonly modes: readonly Float64Array[][];

  /** U and s have this many `nodes` in time, unless s is `lifted`. */
  constructor(
    scope: Scope,
    private readonly discretisation: Discretisation,
    private readonly rule: LineRule,
    nodes: number,
    lifted: boolean,
  ) {
    const count = rule.points.length;
    const own = Math.min(count, nodes);
    this.modes = [own, lifted ? count : own].map((length) =>
      Array.from({ length }, () => scope.zeros(discretisation.space.length)),
    );
  }

  /** Takes U and s − U at point j of the rule. */
  add(scope: Scope, j: number, vectors: readonly Float64Array[]): void {
    const { points, weights } = this.rule;
    const polynomials = legendre(points.length, points[j]);
    for (const [k, modes] of this.modes.entries()) {
      for (const [i, mode] of modes.entries())
        combine(scope, mode, 1, mode, weights[j] * polynomials[i][0], vectors[k]);
    }
  }

  charge(scope: Scope, range: DiffusionRange, charges: Charges): void {
    const { space, context, materialOf } = this.discretisation;
    const { cellCount, shapeOf } = space;
    const { degree, stride, exactness } = space.tables;
    const [points, instants] = [pointsFor(exactness), this.rule.points.length];
    const { degrees, blocks } = gradedSlopes(context);
    const matrix = space.perShape(scope, blocks, 3 * stride);
    const inSpace = new Float64Array((degree + 1) * cellCount);
    for (let i = 0; context.diffusionVariesInSpace && i < inSpace.length; i++)
      inSpace[i] = range.spaceError(Math.floor(i / (degree + 1)), points - (i % (degree + 1)));
    const [slopes, squares] = [scope.f64(3 * space.length), new Float64Array(degree + 1)];
    for (const modes of this.modes) {
      const energies = new Float64Array(cellCount);
      for (const [i, mode] of modes.entries()) {
        matrix.apply(slopes, mode);
        for (let cell = 0; cell < cellCount; cell++) {
          const radius = range.radius(cell);
          if (radius === 0) continue;
          const own = degrees[shapeOf[cell]];
          const [map, [origin]] = [space.mapping.of(cell), SHAPES[shapeOf[cell]].corners];
          squares.fill(0);
          for (let k = 0, row = 3 * stride * cell; k < own.length; k++, row++) {
            const [alongXi, alongEta, twist] = [slopes[row], slopes[row + stride], slopes[row + 2 * stride]];
            const x =
              map.derivative(1, 1, origin) * alongXi - map.derivative(1, 0, origin) * alongEta + map.twist(1) * twist;
            const y =
              map.derivative(0, 0, origin) * alongEta - map.derivative(0, 1, origin) * alongXi - map.twist(0) * twist;
            squares[own[k]] += x * x + y * y;
          }
          const inTime = range.timeError(cell, instants - i);
          let [total, square] = [0, 0];
          for (let j = 0; j <= degree; j++) {
            total += (inSpace[(degree + 1) * cell + j] + inTime) * Math.sqrt(squares[j]);
            square += squares[j];
          }
          const leastDensity = space.leastDensity(cell);
          if (range.rough[cell])
            energies[cell] += ((range.lambdaMax[cell] - range.lambdaMin[cell]) * square) / leastDensity;
          else
            charges.cells[cell] +=
              (2 * Math.min(total, radius * Math.sqrt(square))) / Math.sqrt(leastDensity * range.lambdaMin[cell]);
        }
      }
      for (let cell = 0; cell < cellCount; cell++) charges.beside[cell] += Math.sqrt(energies[cell]);
    }
    if (range.unproved >= 0)
      charges.sampled.add(context.problem.materials[materialOf[range.unproved]].diffusion.xx.key);
  }
}
