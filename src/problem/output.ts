import { describePlace, InputError } from "../base/errors.js";
import type { Context } from "./context.js";
import { limitEntries, onlyOne } from "./key-checks.js";
import { CEILINGS } from "./limits.js";
import type { Output } from "./problem.js";
import type { NumberSpec, OutputSpec } from "./spec.js";

export function readOutput(spec: OutputSpec, context: Context): Output {
  const { numbers, domain } = context;
  onlyOne(spec, ["times", "every"], "output");
  limitEntries(spec.probes?.length ?? 0, "output.probes");
  const probes = numbers.points(spec.probes ?? [], "output.probes");
  for (const [i, [x, y]] of probes.entries()) {
    if (domain.roots.locate(x, y)) continue;
    throw new InputError(`the probe ${describePlace(x, y)} lies outside the domain`, `output.probes[${i}]`);
  }
  return {
    probes,
    times: spec.times && readTimes(spec.times, "output.times", context),
    every: spec.every === undefined ? undefined : numbers.whole(spec.every, "output.every", 1),
  };
}

/** Times that differ by less than this share of the later one are the same: "3*0.1" is 0.3. */
const ROUNDING = 1e-14;

/** Ascending and distinct, within [0, endTime]. */
export function readTimes(specs: readonly NumberSpec[], key: string, { numbers, endTime }: Context): number[] {
  if (specs.length === 0) return [];
  if (endTime === undefined)
    throw new InputError("a steady problem has no times; give an endTime, or remove this key", key);
  limitEntries(specs.length, key, CEILINGS.times);
  const times = numbers.list(specs, key).map((t, i) => {
    if (Math.abs(t - endTime) <= ROUNDING * endTime) return endTime;
    if (t >= 0 && t <= endTime) return t;
    throw new InputError(`${t} lies outside the run, which goes from 0 to an endTime of ${endTime}`, `${key}[${i}]`);
  });
  return times.sort((a, b) => a - b).filter((t, i) => i === 0 || t - times[i - 1] > ROUNDING * t);
}
