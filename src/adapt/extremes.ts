// The least and greatest value of a field, inside its cells too, by branch and bound on Bézier patches.
import FastPriorityQueue from "fastpriorityqueue";
import type { Field } from "../space/field.js";
import { controlMatrix, halve, type Patch, referencePoint } from "./bezier.js";

/** A value of U, with its place and time. */
export interface Extreme {
  readonly value: number;
  readonly at: readonly [number, number];
  readonly t: number;
}

export interface Extremes {
  readonly minimum: Extreme;
  readonly maximum: Extreme;
}

/**
 * The search ends when nothing can beat its value by more than a share of the range. A few dozen halvings settle a
 * peak to the fine share. A level ridge would take thousands, so it gets the coarse one.
 */
const SLACK = { fine: 1e-9, coarse: 1e-4 };
const FINE_HALVINGS = 60;
/** Values that differ by this share of their size are equal, and the earlier one stands. */
const ROUNDING = 1e-13;

/** The control values of one cell of a field at a time. */
class Controls {
  readonly values: Float64Array;
  private shape = -1;
  private size = 0;
  private matrix: Float64Array = new Float64Array(0);

  constructor(readonly field: Field) {
    this.values = new Float64Array((field.degree + 1) ** 2);
  }

  of(cell: number): Float64Array {
    const { mesh, coefficients, stride } = this.field;
    if (mesh.shape[cell] !== this.shape) {
      const element = this.field.element(cell);
      [this.shape, this.size, this.matrix] = [element.shape, element.size, controlMatrix(element)];
    }
    const { values, matrix, size } = this;
    for (let k = 0, at = 0, first = cell * stride; k < values.length; k++) {
      let sum = 0;
      for (let i = 0; i < size; i++) sum += matrix[at++] * coefficients[first + i];
      values[k] = sum;
    }
    return values;
  }
}

interface Candidate {
  readonly cell: number;
  readonly patch: Patch;
  /** No value on the patch is greater. */
  readonly ceiling: number;
}

/** Seeks the greatest value of `sign` · U, if that beats a record. */
class Search {
  private readonly queue = new FastPriorityQueue<Candidate>((a, b) => a.ceiling > b.ceiling);
  private place: { cell: number; s: number; t: number } | undefined;
  private best: number;

  constructor(
    private readonly controls: Controls,
    private readonly sign: 1 | -1,
    private readonly record: Extreme | undefined,
  ) {
    this.best = record ? sign * record.value + ROUNDING * Math.abs(record.value) : -Infinity;
  }

  /** `ceilings` bound `sign` · U on each cell, and `reach` is the least and greatest of all control values. */
  run(ceilings: Float64Array, [least, greatest]: readonly [number, number], time: number): Extreme {
    const { field } = this.controls;
    const noise = ROUNDING * Math.max(-least, greatest);
    const [fine, coarse] = [SLACK.fine, SLACK.coarse].map((share) => share * (greatest - least) + noise);
    // The most promising cell goes first, since its corners rule out most others.
    const first = ceilings.indexOf(this.sign > 0 ? greatest : -least);
    if (ceilings[first] > this.best) this.openCell(first);
    for (let cell = 0; cell < ceilings.length; cell++) {
      if (cell !== first && ceilings[cell] > this.best + fine) this.openCell(cell);
    }
    for (let halvings = 0, next = this.queue.poll(); next; halvings++, next = this.queue.poll()) {
      if (next.ceiling <= this.best + (halvings < FINE_HALVINGS ? fine : coarse)) break;
      for (const half of halve(next.patch, field.degree)) this.open(next.cell, half);
    }
    if (!this.place) return this.record ?? { value: Number.NaN, at: field.mesh.point(0, 0, 0), t: time };
    const { cell, s, t } = this.place;
    const at = field.mesh.point(cell, ...referencePoint(field.mesh.shape[cell], s, t));
    return { value: this.sign * this.best + 0, at, t: time };
  }

  private openCell(cell: number): void {
    const controls: number[] = [];
    for (const value of this.controls.of(cell)) controls.push(this.sign * value);
    this.open(cell, { s: 0, t: 0, width: 1, height: 1, controls });
  }

  private open(cell: number, patch: Patch): void {
    const { s, t, width, height, controls } = patch;
    const { degree } = this.controls.field;
    for (let corner = 0; corner < 4; corner++) {
      const i = corner & 1;
      const j = corner >> 1;
      const value = controls[degree * (i + (degree + 1) * j)];
      if (value <= this.best) continue;
      this.best = value;
      this.place = { cell, s: s + i * width, t: t + j * height };
    }
    let ceiling = -Infinity;
    for (let k = 0; k < controls.length; k++) if (controls[k] > ceiling) ceiling = controls[k];
    if (ceiling > this.best) this.queue.add({ cell, patch, ceiling });
  }
}

/** The extremes of the field, which is U at time `t`, and of those found before it. */
export function extremesOf(field: Field, t: number, before?: Extremes): Extremes {
  const { cellCount } = field.mesh;
  const controls = new Controls(field);
  const bounds = new Float64Array(2 * cellCount);
  let least = Infinity;
  let greatest = -Infinity;
  for (let cell = 0; cell < cellCount; cell++) {
    const values = controls.of(cell);
    let low = values[0];
    let high = low;
    for (let k = 1; k < values.length; k++) {
      if (values[k] < low) low = values[k];
      if (values[k] > high) high = values[k];
    }
    bounds[cell] = -low;
    bounds[cellCount + cell] = high;
    if (low < least) least = low;
    if (high > greatest) greatest = high;
  }
  return {
    minimum: new Search(controls, -1, before?.minimum).run(bounds.subarray(0, cellCount), [least, greatest], t),
    maximum: new Search(controls, 1, before?.maximum).run(bounds.subarray(cellCount), [least, greatest], t),
  };
}
