// `tables`: functions given by points.
import { InputError } from "../base/errors.js";
import { tableFunction, type UserFunction } from "../formula/functions.js";
import { Table } from "../formula/table.js";
import { limitEntries, onlyOne } from "./key-checks.js";
import { CEILINGS } from "./limits.js";
import { Numbers } from "./numbers.js";
import type { ProblemSpec, TableSpec } from "./spec.js";

export type TablePoint = [number, number];

export function readTables({ tables, define }: ProblemSpec, dimension = 2): Map<string, UserFunction> {
  const entries = Object.entries(tables ?? {});
  if (entries.length === 0) return new Map();
  limitEntries(entries.length, "tables");
  // Points may use the definitions, which may call tables. Here such a call passes for t, and so for no constant.
  const varying: UserFunction = { arity: 1, build: (graph) => graph.variable("t") };
  const numbers = new Numbers(define ?? {}, new Map(entries.map(([name]) => [name, varying])), dimension);
  return new Map(entries.map(([name, spec]) => [name, readTable(spec, `tables.${name}`, numbers)]));
}

function readTable(spec: TableSpec, key: string, numbers: Numbers): UserFunction {
  if (onlyOne(spec, ["points", "file"], key) === "file") {
    throw new InputError("no file can be read here; give points: await readTable(bytes) instead", `${key}.file`);
  }
  if (!spec.points?.length) throw new InputError('needs "points", such as [[0, 20], [60, 80]], or a "file"', key);
  const stray = (["columns", "decimal", "dates"] as const).find((name) => spec[name] !== undefined);
  if (stray) throw new InputError('goes with "file", not with "points"', `${key}.${stray}`);
  limitEntries(spec.points.length, `${key}.points`, CEILINGS.times);
  const points = numbers.points(spec.points, `${key}.points`);
  const fault = disorder(points);
  if (fault) throw new InputError(fault.cause, `${key}.points[${fault.index}]`);
  const { interpolation = "linear", periodic = false } = spec;
  if (periodic === false) return tableFunction(Table.through(points, interpolation));

  const [start, first] = points[0];
  const span = points[points.length - 1][0] - start;
  const period = periodic === true ? span : numbers.positive(periodic, `${key}.periodic`);
  if (period === 0) throw new InputError("needs points at two places or more", `${key}.periodic`);
  if (period < span * (1 - ROUNDING)) {
    throw new InputError(`the period of ${period} is shorter than the table, which spans ${span}`, `${key}.periodic`);
  }
  if (period > span * (1 + ROUNDING)) points.push([start + period, first]);
  return tableFunction(Table.through(points, interpolation), { start, period });
}

const ROUNDING = 1e-12;

/** The first point that is out of order, if any. `show` gives a point's place as the user wrote it. */
export function disorder(
  points: readonly TablePoint[],
  show: (index: number) => string = (index) => String(points[index][0]),
): { index: number; cause: string } | undefined {
  for (let index = 1; index < points.length; index++) {
    const [[before, from], [s, to]] = [points[index - 1], points[index]];
    if (s < before) return { index, cause: `${show(index)} comes after ${show(index - 1)}, but must not be less` };
    if (s === points[index - 2]?.[0]) {
      return { index, cause: `${show(index)} comes a third time; twice makes a jump, and more has no meaning` };
    }
    if (s > before && !Number.isFinite((to - from) / (s - before))) return { index, cause: "the slope is too steep" };
  }
  return undefined;
}
