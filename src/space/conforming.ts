import type { Scope } from "../base/heap.js";
import { memo } from "../base/memo.js";
import { Constraints } from "../linear/constraints.js";
import { even } from "../linear/vectors.js";
import { rootSideOf } from "../mesh/leaves.js";
import { WHOLE } from "../mesh/reference-cell.js";
import { MOST_CORNERS, OPPOSITE, SEGMENT_CELL, SHAPES } from "../mesh/shapes.js";
import { cellOfSide, faceOfSide, sideOf } from "../mesh/sides.js";
import { NONE } from "../mesh/tree.js";
import { Element, shapesOf } from "./element.js";
import { interpolation } from "./line.js";
import type { LinearLevels } from "./linear-levels.js";
import { lobattoPoints } from "./quadrature.js";
import type { Space } from "./space.js";
import type { Tables } from "./tables.js";

/** For each part of a coarse face and each node of the fine face on it, the weights of the coarse face's nodes. */
const hangingWeights = memo(({ degree }: Tables): Float64Array[][] => {
  const line = lobattoPoints(degree + 1);
  const turned = line.map((s) => SEGMENT_CELL.orientations[OPPOSITE].apply([s]));
  return SEGMENT_CELL.childMaps.map((part) =>
    interpolation(
      line,
      turned.map((point) => part.apply(point)[0]),
    ),
  );
});

/**
 * The continuous functions of a space, by their values at Lagrange nodes. A node on the fine side of a hanging face
 * has a number like any other, and a constraint sets it from the coarse side.
 */
export class ConformingSpace {
  /** Even, and node 0 stands for the padding of every cell. */
  readonly count: number;
  /** Laid out like a vector of the space, in the order of `lagrangeNodes`. */
  readonly nodeOf: Int32Array;
  /** 0 for a node that hangs or lies on a Dirichlet side, else 1. */
  readonly free: Float64Array;
  readonly hanging: Constraints;
  private readonly elements: readonly Element[];

  constructor(
    private readonly scope: Scope,
    private readonly space: Space,
    levels: LinearLevels,
    dirichletSides: Uint8Array,
  ) {
    const { mesh, tables } = space;
    this.elements = SHAPES.map((_, shape) =>
      Element.of(shapesOf(mesh.roots).includes(shape) ? shape : mesh.shape[0], tables.degree),
    );
    this.nodeOf = scope.i32(space.length).fill(0);
    this.count = even(this.numberNodes(levels));
    this.free = scope.f64(this.count).fill(1);
    this.free[0] = this.free[this.count - 1] = 0;
    this.hanging = this.listConstraints();
    for (const side of mesh.faces.left.subarray(0, space.boundaryCount)) {
      if (dirichletSides[rootSideOf(mesh, side)])
        for (let k = 0; k <= tables.degree; k++) this.free[this.faceNode(side, k)] = 0;
    }
  }

  /** Node k = 0 … p along a side. */
  faceNode(side: number, k: number): number {
    const cell = cellOfSide(side);
    return this.nodeOf[
      cell * this.space.tables.stride + this.elements[this.space.shapeOf[cell]].faceNodes[faceOfSide(side)][k]
    ];
  }

  /** Completes `values` at the hanging nodes, and gives each cell its nodes' values: in place of `local`, or added. */
  distribute(values: Float64Array, local: Float64Array, add = false): Float64Array {
    const { cellCount, tables } = this.space;
    this.hanging.apply(values);
    this.scope.kernels.gather(cellCount, { size: tables.stride, indices: this.nodeOf, values, out: local, keep: add });
    return local;
  }

  /** For each node, the sum of its cells' `local` values. */
  sumAtNodes(out: Float64Array, local: Float64Array): Float64Array {
    this.scope.kernels.scatter({
      count: local.length,
      indices: this.nodeOf,
      values: local,
      out: this.scope.clear(out),
    });
    return out;
  }

  /** The transpose of `distribute`, or of that with the sizes of its weights. */
  collect(values: Float64Array, local: Float64Array, absolute = false): void {
    this.hanging.condense(this.sumAtNodes(values, local), absolute);
  }

  /** Numbers the nodes cell by cell, so that near cells read near values. Returns one more than their count. */
  private numberNodes({ cornersOf, vertexOf, nodeCount }: LinearLevels): number {
    const { nodeOf } = this;
    const { mesh, tables, shapeOf } = this.space;
    const { degree, stride } = tables;
    const numberOf = new Int32Array(nodeCount);
    let count = 1;
    for (let cell = 0; cell < mesh.cellCount; cell++) {
      const { corners, faces } = SHAPES[shapeOf[cell]];
      let slot = cell * stride;
      for (let k = 0; k < corners.length; k++) {
        const vertex = vertexOf[cornersOf[MOST_CORNERS * cell + k]];
        if (numberOf[vertex] === 0) numberOf[vertex] = count++;
        nodeOf[slot++] = numberOf[vertex];
      }
      for (let face = 0; face < faces.length && degree > 1; face++) {
        const across = mesh.tree.neighbours[sideOf(mesh.nodeOf[cell], face)];
        const other = across < 0 ? NONE : mesh.cellOf[cellOfSide(across)];
        const shared = other !== NONE && other < cell;
        for (let k = 1; k < degree; k++)
          nodeOf[slot++] = shared ? this.faceNode(sideOf(other, faceOfSide(across)), degree - k) : count++;
      }
      for (const end = cell * stride + this.elements[shapeOf[cell]].size; slot < end; ) nodeOf[slot++] = count++;
    }
    return count + 1;
  }

  /** Among triangles a master may itself hang, and is then replaced by its own. */
  private listConstraints(): Constraints {
    const { mesh, tables, boundaryCount, faceCount } = this.space;
    const { left, right, part } = mesh.faces;
    const width = tables.degree + 1;
    const weights = hangingWeights(tables);
    /** For a hanging node, one face that it hangs on and its place there. */
    const [placeOf, nodes] = [new Int32Array(this.count), [] as number[]];
    for (let face = boundaryCount; face < faceCount; face++) {
      for (let k = 0; part[face] !== WHOLE && k < width; k++) {
        const node = this.faceNode(left[face], k);
        if (!this.free[node] || node === this.faceNode(right[face], width - 1 - k)) continue;
        this.free[node] = 0;
        placeOf[node] = face * width + k;
        nodes.push(node);
      }
    }
    const constraints = new Constraints(this.scope, nodes.length, nodes.length * width);
    const expand = (node: number, factor: number): void => {
      const face = Math.floor(placeOf[node] / width);
      const row = weights[part[face] - 1][placeOf[node] % width];
      for (let k = 0; k < width; k++) {
        const master = this.faceNode(right[face], k);
        if (this.free[master]) constraints.add(master, factor * row[k]);
        else expand(master, factor * row[k]);
      }
    };
    for (const node of nodes) {
      expand(node, 1);
      constraints.endRow(node);
    }
    return constraints;
  }
}
