// The diffusion on each cell over a span: a constant tensor below it, its extremes, and how near it is to a polynomial.
import { once } from "../base/once.js";
import type { Forest } from "../mesh/forest.js";
import { isBounded, isPositive, positiveFloor } from "./bounded.js";
import type { EnclosedTensor } from "./catalogue.js";
import type { EnclosedFormula } from "./enclosed-formula.js";
import type { Span } from "./frame.js";
import type { Patch } from "./patch.js";
import { cellsOf, type Run, runsBySite } from "./sites.js";
import { eigenvalue, upperTriangle } from "./upper-triangle.js";

/** A patch serves its cells if its range is this narrow, as a share of a♭. The bound then loses half that share. */
const NARROW = 0.025;
/** A cell with a wider range than this looks two levels down for a better one. A span is halved if the change in time is. */
const WIDE = 0.25;
/** Beyond this many such cells, the anisotropy or a jump is to blame, and looking does not help. */
const MOST_LOOKS = 64;

/** What the samples say: a♭ and a♯ of each cell, the least a♭ and the greatest √(a♯/a♭). */
interface Seen {
  readonly lambdaMin: Float64Array;
  readonly lambdaMax: Float64Array;
  readonly least: number;
  readonly contrast: number;
}

type Runs = readonly (Run | undefined)[];

/** Taking s and 1/s times an entry's radius off the diagonal makes up for any change of that entry. */
function floorOf(entries: readonly Patch[], dimension: number): number[] {
  const { pairs, diagonal } = upperTriangle(dimension);
  const floor = entries.map(({ low }) => low);
  for (const [k, [i, j]] of pairs.entries()) {
    if (i === j) continue;
    const [{ radius }, s] = [entries[k], Math.sqrt(entries[diagonal[i]].low / entries[diagonal[j]].low)];
    floor[k] += radius;
    floor[diagonal[i]] -= s * radius;
    floor[diagonal[j]] -= radius / s;
  }
  return floor;
}

/** Bounds the product of all eigenvalues but the least. In a solid that is below the sum of the principal minors. */
function greatestCofactor(entries: readonly Patch[], dimension: number, lambdaMax: number): number {
  if (dimension === 2) return lambdaMax;
  const { pairs, diagonal } = upperTriangle(dimension);
  const minors = pairs.map(([i, j], k) =>
    i === j
      ? 0
      : entries[diagonal[i]].high * entries[diagonal[j]].high - Math.max(entries[k].low, -entries[k].high, 0) ** 2,
  );
  return Math.min(
    lambdaMax ** 2,
    minors.reduce((sum, own) => sum + own),
  );
}

/** A determinant of order three cancels too much for intervals on a large cell. */
function leastOf(determinant: Patch | undefined): number {
  if (!determinant) return 0;
  const { low, subject, frame, span } = determinant;
  return low > 0 || frame.dimension < 3 ? low : positiveFloor(subject.enclosure, frame, span);
}

export class DiffusionRange {
  /** Bounds of the eigenvalues. A cell whose diffusion is constant or only sampled has those of its samples. */
  readonly lambdaMin: Float64Array;
  readonly lambdaMax: Float64Array;
  /** The upper triangle, row by row, of a tensor that a never falls below; NaN on those cells. */
  readonly floor: Float64Array;
  /** 1 where a is so far from any polynomial, as at a jump, that its extremes alone give the smaller bound. */
  readonly rough: Uint8Array;
  /** A cell on which a could not be proved definite, or −1. */
  readonly unproved: number = -1;
  /** Whether a shorter span would give a much better floor. */
  readonly drifts: boolean;
  private readonly entries: readonly Runs[];
  private readonly errors: number[] = [];
  private readonly layout: ReturnType<typeof upperTriangle>;

