import type { Scope } from "../base/heap.js";
import { LoadCover } from "../data/load-cover.js";
import { cellsOf } from "../data/sites.js";
import type { Discretisation } from "./discretisation.js";

/** What the rule misses is narrowed until it is about this share of what it sees of u₀ − s, or rounding of u₀. */
const [REMAINDER_SHARE, ROUNDING] = [0.01, 1e-12];

/** Values at the cells' points that have the moments of u₀, with their cover. `seen` gives ‖u₀ − s‖² on each cell from such values. */
export function coverInitial(
  scope: Scope,
  discretisation: Discretisation,
  seen?: (values: Float64Array) => Float64Array,
): { values: Float64Array; cover: LoadCover } {
  const { space, mesh, context } = discretisation;
  const values = discretisation.sample(scope, 0, "initial", ({ initial }) => initial);
  const data = context.catalogue.initial().enclosed;
  let allowance: number | undefined;
  if (seen && data.some(Boolean)) {
    const mass = seen(values).reduce((sum, square, cell) => {
      const rounding = ROUNDING * Math.abs(values[cell * space.tables.points]) * space.volumes[cell];
      return sum + REMAINDER_SHARE * Math.sqrt(square / space.measures[cell]) * space.volumes[cell] + rounding;
    }, 0);
    allowance = mass / Math.sqrt(space.cellCount);
  }
  const pieceOf = context.problem.materialOf;
  const cover = new LoadCover(scope, {
    sites: cellsOf(mesh),
    tables: space.tables,
    pieceOf,
    data,
    span: [0, 0],
    allowance,
  });
  return { values: cover.correct(values, 0, 1), cover };
}

/** U⁰ = Πu₀, with ‖u₀ − U⁰‖² on each cell. */
export function projectInitial(
  scope: Scope,
  discretisation: Discretisation,
): { solution: Float64Array; remainders: Float64Array } {
  const { mass } = discretisation.space;
  const seen = (own: Float64Array): Float64Array => mass.moments(scope, own).remainders;
  const { values, cover } = coverInitial(
    scope,
    discretisation,
    discretisation.context.integration.findsData ? seen : undefined,
  );
  const { moments, remainders } = discretisation.momentsWith(scope, values, cover.takeOscillations());
  return { solution: mass.solve(moments, moments), remainders };
}
