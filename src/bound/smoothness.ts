// How far the geometry of a weighted cell is from polynomials of low degree. See docs/round-bodies.md.

import { memo } from "../base/memo.js";
import { edgesFrom, provedLeast, simplexTaylorBounds } from "../mesh/bernstein.js";
import { normalTo, type Polynomial } from "../mesh/polynomial.js";
import type { Coordinates, ReferenceCell } from "../mesh/reference-cell.js";
import type { RootMesh } from "../mesh/root-mesh.js";
import { CUBE } from "../mesh/topology.js";

/** At index k, a bound of |f⁽ᵏ⁾| / k! on a root. Later ones vanish. */
export type Taylor = readonly number[];

/** Square roots have no last coefficient. No rule asks for more than this many. */
const ROOT_TERMS = 64;
/** In a solid, how far the proved extremes may lie beyond the true ones: of a density, and of the square of an inner face's. */
const [SHARP, ROUGH] = [0.1, 0.75];

export const sumOf = (lists: readonly Taylor[]): Taylor =>
  Array.from({ length: Math.max(...lists.map(({ length }) => length)) }, (_, k) =>
    Math.hypot(...lists.map((list) => list[k] ?? 0)),
  );

function productOf(a: Taylor, b: Taylor): Taylor {
  return Array.from({ length: a.length + b.length }, (_, k) =>
    a.reduce((sum, own, j) => sum + own * (b[k - j] ?? 0), 0),
  );
}

/** From l² = Q, coefficient by coefficient. */
export function rootOf(square: Taylor, least: number): Taylor {
  const root = [Math.sqrt(square[0])];
  for (let k = 1; k < ROOT_TERMS; k++) {
    let sum = square[k] ?? 0;
    for (let j = 1; j < k; j++) sum += root[j] * root[k - j];
    root.push(sum / (2 * least));
  }
  return root;
}

/** How far a function is at most from a polynomial with k ≥ 1 coefficients, on a part of its root that has this size. */
export function distance(taylor: Taylor, k: number, size: number): number {
  let best = Infinity;
  for (let j = 1, power = size / 2; j <= k; j++, power *= size / 2) best = Math.min(best, (taylor[j] ?? 0) * power);
  return best;
}

/** The same along one line, where interpolation at Chebyshev points is nearer. */
export const lineDistance = (taylor: Taylor, k: number, size: number): number => 2 * distance(taylor, k, size / 2);

/** Of the faces that run like one of the root's own: their density, and the range of their length or area. The plane needs no greatest. */
export interface FaceSmoothness {
  readonly density: Taylor;
  readonly leastLength: number;
  readonly mostLength: number;
}

/** Σ shares[k] · vectors[k] */
const combined = (vectors: readonly (readonly Polynomial[])[], shares: Coordinates): Polynomial[] =>
  vectors[0].map((_, axis) =>
    shares
      .flatMap((share, k) => (share === 0 ? [] : share === 1 ? vectors[k][axis] : vectors[k][axis].times(share)))
      .reduce((sum, term) => sum.plus(term)),
  );

const provedRange = (f: Polynomial, shape: ReferenceCell, slack: number): [number, number] => [
  provedLeast(f, shape, slack),
  -provedLeast(f.times(-1), shape, slack),
];

/** The map of a root, as the descendants see it that have their axes along the same directions. All are scaled to the root's size. */
export class RootSmoothness {
  static readonly of = memo((roots: RootMesh) => {
    const known: RootSmoothness[] = [];
    return (root: number): RootSmoothness =>
      (known[root] ??= new RootSmoothness(roots, root, roots.map(root).polynomials()));
  });
  readonly weight: Polynomial;
  readonly density: Polynomial;
  readonly determinant: Polynomial;
  /** Of the density, of the Jacobian's columns, and of the columns of its cofactors times the weight, the last first. */
  readonly bounds: readonly Taylor[];
  /** The same for each direction of the rule. */
  readonly alongRule: readonly (readonly Taylor[])[];
  private readonly shape: ReferenceCell;
  private readonly columns: readonly Polynomial[][];
  private readonly faces: FaceSmoothness[] = [];
  private readonly turns = new Map<number, RootSmoothness>();
  #range: readonly [number, number] | undefined;
  #negatives: readonly Polynomial[] | undefined;

