// Nodes whose values are weighted sums of others. See src/linear/constraints.ts.
import { Doubles, get, getInt, Ints, increase, set } from "../memory";

@unmanaged
export class Constraints {
  /** For each row, the node that it sets, and where its masters and weights start. */
  nodes: Ints;
  starts: Ints;
  masters: Ints;
  weights: Doubles;
}

export function applyConstraints(constraints: Constraints, first: i32, end: i32, values: Doubles): void {
  const masters = constraints.masters;
  const weights = constraints.weights;
  for (let row = first, k = getInt(constraints.starts, first); row < end; row++) {
    let sum: f64 = 0;
    for (const last = getInt(constraints.starts, row + 1); k < last; k++)
      sum += get(weights, k) * get(values, getInt(masters, k));
    set(values, getInt(constraints.nodes, row), sum);
  }
}

/** The transpose: adds the value of each row's node to its masters. */
export function condenseConstraints(constraints: Constraints, first: i32, end: i32, values: Doubles): void {
  const masters = constraints.masters;
  const weights = constraints.weights;
  for (let row = first, k = getInt(constraints.starts, first); row < end; row++) {
    const value = get(values, getInt(constraints.nodes, row));
    for (const last = getInt(constraints.starts, row + 1); k < last; k++)
      increase(values, getInt(masters, k), get(weights, k) * value);
  }
}
