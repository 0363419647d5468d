import type { Scope } from "../../base/heap.js";
import { averagingAt } from "../../scheme/averaging.js";
import type { Discretisation } from "../../scheme/discretisation.js";
import { DirichletData } from "./dirichlet.js";

/** The potential reconstruction s: Oswald's average of a solution, with the Dirichlet data of time t at the nodes. */
export function potentialOf(
  scope: Scope,
  discretisation: Discretisation,
  solution: Float64Array,
  t: number,
): Float64Array {
  const data = DirichletData.of(discretisation);
  return averagingAt(scope, discretisation, t).apply(scope, solution, (means) =>
    data.impose(scope, data.at(scope, t), means),
  );
}
