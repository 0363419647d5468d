// Sets the results of a study side by side and takes orders of convergence.
import { type Choice, isOnScale } from "./axes.js";
import type { CaseResult, FinishedCase } from "./case-result.js";
import { type CasePlan, describeChoices, type SeriesPlan, type StudyPlan } from "./plan.js";
import { type Measure, QUANTITIES, slopePerOrder, USUAL_QUANTITIES } from "./quantities.js";

const TABLE_VERSION = 1;

type Labels = Readonly<Record<string, string | number>>;

export interface CaseRow {
  readonly name: string;
  /** The values of the keys along which the series runs. */
  readonly settings: Labels;
  /** `limited`: finished, but a limit kept it from its tolerance. */
  readonly status: "done" | "limited" | "refused" | "failed" | "missing";
  readonly message: string | null;
  readonly warnings: readonly string[];
  readonly values: FinishedCase["values"];
  /** For each quantity, from the finished case before this one. */
  readonly orders: Readonly<Record<string, number>>;
  readonly probes: FinishedCase["probes"];
  readonly probeErrors?: FinishedCase["probeErrors"];
  /** The problem's own `quantities`, if it has any. */
  readonly intervals?: FinishedCase["intervals"];
  readonly history: FinishedCase["history"];
}

export interface SeriesTable {
  readonly name: string;
  readonly description: string | null;
  /** The values of the other varied keys. */
  readonly settings: Labels;
  readonly adaptive: boolean;
  readonly steady: boolean;
  /** What the orders are taken against; null if nothing measurable varies. */
  readonly against: Measure | null;
  readonly show: readonly string[];
  readonly cases: readonly CaseRow[];
}

export interface StudyTable {
  readonly version: number;
  readonly name: string;
  readonly description: string | null;
  readonly series: readonly SeriesTable[];
}

const labelsOf = (choices: readonly Choice[]): Labels => Object.fromEntries(choices.map((c) => [c.key, c.label]));

export function tabulate(plan: StudyPlan, resultOf: (planned: CasePlan) => CaseResult | undefined): StudyTable {
  const series = plan.series.map((one) => tabulateSeries(one, one.cases.map(resultOf)));
  return { version: TABLE_VERSION, name: plan.name, description: plan.description ?? null, series };
}

function tabulateSeries(plan: SeriesPlan, results: readonly (CaseResult | undefined)[]): SeriesTable {
  const finished = results.filter((result) => result?.status === "finished");
  const rows = plan.cases.map((planned, k) => rowOf(planned, results[k]));
  const adaptive = finished.some((result) => result.adaptive);
  const steady = finished.every((result) => result.steady);
  // Where work counts, as between adaptive runs, h and τ mean little.
  const candidates: Measure[] = adaptive ? [steady ? "dofs" : "work"] : ["h", "tau", "dofs", "value"];
  const varies = (measure: Measure): boolean => new Set(rows.flatMap((row) => measureOf(row, measure) ?? [])).size > 1;
  const hasScale = plan.cases.every(({ choices }) => choices.some(isOnScale));
  const against = plan.against ?? (hasScale ? candidates.find(varies) : undefined) ?? null;
  return {
    name: plan.name,
    description: plan.description ?? null,
    settings: labelsOf(plan.choices),
    adaptive,
    steady,
    against,
    show: plan.show ?? USUAL_QUANTITIES.filter((name) => rows.some(({ values }) => values[name])),
    cases: rows.map((row, k) => {
      const before = rows.slice(0, k).findLast(hasValues);
      return before && against ? { ...row, orders: ordersBetween(before, row, against) } : row;
    }),
  };
}

function rowOf({ choices }: CasePlan, result: CaseResult | undefined): CaseRow {
  const row: CaseRow = {
    name: describeChoices(choices),
    settings: labelsOf(choices),
    status: "missing",
    message: null,
    warnings: [],
    values: {},
    orders: {},
    probes: [],
    history: {},
  };
  if (result?.status !== "finished") return { ...row, ...result };
  const { limit, warnings, values, probes, probeErrors, intervals, history } = result;
  const message = limit && describeLimit(limit);
  return {
    ...row,
    status: limit ? "limited" : "done",
    message,
    warnings,
    values,
    probes,
    ...(probeErrors && { probeErrors }),
    ...(intervals && { intervals }),
    history,
  };
}

export const describeLimit = (limit: string): string => `stopped short of its goal by the limit ${limit}`;

export const hasValues = ({ status }: CaseRow): boolean => status === "done" || status === "limited";

export function measureOf(row: CaseRow, measure: Measure): number | undefined {
  const value = measure === "value" ? Number(Object.values(row.settings)[0]) : row.values[measure];
  return hasValues(row) && Number.isFinite(value) ? (value as number) : undefined;
}

/** The order at which a quantity goes from `before` to `after` between two cases; undefined where there is none. */
export function orderOf(
  before: number,
  after: number,
  from: CaseRow,
  to: CaseRow,
  against: Measure,
): number | undefined {
  const run = Math.log((measureOf(to, against) ?? Number.NaN) / (measureOf(from, against) ?? Number.NaN));
  const order = (slopePerOrder(against) * Math.log(after / before)) / run;
  return Number.isFinite(order) && Number.isFinite(run) ? order : undefined;
}

function ordersBetween(from: CaseRow, to: CaseRow, against: Measure): CaseRow["orders"] {
  return Object.fromEntries(
    QUANTITIES.flatMap((name) => {
      const order = orderOf(from.values[name] ?? 0, to.values[name] ?? 0, from, to, against);
      return order === undefined ? [] : [[name, order]];
    }),
  );
}
