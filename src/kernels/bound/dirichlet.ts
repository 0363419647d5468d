// Dirichlet data, as `width` samples on each face. See src/bound/potential/dirichlet.ts.

import { times } from "../linear/panel";
import { add, at, Doubles, get, getInt, getPair, Ints, laneSum, mul, set, setPair } from "../memory";
import { resetScratch, takeDoubles } from "../scratch";
import { Space } from "../space/space";

/** The norm of a block with an even number of rows, times each face's samples. */
export function sampleNorms(count: i32, width: i32, block: Doubles, rows: i32, samples: Doubles, out: Doubles): void {
  resetScratch();
  const product = takeDoubles(rows);
  for (let face = 0; face < count; face++) {
    times(product, block, rows, rows, width, at(samples, face * width));
    let square = f64x2.splat(0);
    for (let q = 0; q < rows; q += 2) square = add(square, mul(getPair(product, q), getPair(product, q)));
    set(out, face, Math.sqrt(laneSum(square)));
  }
}

/** Sets the `order` nodes of each face to a block times its samples. */
export function imposeSamples(
  count: i32,
  width: i32,
  block: Doubles,
  order: i32,
  samples: Doubles,
  nodes: Ints,
  values: Doubles,
): void {
  const rows = (order + 1) & ~1;
  resetScratch();
  const product = takeDoubles(rows);
  for (let face = 0; face < count; face++) {
    times(product, block, rows, rows, width, at(samples, face * width));
    for (let k = 0; k < order; k++) set(values, getInt(nodes, face * order + k), get(product, k));
  }
}

/** Adds the polynomial with these `values` at the nodes to `vector`, in the listed cells. */
export function addFromNodes(
  count: i32,
  cells: Ints,
  space: Space,
  fromNodes: Doubles,
  nodeOf: Ints,
  values: Doubles,
  vector: Doubles,
): void {
  const stride = space.stride;
  resetScratch();
  const product = takeDoubles(stride);
  const nodal = takeDoubles(stride);
  for (let i = 0; i < count; i++) {
    const cell = getInt(cells, i);
    const first = cell * stride;
    for (let k = 0; k < space.size; k++) set(nodal, k, get(values, getInt(nodeOf, first + k)));
    times(product, at(fromNodes, getInt(space.shapeOf, cell) * stride * space.size), stride, stride, space.size, nodal);
    for (let k = 0; k < stride; k += 2)
      setPair(vector, first + k, add(getPair(vector, first + k), getPair(product, k)));
  }
}
