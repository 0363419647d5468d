// How far the geometry of a curved or revolved cell is from polynomials of low degree. See docs/round-bodies.md.

import { memo } from "../base/memo.js";
import type { Polynomial } from "../mesh/polynomial.js";
import type { RootMesh } from "../mesh/root-mesh.js";
import { QUAD, SHAPES } from "../mesh/shapes.js";

/** At index k, a bound of |f⁽ᵏ⁾| / k! on a root. Later ones vanish. */
export type Taylor = readonly number[];

/** Square roots have no last coefficient. No rule asks for more than this many. */
const ROOT_TERMS = 64;

const sumOf = (lists: readonly Taylor[]): Taylor =>
  Array.from({ length: Math.max(...lists.map(({ length }) => length)) }, (_, k) =>
    Math.hypot(...lists.map((list) => list[k] ?? 0)),
  );

function productOf(a: Taylor, b: Taylor): Taylor {
  return Array.from({ length: a.length + b.length }, (_, k) =>
    a.reduce((sum, own, j) => sum + own * (b[k - j] ?? 0), 0),
  );
}

/** From l² = Q, coefficient by coefficient. */
function rootOf(square: Taylor, least: number): Taylor {
  const root = [Math.sqrt(square[0])];
  for (let k = 1; k < ROOT_TERMS; k++)
    root.push(root.reduce((sum, own, j) => (j > 0 ? sum + own * root[k - j] : sum), square[k] ?? 0) / (2 * least));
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

/** Of the faces that run like one of the root's own: their density, and the least of their length. */
export interface FaceSmoothness {
  readonly density: Taylor;
  readonly leastLength: number;
}

export class RootSmoothness {
  static readonly of = memo((roots: RootMesh) => {
    const known: RootSmoothness[] = [];
    return (root: number): RootSmoothness => (known[root] ??= new RootSmoothness(roots, root));
  });
  /** Each with its negative, whose least value gives the greatest. */
  readonly weight: readonly Polynomial[];
  readonly density: readonly Polynomial[];
  readonly determinant: Polynomial;
  /** Of the density, of the Jacobian's two columns, and of those times the weight. */
  readonly bounds: readonly Taylor[];
  /** The same for each direction of the rule. */
  readonly alongRule: readonly (readonly Taylor[])[];
  private readonly columns: readonly Polynomial[][];
  private readonly faces: FaceSmoothness[] = [];

  private constructor(
    private readonly roots: RootMesh,
    private readonly root: number,
  ) {
    const { columns, determinant, weight } = roots.map(root).polynomials();
    const density = determinant.times(weight);
    [this.weight, this.density] = [weight, density].map((own) => [own, own.times(-1)]);
    [this.determinant, this.columns] = [determinant, columns];
    const vectors = [...columns, ...columns.map((column) => column.map((entry) => entry.times(weight)))];
    const boundsAlong = (axis?: number): Taylor[] =>
      [[density], ...vectors].map((vector) => sumOf(vector.map((entry) => entry.taylorBounds(axis))));
    this.bounds = boundsAlong();
    // The lines of a collapsed square fan out.
    this.alongRule = [boundsAlong(0), SHAPES[roots.shape[root]].isSimplex ? this.bounds : boundsAlong(1)];
  }

  /** For the faces that lie on that side of the root, or for those `anywhere` in it. */
  face(face: number, anywhere: boolean): FaceSmoothness {
    const key = 2 * face + Number(anywhere);
    if (this.faces[key]) return this.faces[key];
    const shape = SHAPES[this.roots.shape[this.root]];
    const line = shape.faceMaps[face];
    const restricted = (own: Polynomial): Polynomial => (anywhere ? own : own.afterAffine(line));
    const [x, y] = [0, 1].map((axis) =>
      restricted(this.columns[0][axis].times(line.columns[0][0]).plus(this.columns[1][axis], line.columns[0][1])),
    );
    const square = x.times(x).plus(y.times(y));
    const leastLength = Math.sqrt(Math.max(0, square.least(anywhere ? shape : SHAPES[QUAD])));
    const bounds = square.taylorBounds();
    const length = this.roots.bends?.[this.root] ? rootOf(bounds, leastLength) : [Math.sqrt(bounds[0])];
    this.faces[key] = { density: productOf(restricted(this.weight[0]).taylorBounds(), length), leastLength };
    return this.faces[key];
  }
}
