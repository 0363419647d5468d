// Dirichlet data, as `width` samples on each face. See src/estimate/bound/dirichlet.ts.
import { add, at, get, getInt, getPair, laneSum, mul, scratch, set, setPair } from "./memory";
import { times } from "./panel";
import { Space } from "./records";

/** The norm of a block with an even number of rows, times each face's samples. */
export function sampleNorms(count: i32, width: i32, block: usize, rows: i32, samples: usize, out: usize): void {
  for (let face = 0; face < count; face++) {
    times(scratch, block, rows, rows, width, at(samples, face * width));
    let square = f64x2.splat(0);
    for (let q = 0; q < rows; q += 2) square = add(square, mul(getPair(scratch, q), getPair(scratch, q)));
    set(out, face, Math.sqrt(laneSum(square)));
  }
}

/** Sets the `order` nodes of each face to a block times its samples. */
export function imposeSamples(
  count: i32,
  width: i32,
  block: usize,
  order: i32,
  samples: usize,
  nodes: usize,
  values: usize,
): void {
  const rows = (order + 1) & ~1;
  for (let face = 0; face < count; face++) {
    times(scratch, block, rows, rows, width, at(samples, face * width));
    for (let k = 0; k < order; k++) set(values, getInt(nodes, face * order + k), get(scratch, k));
  }
}

/** Adds the polynomial with these `values` at the nodes to `vector`, in the listed cells. */
export function addFromNodes(
  count: i32,
  cells: usize,
  space: Space,
  fromNodes: usize,
  nodeOf: usize,
  values: usize,
  vector: usize,
): void {
  const stride = space.stride;
  const own = at(scratch, stride);
  for (let i = 0; i < count; i++) {
    const cell = getInt(cells, i);
    const first = cell * stride;
    for (let k = 0; k < space.size; k++) set(scratch, k, get(values, getInt(nodeOf, first + k)));
    times(own, at(fromNodes, getInt(space.shapeOf, cell) * stride * space.size), stride, stride, space.size, scratch);
    for (let k = 0; k < stride; k += 2) setPair(vector, first + k, add(getPair(vector, first + k), getPair(own, k)));
  }
}
