// The least and greatest value of a field, inside its cells too, by branch and bound on Bézier patches.

import type { Heap } from "../base/heap.js";
import type { Forest } from "../mesh/forest.js";
import type { PointOf } from "../mesh/mesh.js";
import type { Field } from "../space/field.js";
import { type Hull, hullsOf, type Patch, Patches, referencePoint } from "./bezier.js";

/** A value of U, with its place and time. */
export interface Extreme<M extends Forest = Forest> {
  readonly value: number;
  readonly at: Readonly<PointOf<M>>;
  readonly t: number;
}

export interface Extremes<M extends Forest = Forest> {
  readonly minimum: Extreme<M>;
  readonly maximum: Extreme<M>;
}

/**
 * A part of a cell is passed over if it cannot beat the best value by more than a share of the range. All cells are searched
 * to the coarse share. A few dozen halvings more settle a peak to the fine one, where a level ridge would take thousands.
 */
const SLACK = { coarse: 1e-3, fine: 1e-9 };
const FINE_HALVINGS = 64;
/** Values that differ by this share of their size are equal, and the earlier one stands. */
const ROUNDING = 1e-13;

/** Seeks the greatest value of `sign` · U, if that beats a record. */
class Search {
  private best: number;
  private place: { cell: number; point: number[] } | undefined;
  private slack = 0;
  private halvingsLeft = 0;

  constructor(
    private readonly patches: Patches,
    private readonly sign: 1 | -1,
    private readonly record: Extreme | undefined,
  ) {
    this.best = record ? sign * record.value + ROUNDING * Math.abs(record.value) : -Infinity;
  }

  run({ ceilings, first }: Hull, { coarse, fine }: typeof SLACK, time: number): Extreme {
    const { mesh } = this.patches.field;
    if (ceilings[first] > this.best) {
      this.sweep(ceilings, first, coarse, Infinity);
      this.sweep(ceilings, this.place?.cell ?? first, fine, FINE_HALVINGS);
    }
    if (!this.place && this.record) return this.record;
    const { cell, point } = this.place ?? { cell: 0, point: Array(mesh.dimension).fill(0) };
    const at = mesh.place(cell, referencePoint(mesh.referenceCell(cell), point));
    return { value: this.place ? this.sign * this.best + 0 : Number.NaN, at, t: time };
  }

  /** The most promising cell goes first, since it rules out most others. */
  private sweep(ceilings: Float64Array, first: number, slack: number, halvings: number): void {
    [this.slack, this.halvingsLeft] = [slack, halvings];
    this.enter(first);
    for (let cell = 0; cell < ceilings.length && this.halvingsLeft > 0; cell++) {
      if (ceilings[cell] > this.best + slack && cell !== first) this.enter(cell);
    }
  }

  private enter(cell: number): void {
    this.descend(cell, this.patches.whole(cell, this.sign));
  }

  private descend(cell: number, patch: Patch): void {
    const { corners } = this.patches;
    for (let corner = 0; corner < corners.length; corner++) {
      const value = patch.controls[corners[corner]];
      if (value <= this.best) continue;
      this.best = value;
      this.place = { cell, point: patch.origin.map((own, axis) => own + ((corner >> axis) & 1) * patch.sizes[axis]) };
    }
    if (!(patch.ceiling > this.best + this.slack) || this.halvingsLeft-- <= 0) return;
    const [low, high] = this.patches.halve(patch);
    const better = high.ceiling > low.ceiling ? high : low;
    this.descend(cell, better);
    this.descend(cell, better === low ? high : low);
  }
}

/** The extremes of the field, which is U at time `t`, and of those found before it. */
export function extremesOf(heap: Heap, field: Field, t: number, before?: Extremes): Extremes {
  const [below, above] = hullsOf(heap, field);
  const [depth, height] = [below.ceilings[below.first], above.ceilings[above.first]];
  const patches = new Patches(field);
  const noise = ROUNDING * Math.max(depth, height, 1e-290);
  const slack = { fine: SLACK.fine * (depth + height) + noise, coarse: SLACK.coarse * (depth + height) + noise };
  return {
    minimum: new Search(patches, -1, before?.minimum).run(below, slack, t),
    maximum: new Search(patches, 1, before?.maximum).run(above, slack, t),
  };
}
