import { describeMoment, InputError } from "../base/errors.js";
import type { Scope } from "../base/heap.js";
import type { KernelRecord } from "../base/kernel-types.js";
import { pointAt } from "../formula/index.js";
import { sideOf } from "../mesh/sides.js";
import type { Datum, Diffusion, Sampler } from "../problem/problem.js";
import type { Points, Space } from "../space/space.js";
import { bindPiecewise } from "./piecewise.js";
import type { RunContext } from "./run-context.js";

/** Face points move this share of the domain's size into their cell, so that each side sees its own side of a jump. */
const INSET = 1e-10;

interface Entries {
  readonly xx: Float64Array;
  readonly xy: Float64Array;
  readonly yy: Float64Array;
}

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
    const xx = this.sample(scope, t, "xx", (a) => a.rows[0][0]);
    const xy = this.sample(scope, t, "xy", (a) => a.rows[0][1]);
    const yy = this.tensors.every((a) => a.rows[0][0] === a.rows[1][1])
      ? xx
      : this.sample(scope, t, "yy", (a) => a.rows[1][1]);
    if (this.tensors.some((a) => a.below.length > 0)) {
      const yx = this.sample(scope, t, "yx", (a) => a.below[0]?.entry ?? a.rows[0][1]);
      const point = yx.findIndex((value, i) => Math.abs(value - xy[i]) > 1e-10 * (Math.abs(xx[i]) + Math.abs(yy[i])));
      if (point >= 0)
        throw this.refusal("symmetric", point, t, `its off-diagonal entries are ${xy[point]} and ${yx[point]}`);
    }
    return { xx, xy, yy };
  }

  /** Called once some eigenvalue is known not to be positive. */
  notDefinite({ xx, xy, yy }: Entries, t: number): InputError {
    const lowest = xx.map((_, i) => (xx[i] + yy[i]) / 2 - Math.hypot((xx[i] - yy[i]) / 2, xy[i]));
    const point = lowest.reduce((worst, value, i) => (value < lowest[worst] ? i : worst), 0);
    return this.refusal(
      "positive definite",
      point,
      t,
      `its least eigenvalue is ${Number(lowest[point].toPrecision(6))}`,
    );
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
    const coordinate = (axis: number): Float64Array =>
      scope.copyF64(
        present.flatMap((root) =>
          Array(tables.points).fill(
            domain.roots.vertices[2 * domain.roots.corners[sideOf(Math.max(root, 0), 0)] + axis],
          ),
        ),
      );
    this.slotOf = materialOf;
    this.cells = new TensorSampler(scope, context, Int32Array.from(materials.keys()), [0, 1].map(coordinate));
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
  /** a♯ and a♭ of each cell, and by what factor the larger eigenvalue varies within it. */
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
    if (!(least > 0)) throw cells.notDefinite(entries, t);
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
    this.divergenceValues ??= (where.slotOf ? [] : [0, 1]).map((axis) =>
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
}
