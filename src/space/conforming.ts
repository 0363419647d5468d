import type { Scope } from "../base/heap.js";
import { even } from "../linear/vectors.js";
import { FIRST_HALF, WHOLE } from "../mesh/faces.js";
import { SHAPES } from "../mesh/shapes.js";
import { BASES, lagrange } from "./basis.js";
import type { LinearLevels } from "./linear-levels.js";
import { lobattoPoints } from "./quadrature.js";
import type { Space } from "./space.js";

const weightTables = new Map<number, number[]>();

/**
 * Rows of weights on the p + 1 nodes of a coarse edge: for its midpoint, then for the inner nodes of the fine edge on
 * its first half, then on its second half.
 */
function hangingWeights(degree: number): number[] {
  let weights = weightTables.get(degree);
  if (!weights) {
    const line = lobattoPoints(degree + 1);
    const inner = line.slice(1, -1);
    const places = [0.5, ...inner.map((s) => (1 - s) / 2), ...inner.map((s) => 1 - s / 2)];
    weights = places.flatMap((s) => lagrange(line, [s, 0, 0, 0, 0, 0]).map((jet) => jet[0]));
    weightTables.set(degree, weights);
  }
  return weights;
}

/**
 * The continuous functions of a space, by their values at Lagrange nodes. A node on the fine side of a hanging edge
 * has a number like any other, and a constraint sets it from the coarse side.
 */
export class ConformingSpace {
  /** Even, and node 0 stands for the padding of every cell. */
  readonly count: number;
  /** Laid out like a vector of the space, in the order of `lagrangeNodes`. */
  readonly nodeOf: Int32Array;
  /** 0 for a node that hangs or lies on a held side, else 1. */
  readonly free: Float64Array;
  /** See `applyConstraints` in the kernels. Coarser edges come first, since among triangles a master may itself hang. */
  readonly constraints: Int32Array;
  readonly weights: Float64Array;
  private readonly width: number;

  constructor(
    private readonly scope: Scope,
    private readonly space: Space,
    levels: LinearLevels,
    heldSides: Uint8Array,
  ) {
    this.width = space.tables.degree + 1;
    this.nodeOf = scope.i32(space.length).fill(0);
    this.count = even(this.numberNodes(levels));
    this.free = scope.f64(this.count).fill(1);
    this.free[0] = this.free[this.count - 1] = 0;
    this.weights = scope.copyF64(hangingWeights(space.tables.degree));
    this.constraints = this.listConstraints();
    const { faces, root } = space.mesh;
    for (let face = 0; face < faces.boundaryCount; face++) {
      const side = faces.left[face];
      if (!heldSides[4 * root[side >> 2] + (side & 3)]) continue;
      for (let k = 0; k < this.width; k++) this.free[this.nodeOf[this.edgeSlot(side, k)]] = 0;
    }
  }

  /** Where node k = 0 … p along a side (4 · cell + edge) stands in `nodeOf`. */
  edgeSlot(side: number, k: number): number {
    const { degree, stride } = this.space.tables;
    const { corners } = SHAPES[this.space.shapeOf[side >> 2]];
    const edge = side & 3;
    const local =
      k === 0 ? edge : k < degree ? corners + edge * (degree - 1) + k - 1 : edge + 1 === corners ? 0 : edge + 1;
    return (side >> 2) * stride + local;
  }

  /** Completes `values` at the hanging nodes, and gives each cell its nodes' values: in place of `local`, or added. */
  distribute(values: Float64Array, local: Float64Array, add = false): void {
    const { scope, space, width } = this;
    scope.kernels.applyConstraints(
      this.constraints.length / (width + 2),
      width,
      this.constraints,
      this.weights,
      values,
    );
    scope.kernels.gather(space.cellCount, space.tables.stride, this.nodeOf, values, local, add ? 1 : 0);
  }

  /** The transpose of `distribute`. */
  collect(values: Float64Array, local: Float64Array, weights = this.weights): void {
    const { scope, width } = this;
    scope.clear(values);
    scope.kernels.scatter(this.nodeOf.length, this.nodeOf, local, values);
    scope.kernels.condenseConstraints(this.constraints.length / (width + 2), width, this.constraints, weights, values);
  }

  /** Numbers the nodes cell by cell, so that near cells read near values. Returns one more than their count. */
  private numberNodes({ cornersOf, parents, nodeStart, nodeCount }: LinearLevels): number {
    const { nodeOf } = this;
    const { mesh, tables, shapeOf } = this.space;
    const { degree, stride } = tables;
    const { neighbours } = mesh.tree;
    const sizes = BASES.map((basis) => basis.size(degree));
    // The copies of a vertex on finer levels all stand for the first.
    const original = new Int32Array(nodeCount);
    for (let node = 0; node < nodeCount; node++) {
      const isCopy = node >= nodeStart[1] && parents[2 * node] === parents[2 * node + 1];
      original[node] = isCopy ? original[parents[2 * node]] : node;
    }
    const numberOf = new Int32Array(nodeCount);
    let count = 1;
    for (let cell = 0; cell < mesh.cellCount; cell++) {
      const { corners } = SHAPES[shapeOf[cell]];
      let slot = cell * stride;
      for (let k = 0; k < corners; k++) {
        const vertex = original[cornersOf[4 * cell + k]];
        if (numberOf[vertex] === 0) numberOf[vertex] = count++;
        nodeOf[slot++] = numberOf[vertex];
      }
      for (let edge = 0; edge < corners && degree > 1; edge++) {
        const across = neighbours[4 * mesh.nodeOf[cell] + edge];
        const other = across < 0 ? -1 : mesh.cellOf[across >> 2];
        const shared = other >= 0 && other < cell;
        const last = shared ? this.edgeSlot(4 * other + (across & 3), degree - 1) : 0;
        for (let k = 0; k < degree - 1; k++) nodeOf[slot++] = shared ? nodeOf[last - k] : count++;
      }
      for (const end = cell * stride + sizes[shapeOf[cell]]; slot < end; ) nodeOf[slot++] = count++;
    }
    return count + 1;
  }

  private listConstraints(): Int32Array {
    const { nodeOf, width } = this;
    const { faces, level, maxLevel } = this.space.mesh;
    const { left, right, part } = faces;
    const inner = width - 2;
    const start = new Int32Array(maxLevel + 3);
    for (let face = faces.boundaryCount; face < faces.count; face++) {
      if (part[face] !== WHOLE) start[level[left[face] >> 2] + 2] += part[face] === FIRST_HALF ? inner + 1 : inner;
    }
    for (let i = 2; i < start.length; i++) start[i] += start[i - 1];
    const constraints = this.scope.i32(start[maxLevel + 2] * (width + 2));
    for (let face = faces.boundaryCount; face < faces.count; face++) {
      if (part[face] === WHOLE) continue;
      // The fine edge on the first half starts at the midpoint.
      for (let k = part[face] === FIRST_HALF ? 0 : 1; k <= inner; k++) {
        const at = start[level[left[face] >> 2] + 1]++ * (width + 2);
        constraints[at] = nodeOf[this.edgeSlot(left[face], k)];
        constraints[at + 1] = part[face] === FIRST_HALF ? k : inner + k;
        for (let master = 0; master < width; master++)
          constraints[at + 2 + master] = nodeOf[this.edgeSlot(right[face], master)];
        this.free[constraints[at]] = 0;
      }
    }
    return constraints;
  }
}
