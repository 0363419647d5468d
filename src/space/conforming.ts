import type { Scope } from "../base/heap.js";
import { Constraints } from "../linear/constraints.js";
import { even } from "../linear/vectors.js";
import { aroundEdge } from "../mesh/edges.js";
import { rootSideOf } from "../mesh/leaves.js";
import { WHOLE } from "../mesh/reference-cell.js";
import { NONE } from "../mesh/tree.js";
import { Element, shapesOf } from "./element.js";
import { FaceLattice, type HangingRows } from "./face-lattice.js";
import type { LinearLevels } from "./linear-levels.js";
import type { Space } from "./space.js";

/**
 * The continuous functions of a space, by their values at Lagrange nodes. A node on the fine side of a hanging face
 * has a number like any other, and a constraint sets it from the coarse side. An edge that hangs lies in such a face.
 */
export class ConformingSpace {
  /** Even, and node 0 stands for the padding of every cell. */
  readonly count: number;
  /** Laid out like a vector of the space, in the order of `lagrangeNodes`. */
  readonly nodeOf: Int32Array;
  /** 0 for a node that hangs or lies on a Dirichlet side, else 1. */
  readonly free: Float64Array;
  readonly hanging: Constraints;
  readonly lattice: FaceLattice;
  /** For each shape, its number of nodes; and its `faceNodes` in one flat table, `width` for each side. */
  private readonly sizes: Int32Array;
  private readonly faceNodes: Int32Array;
  private readonly width: number;
  /** For a hanging node, one face that it hangs on and its place there. Face 0 is on the boundary, and stands for none. */
  private readonly hangsOn: Int32Array;
  private readonly placeOf: Uint8Array;
  private readonly hangingNodes: Int32Array;

  constructor(
    private readonly scope: Scope,
    private readonly space: Space,
    levels: LinearLevels,
    private readonly dirichletSides: Uint8Array,
  ) {
    const { mesh, tables } = space;
    const { topology } = mesh;
    this.lattice = FaceLattice.of(Element.of(mesh.roots.faceCell, tables.degree));
    this.width = this.lattice.size;
    this.sizes = new Int32Array(topology.shapes.length);
    this.faceNodes = new Int32Array(topology.sideOf(topology.shapes.length, 0) * this.width);
    for (const shape of shapesOf(mesh.roots)) {
      const { size, faceNodes } = Element.of(topology.shapes[shape], tables.degree);
      this.sizes[shape] = size;
      this.faceNodes.set(faceNodes.flat(), topology.sideOf(shape, 0) * this.width);
    }
    this.nodeOf = scope.i32(space.length).fill(0);
    this.count = even(this.numberNodes(levels));
    this.free = scope.f64(this.count).fill(1);
    this.free[0] = this.free[this.count - 1] = 0;
    [this.hangsOn, this.placeOf] = [new Int32Array(this.count), new Uint8Array(this.count)];
    this.hangingNodes = this.findHanging();
    this.hanging = this.constraintsWith(this.lattice.hanging);
    this.forEachDirichletNode((slot) => {
      this.free[this.nodeOf[slot]] = 0;
    });
  }

  /** The place in `nodeOf` of node k of a side, in the order of the face cell's own nodes. */
  faceSlot(side: number, k: number): number {
    const { shapeOf, tables, mesh } = this.space;
    const cell = mesh.topology.cellOfSide(side);
    const row = mesh.topology.sideOf(shapeOf[cell], mesh.topology.faceOfSide(side));
    return cell * tables.stride + this.faceNodes[row * this.width + k];
  }

  faceNode(side: number, k: number): number {
    return this.nodeOf[this.faceSlot(side, k)];
  }

  hangs(node: number): boolean {
    return this.hangsOn[node] !== 0;
  }

  /**
   * Visits the nodes that fix a function on the Dirichlet faces, some more than once: each by a place in `nodeOf`, with a face whose root's
   * side holds it. In a solid a node of such a face can hang, on an edge of a cell that need have no face on the boundary.
   */
  forEachDirichletNode(visit: (slot: number, face: number) => void): void {
    const { mesh, boundaryCount } = this.space;
    for (let face = 0; face < boundaryCount; face++) {
      const side = mesh.faces.left[face];
      if (!this.dirichletSides[rootSideOf(mesh, side)]) continue;
      const take = (slot: number): void => visit(slot, face);
      for (let k = 0; k < this.width; k++) this.resolve(this.lattice.hanging, this.faceSlot(side, k), 1, take);
    }
  }

