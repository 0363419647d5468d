import type { Scope } from "../../base/heap.js";
import { BlockMatrix } from "../../linear/block-matrix.js";
import { dot, multiply } from "../../linear/vectors.js";
import type { ConformingSpace } from "../../space/conforming.js";
import type { Discretisation } from "../discretisation.js";
import { ContinuousFactor } from "./continuous-factor.js";
import { BlockLayout } from "./layout.js";
import { OVER_RELAXATION, TreeMultigrid } from "./tree-multigrid.js";

/** From about 20 times as long as wide, cells make a factor cheaper than the cycle, while that fits in memory. */
const FACTORED = { stretch: 4, unknowns: 1e6 };

interface Nodes {
  readonly space: ConformingSpace;
  readonly relaxation: Float64Array;
}

/** One Jacobi step for a residual, written to `correction` or added to it. */
function smooth(
  { heap }: Scope,
  { space, relaxation }: Nodes,
  residual: Float64Array,
  correction: Float64Array,
  add: boolean,
): void {
  heap.temporarily((scope) => {
    const values = scope.f64(space.count);
    space.collect(values, residual);
    space.distribute(multiply(scope, values, values, relaxation), correction, add);
  });
}

/**
 * One multigrid cycle among the continuous functions: Jacobi at the Lagrange nodes of degree p, before and after a
 * cycle of linear elements on the tree. Vectors stay split by cell; only the smoother sums them over shared nodes.
 */
export class ContinuousCycle {
  private readonly fromNodes: BlockMatrix;
  private readonly fromNodesTransposed: BlockMatrix;
  private readonly fromCorners: BlockMatrix;
  private readonly fromCornersTransposed: BlockMatrix;
  /** Each cell's matrix in its Lagrange basis. */
  private readonly matrix: BlockMatrix;
  /** The cycle of linear elements, or on thin cells the factor that takes the place of the whole. */
  private readonly coarse: TreeMultigrid | ContinuousFactor;
  /** Absent at degree 1, where the linear cycle is all. */
  private readonly nodes: Nodes | undefined;

  /** `blocks` holds one block for each class of diagonal. */
  constructor(scope: Scope, discretisation: Discretisation, blocks: Float64Array, stretch: number) {
    const { space } = discretisation;
    const [{ tables }, { cornerWidth }] = [space, space.mesh.roots];
    const layout = BlockLayout.of(discretisation);
    const { count, representatives: rowOf } = layout.diagonals;
    const changeBasis = (blocks: Float64Array, from: BlockMatrix, to: BlockMatrix, out: Float64Array): Float64Array => {
      scope.kernels.changeBasis(count, { blocks, from: from.record, to: to.record, rowOf, out });
      return out;
    };
    this.fromNodes = space.perShape(scope, tables.fromNodes);
    this.fromNodesTransposed = space.perShape(scope, tables.fromNodesTransposed);
    this.fromCorners = space.perShape(scope, tables.fromCorners, tables.stride, cornerWidth);
    this.fromCornersTransposed = space.perShape(scope, tables.fromCornersTransposed, cornerWidth, tables.size);
    const nodal = changeBasis(blocks, this.fromNodes, this.fromNodesTransposed, scope.f64(blocks.length));
    this.matrix = new BlockMatrix(scope, layout.diagonal, nodal);
    if (space.mesh.dimension === 2 && stretch > FACTORED.stretch && space.length <= FACTORED.unknowns) {
      this.coarse = new ContinuousFactor(scope, discretisation, nodal);
      return;
    }
    this.coarse = scope.heap.temporarily((work) => {
      const linear = changeBasis(
        nodal,
        this.fromCorners,
        this.fromCornersTransposed,
        work.f64(cornerWidth ** 2 * count),
      );
      return new TreeMultigrid(scope, discretisation, linear);
    });
    if (tables.degree > 1)
      this.nodes = { space: discretisation.conforming, relaxation: this.relaxationFactors(scope, discretisation) };
  }

  /** Adds to x the correction for the residual r, which it overwrites. */
  correct(scope: Scope, x: Float64Array, r: Float64Array): void {
    const { matrix, nodes, coarse } = this;
    const load = this.fromNodesTransposed.apply(scope.f64(r.length), r);
    const correction = scope.f64(r.length);
    if (coarse instanceof ContinuousFactor) coarse.solve(scope, correction, load);
    else if (nodes) {
      const corners = scope.f64(coarse.cornerCount);
      smooth(scope, nodes, load, correction, false);
      this.fromCornersTransposed.apply(corners, matrix.update(r, 1, load, -1, correction));
      coarse.cycle(scope, corners, corners);
      this.fromCorners.update(correction, 1, correction, 1, corners);
      smooth(scope, nodes, matrix.update(r, 1, load, -1, correction), correction, true);
    } else coarse.cycle(scope, correction, load);
    this.fromNodes.update(x, 1, x, 1, correction);
  }

  /** r · (the correction for r), which is a little below r's squared dual norm, at half the cost of a cycle. */
  energy(scope: Scope, r: Float64Array): number {
    const load = this.fromNodesTransposed.apply(scope.f64(r.length), r);
    const { coarse } = this;
    const correction = scope.f64(r.length);
    if (coarse instanceof ContinuousFactor) return dot(scope, load, coarse.solve(scope, correction, load));
    if (!this.nodes) return coarse.energy(scope, load);
    smooth(scope, this.nodes, load, correction, false);
    const before = dot(scope, correction, load);
    const corners = this.fromCornersTransposed.apply(
      scope.f64(coarse.cornerCount),
      this.matrix.update(load, 1, load, -1, correction),
    );
    return before + dot(scope, correction, load) + coarse.energy(scope, corners);
  }

  private relaxationFactors(scope: Scope, discretisation: Discretisation): Float64Array {
    const { space, conforming } = discretisation;
    const { stride, size } = space.tables;
    const { count, classOf } = BlockLayout.of(discretisation).diagonals;
    const factors = scope.f64(conforming.count);
    scope.heap.temporarily((work) => {
      const [perClass, perCell] = [work.f64(count * stride), space.vector(work)];
      work.kernels.absoluteRowSums(count, { height: stride, width: size, blocks: this.matrix.blocks, out: perClass });
      work.kernels.moveItems(space.cellCount, { size: stride, from: classOf, values: perClass, out: perCell });
      conforming.collect(factors, perCell, true);
      work.kernels.reciprocals({
        count: factors.length,
        scale: OVER_RELAXATION,
        mask: conforming.free,
        values: factors,
      });
    });
    return factors;
  }
}