  constructor(
    mesh: Forest,
    materialOf: Int32Array,
    tensors: readonly (EnclosedTensor | undefined)[],
    span: Span,
    points: number,
    order: number,
    seen: Seen,
  ) {
    const { dimension } = mesh.roots;
    this.layout = upperTriangle(dimension);
    const { pairs, diagonal } = this.layout;
    const known: [readonly (EnclosedFormula | undefined)[], Runs][] = [];
    /** A range is narrow or wide against its `scale`, and of no use unless that is positive. */
    const cover = (
      pick: (tensor: EnclosedTensor) => EnclosedFormula | undefined,
      scale: (patch: Patch) => number,
    ): Runs => {
      const formulas = tensors.map((tensor) => tensor && pick(tensor));
      const found = known.find(([others]) => others.every((other, i) => other === formulas[i]));
      if (found) return found[1];
      const trees = formulas.map((formula) => formula?.patches(order));
      const usable = (patch: Patch): boolean => isBounded(patch) && scale(patch) > 0;
      const isWide = (patch: Patch): boolean => patch.radius > WIDE * scale(patch);
      let looks = 0;
      const runs = runsBySite(
        cellsOf(mesh),
        span,
        (root) => trees[materialOf[root]],
        (patch) => !patch.cut && usable(patch) && patch.radius <= NARROW * scale(patch),
        (patch) => patch.sharpened(isWide(patch) && looks++ < MOST_LOOKS ? 2 : 0, isWide, usable),
      );
      known.push([formulas, runs]);
      return known[known.length - 1][1];
    };
    const own = ({ low }: Patch): number => low;
    // A change of one entry counts against the least eigenvalue, unless the tensor is diagonal.
    const anisotropy = tensors.some((tensor) => tensor?.determinant) ? seen.contrast ** 2 : 1;
    const ofEntry = (k: number) => (patch: Patch) =>
      (diagonal.includes(k) ? patch.low : Math.max(seen.least, patch.magnitude)) / anisotropy;
    const factors = cover(({ factor }) => factor, own);
    const shapes = pairs.map((_, k) => cover(({ shape }) => shape[k], ofEntry(k)));
    const determinants = once(() => cover(({ determinant }) => determinant, own));
    this.entries = pairs.map((_, k) =>
      cover(
        ({ entries }) => entries[k],
        (patch) => 10 * patch.magnitude || 1,
      ),
    );
    this.lambdaMin = Float64Array.from(seen.lambdaMin);
    this.lambdaMax = Float64Array.from(seen.lambdaMax);
    this.floor = new Float64Array(pairs.length * mesh.cellCount).fill(Number.NaN);
    for (let cell = 0; cell < mesh.cellCount; cell++) {
      const factor = factors[cell]?.patch;
      if (!factor) continue;
      const entries = shapes.map((runs) => (runs[cell] as Run).patch);
      let floor = floorOf(entries, dimension);
      let lambdaMin = eigenvalue(-1, floor);
      const lambdaMax = eigenvalue(
        1,
        entries.map(({ high, magnitude }, k) => (diagonal.includes(k) ? high : magnitude)),
      );
      const hoped = eigenvalue(
        -1,
        entries.map(({ low }, k) => (diagonal.includes(k) ? low : floor[k])),
      );
      const poor = !(lambdaMin > hoped / 4 && lambdaMin > 0);
      const byDeterminant = poor
        ? leastOf(determinants()[cell]?.patch) / greatestCofactor(entries, dimension, lambdaMax)
        : 0;
      if (byDeterminant > 0 && !(lambdaMin >= byDeterminant))
        [lambdaMin, floor] = [byDeterminant, pairs.map(([i, j]) => (i === j ? byDeterminant : 0))];
      if (
        lambdaMin > 0 &&
        isPositive(factor) &&
        lambdaMax < Infinity &&
        this.entries.every((runs) => isBounded((runs[cell] as Run).patch))
      ) {
        this.lambdaMin[cell] = factor.low * lambdaMin;
        this.lambdaMax[cell] = factor.high * lambdaMax;
        for (let k = 0; k < pairs.length; k++) this.floor[pairs.length * cell + k] = factor.low * floor[k];
      } else this.unproved = cell;
    }
    this.rough = Uint8Array.from(this.lambdaMin, (lambdaMin, cell) =>
      Number(2 * this.spaceError(cell, points) > Math.sqrt(lambdaMin * (this.lambdaMax[cell] - lambdaMin))),
    );
    const changes = (runs: Runs): boolean =>
      runs.some((run) => run && !run.patch.cut && run.patch.timeError(1) > WIDE * run.patch.low);
    this.drifts = this.unproved >= 0 || [factors, ...diagonal.map((k) => shapes[k])].some(changes);
  }

  encloses(cell: number): boolean {
    return !Number.isNaN(this.floor[this.entries.length * cell]);
  }

  /** In the spectral norm, how far a is from a polynomial with `count` coefficients in each direction of a cell. */
  spaceError(cell: number, count: number): number {
    return this.norm(cell, ({ patch, depth }) => patch.spaceError(count, depth));
  }

  timeError(cell: number, count: number): number {
    return this.norm(cell, ({ patch }) => patch.timeError(count));
  }

  /** The greatest `timeError` over a♭, on the cells that no jump cuts. */
  relativeTimeError(count: number, share: number): number {
    let most = 0;
    for (let cell = 0; cell < this.lambdaMin.length; cell++) {
      const error = this.norm(cell, ({ patch }) => (patch.cut ? 0 : patch.timeError(count, share)));
      most = Math.max(most, error / this.lambdaMin[cell]);
    }
    return most;
  }

  /** How far it is from a constant. */
  radius(cell: number): number {
    return this.norm(cell, ({ patch }) => patch.radius);
  }

  /** The greatest sum of a row bounds the spectral norm. */
  private norm(cell: number, error: (run: Run) => number): number {
    if (!this.encloses(cell)) return 0;
    const { entries, errors } = this;
    for (let k = 0; k < entries.length; k++) {
      const first = entries.indexOf(entries[k]);
      errors[k] = first < k ? errors[first] : error(entries[k][cell] as Run);
    }
    let greatest = 0;
    for (const row of this.layout.indices) {
      let sum = 0;
      for (const k of row) sum += errors[k];
      greatest = Math.max(greatest, sum);
    }
    return greatest;
  }
}
