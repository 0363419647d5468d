import { InputError } from "../base/errors.js";
import { magnitude } from "../mesh/fitting/features.js";
import type { RootMesh } from "../mesh/root-mesh.js";
import { CheckedDatum } from "./datum.js";
import { type Expression, FunctionExpression, isFormula } from "./expression.js";
import { type Numbers, refuseDecimalComma } from "./numbers.js";
import type { PlainFunction } from "./plain-function.js";
import type { Domain } from "./problem.js";
import type { DatumSpec } from "./spec.js";
import { overrunsOf } from "./table-overruns.js";
import { describeValue } from "./values.js";

/** What every part of a problem is read against, once the domain and the end time are known. */
export class Context {
  readonly warnings: string[];
  /** The longest side of the domain's bounding box. */
  readonly length: number;
  /** The length that the rounding of coordinates is relative to. */
  readonly magnitude: number;
  private readonly identities = new Map<unknown, number>();
  private readonly made = new Map<string, unknown>();

  constructor(
    readonly numbers: Numbers,
    readonly domain: Domain<RootMesh>,
    readonly endTime: number | undefined,
    readonly axisymmetric = false,
  ) {
    const box = domain.roots.boundingBox();
    this.length = Math.max(...box.slice(box.length / 2).map((high, axis) => high - box[axis]));
    this.magnitude = magnitude(domain.roots);
    this.warnings = [...domain.warnings];
  }

  get dimension(): number {
    return this.numbers.dimension;
  }

  warn(cause: string, key: string): void {
    this.warnings.push(`${key}: ${cause}`);
  }

  /** One object for the same `parts`, so that the engine can tell equal data by identity. */
  shared<T>(parts: readonly unknown[], make: () => T): T {
    const name = parts.map((part) => this.identity(part)).join();
    if (!this.made.has(name)) this.made.set(name, make());
    return this.made.get(name) as T;
  }

  /** Regions share equal data under the same key. Other keys do not, so that a message names the right one. */
  datum(spec: DatumSpec, key: string): CheckedDatum {
    const expression = this.expression(spec, key);
    const role = key.replace(/^regions\..*\./s, "");
    return this.shared(["datum", role, expression.constant ?? spec], () => {
      if (this.endTime === undefined && isFormula(expression) && expression.variesInTime) {
        this.warn("uses t, but without endTime the problem is steady; t is taken as 0", key);
      }
      if (isFormula(expression))
        for (const overrun of overrunsOf(expression, this.numbers, this.domain, this.endTime)) this.warn(overrun, key);
      return new CheckedDatum(expression, key);
    });
  }

  expression(spec: DatumSpec, key: string): Expression {
    if (typeof spec === "function") return new FunctionExpression(returningNumbers(spec, key), this.length);
    if (typeof spec === "string") refuseDecimalComma(spec, key);
    return this.numbers.formulas.parse(spec, key);
  }

  private identity(part: unknown): number {
    const identity = this.identities.get(part) ?? this.identities.size;
    this.identities.set(part, identity);
    return identity;
  }
}

/** A user's function takes the coordinates one by one, and then the time. */
function returningNumbers(given: (...values: number[]) => unknown, key: string): PlainFunction {
  return (point, t) => {
    const value = point.length === 2 ? given(point[0], point[1], t) : given(point[0], point[1], point[2], t);
    if (typeof value === "number" || typeof value === "boolean") return Number(value);
    throw new InputError(`the function must return a number, but returned ${describeValue(value)}`, key);
  };
}
