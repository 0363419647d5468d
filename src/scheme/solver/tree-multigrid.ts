import type { Scope } from "../../base/heap.js";
import type { KernelRecord } from "../../base/kernel-types.js";
import { memo } from "../../base/memo.js";
import { AlgebraicMultigrid } from "../../linear/algebraic-multigrid.js";
import { SparseCholesky } from "../../linear/cholesky.js";
import { assemble } from "../../linear/sparse-matrix.js";
import { weigh } from "../../linear/vectors.js";
import type { RootMesh } from "../../mesh/root-mesh.js";
import { blockOf } from "../../space/element.js";
import type { LinearLevels } from "../../space/linear-levels.js";
import { freeRootVertices } from "../../space/linear-levels.js";
import type { Discretisation } from "../discretisation.js";
import type { RunContext } from "../run-context.js";
import type { ByClass } from "./cell-matrices.js";

/** The smoothers divide by absolute row sums. Any factor below 2 then converges, whatever the shape of the cells. */
export const OVER_RELAXATION = 1.8;

/** In a solid the work of a factor grows as the square of the vertices, and passes that of algebraic multigrid near this many. */
const MOST_FACTORED_VERTICES = 1000;

/** For each shape and child: its corners' values from the parent's, then the transpose. */
const prolongationsOf = memo(({ topology, cornerWidth }: RootMesh) =>
  topology.shapes.flatMap((shape) =>
    shape.childMaps.flatMap((map) => {
      const rows = shape.corners.map((corner) => shape.cornerWeights(map.apply(corner)));
      return [0, 1].flatMap((turned) => [
        ...blockOf(cornerWidth, cornerWidth, (i, j) => (turned ? rows[j]?.[i] : rows[i]?.[j])),
      ]);
    }),
  ),
);

/** For continuous linear functions on the roots. One vertex of each floating part is pinned at 0. */
const rootSystemOf = memo(({ scope, problem, dirichletSides, floating }: RunContext) => {
  const { roots } = problem.domain;
  const free = freeRootVertices(roots, dirichletSides);
  const pins = floating.areas.map(() => 0);
  for (const [root, part] of floating.of.entries()) if (part >= 0) pins[part] = roots.cornersOf(root)[0];
  for (const vertex of pins) free[vertex] = 0;
  const { topology, dimension, cornerWidth: width } = roots;
  const elements = roots.corners
    .filter((_, k) => topology.faceOfSide(k) < width)
    .map((vertex) => (free[vertex] ? vertex : -1));
  const isFactored = dimension === 2 || free.length <= MOST_FACTORED_VERTICES;
  const cholesky = isFactored && new SparseCholesky(scope, { elements, width, dimension, points: roots.vertices });
  const solverFor = (owner: Scope, matrices: Float64Array): ((x: Float64Array) => void) => {
    if (cholesky) return cholesky.factor(owner, matrices);
    const multigrid = new AlgebraicMultigrid(owner, assemble(free.length, elements, width, matrices), 2);
    return (x) => multigrid.solve(x);
  };
  return { free, solverFor };
});

/**
 * A V-cycle for continuous linear elements on the levels of the tree, with a sparse solver on the roots. Each
 * level smooths only where it has cells, so a cycle costs O(cells) however deep a corner goes. Coarse matrices are
 * Galerkin products, element by element.
 */
export class TreeMultigrid {
  readonly cornerCount: number;
  private readonly levels: LinearLevels;
  private readonly record: KernelRecord<"Levels">;
  private readonly freeRoots: Uint8Array;
  private readonly solveRoots: (x: Float64Array) => void;

  /** Takes each cell's matrix on its corners. */
  constructor(scope: Scope, discretisation: Discretisation, { classOf: from, values }: ByClass) {
    const [{ kernels }, { levels, space, context }] = [scope, discretisation];
    const { count, elementStart, nodeStart, nodesOf, parentOf, childOf, width } = levels;
    const [elements, size] = [elementStart[count], width ** 2];
    const [matrices, relaxation] = [scope.zeros(size * elements), scope.zeros(levels.nodeCount)];
    scope.heap.temporarily((work) => {
      const [prolongations, sums] = [work.copyF64(prolongationsOf(space.mesh.roots)), work.f64(width * elements)];
      kernels.moveItems(space.cellCount, { size, from, values, to: levels.elementOf, out: matrices });
      kernels.coarsenMatrices({
        first: elementStart[1],
        count: elements,
        width,
        parentOf,
        childOf,
        prolongations,
        matrices,
      });
      kernels.absoluteRowSums(elements, { height: width, width, blocks: matrices, out: sums });
      kernels.scatter({ count: sums.length, indices: nodesOf, values: sums, out: relaxation });
      kernels.reciprocals({ count: relaxation.length, scale: OVER_RELAXATION, mask: levels.free, values: relaxation });
    });
    const prolongation = levels.prolongation.record();
    this.cornerCount = levels.cornersOf.length;
    this.levels = levels;
    this.record = scope.record("Levels", {
      count,
      corners: width,
      elementStart,
      nodeStart,
      nodesOf,
      prolongation,
      matrices,
      relaxation,
    });
    this.freeRoots = rootSystemOf(context).free;
    this.solveRoots = rootSystemOf(context).solverFor(scope, matrices);
  }

  /** From a load at the corners of each cell to the correction there. */
  cycle(scope: Scope, out: Float64Array, load: Float64Array): void {
    const { residual, smoothed, x } = this.descend(scope, load);
    const [size, indices] = [this.levels.width, this.levels.cornersOf];
    scope.kernels.ascendLevels({ levels: this.record, residual, smoothed, x });
    scope.kernels.gather(indices.length / size, { size, indices, values: x, out, keep: false });
  }

  /** load · cycle(load). The cycle is symmetric, so its downward half is enough. */
  energy(scope: Scope, load: Float64Array): number {
    const { residual, x, gained } = this.descend(scope, load);
    return gained + weigh(x.subarray(0, this.freeRoots.length), residual);
  }

  private descend(scope: Scope, load: Float64Array) {
    const [{ nodeCount, cornersOf }, { freeRoots }] = [this.levels, this];
    const [residual, smoothed, x] = [scope.zeros(nodeCount), scope.f64(nodeCount), scope.f64(nodeCount)];
    scope.kernels.scatter({ count: cornersOf.length, indices: cornersOf, values: load, out: residual });
    const gained = scope.kernels.descendLevels({ levels: this.record, residual, smoothed });
    for (let node = 0; node < freeRoots.length; node++) x[node] = freeRoots[node] * residual[node];
    this.solveRoots(x);
    return { residual, smoothed, x, gained };
  }
}
