import { describePlace, InputError } from "../base/errors.js";
import { figure } from "../base/figures.js";
import { pointBetween } from "../mesh/samples.js";
import type { Context } from "./context.js";
import { limitEntries, onlyOne } from "./key-checks.js";
import { CEILINGS } from "./limits.js";
import { ontoBoundary } from "./onto-boundary.js";
import type { Output } from "./problem.js";
import type { NumberSpec, OutputSpec } from "./spec.js";

export function readOutput(spec: OutputSpec, context: Context): Output {
  const { numbers } = context;
  onlyOne(spec, ["times", "every"], "output");
  limitEntries(spec.probes?.length ?? 0, "output.probes");
  const probes = numbers.points(spec.probes ?? [], "output.probes").map((given, i) => {
    const probe = inDomain(given, `output.probes[${i}]`, context);
    if (probe) return probe;
    throw new InputError(`the probe ${describePlace(...given)} lies outside the domain`, `output.probes[${i}]`);
  });
  return {
    probes,
    lines: readLines(spec.lines ?? {}, context),
    times: spec.times && readTimes(spec.times, "output.times", context),
    every: spec.every === undefined ? undefined : numbers.whole(spec.every, "output.every", 1),
  };
}

type Point = Output["probes"][number];

/** The point itself, or the nearest one of a curved boundary that it just misses. Undefined if it is really outside. */
export function inDomain(given: Point, key: string, context: Context): Point | undefined {
  if (context.domain.roots.find(given)) return given;
  const landing = ontoBoundary(given, context);
  if (landing && !landing.isRounding) {
    const miss = `${describePlace(...given)} lies ${figure(landing.distance, 2)} outside the mesh`;
    context.warn(`${miss}, and was moved onto its boundary at ${describePlace(...landing.point)}`, key);
  }
  return landing?.point;
}

/** So many points of a line are tried, to see whether it meets the domain at all. */
const LINE_SAMPLES = 1000;

/** A line may leave the domain, as it does across a hole. */
function readLines(spec: NonNullable<OutputSpec["lines"]>, context: Context): Output["lines"] {
  const { numbers, domain } = context;
  const entries = Object.entries(spec);
  limitEntries(entries.length, "output.lines", CEILINGS.lines);
  return new Map(
    entries.map(([name, ends]) => {
      const key = `output.lines.${name}`;
      const [from, to] = numbers.points(ends, key).map((end) => inDomain(end, key, context) ?? end);
      if (from.every((own, axis) => own === to[axis]))
        throw new InputError(`starts and ends at ${describePlace(...from)}`, key);
      for (let k = 0; k <= LINE_SAMPLES; k++) {
        if (domain.roots.find(pointBetween(from, to, k / LINE_SAMPLES))) return [name, [from, to]];
      }
      throw new InputError("the line lies outside the domain", key);
    }),
  );
}

/** Times that differ by less than this share of the later one are the same: "3*0.1" is 0.3. */
const ROUNDING = 1e-14;

const noTimes = (key: string): InputError =>
  new InputError("a steady problem has no times; give an endTime, or remove this key", key);

export function inRun(t: number, key: string, { endTime }: Context): number {
  if (endTime === undefined) throw noTimes(key);
  if (Math.abs(t - endTime) <= ROUNDING * endTime) return endTime;
  if (t >= 0 && t <= endTime) return t;
  throw new InputError(`${t} lies outside the run, which goes from 0 to an endTime of ${endTime}`, key);
}

/** Ascending and distinct, within [0, endTime]. */
export function readTimes(specs: readonly NumberSpec[], key: string, context: Context): number[] {
  if (specs.length === 0) return [];
  if (context.endTime === undefined) throw noTimes(key);
  limitEntries(specs.length, key, CEILINGS.times);
  const times = context.numbers.list(specs, key).map((t, i) => inRun(t, `${key}[${i}]`, context));
  return times.sort((a, b) => a - b).filter((t, i) => i === 0 || t - times[i - 1] > ROUNDING * t);
}
