import type { Scope } from "../../base/heap.js";
import { LoadCover } from "../../data/load-cover.js";
import { cellsOf } from "../../data/sites.js";
import { QUAD } from "../../mesh/shapes.js";
import type { Discretisation } from "../../scheme/discretisation.js";
import { geometryOf } from "./geometry.js";

/** The initial data are integrated once, so their rule can be this much finer. */
const FINER = 8;
/** What that rule misses is narrowed until it is about this share of what it sees, or rounding. */
const [REMAINDER_SHARE, ROUNDING] = [0.01, 1e-11];

/** Bounds ‖√c (u₀ − s⁰)‖. Adds to `sampled` the initial data that it cannot enclose. */
export function initialDistance(
  scope: Scope,
  on: Discretisation,
  potential: Float64Array,
  sampled: Set<string>,
): number {
  const { problem, catalogue } = on.setting;
  const varies = problem.materials.some(({ initial }) => initial.variesInSpace);
  const fine = varies ? on.withTables(on.setting.tablesFor(on.space.tables.exactness + FINER)) : on;
  const { space, capacity, mesh, materialOf } = fine;
  const own = space.atPoints(scope);
  scope.kernels.cellValues(space.cellCount, space.record, potential, own);
  const squaresOf = (values: Float64Array, minus?: Float64Array): Float64Array => {
    const { moments, remainders } = space.moments(scope, values, minus);
    return space.squares(scope, moments, "moments").map((square, cell) => square + remainders[cell]);
  };
  const massOf = (squares: Float64Array): number =>
    squares.reduce((sum, square, cell) => sum + Math.sqrt(square * space.area(cell)), 0);
  const samples = fine.initialSamples(scope);
  const cover = new LoadCover({
    sites: cellsOf(mesh),
    tables: space.tables,
    pieceOf: problem.materialOf,
    data: catalogue.initial().enclosed,
    span: [0, 0],
    allowance:
      (REMAINDER_SHARE * massOf(squaresOf(samples, own)) + ROUNDING * massOf(squaresOf(samples))) /
      Math.sqrt(space.cellCount),
  });
  const seen = squaresOf(cover.correct(samples, 0), own);
  const { orthogonal, aliased } = cover.remainders(1);
  const { leastArea, twist } = geometryOf(on.space);
  let square = 0;
  for (let cell = 0; cell < space.cellCount; cell++) {
    let unseen =
      (orthogonal[cell] + aliased[cell]) / Math.sqrt(leastArea[cell] * (space.shapeOf[cell] === QUAD ? 1 : 2));
    if (!(unseen < Infinity)) {
      sampled.add(problem.materials[materialOf[cell]].initial.key);
      unseen = 0;
    }
    square += capacity[cell] * (Math.sqrt(twist[cell] * seen[cell]) + unseen) ** 2;
  }
  return Math.sqrt(square);
}
