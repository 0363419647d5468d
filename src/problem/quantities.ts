// The numbers that a run is to enclose: their keys, and what they refer to.

import * as z from "zod/mini";
import { describePlace, InputError } from "../base/errors.js";
import type { Coordinates } from "../mesh/reference-cell.js";
import type { RootMesh } from "../mesh/root-mesh.js";
import { BOUNDARY } from "../mesh/roots.js";
import type { Context } from "./context.js";
import { limitEntries, onlyOne } from "./key-checks.js";
import { CEILINGS } from "./limits.js";
import { inDomain, inRun } from "./output.js";
import type { Domain, Quantity, Subject } from "./problem.js";
import { about, either, type Schema } from "./schema-parts.js";
import type { ProblemSpec, QuantitySpec } from "./spec.js";
import { describeValue, inAnyCase, unknownName } from "./values.js";

/** A sensor's radius, as a share of the domain's diagonal. In time a small one costs far more. */
const RADIUS = { steady: 1e-5, transient: 1e-3 };
/** Below this share of the coordinates, cells could not resolve a sensor. */
const LEAST_RADIUS = 1e-8;
/** The same for a share in `within`. */
const LEAST_SHARE = 1e-12;
/** Unless the problem has its own use for these names. */
const [BODY, WHOLE_BOUNDARY] = ["all", "boundary"];

export function quantityKeys(place: Schema): Record<string, Schema> {
  const [name, number] = ["a name", "a finite number"].map((what) => either(what, z.string(), z.number()));
  return {
    mean: about("The mean temperature over a region or a named boundary. all is the whole body.", name),
    at: about("The temperature at a point, as a smooth mean over a small ball.", place),
    radius: about("Of that ball. By default 1e-5 of the domain's diagonal, and with an endTime 1e-3.", number),
    heatFlow: about("The heat per time that enters a steady body through a named boundary.", name),
    heat: about("The heat that has entered through a named boundary since time 0.", name),
    time: about("When the quantity is taken; by default at the endTime.", number),
    within: about("The greatest half-width of its interval: a number, or a share of the value such as 0.1%.", number),
  };
}

/** What the quantities call boundaries, before the domain is known. */
export const namesInQuantities = ({ quantities }: ProblemSpec): string[] =>
  Object.values(quantities ?? {}).flatMap(({ mean, heatFlow, heat }) =>
    [mean ?? heatFlow ?? heat ?? []].flat().map(String),
  );

/** The strictest `within` that is a share, 1 if all are numbers, and undefined if there is none. */
export function strictestShare({ quantities }: ProblemSpec, context: Context): number | undefined {
  const shares = Object.entries(quantities ?? {}).flatMap(([name, spec]) => {
    const within = readWithin(spec, `quantities.${name}`, context);
    return within ? (within.relative ? within.amount : 1) : [];
  });
  return shares.length > 0 ? Math.min(...shares) : undefined;
}

export function readQuantities({ quantities }: ProblemSpec, domain: Domain<RootMesh>, context: Context): Quantity[] {
  const entries = Object.entries(quantities ?? {});
  limitEntries(entries.length, "quantities", CEILINGS.quantities);
  return entries.map(([name, spec]) => {
    const key = `quantities.${name}`;
    const time =
      spec.time === undefined
        ? context.endTime
        : inRun(context.numbers.positive(spec.time, `${key}.time`), `${key}.time`, context);
    return { name, time, within: readWithin(spec, key, context), ...readSubject(spec, key, domain, context) };
  });
}

function readWithin({ within }: QuantitySpec, key: string, { numbers }: Context): Quantity["within"] {
  if (within === undefined) return undefined;
  const { amount, relative } = numbers.amountOrShare(within, `${key}.within`);
  if (relative && amount < LEAST_SHARE)
    throw new InputError(`${within} is below the rounding of the arithmetic, so no run can reach it`, `${key}.within`);
  return { amount, relative };
}

function readSubject(spec: QuantitySpec, key: string, domain: Domain<RootMesh>, context: Context): Subject {
  const kind = onlyOne(spec, ["mean", "at", "heatFlow", "heat"], key);
  if (!kind) throw new InputError('needs one of "mean", "at", "heatFlow" and "heat"', key);
  if (kind === "at") return readSensor(spec, key, context);
  if (spec.radius !== undefined) throw new InputError('belongs to a sensor, which has "at"', `${key}.radius`);
  if (kind === "heat" && context.endTime === undefined)
    throw new InputError('is summed over time; a steady problem has a "heatFlow"', `${key}.heat`);
  const given = String(spec[kind]);
  const [regions, boundaries] = [kind === "mean" ? [...domain.regions.keys()] : [], [...domain.boundaries.keys()]];
  const known = [...new Set([...regions, ...boundaries])];
  const name = inAnyCase(given, known) ?? inAnyCase(given, [BODY, WHOLE_BOUNDARY]);
  if (name === undefined)
    throw new InputError(
      unknownName(kind === "mean" ? "region or boundary" : "boundary", given, [...new Set([...known, BODY])]),
      `${key}.${kind}`,
    );
  const [region, boundary] = [regions, boundaries].map((names) => (names.includes(name) ? name : undefined));
  if (region !== undefined && boundary !== undefined)
    throw new InputError(`${describeValue(name)} names both a region and a boundary; rename one`, `${key}.mean`);
  if ((region === undefined ? domain.boundaries : domain.regions).get(name)?.length === 0)
    throw new InputError(`${describeValue(name)} is empty`, `${key}.${kind}`);
  if (
    boundary !== undefined &&
    domain.boundaries.get(boundary)?.every((side) => domain.roots.neighbours[side] !== BOUNDARY)
  )
    throw new InputError(`no side of ${describeValue(name)} lies on the boundary`, `${key}.${kind}`);
  if (kind !== "mean") return { kind, boundary };
  const isRegion = region !== undefined || (boundary === undefined && name === BODY);
  return isRegion ? { kind: "regionMean", region } : { kind: "boundaryMean", boundary };
}

function readSensor(spec: QuantitySpec, key: string, context: Context): Subject {
  const { numbers, domain, endTime, magnitude } = context;
  const given: Coordinates = numbers.list(spec.at ?? [], `${key}.at`);
  const at = inDomain(given, `${key}.at`, context);
  if (!at) throw new InputError(`the sensor ${describePlace(...given)} lies outside the domain`, `${key}.at`);
  const least = LEAST_RADIUS * magnitude;
  const usual = RADIUS[endTime === undefined ? "steady" : "transient"] * Math.hypot(...domain.roots.extents());
  const radius = spec.radius === undefined ? Math.max(usual, least) : numbers.positive(spec.radius, `${key}.radius`);
  if (radius < least)
    throw new InputError(`${radius} is too small to resolve; the least is ${least.toPrecision(2)}`, `${key}.radius`);
  return { kind: "sensor", at, radius };
}
