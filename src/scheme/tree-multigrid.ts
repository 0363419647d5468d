import type { Scope } from "../base/heap.js";
import { SHAPES } from "../mesh/shapes.js";
import { BASES } from "../space/basis.js";
import { blockOf } from "../space/element.js";
import type { LinearLevels } from "../space/linear-levels.js";
import type { Discretisation } from "./discretisation.js";

/** The smoothers divide by absolute row sums. Any factor below 2 then converges, whatever the shape of the cells. */
export const OVER_RELAXATION = 1.8;

/** For each shape and child: its corners' values from the parent's, then the transpose. */
const PROLONGATIONS = SHAPES.flatMap(({ children, reference }, shape) =>
  children.flatMap(([xi, eta, scale]) => {
    const rows = reference.map(([u, v]) => BASES[shape].cornerWeights(xi + scale * u, eta + scale * v));
    return [...blockOf(4, 4, (i, j) => rows[i]?.[j]), ...blockOf(4, 4, (i, j) => rows[j]?.[i])];
  }),
);

/**
 * A V-cycle for continuous linear elements on the levels of the tree, with a sparse Cholesky solve on the roots. Each
 * level smooths only where it has cells, so a cycle costs O(cells) however deep a corner goes. Coarse matrices are
 * Galerkin products, element by element.
 */
export class TreeMultigrid {
  readonly cornerCount: number;
  private readonly levels: LinearLevels;
  private readonly record: Int32Array;
  private readonly pinned: ReadonlySet<number>;
  private readonly solveRoots: (x: Float64Array) => void;

  /** `blocks` holds a 4×4 matrix for each kind of diagonal. */
  constructor(scope: Scope, { levels, layout, space, setting }: Discretisation, blocks: Float64Array) {
    const { kernels } = scope;
    const { count, elementStart, nodeStart, nodesOf, parents } = levels;
    const elements = elementStart[count];
    const matrices = scope.zeros(16 * elements);
    const relaxation = scope.zeros(levels.nodeCount);
    scope.heap.temporarily((work) => {
      kernels.moveItems(space.cellCount, 16, layout.diagonals.kindOf, blocks, levels.elementOf, matrices);
      kernels.coarsenMatrices(elementStart[1], elements, levels.links, work.copyF64(PROLONGATIONS), matrices);
      const rowSums = work.f64(4 * elements);
      kernels.absoluteRowSums(elements, 4, 4, matrices, rowSums);
      kernels.scatter(rowSums.length, nodesOf, rowSums, relaxation);
      kernels.reciprocals(relaxation.length, OVER_RELAXATION, levels.free, relaxation);
    });
    this.cornerCount = levels.cornersOf.length;
    this.levels = levels;
    this.pinned = setting.pinned;
    this.record = scope.record({ count, elementStart, nodeStart, nodesOf, parents, matrices, relaxation });
    this.solveRoots = setting.rootCholesky.factor(scope, matrices);
  }

  /** From a load at the four corners of each cell to the correction there. */
  cycle(scope: Scope, out: Float64Array, load: Float64Array): void {
    const { residual, smoothed, x } = this.descend(scope, load);
    scope.kernels.ascendLevels(this.record, residual, smoothed, x);
    scope.kernels.gather(this.cornerCount / 4, 4, this.levels.cornersOf, x, out, 0);
  }

  /** load · cycle(load). The cycle is symmetric, so its downward half is enough. */
  energy(scope: Scope, load: Float64Array): number {
    const { residual, x, gained } = this.descend(scope, load);
    let total = gained;
    for (let node = 0; node < this.levels.nodeStart[1]; node++) total += x[node] * residual[node];
    return total;
  }

  private descend(scope: Scope, load: Float64Array) {
    const { nodeCount, cornersOf, nodeStart, free } = this.levels;
    const [residual, smoothed, x] = [scope.zeros(nodeCount), scope.f64(nodeCount), scope.f64(nodeCount)];
    scope.kernels.scatter(this.cornerCount, cornersOf, load, residual);
    const gained = scope.kernels.descendLevels(this.record, residual, smoothed);
    for (let node = 0; node < nodeStart[1]; node++) x[node] = free[node] * residual[node];
    for (const node of this.pinned) x[node] = 0;
    this.solveRoots(x);
    return { residual, smoothed, x, gained };
  }
}
