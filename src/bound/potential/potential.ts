import type { Scope } from "../../base/heap.js";
import { memo } from "../../base/memo.js";
import { carry } from "../../estimate/overlay.js";
import { combine } from "../../linear/vectors.js";
import { averagingAt } from "../../scheme/averaging.js";
import type { Discretisation } from "../../scheme/discretisation.js";
import type { Solve } from "../../scheme/time-step.js";
import { Element, shapesOf } from "../../space/element.js";
import type { Field } from "../../space/field.js";
import { THIN } from "../geometry.js";
import { DirichletData } from "./dirichlet.js";

/** The coefficients of the lowest polynomial that vanishes on a cell's outline; none if the degree is too low. */
const outlineBubble = memo(({ cell: { isSimplex, faces }, degree, nodes, fromNodes, size }: Element) => {
  if (degree < (isSimplex ? faces.length : 2)) return undefined;
  const values = nodes.map((point) =>
    point.reduce(
      (product, x) => product * x * (isSimplex ? 1 : 1 - x),
      isSimplex ? point.reduce((rest, x) => rest - x, 1) : 1,
    ),
  );
  return Float64Array.from({ length: size }, (_, i) =>
    values.reduce((sum, value, node) => sum + value * fromNodes[node * size + i], 0),
  );
});

/** ∫ φ for each basis function of each cell. */
const integralsOf = memo(({ scope, space }: Discretisation) => {
  const one = space.one(scope);
  return space.mass.apply(one, one);
});

/**
 * The potential reconstruction s: Oswald's average of a solution, with the Dirichlet data of time t at the nodes. Like Ern and
 * Vohralík we give each cell back its heat by a bubble, so that c ∂ₜ(s − U) need not be drained; but only where the space has one.
 */
export function potentialOf(
  scope: Scope,
  discretisation: Discretisation,
  solution: Float64Array,
  t: number,
  homogeneous = false,
): Float64Array {
  const data = DirichletData.of(discretisation);
  const potential = averagingAt(scope, discretisation, t).apply(scope, solution, (means) =>
    data.impose(scope, homogeneous ? scope.zeros(data.length) : data.at(scope, t), means),
  );
  const { space, mesh } = discretisation;
  const { cellCount, shapeOf, tables } = space;
  const bubbles = mesh.topology.shapes.map((cell, shape) =>
    shapesOf(mesh.roots).includes(shape) ? outlineBubble(Element.of(cell, tables.degree)) : undefined,
  );
  const integrals = integralsOf(discretisation);
  // Times a density that varies, a bubble would leave heat that has to flow along a thin cell.
  const isSpared = (cell: number): boolean =>
    space.stretches[cell] * (mesh.dimension === 3 ? Math.cbrt(space.meanDensity(cell)) : 1) >= THIN;
  for (let cell = 0; cell < cellCount; cell++) {
    const [bubble, first] = [bubbles[shapeOf[cell]], cell * tables.stride];
    if (!bubble || (space.faceDensities && isSpared(cell))) continue;
    let [missing, own] = [0, 0];
    for (let i = 0; i < bubble.length; i++) {
      missing += integrals[first + i] * (solution[first + i] - potential[first + i]);
      own += integrals[first + i] * bubble[i];
    }
    for (let i = 0; i < bubble.length; i++) potential[first + i] += (missing / own) * bubble[i];
  }
  return potential;
}

/**
 * s at the stages. On a new mesh the average of Uⁿ⁻¹ is no longer sⁿ⁻¹. Dropping their difference within a short step would cost its
 * rate, so it fades no faster than heat diffuses across a cell.
 */
export function potentialsOf(
  scope: Scope,
  { discretisation, stages, slab, interval, form }: Solve,
  last: Field | undefined,
): Float64Array[] {
  if (!last) return stages.map(({ solution, t }) => potentialOf(scope, discretisation, solution, t));
  const { space, capacity } = discretisation;
  const { stride, degree } = space.tables;
  const inherited = carry(scope, last, discretisation);
  combine(scope, inherited, 1, inherited, -1, potentialOf(scope, discretisation, slab.vectors[0], interval.startData));
  return stages.map(({ solution, t, l }) => {
    const faded = scope.copyF64(solution);
    for (let cell = 0; cell < space.cellCount; cell++) {
      const rate =
        (form.diffusion.lambdaMin[cell] * (((degree + 1) * space.thinness[cell]) / space.mesh.dimension) ** 2) /
        capacity[cell];
      const share = Math.exp(-rate * l * interval.tau);
      for (let i = cell * stride; i < (cell + 1) * stride; i++) faded[i] += share * inherited[i];
    }
    return potentialOf(scope, discretisation, faded, t);
  });
}
