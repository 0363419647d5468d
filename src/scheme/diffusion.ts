import { describePlace, InputError } from "../base/errors.js";
import type { Scope } from "../base/heap.js";
import type { Datum, Diffusion, Sampler } from "../problem/problem.js";
import type { Points, Space } from "../space/space.js";
import { bindPiecewise } from "./piecewise.js";
import type { Setting } from "./setting.js";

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
    setting: Setting,
    private readonly materialOf: Int32Array,
    readonly points: Points,
  ) {
    this.tensors = setting.problem.materials.map(({ diffusion }) => diffusion);
  }

  sample(scope: Scope, t: number, name: string, pick: (tensor: Diffusion) => Datum): Float64Array {
    const sampler =
      this.samplers.get(name) ?? bindPiecewise(this.scope, this.tensors.map(pick), this.materialOf, () => this.points);
    this.samplers.set(name, sampler);
    const values = scope.f64(this.points.x.length);
    sampler(t, values);
    return values;
  }

  entries(scope: Scope, t: number): Entries {
    const xx = this.sample(scope, t, "xx", (a) => a.xx);
    const xy = this.sample(scope, t, "xy", (a) => a.xy);
    const yy = this.tensors.every((a) => a.xx === a.yy) ? xx : this.sample(scope, t, "yy", (a) => a.yy);
    if (this.tensors.some((a) => a.yx)) {
      const yx = this.sample(scope, t, "yx", (a) => a.yx ?? a.xy);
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
    const { x, y } = this.points;
    const { key } = this.tensors[this.materialOf[Math.floor((point * this.materialOf.length) / x.length)]].xx;
    return new InputError(
      `not ${property} at ${describePlace(x[point], y[point], t)}: ${finding}`,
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
    readonly setting: Setting,
    readonly space: Space,
    private readonly materialOf: Int32Array,
  ) {
    const { scope, tables } = space;
    if (setting.diffusionVariesInSpace) {
      this.cells = new TensorSampler(scope, setting, materialOf, space.points);
      return;
    }
    const { domain, materialOf: materialOfRoot, materials } = setting.problem;
    const present = materials.map((_, material) => materialOfRoot.indexOf(material));
    const coordinate = (axis: number): Float64Array =>
      scope.copyF64(
        present.flatMap((root) =>
          Array(tables.points).fill(domain.roots.vertices[2 * domain.roots.corners[4 * Math.max(root, 0)] + axis]),
        ),
      );
    this.slotOf = materialOf;
    this.cells = new TensorSampler(scope, setting, Int32Array.from(materials.keys()), {
      x: coordinate(0),
      y: coordinate(1),
    });
  }

  get faces(): TensorSampler {
    const { space, setting, materialOf } = this;
    if (!this.faceSampler) {
      const sides = new Int32Array(2 * space.faceCount);
      for (let face = 0; face < space.faceCount; face++) {
        sides[2 * face] = materialOf[space.faces[4 * face]];
        sides[2 * face + 1] = materialOf[space.faces[4 * face + (face < space.boundaryCount ? 0 : 1)]];
      }
      // Far from the origin, rounding would swallow that share.
      const inset = Math.max(INSET * setting.extent, 16 * Number.EPSILON * Math.max(...setting.box.map(Math.abs)));
      const points = space.facePoints(space.scope, space.faceCount, 2, inset);
      this.faceSampler = new TensorSampler(space.scope, setting, sides, points);
    }
    return this.faceSampler;
  }
}

/** The tensor a on one mesh at one time. */
export class DiffusionSample {
  /** The kernels' `Tensor` at the cells' points. */
  readonly record: Int32Array;
  readonly entries: Entries;
  readonly slotOf: Int32Array | undefined;
  /** a♯ and a♭ of each cell, and by what factor the larger eigenvalue varies within it. */
  readonly sharp: Float64Array;
  readonly flat: Float64Array;
  readonly spread: Float64Array;
  /** α, the least a♭; the greatest a♯; and K, the greatest √(a♯/a♭). */
  readonly least: number;
  readonly greatest: number;
  readonly contrast: number;
  private readonly slots: number;
  private faceTensor: Int32Array | undefined;
  private divergenceValues: readonly [Float64Array | 0, Float64Array | 0] | undefined;

  constructor(
    private readonly scope: Scope,
    private readonly where: DiffusionPoints,
    private readonly t: number,
  ) {
    const { space, slotOf, cells } = where;
    const entries = cells.entries(scope, t);
    this.record = scope.record({ slotOf: slotOf ?? 0, ...entries });
    this.entries = entries;
    this.slotOf = slotOf;
    this.slots = entries.xx.length / space.tables.points;
    const [sharp, flat, spread] = [scope.f64(this.slots), scope.f64(this.slots), scope.f64(this.slots)];
    scope.kernels.eigenvalueRanges(this.slots, space.tables.points, this.record, sharp, flat, spread);
    let [least, greatest, ratio] = [Infinity, 0, 1];
    for (let slot = 0; slot < this.slots; slot++) {
      if (flat[slot] < least) least = flat[slot];
      if (sharp[slot] > greatest) greatest = sharp[slot];
      if (sharp[slot] > ratio * flat[slot]) ratio = sharp[slot] / flat[slot];
    }
    if (!(least > 0)) throw cells.notDefinite(entries, t);
    this.least = least;
    this.greatest = greatest;
    this.contrast = Math.sqrt(ratio);
    [this.sharp, this.flat, this.spread] = [sharp, flat, spread].map((perSlot) => {
      if (!slotOf) return perSlot;
      const perCell = scope.f64(space.cellCount);
      scope.kernels.gather(space.cellCount, 1, slotOf, perSlot, perCell, 0);
      return perCell;
    });
  }

  /** The kernels' `Tensor` on both sides of each face. */
  get faceRecord(): Int32Array {
    if (this.where.slotOf) return this.record;
    this.faceTensor ??= this.scope.record({ slotOf: 0, ...this.where.faces.entries(this.scope, this.t) });
    return this.faceTensor;
  }

  /** a♯ on both sides of each face, where a varies in space. A jump or a peak can pass all of a cell's own points. */
  get faceSharp(): Float64Array | undefined {
    const { scope, where } = this;
    if (where.slotOf) return undefined;
    const count = 2 * where.space.faceCount;
    const sharp = scope.f64(count);
    scope.heap.temporarily((work) => {
      const { facePoints } = where.space.tables;
      work.kernels.eigenvalueRanges(count, facePoints, this.faceRecord, sharp, work.f64(count), work.f64(count));
    });
    return sharp;
  }

  /** ∇·a at the cells' points; null addresses where it is zero. */
  get divergence(): readonly [Float64Array | 0, Float64Array | 0] {
    const { scope, where, t } = this;
    const part = (axis: number): Float64Array | 0 =>
      where.slotOf ? 0 : where.cells.sample(scope, t, `divergence ${axis}`, (a) => a.divergence[axis]);
    this.divergenceValues ??= [part(0), part(1)];
    return this.divergenceValues;
  }

  /** λ: the greatest |√μ − 1/√μ| over the eigenvalues μ of a⁻¹ · other. */
  distanceTo(other: DiffusionSample): number {
    return this.scope.heap.temporarily((scope) => {
      const ratios = scope.f64(this.slots);
      scope.kernels.tensorRatios(this.slots, this.where.space.tables.points, this.record, other.record, ratios);
      let greatest = 1;
      for (let slot = 0; slot < ratios.length; slot++) if (ratios[slot] > greatest) greatest = ratios[slot];
      return (greatest - 1) / Math.sqrt(greatest);
    });
  }
}
