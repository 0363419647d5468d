import { describeMoment, InputError } from "../base/errors.js";
import type { Scope } from "../base/heap.js";
import type { KernelRecord } from "../base/kernel-types.js";
import { AXES, pointAt } from "../formula/index.js";
import type { Datum, Diffusion, Sampler } from "../problem/problem.js";
import type { Points, Space } from "../space/space.js";
import { bindPiecewise } from "./piecewise.js";
import type { RunContext } from "./run-context.js";

/** Face points move this share of the domain's size into their cell, so that each side sees its own side of a jump. */
const INSET = 1e-10;

/** The upper triangle, by the kernels' names. Entries that are the same datum are the same array. */
export type Entries = Record<"xx" | "xy" | "yy", Float64Array> & Partial<Record<"xz" | "yz" | "zz", Float64Array>>;

const nameOf = (row: number, column: number) => `${AXES[row]}${AXES[column]}` as keyof Entries;

/** Samples the diffusion at one set of points, grouped in items that each lie in one material. */
class TensorSampler {
  private readonly samplers = new Map<string, Sampler>();
  private readonly tensors: readonly Diffusion[];

  constructor(
    private readonly scope: Scope,
    context: RunContext,
    private readonly materialOf: Int32Array,
    readonly points: Points,
  ) {
    this.tensors = context.problem.materials.map(({ diffusion }) => diffusion);
  }

  sample(scope: Scope, t: number, name: string, pick: (tensor: Diffusion) => Datum): Float64Array {
    const sampler =
      this.samplers.get(name) ?? bindPiecewise(this.scope, this.tensors.map(pick), this.materialOf, () => this.points);
    this.samplers.set(name, sampler);
    const values = scope.f64(this.points[0].length);
    sampler(t, values);
    return values;
  }

  entries(scope: Scope, t: number): Entries {
    const { tensors } = this;
    const places = tensors[0].rows.flatMap((_, column) => [...Array(column + 1).keys()].map((row) => [row, column]));
    const entries: Partial<Entries> = {};
    for (const [row, column] of places) {
      const [i, j] = places.find(([i, j]) => tensors.every(({ rows }) => rows[i][j] === rows[row][column])) ?? [];
      entries[nameOf(row, column)] =
        entries[nameOf(i, j)] ?? this.sample(scope, t, nameOf(row, column), ({ rows }) => rows[row][column]);
    }
    for (const [row, column] of places) this.requireSymmetry(scope, t, entries, row, column);
    return entries as Entries;
  }

  /** `point` is one at which the least eigenvalue is `least`. */
  notDefinite(point: number, least: number, t: number): InputError {
    return this.refusal("positive definite", point, t, `its least eigenvalue is ${Number(least.toPrecision(6))}`);
  }

  private requireSymmetry(scope: Scope, t: number, entries: Partial<Entries>, row: number, column: number): void {
    const mirrored = (a: Diffusion): Datum | undefined =>
      a.below.find((own) => own.row === column && own.column === row)?.entry;
    if (!this.tensors.some(mirrored)) return;
    const below = this.sample(scope, t, nameOf(column, row), (a) => mirrored(a) ?? a.rows[row][column]);
    const [above, first, last] = [nameOf(row, column), nameOf(row, row), nameOf(column, column)].map(
      (name) => entries[name] ?? below,
    );
    const point = below.findIndex(
      (own, i) => Math.abs(own - above[i]) > 1e-10 * (Math.abs(first[i]) + Math.abs(last[i])),
    );
    if (point >= 0)
      throw this.refusal("symmetric", point, t, `its off-diagonal entries are ${above[point]} and ${below[point]}`);
  }

  private refusal(property: string, point: number, t: number, finding: string): InputError {
    const { points } = this;
    const { key } =
      this.tensors[this.materialOf[Math.floor((point * this.materialOf.length) / points[0].length)]].rows[0][0];
    return new InputError(
      `not ${property} at ${describeMoment(pointAt(points, point), t)}: ${finding}`,
      key.replace(/(\[\d\]|\.\d)+$/, ""),
    );
  }
}

/** Where the diffusion is sampled on one mesh: at every point, or once per material if it is constant in space. */
export class DiffusionPoints {
  /** For each cell, the slot of its material; undefined where every cell has its own. */
  readonly slotOf: Int32Array | undefined;
  readonly cells: TensorSampler;
  private faceSampler: TensorSampler | undefined;

  constructor(
    readonly context: RunContext,
    readonly space: Space,
    private readonly materialOf: Int32Array,
  ) {
    const { scope, tables } = space;
    if (context.diffusionVariesInSpace) {
      this.cells = new TensorSampler(scope, context, materialOf, space.points);
      return;
    }
    const { domain, materialOf: materialOfRoot, materials } = context.problem;
    const present = materials.map((_, material) => materialOfRoot.indexOf(material));
    const places = present.map((root) => domain.roots.vertex(domain.roots.cornersOf(Math.max(root, 0))[0]));
    const points = places[0].map((_, axis) =>
      scope.copyF64(places.flatMap((place) => Array(tables.points).fill(place[axis]))),
    );
    this.slotOf = materialOf;
    this.cells = new TensorSampler(scope, context, Int32Array.from(materials.keys()), points);
  }

