import type { Scope } from "../../base/heap.js";
import type { Discretisation } from "../../scheme/discretisation.js";
import { coverInitial } from "../../scheme/initial-data.js";
import { pointsFor } from "../../space/quadrature.js";
import { geometryOf } from "../geometry.js";
import { WeightedCells } from "../weighted-cells.js";

/** The initial data are integrated once, so their rule can be this much finer, by the dimension. */
const FINER = { 2: 8, 3: 4 };

/** Bounds ‖√c (u₀ − s⁰)‖² on each cell. Adds to `sampled` the initial data that it cannot enclose. */
export function initialSquares(
  scope: Scope,
  discretisation: Discretisation,
  potential: Float64Array,
  sampled: Set<string>,
): Float64Array {
  const { problem } = discretisation.context;
  const varies = problem.materials.some(({ initial }) => initial.variesInSpace);
  const fine = varies
    ? discretisation.withTables(
        discretisation.context.tablesFor(discretisation.space.tables.exactness + FINER[discretisation.mesh.dimension]),
      )
    : discretisation;
  const { space, capacity, materialOf } = fine;
  const own = space.atPoints(scope);
  scope.kernels.cellValues(space.cellCount, { space: space.record, field: potential, out: own });
  const squaresOf = (values: Float64Array, minus: Float64Array): Float64Array => {
    const { moments, remainders } = space.mass.moments(scope, values, minus);
    return space.mass.squares(scope, moments, "moments").map((square, cell) => square + remainders[cell]);
  };
  const { values, cover } = coverInitial(scope, fine, (samples) => squaresOf(samples, own));
  const seen = squaresOf(values, own);
  const { orthogonal, aliased } = cover.remainders(1, "norms");
  const oscillations = cover.takeOscillations();
  const { twist, leastDensities, mostDensities } = geometryOf(discretisation.space);
  const weighted = WeightedCells.of(space);
  const squares = new Float64Array(space.cellCount);
  for (let cell = 0; cell < space.cellCount; cell++) {
    const isPlain = !weighted?.has(cell);
    const root =
      weighted && !isPlain
        ? weighted.frameDensity(cell) / Math.sqrt(mostDensities[cell])
        : Math.sqrt(leastDensities[cell]);
    const excess =
      weighted && !isPlain ? weighted.massExcess(cell, pointsFor(space.tables.exactness) - 1) : twist[cell];
    let [beyond, unseen] = [(oscillations.get(cell) ?? 0) / root, (orthogonal[cell] + aliased[cell]) / root];
    if (!(beyond + unseen < Infinity)) {
      sampled.add(problem.materials[materialOf[cell]].initial.key);
      [beyond, unseen] = [0, 0];
    }
    // What a projection leaves is orthogonal to it and to s, unless the density varies or other terms were sampled.
    const own = Math.sqrt(excess * seen[cell]);
    squares[cell] =
      capacity[cell] *
      ((isPlain && excess === 1 && cover.hasOneTerm ? Math.hypot(own, beyond) : own + beyond) + unseen) ** 2;
  }
  return squares;
}
