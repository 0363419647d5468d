import type { Scope } from "../../base/heap.js";
import type { Constraints } from "../../linear/constraints.js";
import type { UpdatingOperator } from "../../linear/operator.js";
import { dot, multiply } from "../../linear/vectors.js";
import type { ConformingSpace } from "../../space/conforming.js";
import type { Discretisation } from "../discretisation.js";
import type { CellMatrices, NodeSolver } from "./cell-matrices.js";
import { constraintsOf, nodalTablesOf } from "./continuous-basis.js";
import { freeNodesOf } from "./continuous-factor.js";
import type { Stiffness } from "./stiffness.js";
import { OVER_RELAXATION, TreeMultigrid } from "./tree-multigrid.js";

interface Nodes {
  readonly space: ConformingSpace;
  readonly hanging: Constraints;
  readonly relaxation: Float64Array;
}

/** One Jacobi step for a residual, written to `correction` or added to it. */
function smooth(
  { heap }: Scope,
  { space, hanging, relaxation }: Nodes,
  residual: Float64Array,
  correction: Float64Array,
  add: boolean,
): void {
  heap.temporarily((scope) => {
    const values = scope.f64(space.count);
    space.collect(values, residual, false, hanging);
    space.distribute(multiply(scope, values, values, relaxation), correction, add, hanging);
  });
}

/**
 * One multigrid cycle among the continuous functions: Jacobi in a basis on the nodes of degree p, before and after a
 * cycle of linear elements on the tree. Vectors stay split by cell; only the smoother sums them over shared nodes.
 */
export class ContinuousCycle {
  private readonly discretisation: Discretisation;
  private readonly fromNodes: UpdatingOperator;
  private readonly fromNodesTransposed: UpdatingOperator;
  private readonly fromCorners: UpdatingOperator;
  private readonly fromCornersTransposed: UpdatingOperator;
  /** Each cell's matrix in that basis. */
  private readonly matrix: UpdatingOperator;
  /** The cycle of linear elements, or on thin cells a solver for all nodes. */
  private readonly coarse: TreeMultigrid | NodeSolver;
  /** Absent where that is all. */
  private readonly nodes: Nodes | undefined;

  constructor(scope: Scope, stiffness: Stiffness, shift: number, mayDecouple: boolean) {
    const { discretisation } = stiffness.form;
    const { space } = discretisation;
    const matrices = stiffness.continuous(scope, shift, mayDecouple);
    const basis = nodalTablesOf(discretisation, matrices.isDecoupled);
    this.discretisation = discretisation;
    this.fromNodes = space.fromNodes(scope, basis);
    this.fromNodesTransposed = space.fromNodesTransposed(scope, basis);
    [this.fromCorners, this.fromCornersTransposed] = space.fromCorners(scope, basis);
    this.matrix = matrices.operator;
    const solver = matrices.nodeSolver();
    this.coarse =
      solver ?? scope.heap.temporarily((work) => new TreeMultigrid(scope, discretisation, matrices.onCorners(work)));
    if (solver ? !solver.isExact : space.tables.degree > 1) this.nodes = smootherOf(scope, discretisation, matrices);
  }

  /** Adds to x the correction for the residual r, which it overwrites. */
  correct(scope: Scope, x: Float64Array, r: Float64Array): void {
    const { matrix, nodes } = this;
    const load = this.fromNodesTransposed.apply(scope.f64(r.length), r);
    const correction = scope.f64(r.length);
    if (nodes) {
      smooth(scope, nodes, load, correction, false);
      this.solveCoarse(scope, correction, matrix.update(r, 1, load, -1, correction), true);
      smooth(scope, nodes, matrix.update(r, 1, load, -1, correction), correction, true);
    } else this.solveCoarse(scope, correction, load, false);
    this.fromNodes.update(x, 1, x, 1, correction);
  }

  /** r · (the correction for r), which is a little below r's squared dual norm, at half the cost of a cycle. */
  energy(scope: Scope, r: Float64Array): number {
    const load = this.fromNodesTransposed.apply(scope.f64(r.length), r);
    const [{ coarse, nodes }, correction] = [this, scope.f64(r.length)];
    let gained = 0;
    if (nodes) {
      smooth(scope, nodes, load, correction, false);
      gained = dot(scope, correction, load);
      gained += dot(scope, correction, this.matrix.update(load, 1, load, -1, correction));
    }
    if (!(coarse instanceof TreeMultigrid))
      return gained + dot(scope, load, this.solveCoarse(scope, correction, load, false));
    const corners = nodes ? this.fromCornersTransposed.apply(scope.f64(coarse.cornerCount), load) : load;
    return gained + coarse.energy(scope, corners);
  }

  /** From a load at each cell's nodes to a correction there, which after smoothing is added. */
  private solveCoarse({ heap }: Scope, out: Float64Array, load: Float64Array, add: boolean): Float64Array {
    const { coarse, discretisation } = this;
    heap.temporarily((scope) => {
      if (!(coarse instanceof TreeMultigrid)) {
        const { conforming } = discretisation;
        const values = scope.f64(conforming.count);
        conforming.collect(values, load);
        coarse.solveInPlace(multiply(scope, values, values, freeNodesOf(discretisation)));
        conforming.distribute(values, out, add);
      } else if (add) {
        const corners = this.fromCornersTransposed.apply(scope.f64(coarse.cornerCount), load);
        coarse.cycle(scope, corners, corners);
        this.fromCorners.update(out, 1, out, 1, corners);
      } else coarse.cycle(scope, out, load);
    });
    return out;
  }
}

function smootherOf(scope: Scope, discretisation: Discretisation, matrices: CellMatrices): Nodes {
  const [{ space, conforming }, hanging] = [discretisation, constraintsOf(discretisation, matrices.isDecoupled)];
  const factors = scope.f64(conforming.count);
  scope.heap.temporarily((work) => {
    const [{ classOf, values }, perCell] = [matrices.rowSums(work), space.vector(work)];
    work.kernels.moveItems(space.cellCount, { size: space.tables.stride, from: classOf, values, out: perCell });
    conforming.collect(factors, perCell, true, hanging);
    work.kernels.reciprocals({ count: factors.length, scale: OVER_RELAXATION, mask: conforming.free, values: factors });
  });
  return { space: conforming, hanging, relaxation: factors };
}
