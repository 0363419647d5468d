import { describePlace, InputError } from "../base/errors.js";
import type { Scope } from "../base/heap.js";
import { type Formula, firstNotFinite } from "../formula/index.js";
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

  at(x: number, y: number, t: number): number {
    return this.expression.at(x, y, t);
  }

  bind(scope: Scope, x: Float64Array, y: Float64Array): Sampler {
    const evaluate = this.expression.bind(scope, x, y);
    return (t, out) => {
      evaluate(t, out);
      const bad = firstNotFinite(scope, out.length > x.length ? out.subarray(0, x.length) : out);
      if (bad >= 0) throw this.refusal(out[bad], `at ${describePlace(x[bad], y[bad], t)}`);
    };
  }

  private refusal(value: number, place: string): InputError {
    const kind = Number.isNaN(value) ? "not a number" : "infinite";
    return new InputError(`${this.subject} is not finite ${place}: it is ${kind}`, this.key);
  }
}
