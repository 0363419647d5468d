// The diffusion on each cell over a span: a constant tensor below it, its extremes, and how near it is to a polynomial.
import { once } from "../base/once.js";
import type { Forest } from "../mesh/forest.js";
import { isBounded, isPositive } from "./bounded.js";
import type { EnclosedTensor } from "./catalogue.js";
import type { EnclosedFormula } from "./enclosed-formula.js";
import type { Span } from "./frame.js";
import type { Patch } from "./patch.js";
import { cellsOf, type Run, runsBySite } from "./sites.js";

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

const eigenvalue = (sign: number, xx: number, xy: number, yy: number): number =>
  (xx + yy) / 2 + sign * Math.hypot((xx - yy) / 2, xy);

export class DiffusionRange {
  /** Bounds of the eigenvalues. A cell whose diffusion is constant or only sampled has those of its samples. */
  readonly lambdaMin: Float64Array;
  readonly lambdaMax: Float64Array;
  /** xx, xy and yy of a tensor that a never falls below; NaN on those cells. */
  readonly floor: Float64Array;
  /** 1 where a is so far from any polynomial, as at a jump, that its extremes alone give the smaller bound. */
  readonly rough: Uint8Array;
  /** A cell on which a could not be proved definite, or −1. */
  readonly unproved: number = -1;
  /** Whether a shorter span would give a much better floor. */
  readonly drifts: boolean;
  private readonly entries: readonly Runs[];

  constructor(
    mesh: Forest,
    materialOf: Int32Array,
    tensors: readonly (EnclosedTensor | undefined)[],
    span: Span,
    points: number,
    order: number,
    seen: Seen,
  ) {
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
      (k === 1 ? Math.max(seen.least, patch.magnitude) : patch.low) / anisotropy;
    const factors = cover(({ factor }) => factor, own);
    const shapes = [0, 1, 2].map((k) => cover(({ shape }) => shape[k], ofEntry(k)));
    const determinants = once(() => cover(({ determinant }) => determinant, own));
    this.entries = [0, 1, 2].map((k) =>
      cover(
        ({ entries }) => entries[k],
        (patch) => 10 * patch.magnitude || 1,
      ),
    );
    this.lambdaMin = Float64Array.from(seen.lambdaMin);
    this.lambdaMax = Float64Array.from(seen.lambdaMax);
    this.floor = new Float64Array(3 * mesh.cellCount).fill(Number.NaN);
    for (let cell = 0; cell < mesh.cellCount; cell++) {
      const [factor, xx, xy, yy] = [
        factors[cell]?.patch,
        shapes[0][cell]?.patch,
        shapes[1][cell]?.patch,
        shapes[2][cell]?.patch,
      ];
      if (!factor || !xx || !xy || !yy) continue;
      // Taking s and 1/s times its radius off the diagonal makes up for any change of xy.
      const s = Math.sqrt(xx.low / yy.low);
      let floor: [number, number, number] = [xx.low - s * xy.radius, xy.low + xy.radius, yy.low - xy.radius / s];
      let lambdaMin = eigenvalue(-1, ...floor);
      const lambdaMax = eigenvalue(1, xx.high, xy.magnitude, yy.high);
      const poor = !(lambdaMin > eigenvalue(-1, xx.low, xy.low + xy.radius, yy.low) / 4 && lambdaMin > 0);
      const byDeterminant = poor ? (determinants()[cell]?.patch.low ?? 0) / lambdaMax : 0;
      if (byDeterminant > 0 && !(lambdaMin >= byDeterminant))
        [lambdaMin, floor] = [byDeterminant, [byDeterminant, 0, byDeterminant]];
      if (
        lambdaMin > 0 &&
        isPositive(factor) &&
        lambdaMax < Infinity &&
        this.entries.every((runs) => isBounded((runs[cell] as Run).patch))
      ) {
        this.lambdaMin[cell] = factor.low * lambdaMin;
        this.lambdaMax[cell] = factor.high * lambdaMax;
        for (let k = 0; k < 3; k++) this.floor[3 * cell + k] = factor.low * floor[k];
      } else this.unproved = cell;
    }
    this.rough = Uint8Array.from(this.lambdaMin, (lambdaMin, cell) =>
      Number(2 * this.spaceError(cell, points) > Math.sqrt(lambdaMin * (this.lambdaMax[cell] - lambdaMin))),
    );
    const changes = (runs: Runs): boolean =>
      runs.some((run) => run && !run.patch.cut && run.patch.timeError(1) > WIDE * run.patch.low);
    this.drifts = this.unproved >= 0 || [factors, shapes[0], shapes[2]].some(changes);
  }

  encloses(cell: number): boolean {
    return !Number.isNaN(this.floor[3 * cell]);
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

  private norm(cell: number, error: (run: Run) => number): number {
    const [first, off, last] = [this.entries[0][cell], this.entries[1][cell], this.entries[2][cell]];
    if (!first || !off || !last || !this.encloses(cell)) return 0;
    return Math.max(error(first), last === first ? 0 : error(last)) + error(off);
  }
}
