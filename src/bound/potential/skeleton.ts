// The edges and the hanging vertices of a solid's mesh that lie on its Dirichlet faces, with all the cells that touch them.

import { aroundEdge, edgeJoining } from "../../mesh/edges.js";
import type { Forest } from "../../mesh/forest.js";
import { NONE } from "../../mesh/tree.js";

/** An edge that no cell splits. It lies on an edge of one of the Dirichlet faces, of which it takes all or the first half. */
export interface Piece {
  readonly face: number;
  readonly from: number;
  readonly to: number;
  readonly isHalf: boolean;
}

/** The middle of a split edge: the piece that ends there, and the level of the finest cell that touches it. */
export interface HangingVertex {
  readonly piece: number;
  level: number;
}

/** An edge of a cell: one piece, or the pieces that start at its two ends and the vertex between them. */
export interface CellEdge {
  readonly pieces: readonly number[];
  readonly middle?: number;
}

/** What of the skeleton a cell touches, by its own edges and corners. */
export interface Contact {
  readonly edges: Map<number, CellEdge>;
  readonly corners: Map<number, number>;
}

/** A node's own number for an edge, and which of its corners are at the edge's two ends. */
interface Around {
  readonly node: number;
  readonly edge: number;
  readonly ends: readonly number[];
}

/** An edge of a cell that is no half of another's, and what the faces offer from each of its ends. */
interface MasterEdge {
  readonly around: readonly Around[];
  readonly whole: Piece[];
  readonly halves: Piece[];
}

const MOST_EDGES = 12;

export class Skeleton {
  readonly pieces: Piece[] = [];
  readonly vertices: HangingVertex[] = [];
  readonly contacts = new Map<number, Contact>();
  /** One cell for each split edge at which all Dirichlet faces are finer, so that none has that cell's nodes. */
  readonly faceless: { readonly cell: number; readonly edge: number; readonly pieces: readonly number[] }[] = [];
  private readonly masters = new Map<number, MasterEdge>();

  /** `sides` are those of the Dirichlet faces. */
  constructor(
    private readonly mesh: Forest,
    sides: Int32Array,
  ) {
    const { topology } = mesh;
    for (const [face, side] of sides.entries()) {
      const cell = topology.cellOfSide(side);
      const { faces, faceCell } = mesh.referenceCell(cell);
      const corners = faces[topology.faceOfSide(side)];
      for (const ends of faceCell.faces) this.offer(cell, face, ends, [corners[ends[0]], corners[ends[1]]]);
    }
    for (const master of new Set(this.masters.values())) this.divide(master);
    this.masters.clear();
  }

  /** Takes an edge of a face, with its ends among the corners of the face and among those of the cell. */
  private offer(cell: number, face: number, onFace: readonly number[], onCell: readonly number[]): void {
    const { tree, nodeOf, cellOf } = this.mesh;
    const edge = edgeJoining(this.mesh.referenceCell(cell), onCell[0], onCell[1]);
    const pieceFrom = (end: number): Piece => ({ face, from: onFace[end], to: onFace[1 - end], isHalf: false });
    const [node, parent] = [nodeOf[cell], tree.parent[nodeOf[cell]]];
    // Child k sits at corner k, and those of its edges that start there are halves of its parent's.
    const outer = parent === NONE ? -1 : onCell.indexOf(tree.childIndex(node));
    const above = outer < 0 ? undefined : this.around(parent, edge);
    const isHalf = above?.some((own) => cellOf[own.node] !== NONE) === true;
    const start = isHalf ? parent : node;
    let master = this.masters.get(MOST_EDGES * start + edge);
    if (!master) {
      master = { around: this.around(start, edge), whole: [], halves: [] };
      for (const own of master.around) this.masters.set(MOST_EDGES * own.node + own.edge, master);
    }
    const { ends } = master.around.find((own) => own.node === start && own.edge === edge) as Around;
    if (isHalf) master.halves[ends.indexOf(onCell[outer])] ??= pieceFrom(outer);
    else for (const end of [0, 1]) master.whole[ends.indexOf(onCell[end])] ??= pieceFrom(end);
  }

  private around(node: number, edge: number): Around[] {
    const { tree } = this.mesh;
    const { edges } = tree.topology.shapes[tree.shape[node]];
    const found = [{ node, edge, ends: edges[edge] }];
    aroundEdge(tree, node, edge, (other, own, reversed) => {
      found.push({ node: other, edge: own, ends: reversed ? edges[own].toReversed() : edges[own] });
    });
    return found;
  }

  private divide({ around, whole, halves }: MasterEdge): void {
    const { tree, cellOf } = this.mesh;
    if (around.every(({ node }) => cellOf[node] !== NONE)) {
      const pieces = [this.pieces.push(whole[0]) - 1];
      for (const { node, edge } of around) this.contactOf(cellOf[node]).edges.set(edge, { pieces });
      return;
    }
    const both = [0, 1].map((end) => this.pieces.push(halves[end] ?? { ...whole[end], isHalf: true }) - 1);
    const middle = this.vertices.push({ piece: both[0], level: 0 }) - 1;
    let isFaceless = whole.length === 0;
    for (const { node, edge, ends } of around) {
      const { corners, edges, children } = tree.topology.shapes[tree.shape[node]];
      if (cellOf[node] !== NONE) {
        const pieces = ends[0] === edges[edge][0] ? both : both.toReversed();
        this.contactOf(cellOf[node]).edges.set(edge, { pieces, middle });
        if (isFaceless) this.faceless.push({ cell: cellOf[node], edge, pieces });
        isFaceless = false;
        continue;
      }
      // The mesh is balanced across edges, so the two children along this one are cells.
      for (const [end, child] of ends.entries())
        this.contactOf(cellOf[tree.firstChild[node] + child]).edges.set(edge, { pieces: [both[end]] });
      for (const [child, points] of children.entries()) {
        const corner = points.indexOf(corners.length + edge);
        if (corner >= 0) this.touch(tree.firstChild[node] + child, corner, middle);
      }
    }
  }

  /** Gives a vertex to the cell at a corner of a node. */
  private touch(node: number, corner: number, vertex: number): void {
    const { tree, cellOf, level } = this.mesh;
    let leaf = node;
    while (cellOf[leaf] === NONE) leaf = tree.firstChild[leaf] + corner;
    this.contactOf(cellOf[leaf]).corners.set(corner, vertex);
    this.vertices[vertex].level = Math.max(this.vertices[vertex].level, level[cellOf[leaf]]);
  }

  private contactOf(cell: number): Contact {
    const contact = this.contacts.get(cell) ?? { edges: new Map(), corners: new Map() };
    this.contacts.set(cell, contact);
    return contact;
  }
}
