import { describeMoment, InputError } from "../base/errors.js";
import type { Scope } from "../base/heap.js";
import { type Formula, firstNotFinite, type Points, pointAt } from "../formula/index.js";
import { type Expression, isFormula } from "./expression.js";
import type { Datum, Sampler } from "./problem.js";

/** An expression that knows its key, and refuses to yield what is not finite. */
export class CheckedDatum implements Datum {
  readonly variesInSpace: boolean;
  readonly variesInTime: boolean;
  readonly constant: number | undefined;

  /** `subject` says what was derived from the value under `key`, if anything. */
  constructor(
    readonly expression: Expression,
    readonly key: string,
    private readonly subject = "the value",
  ) {
    this.variesInSpace = expression.variesInSpace;
    this.variesInTime = expression.variesInTime;
    this.constant = expression.constant;
    if (this.constant !== undefined && !Number.isFinite(this.constant)) throw this.refusal(this.constant, "everywhere");
  }

  get formula(): Formula | undefined {
    return isFormula(this.expression) ? this.expression : undefined;
  }

  get keepsValues(): boolean {
    return this.expression.keepsValues;
  }

  /** The same datum where it comes down to another expression. */
  as(expression: Expression): CheckedDatum {
    return new CheckedDatum(expression, this.key, this.subject);
  }

  at(point: readonly number[], t: number): number {
    return this.expression.at(point, t);
  }

  bind(scope: Scope, points: Points): Sampler {
    const evaluate = this.expression.bind(scope, points);
    const { length } = points[0];
    return (t, out) => {
      evaluate(t, out);
      const bad = firstNotFinite(scope, out.length > length ? out.subarray(0, length) : out);
      if (bad >= 0) throw this.refusal(out[bad], `at ${describeMoment(pointAt(points, bad), t)}`);
    };
  }

  private refusal(value: number, place: string): InputError {
    const kind = Number.isNaN(value) ? "not a number" : "infinite";
    return new InputError(`${this.subject} is not finite ${place}: it is ${kind}`, this.key);
  }
}
