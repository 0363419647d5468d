import { InputError } from "../base/errors.js";
import type { UserFunction } from "../formula/functions.js";
import { AXES, Formulas } from "../formula/index.js";
import type { NumberSpec, PointSpec } from "./spec.js";
import { describeCount, describeValue } from "./values.js";

const PLAIN_NUMBER = /^\s*[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?\s*$/i;
const COMMA_NUMBER = /^\s*[+-]?\d[\d.]*(,\d+)+(\.\d*)?(e[+-]?\d+)?\s*$/i;

export function refuseDecimalComma(text: string, key: string): void {
  if (!COMMA_NUMBER.test(text)) return;
  const advice = "write a point for a decimal comma, and no separator between thousands";
  throw new InputError(`the number ${describeValue(text)} has a comma; ${advice}`, key);
}

/** Reads numbers, each of which may be a constant formula. */
export class Numbers {
  readonly formulas: Formulas;

  constructor(
    readonly define: Readonly<Record<string, string | number>>,
    readonly tables: ReadonlyMap<string, UserFunction> = new Map(),
    readonly dimension = 2,
  ) {
    for (const [name, value] of Object.entries(define)) refuseDecimalComma(String(value), `define.${name}`);
    this.formulas = new Formulas(define, tables, dimension);
  }

  finite(spec: NumberSpec, key: string): number {
    const value = typeof spec === "number" || PLAIN_NUMBER.test(spec) ? Number(spec) : this.evaluate(spec, key);
    if (!Number.isFinite(value)) throw new InputError(`${describeValue(spec)} is not finite`, key);
    return value;
  }

  positive(spec: NumberSpec, key: string): number {
    const value = this.finite(spec, key);
    if (value <= 0) throw new InputError(`must be positive, but is ${value}`, key);
    return value;
  }

  /** A positive number, or a share such as `5%`. */
  amountOrShare(spec: NumberSpec, key: string): { amount: number; relative: boolean } {
    const relative = typeof spec === "string" && spec.trimEnd().endsWith("%");
    const given = this.positive(relative ? spec.trimEnd().slice(0, -1) : spec, key);
    return { amount: this.positive(relative ? given / 100 : given, key), relative };
  }

  whole(spec: NumberSpec, key: string, least: number, most = Infinity): number {
    const value = this.finite(spec, key);
    // A count such as "0.3/0.1" misses 3 by rounding.
    const rounded = Math.round(value) + 0;
    if (Math.abs(value - rounded) <= 1e-12 * Math.abs(value) && rounded >= least && rounded <= most) return rounded;
    const range = most === Infinity ? `of at least ${least}` : `from ${least} to ${describeCount(most)}`;
    throw new InputError(`must be a whole number ${range}, but is ${value}`, key);
  }

  list(specs: readonly NumberSpec[], key: string): number[] {
    return specs.map((spec, i) => (typeof spec === "number" ? spec : this.finite(spec, `${key}[${i}]`)));
  }

  points(specs: readonly PointSpec[], key: string): [number, number][] {
    return specs.map((spec, i) => this.list(spec, `${key}[${i}]`) as [number, number]);
  }

  private evaluate(text: string, key: string): number {
    refuseDecimalComma(text, key);
    const { constant } = this.formulas.parse(text, key);
    if (constant === undefined)
      throw new InputError(
        `must be a constant, but ${describeValue(text)} uses ${AXES.slice(0, this.dimension).join(", ")} or t`,
        key,
      );
    return constant;
  }
}
