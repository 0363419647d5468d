// What a part of a study varies. Keys that move in step form one axis, and the axes are crossed.
import { InputError } from "../base/errors.js";
import { describeValue, isGroup, unknownName } from "../problem/values.js";
import type { PartSpec } from "./schema.js";

/** One value for one key of the problem. */
export interface Choice {
  /** As the study writes it, and in full. */
  readonly key: string;
  readonly path: string;
  readonly value: unknown;
  /** How tables show the value. */
  readonly label: string | number;
  /** Whether the study gave that label, which then needs no key beside it. */
  readonly named: boolean;
}

/** For each position along it, a choice for each of its keys. */
export type Axis = readonly (readonly Choice[])[];

/** The step, as a number or a formula in h and p. It is no key of a problem: it stands for `control.steps`. */
export const STEP_LAW = "tau";

const SHORT_KEYS = {
  domain: ["divisions", "shape", "size"],
  method: [
    "degree",
    "timeDegree",
    "scheme",
    "penalty",
    "transfer",
    "timeIndicator",
    "sourceInTime",
    "dualNorm",
    "certify",
  ],
  control: ["level", "steps", "tolerance", "maxError", "marking"],
};

export function pathOf(key: string): string {
  const home = Object.entries(SHORT_KEYS).find(([, names]) => names.includes(key));
  return home ? `${home[0]}.${key}` : key;
}

/** `method: {degree: 1}` as `method.degree: 1`, so that the method's other keys stay. */
export function flatEntries(settings: Readonly<Record<string, unknown>> = {}): [string, unknown][] {
  return Object.entries(settings).flatMap(([key, value]): [string, unknown][] =>
    ["method", "control", "define", "output"].includes(key) && isGroup(value)
      ? Object.entries(value).map(([name, inner]) => [`${key}.${name}`, inner])
      : [[key, value]],
  );
}

const LONGEST_LABEL = 40;

function labelOf(value: unknown, index: number): string | number {
  if (typeof value === "number") return value;
  const text = typeof value === "string" ? value : JSON.stringify(value);
  return text.length <= LONGEST_LABEL ? text : `#${index + 1}`;
}

function choicesOf(key: string, values: NonNullable<PartSpec["vary"]>[string], where: string): Choice[] {
  const path = pathOf(key);
  const choices = Array.isArray(values)
    ? values.map((value, index) => ({ key, path, value, label: labelOf(value, index), named: false }))
    : Object.entries(values).map(([label, value]) => ({ key, path, value, label, named: true }));
  if (choices.length === 0) throw new InputError("has no values", `${where}vary.${key}`);
  const isNested = ["method", "control", "define"].includes(key) && choices.some(({ value }) => Array.isArray(value));
  if (isNested) {
    throw new InputError(`write the whole key, such as "${key}.${choices[0].label}"`, `${where}vary.${key}`);
  }
  return choices;
}

/** Keys that refine, from the one that orders are least likely wanted along to the most. */
const REFINING = [
  [STEP_LAW, "control.steps"],
  ["control.level", "domain.divisions", "domain.size", "domain.gmsh", "domain"],
  ["control.tolerance", "control.maxError"],
];

/** Whether it is a point on a scale, and not one of several kinds, such as a shape or a scheme. */
export const isOnScale = ({ path, value }: Choice): boolean =>
  REFINING.flat().includes(path) || Number.isFinite(Number.parseFloat(String(value)));

const rankOf = (axis: Axis): number =>
  axis.length < 2 ? -2 : REFINING.findLastIndex((paths) => axis[0].some(({ path }) => paths.includes(path)));

/** The axes of a part. The last is the one along which orders are taken. `where` starts the keys in messages. */
export function axesOf({ vary = {}, together = [], along }: PartSpec, where: string): Axis[] {
  // A part's key replaces the top level's, however each is written.
  const columns = new Map(Object.entries(vary).map(([key, values]) => [pathOf(key), choicesOf(key, values, where)]));
  if (columns.size === 0) {
    throw new InputError("is missing; expected lists of values by key, such as {level: [0, 1, 2]}", `${where}vary`);
  }
  const columnOf = (key: string, at: string): Choice[] => {
    const column = columns.get(pathOf(key));
    if (!column) throw new InputError(unknownName("varied key", key, Object.keys(vary)), where + at);
    return column;
  };
  const lists = together.every((key) => typeof key === "string") ? [together] : together;
  const groups = lists.map((keys) => keys.map((key) => columnOf(key, "together")));
  const repeated = groups.flat().find((column, k, all) => all.indexOf(column) < k);
  if (repeated) throw new InputError(`names ${describeValue(repeated[0].key)} twice`, `${where}together`);

  const bundles = new Set([...columns.values()].map((column) => groups.find((g) => g.includes(column)) ?? [column]));
  const axes = [...bundles].map((bundle) => zip(bundle, `${where}together`));
  const chosen = along === undefined ? undefined : columnOf(along, "along")[0];
  const last =
    axes.find((axis) => chosen && axis[0].includes(chosen)) ??
    axes.reduce((best, axis) => (rankOf(axis) >= rankOf(best) ? axis : best));
  return [...axes.filter((axis) => axis !== last), last];
}

function zip(columns: readonly Choice[][], key: string): Axis {
  const [first] = columns;
  const uneven = columns.find(({ length }) => length !== first.length);
  if (uneven) {
    const counts = `${describeValue(first[0].key)} has ${first.length} and ${describeValue(uneven[0].key)} has ${uneven.length}`;
    throw new InputError(`keys that move in step need equally many values, but ${counts}`, key);
  }
  return first.map((_, k) => columns.map((column) => column[k]));
}
