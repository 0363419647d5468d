import type { Scope } from "../base/heap.js";
import type { KernelRecord } from "../base/kernel-types.js";
import { dissect, type ElementPattern, type Front } from "./dissection.js";
import { SolverFailure } from "./krylov.js";
import { even } from "./vectors.js";

/** Sparse multifrontal Cholesky for matrices summed from element matrices. The analysis serves any values. */
export class SparseCholesky {
  private readonly fronts: Front[];
  private readonly record: KernelRecord<"Fronts">;
  private readonly factorStarts: Int32Array;
  private readonly slotOf: Int32Array;
  private readonly factorSize: number;
  private readonly widest: number;
  private readonly stackSize: number;

  constructor(
    scope: Scope,
    private readonly pattern: ElementPattern,
  ) {
    this.fronts = dissect(pattern);
    const count = this.fronts.length;
    const [sizes, pivotCounts, rowStarts, factorStarts] = [0, 1, 2, 3].map(() => scope.i32(count));
    const allRows = scope.i32(this.fronts.reduce((total, { rows }) => total + rows.length, 0));
    this.slotOf = new Int32Array(pattern.points.length / pattern.dimension);
    const tops = [0];
    let [rowCount, factorSize, widest, stackSize] = [0, 0, 0, 0];
    this.fronts.forEach(({ rows, pivots, children }, index) => {
      [sizes[index], pivotCounts[index], rowStarts[index], factorStarts[index]] = [
        rows.length,
        pivots,
        rowCount,
        factorSize,
      ];
      allRows.set(rows, rowCount);
      rowCount += rows.length;
      factorSize += even(rows.length) * pivots;
      widest = Math.max(widest, even(rows.length));
      tops.length -= children;
      tops.push(tops[tops.length - 1] + (rows.length - pivots) ** 2);
      stackSize = Math.max(stackSize, tops[tops.length - 1]);
    });
    this.record = scope.record("Fronts", { count, sizes, pivots: pivotCounts, rowStarts, factorStarts, rows: allRows });
    this.factorStarts = factorStarts;
    this.factorSize = factorSize;
    this.widest = widest;
    this.stackSize = stackSize;
  }

  /** Factors the sum of the element matrices. The result solves in place and leaves unused unknowns alone. */
  factor(scope: Scope, matrices: Float64Array): (x: Float64Array) => void {
    const factor = scope.f64(this.factorSize);
    const work = scope.f64(2 * this.widest);
    scope.heap.temporarily((temporary) => this.eliminate(temporary, matrices, factor, work));
    return (x) => scope.kernels.solveFronts({ fronts: this.record, factor, x, work });
  }

  private eliminate(scope: Scope, matrices: Float64Array, factor: Float64Array, work: Float64Array): void {
    const { slotOf } = this;
    const dense = scope.f64(this.widest ** 2);
    // The Schur complements that wait for their parent, as packed lower triangles.
    const stack = scope.f64(this.stackSize);
    const slots = scope.i32(this.widest);
    const waiting: { front: Front; start: number }[] = [];
    let top = 0;
    this.fronts.forEach((front, index) => {
      const { rows, pivots, children } = front;
      const height = even(rows.length);
      dense.fill(0, 0, height * rows.length);
      for (let slot = 0; slot < rows.length; slot++) slotOf[rows[slot]] = slot;
      for (const element of front.elements) this.addElement(dense, height, element, matrices);
      for (let child = 0; child < children; child++) {
        const { front: done, start } = waiting[waiting.length - 1];
        waiting.pop();
        top = start;
        const count = done.rows.length - done.pivots;
        for (let i = 0; i < count; i++) slots[i] = slotOf[done.rows[done.pivots + i]];
        scope.kernels.addComplement({ front: dense, height, count, slots, complement: stack.subarray(start) });
      }
      if (!scope.kernels.eliminateFront({ front: dense, height, size: rows.length, pivots, work }))
        throw new SolverFailure("indefinite");
      factor.set(dense.subarray(0, height * pivots), this.factorStarts[index]);
      waiting.push({ front, start: top });
      scope.kernels.packComplement({
        front: dense,
        height,
        size: rows.length,
        pivots,
        complement: stack.subarray(top),
      });
      top += ((rows.length - pivots) * (rows.length - pivots + 1)) / 2;
    });
  }

  private addElement(dense: Float64Array, height: number, element: number, matrices: Float64Array): void {
    const { elements, width } = this.pattern;
    const [first, { slotOf }] = [width * element, this];
    for (let j = 0; j < width; j++) {
      if (elements[first + j] < 0) continue;
      const column = slotOf[elements[first + j]] * height;
      const from = width * (first + j);
      for (let i = 0; i < width; i++)
        if (elements[first + i] >= 0) dense[column + slotOf[elements[first + i]]] += matrices[from + i];
    }
  }
}
