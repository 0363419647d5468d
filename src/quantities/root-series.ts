// Bounds of the Taylor coefficients of what the geometry puts into an integral over a root or a side. See docs/quantities.md.

import { memo, memoByNumber } from "../base/memo.js";
import { once } from "../base/once.js";
import { rootOf, sumOf, type Taylor } from "../bound/smoothness.js";
import { edgesFrom, provedLeast, simplexTaylorBounds } from "../mesh/bernstein.js";
import type { CellMap } from "../mesh/cell-map.js";
import { normalTo, Polynomial } from "../mesh/polynomial.js";
import type { Coordinates, ReferenceCell } from "../mesh/reference-cell.js";
import type { RootMesh } from "../mesh/root-mesh.js";
import { CUBE } from "../mesh/topology.js";
import type { Factor } from "./factor.js";

/** At index k, a bound of |f⁽ᵏ⁾| / k! along any segment of the root, and times hᵏ along any of a descendant of size h. */
export type Series = Taylor;

const TERMS = 16;
/** A lower bound may fall short by this share. */
const SLACK = 0.2;

const seriesOf = (term: (k: number) => number): Series => Array.from({ length: TERMS }, (_, k) => term(k));

/** Those of the edges of all descendants of a simplex, scaled to its own size. There are few, since their shapes recur. */
const directionsOf = memo(({ corners, childMaps }: ReferenceCell): Coordinates[] => {
  const frames = new Map([["", corners.slice(1)]]);
  for (const columns of frames.values()) {
    for (const child of childMaps) {
      const own = child.columns.map((column) =>
        column.map((_, axis) => 2 * column.reduce((sum, share, k) => sum + share * columns[k][axis], 0)),
      );
      frames.set(own.join(";"), own);
    }
  }
  const edges = [...frames.values()].flatMap(edgesFrom);
  const forward = edges.map((edge) => edge.map((own) => own * Math.sign(edge.find(Boolean) ?? 1)));
  return [...new Map(forward.map((edge) => [edge.join(), edge])).values()];
});

/** What is proved of polynomials on the reference shape of a root or of its face. */
function boundsOn({ dimension, topology }: RootMesh, shape: ReferenceCell) {
  // In a solid, a polynomial of a high degree is far larger on the cube than on its simplex.
  const taylorOf = (f: Polynomial): Taylor =>
    dimension === 3 && shape.isSimplex ? simplexTaylorBounds(f, directionsOf(shape)) : f.taylorBounds();
  return {
    ofVector(entries: readonly Polynomial[]): Series {
      const bounds = sumOf(entries.map(taylorOf));
      return seriesOf((k) => bounds[k] ?? 0);
    },
    leastOf: (f: Polynomial): number =>
      Math.max(
        0,
        dimension === 3 ? provedLeast(f, shape, SLACK) : f.least(shape.dimension === 2 ? shape : topology.shapes[CUBE]),
      ),
  };
}

function times(a: Series, b: Series): Series {
  const product = Array<number>(TERMS).fill(0);
  for (let i = 0; i < TERMS; i++) for (let j = 0; a[i] > 0 && i + j < TERMS; j++) product[i + j] += a[i] * b[j];
  return product;
}

/** From r f = 1, coefficient by coefficient. */
function reciprocal(f: Series, least: number): Series {
  const r = [1 / least];
  for (let k = 1; k < TERMS; k++) r.push(r.reduce((sum, own, j) => sum + (own * f[k - j] || 0), 0) / least);
  return r;
}

/** What multiplies the polynomials in the mean over a root's reference shape. */
export class RootSeries {
  static readonly of = memo((roots: RootMesh) => memoByNumber((root) => new RootSeries(roots, root)));
  /** Undefined on a root whose density is constant. */
  readonly density: Series | undefined;
  /** For the product of two gradients: all but 1 / det J, and det J with its least value. Undefined on an affine root. */
  private readonly metric: { readonly rest: Series; readonly determinant: Series; readonly least: number } | undefined;
  private readonly coordinates = once(() => this.roots.map(this.root).coordinates());

  /** Undefined where the density is constant. */
  readonly ofFace = memoByNumber((face): Series | undefined => {
    const { roots } = this;
    if (!roots.map(this.root).isWeighted) return undefined;
    const { faceMaps, faceCell } = roots.referenceCell(this.root);
    const onFace = this.coordinates().map((own) => own.afterAffine(faceMaps[face]));
    const tangents = faceMaps[face].columns.map((_, along) => onFace.map((own) => own.derivative(along)));
    const square = normalTo(tangents).reduce((sum, own) => sum.plus(own.times(own)), new Polynomial());
    const weight = roots.axisymmetric ? onFace[0].times(2 * Math.PI) : Polynomial.bilinear(1);
    const { ofVector, leastOf } = boundsOn(roots, faceCell);
    return times(ofVector([weight.times(faceCell.volume)]), rootOf(ofVector([square]), Math.sqrt(leastOf(square))));
  });

  private constructor(
    private readonly roots: RootMesh,
    private readonly root: number,
  ) {
    const [map, shape] = [roots.map(root), roots.referenceCell(root)];
    if (map.isAffine && !map.isWeighted) return;
    const { columns, determinant, weight } = map.polynomials();
    const { ofVector, leastOf } = boundsOn(roots, shape);
    const scaled = weight.times(shape.volume);
    this.density = ofVector([determinant.times(scaled)]);
    if (map.isAffine) return;
    const cofactors = columns.map((_, along) => ofVector(normalTo(columns.toSpliced(along, 1))));
    const lengths = columns.map((column) => ofVector(column)[0]);
    const sum = seriesOf((k) => cofactors.reduce((total, own, along) => total + own[k] * lengths[along], 0));
    const rest = times(times(sum, sum), ofVector([scaled]));
    this.metric = { rest, determinant: ofVector([determinant]), least: leastOf(determinant) };
  }

  /** What stands for the density in the product of two gradients, on a cell of this root. Undefined where that is the density. */
  metricOn(map: CellMap, level: number): Factor | undefined {
    if (!this.metric) return undefined;
    const [{ rest, determinant, least }, size] = [this.metric, 2 ** -level];
    const share = size ** map.dimension;
    // A polynomial is within T₂ h² of its interpolant at the corners. That helps where a root is nearly flat at one end.
    const { corners } = this.roots.referenceCell(this.root);
    const own = Math.min(...corners.map((corner) => map.determinant(corner))) / share - determinant[2] * size * size;
    return factorOfSeries(times(rest, reciprocal(determinant, Math.max(least, own))), size, share);
  }
}

/** On a part of a root with this size and this share of its reference shape. `seen` is the value at some point of it, if known. */
export function factorOfSeries(series: Series, size: number, share: number, seen = Infinity): Factor {
  const range = share * Math.min(series[0], series[1] * size);
  return {
    magnitude: Math.min(share * series[0], seen + range),
    range,
    bend: Math.min(range, share * series[2] * size * size),
    // By interpolation at Chebyshev points.
    inSpace(k) {
      let best = range;
      for (let j = 1, power = (share * size) / 2; j <= k && j < TERMS; j++, power *= size / 4)
        if (power * series[j] < best) best = power * series[j];
      return best;
    },
    inTime: () => 0,
  };
}
