import type { Scope } from "../base/heap.js";
import { memo } from "../base/memo.js";
import { Constraints } from "../linear/constraints.js";
import { even } from "../linear/vectors.js";
import { rootSideOf } from "../mesh/leaves.js";
import { WHOLE } from "../mesh/reference-cell.js";
import { MOST_CORNERS, OPPOSITE, SEGMENT_CELL, SHAPES } from "../mesh/shapes.js";
import { cellOfSide, faceOfSide, SIDES_PER_CELL, sideOf } from "../mesh/sides.js";
import { NONE } from "../mesh/tree.js";
import { Element, shapesOf } from "./element.js";
import { interpolation } from "./line.js";
import type { LinearLevels } from "./linear-levels.js";
import { lobattoPoints } from "./quadrature.js";
import type { Space } from "./space.js";
import type { Tables } from "./tables.js";

/** For each part of a coarse face and each node of the fine face on it, the weights of the coarse face's nodes. */
const hangingWeights = memo(({ degree }: Tables): Float64Array => {
  const line = lobattoPoints(degree + 1);
  const turned = line.map((s) => SEGMENT_CELL.orientations[OPPOSITE].apply([s]));
  const places = SEGMENT_CELL.childMaps.flatMap((part) => turned.map((point) => part.apply(point)[0]));
  return Float64Array.from(interpolation(line, places).flatMap((row) => [...row]));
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
  /** For each shape, its number of nodes; and its `faceNodes` in one flat table, `width` for each side. */
  private readonly sizes = new Int32Array(SHAPES.length);
  private readonly faceNodes: Int32Array;
  private readonly width: number;

  constructor(
    private readonly scope: Scope,
    private readonly space: Space,
    levels: LinearLevels,
    dirichletSides: Uint8Array,
  ) {
    const { mesh, tables } = space;
    this.width = tables.degree + 1;
    this.faceNodes = new Int32Array(SHAPES.length * SIDES_PER_CELL * this.width);
    for (const shape of shapesOf(mesh.roots)) {
      const { size, faceNodes } = Element.of(shape, tables.degree);
      this.sizes[shape] = size;
      this.faceNodes.set(faceNodes.flat(), sideOf(shape, 0) * this.width);
    }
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
    const { shapeOf, tables } = this.space;
    return this.nodeOf[cell * tables.stride + this.faceNodes[sideOf(shapeOf[cell], faceOfSide(side)) * this.width + k]];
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
      for (const end = cell * stride + this.sizes[shapeOf[cell]]; slot < end; ) nodeOf[slot++] = count++;
    }
    return count + 1;
  }

  /** Among triangles a master may itself hang, and is then replaced by its own. */
  private listConstraints(): Constraints {
    const { mesh, tables, boundaryCount, faceCount } = this.space;
    const { left, right, part } = mesh.faces;
    const { width, free } = this;
    const weights = hangingWeights(tables);
    /** For a hanging node, one face that it hangs on and its place there. */
    const [faceOf, placeOf] = [new Int32Array(this.count), new Uint8Array(this.count)];
    const nodes = new Int32Array(this.count);
    let count = 0;
    for (let face = boundaryCount; face < faceCount; face++) {
      if (part[face] === WHOLE) continue;
      for (let k = 0; k < width; k++) {
        const node = this.faceNode(left[face], k);
        if (free[node] === 0 || node === this.faceNode(right[face], width - 1 - k)) continue;
        free[node] = 0;
        faceOf[node] = face;
        placeOf[node] = k;
        nodes[count++] = node;
      }
    }
    const constraints = new Constraints(this.scope, count, count * width);
    const expand = (node: number, factor: number): void => {
      const side = right[faceOf[node]];
      const row = ((part[faceOf[node]] - 1) * width + placeOf[node]) * width;
      for (let k = 0; k < width; k++) {
        const master = this.faceNode(side, k);
        if (free[master] === 0) expand(master, factor * weights[row + k]);
        else constraints.add(master, factor * weights[row + k]);
      }
    };
    for (let row = 0; row < count; row++) {
      expand(nodes[row], 1);
      constraints.endRow(nodes[row]);
    }
    return constraints;
  }
}