  get faces(): TensorSampler {
    const { space, context, materialOf } = this;
    if (!this.faceSampler) {
      const sides = new Int32Array(2 * space.faceCount);
      for (let face = 0; face < space.faceCount; face++) {
        sides[2 * face] = materialOf[space.leftCell[face]];
        sides[2 * face + 1] = materialOf[space.across(face)];
      }
      // Far from the origin, rounding would swallow that share.
      const inset = Math.max(INSET * context.extent, 16 * Number.EPSILON * Math.max(...context.box.map(Math.abs)));
      const points = space.facePoints(space.scope, space.faceCount, 2, inset);
      this.faceSampler = new TensorSampler(space.scope, context, sides, points);
    }
    return this.faceSampler;
  }
}

/** The tensor a on one mesh at one time. */
export class DiffusionSample {
  /** At the cells' points. */
  readonly record: KernelRecord<"Tensor">;
  readonly entries: Entries;
  readonly slotOf: Int32Array | undefined;
  /** a♯ and a♭ of each cell, and by what factor the largest eigenvalue varies within it. */
  readonly lambdaMax: Float64Array;
  readonly lambdaMin: Float64Array;
  readonly spread: Float64Array;
  /** α, the least a♭; the greatest a♯; and K, the greatest √(a♯/a♭). */
  readonly least: number;
  readonly greatest: number;
  readonly contrast: number;
  private readonly slots: number;
  private faceTensor: KernelRecord<"Tensor"> | undefined;
  private divergenceValues: readonly Float64Array[] | undefined;

  constructor(
    private readonly scope: Scope,
    private readonly where: DiffusionPoints,
    private readonly t: number,
  ) {
    const { space, slotOf, cells } = where;
    const entries = cells.entries(scope, t);
    this.record = scope.record("Tensor", { slotOf, ...entries });
    this.entries = entries;
    this.slotOf = slotOf;
    this.slots = entries.xx.length / space.tables.points;
    const [lambdaMax, lambdaMin, spread] = [scope.f64(this.slots), scope.f64(this.slots), scope.f64(this.slots)];
    scope.kernels.eigenvalueRanges(this.slots, {
      points: space.tables.points,
      a: this.record,
      lambdaMax,
      lambdaMin,
      spread,
    });
    let [least, greatest, ratio] = [Infinity, 0, 1];
    for (let slot = 0; slot < this.slots; slot++) {
      if (lambdaMin[slot] < least) least = lambdaMin[slot];
      if (lambdaMax[slot] > greatest) greatest = lambdaMax[slot];
      if (lambdaMax[slot] > ratio * lambdaMin[slot]) ratio = lambdaMax[slot] / lambdaMin[slot];
    }
    if (!(least > 0)) throw cells.notDefinite(this.lowestPoint(), least, t);
    this.least = least;
    this.greatest = greatest;
    this.contrast = Math.sqrt(ratio);
    [this.lambdaMax, this.lambdaMin, this.spread] = [lambdaMax, lambdaMin, spread].map((perSlot) => {
      if (!slotOf) return perSlot;
      const perCell = scope.f64(space.cellCount);
      scope.kernels.gather(space.cellCount, { size: 1, indices: slotOf, values: perSlot, out: perCell, keep: false });
      return perCell;
    });
  }

  /** On both sides of each face. */
  get faceRecord(): KernelRecord<"Tensor"> {
    if (this.where.slotOf) return this.record;
    this.faceTensor ??= this.scope.record("Tensor", this.where.faces.entries(this.scope, this.t));
    return this.faceTensor;
  }

  /** a♯ on both sides of each face, where a varies in space. A jump or a peak can pass all of a cell's own points. */
  get faceLambdaMax(): Float64Array | undefined {
    const { scope, where } = this;
    if (where.slotOf) return undefined;
    const count = 2 * where.space.faceCount;
    const lambdaMax = scope.f64(count);
    scope.heap.temporarily((work) => {
      const unused = { lambdaMin: work.f64(count), spread: work.f64(count) };
      work.kernels.eigenvalueRanges(count, {
        points: where.space.tables.facePoints,
        a: this.faceRecord,
        lambdaMax,
        ...unused,
      });
    });
    return lambdaMax;
  }

  /** ∇·a at the cells' points; empty where it is zero. */
  get divergence(): readonly Float64Array[] {
    const { scope, where, t } = this;
    this.divergenceValues ??= (where.slotOf ? [] : where.cells.points).map((_, axis) =>
      where.cells.sample(scope, t, `divergence ${axis}`, (a) => a.divergence[axis]),
    );
    return this.divergenceValues;
  }

  /** λ: the greatest |√μ − 1/√μ| over the eigenvalues μ of a⁻¹ · other. */
  distanceTo(other: DiffusionSample): number {
    return this.scope.heap.temporarily((scope) => {
      const ratios = scope.f64(this.slots);
      scope.kernels.tensorRatios(this.slots, {
        points: this.where.space.tables.points,
        a: this.record,
        b: other.record,
        out: ratios,
      });
      let greatest = 1;
      for (let slot = 0; slot < ratios.length; slot++) if (ratios[slot] > greatest) greatest = ratios[slot];
      return (greatest - 1) / Math.sqrt(greatest);
    });
  }

  /** The point with the least eigenvalue. */
  private lowestPoint(): number {
    const { scope, entries } = this;
    const count = entries.xx.length;
    const twice = Object.entries(entries).map(([name, own]) => [name, scope.copyF64([...own].flatMap((x) => [x, x]))]);
    const [lambdaMax, lambdaMin, spread] = [0, 1, 2].map(() => scope.f64(count));
    const a = scope.record("Tensor", Object.fromEntries(twice) as Entries);
    scope.kernels.eigenvalueRanges(count, { points: 2, a, lambdaMax, lambdaMin, spread });
    return lambdaMin.reduce((worst, value, i) => (value < lambdaMin[worst] ? i : worst), 0);
  }
}
