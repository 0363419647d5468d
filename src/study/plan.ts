// A study is made of parts, a part of series, and a series of the cases between which orders are taken.
import { InputError } from "../base/errors.js";
import { describeCount } from "../problem/values.js";
import { axesOf, type Choice, flatEntries, pathOf } from "./axes.js";
import type { Measure } from "./quantities.js";
import { checkStudy, type PartSpec } from "./schema.js";

const MOST_CASES = 10_000;

export interface CasePlan {
  /** What sets it apart within its series. */
  readonly choices: readonly Choice[];
  /** All that is changed in the problem, in order. */
  readonly settings: readonly (readonly [path: string, value: unknown])[];
}

export interface SeriesPlan {
  readonly name: string;
  readonly description: string | undefined;
  /** Starts the keys of its part in messages. */
  readonly where: string;
  readonly problem: string | object;
  /** What sets it apart within its part. */
  readonly choices: readonly Choice[];
  readonly against: Measure | undefined;
  readonly show: readonly string[] | undefined;
  readonly cases: readonly CasePlan[];
}

export interface StudyPlan {
  readonly name: string;
  readonly description: string | undefined;
  readonly series: readonly SeriesPlan[];
}

export const describeChoices = (choices: readonly Choice[]): string =>
  choices.map(({ key, label, named }) => (named ? label : `${key} = ${label}`)).join(", ");

/** Checks a study and lists its cases. `name` serves if it has none of its own; `overrides` come after each `set`. */
export function planStudy(document: unknown, name: string, overrides: readonly [string, unknown][] = []): StudyPlan {
  const { parts, name: ownName, description, ...common } = checkStudy(document);
  if (parts?.length === 0) throw new InputError("is empty", "parts");
  const series: SeriesPlan[] = [];
  for (const [k, part] of (parts ?? [{} as PartSpec]).entries()) {
    const merged = { ...common, ...part, vary: { ...common.vary, ...part.vary } };
    const fixed = [...flatEntries(common.set), ...flatEntries(part.set), ...overrides];
    const varied = Object.keys(merged.vary).find((key) => overrides.some(([path]) => path === pathOf(key)));
    if (varied) {
      const at = `${Object.hasOwn(part.vary ?? {}, varied) ? `parts[${k}].` : ""}vary.${varied}`;
      throw new InputError(`the study varies ${varied}; choose its values with --set '${at}=[…]'`, "--set");
    }
    const partName = String(part.name ?? (parts ? `part ${k + 1}` : ""));
    const room = MOST_CASES - series.reduce((count, { cases }) => count + cases.length, 0);
    series.push(...seriesOf({ ...merged, name: partName }, fixed, parts ? `parts[${k}].` : "", room));
  }
  const title = String(ownName ?? name);
  return { name: title, description, series: series.map((one) => ({ ...one, name: one.name || title })) };
}

function seriesOf(part: PartSpec, fixed: [string, unknown][], where: string, room: number): SeriesPlan[] {
  const { problem, description, against, show } = part;
  if (problem === undefined) {
    const cause = "is missing; expected a problem, the path of its file, or the name of an example";
    throw new InputError(cause, `${where}problem`);
  }
  const axes = axesOf(part, where);
  if (axes.reduce((count, { length }) => count * length, 1) > room) {
    throw new InputError(
      `gives more than the ${describeCount(MOST_CASES)} cases that a study may have`,
      `${where}vary`,
    );
  }
  const crossed = axes
    .slice(0, -1)
    .reduce<Choice[][]>((rows, axis) => rows.flatMap((row) => axis.map((more) => [...row, ...more])), [[]]);
  // A whole `domain` must be in place before its `domain.shape` is set.
  const depthOf = ({ path }: Choice): number => path.split(/[.[]/).length;
  const settingsOf = (choices: Choice[]): CasePlan["settings"] => [
    ...fixed.map(([key, value]) => [pathOf(key), value] as const),
    ...choices.toSorted((a, b) => depthOf(a) - depthOf(b)).map(({ path, value }) => [path, value] as const),
  ];
  return crossed.map((outer) => ({
    name: [part.name, describeChoices(outer)].filter(Boolean).join(", "),
    description,
    where,
    problem,
    choices: outer,
    against,
    show,
    cases: axes[axes.length - 1].map((choices) => ({ choices, settings: settingsOf([...outer, ...choices]) })),
  }));
}