  private constructor(
    private readonly roots: RootMesh,
    private readonly root: number,
    { columns, determinant, weight }: Record<"determinant" | "weight", Polynomial> & { columns: Polynomial[][] },
    /** Those of the descendants, in the root's coordinates. */
    private readonly axes: readonly Coordinates[] = columns.map((_, k) => columns.map((_, axis) => Number(axis === k))),
  ) {
    const weighted = (own: Polynomial): Polynomial => (roots.axisymmetric ? own.times(weight) : own);
    [this.weight, this.density, this.determinant] = [weight, weighted(determinant), determinant];
    [this.shape, this.columns] = [roots.referenceCell(root), columns];
    const cofactors = columns.map((_, along) => normalTo(columns.toSpliced(along, 1)).map(weighted));
    const vectors = [[this.density], ...columns, ...cofactors.reverse()];
    const boundsBy = (of: (entry: Polynomial) => Taylor): Taylor[] => vectors.map((vector) => sumOf(vector.map(of)));
    // The lines of a collapsed cube fan out: those of each direction run between the edges that end at its corner.
    if (this.isTetrahedron) {
      const edges = edgesFrom(axes);
      this.alongRule = [edges.slice(0, 1), edges.slice(1, 3), edges.slice(3)].map((fan) =>
        boundsBy((entry) => simplexTaylorBounds(entry, fan)),
      );
      this.bounds = boundsBy((entry) => simplexTaylorBounds(entry, edges));
      return;
    }
    this.bounds = boundsBy((entry) => entry.taylorBounds());
    this.alongRule = columns.map((_, axis) =>
      this.shape.isSimplex && axis > 0 ? this.bounds : boundsBy((entry) => entry.taylorBounds(axis)),
    );
  }

  /** Of a solid's density, all over the root. */
  get range(): readonly [least: number, most: number] {
    this.#range ??= provedRange(this.density, this.shape, SHARP);
    return this.#range;
  }

  /** Of the weight and the density. Their least values give the greatest. */
  get negatives(): readonly Polynomial[] {
    this.#negatives ??= [this.weight.times(-1), this.density.times(-1)];
    return this.#negatives;
  }

  /** For an inner descendant of a tetrahedron, with these columns of its place. Their entries are 0 and ± its size. */
  turned(place: readonly Coordinates[]): RootSmoothness {
    if (place.every((column, along) => column.every((own, axis) => (own !== 0) === (axis === along) && own >= 0)))
      return this;
    const directions = place.map((column) => column.map(Math.sign));
    const key = directions.flat().reduce((sum, own) => 3 * sum + own);
    let own = this.turns.get(key);
    if (!own) {
      const columns = directions.map((direction) => combined(this.columns, direction));
      own = new RootSmoothness(this.roots, this.root, { ...this, columns }, directions);
      this.turns.set(key, own);
    }
    return own;
  }

  /** How far one of the functions of `bounds` is from its interpolant at the corners of a solid's cell. */
  cornerError(which: number, size: number): number {
    if (this.shape.isSimplex) return (9 / 16) * (this.bounds[which][2] ?? 0) * size * size;
    return (this.alongRule.reduce((sum, own) => sum + (own[which][2] ?? 0), 0) * size * size) / 4;
  }

  /** For the faces that lie on that side of the root, or for those `anywhere` in it. */
  face(face: number, anywhere: boolean): FaceSmoothness {
    const key = 2 * face + Number(anywhere);
    if (this.faces[key]) return this.faces[key];
    const { shape, roots } = this;
    const onto = shape.faceMaps[face];
    const restricted = (own: Polynomial): Polynomial => (anywhere ? own : own.afterAffine(onto));
    const square = normalTo(onto.columns.map((tangent) => combined(this.columns, tangent).map(restricted)))
      .map((entry) => entry.times(entry))
      .reduce((sum, term) => sum.plus(term))
      .times(shape.faceCell.volume ** 2);
    const range =
      roots.dimension === 2
        ? [square.least(anywhere ? shape : roots.topology.shapes[CUBE]), Infinity]
        : provedRange(square, anywhere ? shape : shape.faceCell, anywhere ? ROUGH : SHARP);
    const [leastLength, mostLength] = range.map((end) => Math.sqrt(Math.max(0, end)));
    const inRoot = (tangent: Coordinates): Coordinates =>
      tangent.map((_, axis) => this.axes.reduce((sum, own, k) => sum + tangent[k] * own[axis], 0));
    const bounds = this.isTetrahedron
      ? simplexTaylorBounds(square, edgesFrom(anywhere ? onto.columns.map(inRoot) : shape.faceCell.corners.slice(1)))
      : square.taylorBounds();
    const varies = roots.dimension === 3 || roots.bends?.[this.root];
    const length = varies ? rootOf(bounds, leastLength) : [Math.sqrt(bounds[0])];
    const density = roots.axisymmetric ? productOf(restricted(this.weight).taylorBounds(), length) : length;
    this.faces[key] = { density, leastLength, mostLength };
    return this.faces[key];
  }

  /** Its bounds hold along segments within a cell, and not outside the root. */
  private get isTetrahedron(): boolean {
    return this.shape.dimension === 3 && this.shape.isSimplex;
  }
}
