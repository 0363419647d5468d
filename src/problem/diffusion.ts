import { InputError } from "../base/errors.js";
import { AXES } from "../formula/index.js";
import type { Context } from "./context.js";
import { CheckedDatum } from "./datum.js";
import { plus } from "./expression.js";
import type { Diffusion } from "./problem.js";
import type { MaterialSpec } from "./spec.js";

export interface CheckedDiffusion extends Diffusion {
  readonly rows: readonly (readonly CheckedDatum[])[];
  readonly divergence: readonly CheckedDatum[];
}

const SYMMETRY = 1e-12;

export function readDiffusion(
  spec: Required<MaterialSpec>["diffusion"],
  key: string,
  context: Context,
): CheckedDiffusion {
  const { dimension } = context;
  const axes = [...Array(dimension).keys()];
  const isMatrix = typeof spec === "object";
  if (isMatrix && [spec, ...spec].some(({ length }) => length !== dimension)) {
    const body = dimension === 2 ? "the plane" : "a solid";
    throw new InputError(`must be one value, or in ${body} ${dimension} rows of ${dimension}`, key);
  }
  const given = isMatrix ? spec.flat() : axes.flatMap((i) => axes.map((j) => (i === j ? spec : 0)));
  const keys = axes.flatMap((i) => axes.map((j) => (isMatrix ? `${key}[${i}][${j}]` : key)));
  const read = given.map((entry, i) => context.datum(entry, keys[i]));
  const identities = read.map(({ constant }, i) => constant ?? given[i]);
  const entries = identities.map((identity) => read[identities.indexOf(identity)]);
  return context.shared(["diffusion", ...identities], () => tensorOf(entries, key));
}

/** From the entries, row by row. */
export function tensorOf(entries: readonly CheckedDatum[], key: string): CheckedDiffusion {
  const axes = [...Array(Math.sqrt(entries.length)).keys()];
  const given = axes.map((i) => entries.slice(i * axes.length, (i + 1) * axes.length));
  checkConstantEntries(
    given.map((row) => row.map(({ constant }) => constant ?? Number.NaN)),
    key,
  );
  const rows = axes.map((i) => axes.map((j) => given[Math.min(i, j)][Math.max(i, j)]));
  const isPlain = (a: CheckedDatum, b: CheckedDatum) =>
    a === b || (a.constant !== undefined && b.constant !== undefined);
  const divergenceOf = (row: readonly CheckedDatum[]) =>
    new CheckedDatum(
      row.map(({ expression }, j) => expression.derivative(AXES[j])).reduce(plus),
      key,
      "its derivative",
    );
  return {
    rows,
    below: given.flatMap((own, row) =>
      own.flatMap((entry, column) => (isPlain(entry, rows[row][column]) ? [] : [{ row, column, entry }])),
    ),
    divergence: rows.map(divergenceOf),
    variesInSpace: entries.some((entry) => entry.variesInSpace),
    variesInTime: entries.some((entry) => entry.variesInTime),
  };
}

/** Entries that vary are NaN here and fail no comparison: the engine checks them where it samples them. */
function checkConstantEntries(a: readonly (readonly number[])[], key: string): void {
  const [[first]] = a;
  if (first <= 0 && a.every((row, i) => row.every((value, j) => value === (i === j ? first : 0))))
    throw new InputError(`must be positive (positive definite), but is ${first}`, key);
  const refuse = (cause: string) => new InputError(`must be symmetric positive definite, but ${cause}`, key);
  const indefinite = (axes: readonly number[]) => {
    const rows = axes.map((i) => `[${axes.map((j) => a[Math.min(i, j)][Math.max(i, j)]).join(", ")}]`);
    return refuse(`[${rows.join(", ")}] has an eigenvalue that is not positive`);
  };
  for (const [i, row] of a.entries()) if (row[i] <= 0) throw refuse(`its diagonal has ${row[i]}`);
  // The entries above the diagonal, once that is scaled to 1.
  const scaled: number[] = [];
  for (let j = 1; j < a.length; j++) {
    for (let i = 0; i < j; i++) {
      const scale = Math.sqrt(a[i][i]) * Math.sqrt(a[j][j]);
      if (Math.abs(a[i][j] - a[j][i]) > SYMMETRY * (scale || Math.abs(a[i][j])))
        throw refuse(`it has ${a[i][j]} above the diagonal and ${a[j][i]} below`);
      if (Math.abs(a[i][j]) >= scale * (1 - 4 * Number.EPSILON)) throw indefinite([i, j]);
      scaled.push(a[i][j] / scale);
    }
  }
  if (a.length < 3) return;
  const [xy, xz, yz] = scaled;
  if (Math.abs(yz - xy * xz) >= Math.sqrt((1 - xy * xy) * (1 - xz * xz)) - 4 * Number.EPSILON)
    throw indefinite([0, 1, 2]);
}