  /** Completes `values` at the hanging nodes, and gives each cell its nodes' values: in place of `local`, or added. */
  distribute(values: Float64Array, local: Float64Array, add = false, hanging = this.hanging): Float64Array {
    const { cellCount, tables } = this.space;
    hanging.apply(values);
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
  collect(values: Float64Array, local: Float64Array, absolute = false, hanging = this.hanging): void {
    hanging.condense(this.sumAtNodes(values, local), absolute);
  }

  /** The constraints in a basis whose coefficients are shared like the values at the nodes. */
  constraintsWith(rows: HangingRows): Constraints {
    const { hangingNodes, nodeOf, hangsOn, placeOf } = this;
    const { part, orientation } = this.space.mesh.faces;
    let entries = 0;
    for (const node of hangingNodes)
      entries += rows(orientation[hangsOn[node]], part[hangsOn[node]])[placeOf[node]].masters.length;
    const constraints = new Constraints(this.scope, hangingNodes.length, entries);
    const add = (slot: number, weight: number): void => constraints.add(nodeOf[slot], weight);
    for (const node of hangingNodes) {
      this.resolveMasters(rows, node, 1, add);
      constraints.endRow(node);
    }
    return constraints;
  }

  /** Numbers the nodes cell by cell, so that near cells read near values. Returns one more than their count. */
  private numberNodes({ cornersOf, width, vertexOf, nodeCount }: LinearLevels): number {
    const { nodeOf, lattice } = this;
    const { mesh, tables, shapeOf } = this.space;
    const { tree, topology } = mesh;
    const { degree, stride } = tables;
    const numberOf = new Int32Array(nodeCount);
    let count = 1;
    let firstOnEdges = 0;
    const shareEdge = (node: number, edge: number, reversed: boolean): void => {
      const first = mesh.cellOf[node] * stride + firstOnEdges + edge * (degree - 1);
      for (let k = 0; mesh.cellOf[node] !== NONE && k < degree - 1; k++)
        nodeOf[first + k] = count + (reversed ? degree - 2 - k : k);
    };
    for (let cell = 0; cell < mesh.cellCount; cell++) {
      const { corners, edges, faces } = topology.shapes[shapeOf[cell]];
      let slot = cell * stride;
      for (let k = 0; k < corners.length; k++) {
        const vertex = vertexOf[cornersOf[width * cell + k]];
        if (numberOf[vertex] === 0) numberOf[vertex] = count++;
        nodeOf[slot++] = numberOf[vertex];
      }
      firstOnEdges = corners.length;
      for (let edge = 0; edge < edges.length && degree > 1; edge++, slot += degree - 1) {
        if (nodeOf[slot] !== 0) continue;
        shareEdge(mesh.nodeOf[cell], edge, false);
        aroundEdge(tree, mesh.nodeOf[cell], edge, shareEdge);
        count += degree - 1;
      }
      for (let face = 0; face < faces.length && lattice.inner.length > 0; face++) {
        const side = topology.sideOf(mesh.nodeOf[cell], face);
        const across = tree.neighbours[side];
        const other = across < 0 ? NONE : mesh.cellOf[topology.cellOfSide(across)];
        const theirs = other !== NONE && other < cell ? topology.sideOf(other, topology.faceOfSide(across)) : NONE;
        const turned = lattice.turned[tree.orientations[side]];
        for (let k = 0; k < lattice.inner.length; k++)
          nodeOf[slot++] = theirs === NONE ? count++ : this.faceNode(theirs, turned[lattice.inner[k]]);
      }
      for (const end = cell * stride + this.sizes[shapeOf[cell]]; slot < end; ) nodeOf[slot++] = count++;
    }
    return count + 1;
  }

  /** Passes on a node that does not hang, and of one that does the masters with their weights. Among simplices those may hang too. */
  private resolve(rows: HangingRows, slot: number, factor: number, take: (slot: number, weight: number) => void): void {
    const node = this.nodeOf[slot];
    if (this.hangs(node)) this.resolveMasters(rows, node, factor, take);
    else take(slot, factor);
  }

  private resolveMasters(
    rows: HangingRows,
    node: number,
    factor: number,
    take: (slot: number, weight: number) => void,
  ): void {
    const { right, part, orientation } = this.space.mesh.faces;
    const face = this.hangsOn[node];
    const { masters, weights } = rows(orientation[face], part[face])[this.placeOf[node]];
    for (let k = 0; k < masters.length; k++)
      this.resolve(rows, this.faceSlot(right[face], masters[k]), factor * weights[k], take);
  }

  private findHanging(): Int32Array {
    const { mesh, boundaryCount, faceCount } = this.space;
    const { left, right, part, orientation } = mesh.faces;
    const { width, free } = this;
    const nodes = new Int32Array(this.count);
    let count = 0;
    for (let face = boundaryCount; face < faceCount; face++) {
      if (part[face] === WHOLE) continue;
      const rows = this.lattice.hanging(orientation[face], part[face]);
      for (let k = 0; k < width; k++) {
        const node = this.faceNode(left[face], k);
        if (free[node] === 0 || node === this.faceNode(right[face], rows[k].masters[0])) continue;
        free[node] = 0;
        this.hangsOn[node] = face;
        this.placeOf[node] = k;
        nodes[count++] = node;
      }
    }
    return nodes.slice(0, count);
  }
}
