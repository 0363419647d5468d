import { InputError } from "../base/errors.js";
import type { Scope } from "../base/heap.js";
import { combination } from "../linear/vectors.js";
import { Field } from "./field.js";
import type { TimeElement } from "./time-element.js";

/** A field that is a polynomial in time from `start` to `end`, by its values at the nodes. They lie on one mesh, and it owns them. */
export class FieldSlab {
  constructor(
    readonly element: TimeElement,
    readonly start: number,
    readonly end: number,
    readonly fields: readonly Field[],
  ) {}

  timeAt(l: number): number {
    return l === 1 ? this.end : this.start + l * (this.end - this.start);
  }

  at(t: number): Field {
    const { element, start, end, fields } = this;
    if (!(t >= start && t <= end))
      throw new InputError(`t = ${t} is outside the step, which runs from ${start} to ${end}`, "step.at");
    const coefficients = new Float64Array(fields[0].coefficients.length);
    for (const [j, weight] of element.values(end > start ? (t - start) / (end - start) : 1).entries()) {
      const own = fields[j].coefficients;
      for (let i = 0; i < own.length; i++) coefficients[i] += weight * own[i];
    }
    return Field.of(fields[0].mesh, fields[0].degree, coefficients);
  }
}

/** A heap vector that is a polynomial in time over one step, by its values at the nodes. */
export class TimeSlab {
  /** `tau` is 0 in a steady problem. */
  constructor(
    readonly element: TimeElement,
    readonly tau: number,
    readonly vectors: readonly Float64Array[],
  ) {}

  get end(): Float64Array {
    return this.vectors[this.vectors.length - 1];
  }

  /** At a share l of the step, in a new vector. */
  at(scope: Scope, l: number): Float64Array {
    return combination(scope, this.element.values(l), this.vectors);
  }

  /** ∂ₜ there. */
  rateAt(scope: Scope, l: number): Float64Array {
    const inverse = this.tau > 0 ? 1 / this.tau : 0;
    return combination(
      scope,
      this.element.slopes(l).map((slope) => inverse * slope),
      this.vectors,
    );
  }

  with(vectors: readonly Float64Array[]): TimeSlab {
    return new TimeSlab(this.element, this.tau, vectors);
  }
}
