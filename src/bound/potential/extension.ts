/*
 * Bounds the norms of W in each cell, from those of the rest r = g − s − Z on each site. W extends r from the hanging vertices,
 * then what is left from the edges, then from the faces. docs/dirichlet-lifting.md defines it and proves each line here.
 */

import type { Forest } from "../../mesh/forest.js";
import type { Norms } from "./face-samples.js";
import type { CellEdge, Contact, Skeleton } from "./skeleton.js";

/** `Norms` for each site. */
export type SiteNorms = Readonly<Record<keyof Norms, ArrayLike<number>>>;

const ZERO: Norms = { value: 0, slope: 0 };
/** An edge of a tetrahedron is parallel to one of each inner child, or the sum of two. */
const INNER_RISE = 2;

const plus = (a: Norms, b: Norms, factor = 1): Norms =>
  b === ZERO || factor === 0 ? a : { value: a.value + factor * b.value, slope: a.slope + factor * b.slope };

/** Of a function that lives on one descendant of a shape of dimension n. */
const fromBelow = ({ value, slope }: Norms, n: number, depth: number): Norms => ({
  value: value * 2 ** ((-n * depth) / 2),
  slope: slope * 2 ** ((1 - n / 2) * depth),
});

/** Of r(π x) Λ(x)ᵏ on a shape of dimension n, from those of r on a face, edge or corner of dimension j. */
export function extended({ value, slope }: Norms, isSimplex: boolean, k: number, j: number, n: number): Norms {
  if (!isSimplex) {
    const mean = (2 * k + 1) ** (j - n);
    const across = ((n - j) * (2 * k + 1) * (k * value) ** 2) / (2 * k - 1);
    return { value: value * Math.sqrt(mean), slope: Math.sqrt(mean * (slope * slope + across)) };
  }
  let [higher, lower] = [1, 1];
  for (let i = j + 1; i <= n; i++) [higher, lower] = [(higher * i) / (2 * k - 1 + i), (lower * i) / (2 * k - 2 + i)];
  return { value: value * Math.sqrt(higher), slope: (slope + k * value) * Math.sqrt(lower) };
}

/** The parts of W that the skeleton adds in one cell. */
export class SkeletonTerms {
  private readonly contact: Contact;

  /** The skeleton's sites start at `first`. */
  constructor(
    private readonly mesh: Forest,
    private readonly skeleton: Skeleton,
    private readonly k: number,
    private readonly norms: SiteNorms,
    private readonly first: number,
    private readonly cell: number,
  ) {
    this.contact = skeleton.contacts.get(cell) as Contact;
  }

  /** Of W less the plain extensions of r from the cell's Dirichlet faces, which have these corners. */
  inCell(faces: readonly (readonly number[])[]): Norms {
    const { edges } = this.mesh.referenceCell(this.cell);
    let total = ZERO;
    /** Extending a term of the cell's own level from a face gives the term again. */
    const add = (corners: readonly number[], isOwnLevel: boolean, term: (n: number) => Norms): void => {
      const count = faces.filter((face) => corners.every((corner) => face.includes(corner))).length;
      if (isOwnLevel) total = count === 1 ? total : plus(total, term(3), Math.abs(1 - count));
      else total = plus(plus(total, term(3)), this.extend(term(2), 2, 3), count);
    };
    for (const [edge, own] of this.contact.edges)
      add(edges[edge], own.middle === undefined, (n) => this.ofEdge(edge, own, n));
    for (const [corner, vertex] of this.contact.corners)
      add([corner], this.depthOf(vertex) === 0, (n) => this.ofVertex(vertex, n));
    return total;
  }

  /** Of W on a face of the cell that is no Dirichlet face. */
  onFace(corners: readonly number[]): Norms {
    const { edges } = this.mesh.referenceCell(this.cell);
    let total = ZERO;
    for (const [edge, own] of this.contact.edges)
      if (edges[edge].every((end) => corners.includes(end))) total = plus(total, this.ofEdge(edge, own, 2));
    for (const corner of corners) total = plus(total, this.ofVertex(this.contact.corners.get(corner), 2));
    return total;
  }

  /** In the cell or on a face or edge of it, as n says; or in the child of that which holds the vertex. */
  private ofVertex(vertex: number | undefined, n: number, below = 0): Norms {
    if (vertex === undefined) return ZERO;
    const own = this.at(this.skeleton.pieces.length + vertex);
    return fromBelow(this.extend(own, 0, n), n, this.depthOf(vertex) - below);
  }

  /** With the vertex in its middle, if it has one. */
  private ofEdge(edge: number, { pieces, middle }: CellEdge, n: number): Norms {
    const { edges, corners, children, isSimplex } = this.mesh.referenceCell(this.cell);
    const [start, end] = edges[edge].map((corner) =>
      this.ofVertex(this.contact.corners.get(corner), 1, pieces.length - 1),
    );
    if (middle === undefined) return this.extend(plus(plus(this.at(pieces[0]), start), end), 1, n);
    // A vertex of the pieces' own level leaves its children along the edge just as much as the pieces take from them.
    const finer = this.depthOf(middle) > 1 ? 1 : 0;
    const [onPiece, inChild] = [1, n].map((own) => this.ofVertex(middle, own, 1));
    const [a, b] = [start, end].map((own, i) =>
      plus(this.extend(plus(plus(this.at(pieces[i]), own), onPiece, finer), 1, n), inChild, finer),
    );
    const inner =
      n === 3 ? children.filter((own) => own.includes(corners.length + edge)).length - 2 : Number(isSimplex);
    const rise = n === 3 ? INNER_RISE : 1;
    const value = Math.hypot(a.value, b.value, Math.sqrt(inner) * inChild.value);
    return fromBelow({ value, slope: Math.hypot(a.slope, b.slope, Math.sqrt(inner) * rise * inChild.slope) }, n, 1);
  }

  private at(site: number): Norms {
    return { value: this.norms.value[this.first + site], slope: this.norms.slope[this.first + site] };
  }

  private depthOf(vertex: number): number {
    return this.skeleton.vertices[vertex].level - this.mesh.level[this.cell];
  }

  private extend(norms: Norms, j: number, n: number): Norms {
    return extended(norms, this.mesh.referenceCell(this.cell).isSimplex, this.k, j, n);
  }
}
