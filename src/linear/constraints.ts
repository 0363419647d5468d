import type { Scope } from "../base/heap.js";
import type { KernelRecord } from "../base/kernel-types.js";
import { once } from "../base/once.js";
import { RowWriter, type SparseMatrix } from "./sparse-matrix.js";

/** Sparse rows that each set one node to a weighted sum of masters. No master is set by a row that is applied with it. */
export class Constraints {
  count = 0;
  private entries = 0;
  private readonly nodes: Int32Array;
  private readonly starts: Int32Array;
  private masters: Int32Array;
  private weights: Float64Array;

  constructor(
    private readonly scope: Scope,
    mostRows: number,
    expectedEntries: number,
  ) {
    [this.nodes, this.starts] = [scope.i32(mostRows), scope.i32(mostRows + 1).fill(0, 0, 1)];
    [this.masters, this.weights] = [scope.i32(expectedEntries + 1), scope.f64(expectedEntries + 1)];
  }

  /** Adds a master to the row that is being written. */
  add(master: number, weight: number): void {
    if (this.entries === this.masters.length) this.grow();
    this.masters[this.entries] = master;
    this.weights[this.entries++] = weight;
  }

  endRow(node: number): void {
    this.nodes[this.count++] = node;
    this.starts[this.count] = this.entries;
  }

  /** Once all rows are written: they, and the same with the sizes of their weights. */
  readonly record = once(() => this.recordWith(this.weights));
  private readonly absolute = once(() => this.recordWith(this.scope.copyF64(this.weights.map(Math.abs))));

  apply(values: Float64Array, absolute = false): Float64Array {
    const constraints = absolute ? this.absolute() : this.record();
    this.scope.kernels.applyConstraints({ constraints, first: 0, end: this.count, values });
    return values;
  }

  /** For each node that is set, its masters with their weights. */
  rows(): Map<number, [master: number, weight: number][]> {
    const { starts, masters, weights } = this;
    const rowOf = (row: number): [number, number][] =>
      Array.from(masters.subarray(starts[row], starts[row + 1]), (master, k) => [master, weights[starts[row] + k]]);
    return new Map(Array.from(this.nodes.subarray(0, this.count), (node, row) => [node, rowOf(row)]));
  }

  /** From values at the nodes that are `free` to those at all. */
  matrix(free: Float64Array): SparseMatrix {
    const [{ starts, masters, weights }, count] = [this, free.length];
    const [rowOf, matrix] = [new Int32Array(count).fill(-1), new RowWriter(count, count)];
    for (let row = 0; row < this.count; row++) rowOf[this.nodes[row]] = row;
    for (let node = 0; node < count; node++) {
      const row = rowOf[node];
      if (free[node]) matrix.add(node, 1);
      else if (row >= 0)
        for (let k = starts[row]; k < starts[row + 1]; k++) if (free[masters[k]]) matrix.add(masters[k], weights[k]);
      matrix.endRow();
    }
    return matrix.finish();
  }

  /** The transpose of `apply`. */
  condense(values: Float64Array, absolute = false): void {
    const constraints = absolute ? this.absolute() : this.record();
    this.scope.kernels.condenseConstraints({ constraints, first: 0, end: this.count, values });
  }

  /** Apart from `add`, which then is short enough to be inlined. */
  private grow(): void {
    const { scope, masters, weights } = this;
    [this.masters, this.weights] = [scope.i32(2 * masters.length), scope.f64(2 * masters.length)];
    this.masters.set(masters);
    this.weights.set(weights);
  }

  private recordWith(weights: Float64Array): KernelRecord<"Constraints"> {
    return this.scope.record("Constraints", { nodes: this.nodes, starts: this.starts, masters: this.masters, weights });
  }
}
