// Bounds of the Taylor coefficients of what the geometry puts into an integral over a root or a side. See docs/quantities.md.

import { memo, memoByNumber } from "../base/memo.js";
import { once } from "../base/once.js";
import { normalTo, Polynomial } from "../mesh/polynomial.js";
import type { Coordinates, ReferenceCell } from "../mesh/reference-cell.js";
import type { RootMesh } from "../mesh/root-mesh.js";
import type { Factor } from "./factor.js";

/** At index k, a bound of |f⁽ᵏ⁾| / k! along any direction whose components are at most 1. */
export type Series = readonly number[];

const TERMS = 16;
/** A lower bound is sharp enough at this share of the least value at the corners, or this many levels down. */
const [SHARP, LEVELS] = [0.8, 5];

const seriesOf = (term: (k: number) => number): Series => Array.from({ length: TERMS }, (_, k) => term(k));

function ofVector(entries: readonly Polynomial[]): Series {
  const bounds = entries.map((entry) => entry.taylorBounds());
  return seriesOf((k) => Math.hypot(...bounds.map((own) => own[k] ?? 0)));
}

const times = (a: Series, b: Series): Series =>
  seriesOf((k) => a.slice(0, k + 1).reduce((sum, own, j) => sum + (own * b[k - j] || 0), 0));

/** From r f = 1, coefficient by coefficient. */
function reciprocal(f: Series, least: number): Series {
  const r = [1 / least];
  for (let k = 1; k < TERMS; k++) r.push(r.reduce((sum, own, j) => sum + own * f[k - j], 0) / least);
  return r;
}

/** From r² = f. */
function root(f: Series, least: number): Series {
  const r = [Math.sqrt(f[0])];
  for (let k = 1; k < TERMS; k++)
    r.push(r.reduce((sum, own, j) => (j > 0 ? sum + own * r[k - j] : sum), f[k]) / (2 * Math.sqrt(least)));
  return r;
}

/** A polynomial is within d T₂ h²/4 of its interpolant at the corners of a part of size h. Never negative. */
function leastOf(f: Polynomial, shape: ReferenceCell): number {
  const bending = ((f.taylorBounds()[2] ?? 0) * shape.dimension) / 4;
  const below = (place: (point: Coordinates) => Coordinates, level: number): number => {
    const hoped = Math.min(...shape.corners.map((corner) => f.at([...place(corner), 0, 0])));
    const proved = hoped - bending / 4 ** level;
    if (proved >= SHARP * hoped || level === LEVELS) return proved;
    return Math.min(...shape.childMaps.map((map) => below((point) => place(map.apply(point)), level + 1)));
  };
  return Math.max(
    0,
    below((point) => point, 0),
  );
}

/** What multiplies the polynomials in the mean over a root's reference shape. */
export class RootSeries {
  static readonly of = memo((roots: RootMesh) => memoByNumber((root) => new RootSeries(roots, root)));
  /** Undefined on a root whose density is constant. */
  readonly density: Series | undefined;
  /** For the product of two gradients. Undefined on an affine root, where that is the density. */
  readonly metric: Series | undefined;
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
    return times(ofVector([weight.times(faceCell.volume)]), root(ofVector([square]), leastOf(square, faceCell)));
  });

  private constructor(
    private readonly roots: RootMesh,
    private readonly root: number,
  ) {
    const [map, shape] = [roots.map(root), roots.referenceCell(root)];
    if (map.isAffine && !map.isWeighted) return;
    const { columns, determinant, weight } = map.polynomials();
    const scaled = weight.times(shape.volume);
    this.density = ofVector([determinant.times(scaled)]);
    if (map.isAffine) return;
    const cofactors = columns.map((_, along) => ofVector(normalTo(columns.toSpliced(along, 1))));
    const lengths = columns.map((column) => ofVector(column)[0]);
    const sum = seriesOf((k) => cofactors.reduce((total, own, along) => total + own[k] * lengths[along], 0));
    const inverse = reciprocal(ofVector([determinant]), leastOf(determinant, shape));
    this.metric = times(times(sum, sum), times(ofVector([scaled]), inverse));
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
