import { InputError } from "../base/errors.js";
import type { Context } from "./context.js";
import { CheckedDatum } from "./datum.js";
import { plus } from "./expression.js";
import type { Diffusion } from "./problem.js";
import type { MaterialSpec } from "./spec.js";

export interface CheckedDiffusion extends Diffusion {
  readonly xx: CheckedDatum;
  readonly xy: CheckedDatum;
  readonly yy: CheckedDatum;
  readonly divergence: readonly [CheckedDatum, CheckedDatum];
}

const SYMMETRY = 1e-12;

export function readDiffusion(
  spec: Required<MaterialSpec>["diffusion"],
  key: string,
  context: Context,
): CheckedDiffusion {
  // biome-ignore format: a matrix
  const rows = typeof spec === "object" ? spec : [[spec, 0], [0, spec]];
  const given = rows.flat();
  const keys = given.map((_, i) => (typeof spec === "object" ? `${key}[${i >> 1}][${i & 1}]` : key));
  const read = given.map((entry, i) => context.datum(entry, keys[i]));
  const identities = read.map(({ constant }, i) => constant ?? given[i]);
  const entries = identities.map((identity) => read[identities.indexOf(identity)]);
  return context.shared(["diffusion", ...identities], () => tensorOf(entries, key));
}

/** From the entries, row by row. */
export function tensorOf(entries: readonly CheckedDatum[], key: string): CheckedDiffusion {
  const [xx, xy, yx, yy] = entries;
  checkConstantEntries(key, xx.constant, xy.constant, yx.constant, yy.constant);
  const divergenceOf = (first: CheckedDatum, second: CheckedDatum) =>
    new CheckedDatum(plus(first.expression.derivative("x"), second.expression.derivative("y")), key, "its derivative");
  return {
    xx,
    xy,
    yx: yx === xy || (xy.constant !== undefined && yx.constant !== undefined) ? undefined : yx,
    yy,
    divergence: [divergenceOf(xx, xy), divergenceOf(xy, yy)],
    variesInSpace: entries.some((entry) => entry.variesInSpace),
    variesInTime: entries.some((entry) => entry.variesInTime),
  };
}

/** Entries that vary are NaN here and fail no comparison: the engine checks them where it samples them. */
function checkConstantEntries(key: string, xx = Number.NaN, xy = Number.NaN, yx = Number.NaN, yy = Number.NaN): void {
  if (xx <= 0 && xx === yy && xy === 0) throw new InputError(`must be positive (positive definite), but is ${xx}`, key);
  const refuse = (cause: string) => new InputError(`must be symmetric positive definite, but ${cause}`, key);
  if (xx <= 0 || yy <= 0) throw refuse(`its diagonal has ${xx <= 0 ? xx : yy}`);
  const scale = Math.sqrt(xx) * Math.sqrt(yy);
  if (Math.abs(xy - yx) > SYMMETRY * (scale || Math.abs(xy)))
    throw refuse(`it has ${xy} above the diagonal and ${yx} below`);
  if (Math.abs(xy) >= scale * (1 - 4 * Number.EPSILON))
    throw refuse(`[[${xx}, ${xy}], [${xy}, ${yy}]] has an eigenvalue that is not positive`);
}
