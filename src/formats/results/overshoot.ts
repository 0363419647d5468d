// The scheme has no maximum principle: beside a sudden change, U swings past what the true temperature can reach.
import type { Extremes } from "../../adapt/extremes.js";
import { figure } from "../../base/figures.js";
import type { Datum, Material, Problem } from "../../problem/problem.js";

/** The share of U's range from which a swing is worth a word. */
const NOTABLE = 0.005;

/** The most that a material drives `sign` · u to: where the reaction takes up all of the source. */
function balance({ source, reaction }: Material, sign: number): number {
  const load = source.constant === undefined ? Infinity : sign * source.constant;
  if (reaction?.constant) return load / reaction.constant;
  return load > 0 ? Infinity : reaction ? 0 : -Infinity;
}

/** The most that `sign` · u can be by the maximum principle. Infinite unless the data are numbers and nothing drives it further. */
function reach({ materials, conditions, endTime }: Problem, sign: number): number {
  const most = (data: readonly Datum[]): number =>
    data.reduce((top, { constant }) => Math.max(top, constant === undefined ? Infinity : sign * constant), -Infinity);
  const given = (flux: boolean): Datum[] =>
    conditions.filter(({ kind }) => (kind === "neumann") === flux).map(({ value }) => value);
  const levels = [...(endTime === undefined ? [] : materials.map(({ initial }) => initial)), ...given(false)];
  const top = materials.reduce((own, material) => Math.max(own, balance(material, sign)), most(levels));
  return most(given(true)) > 0 || top === -Infinity ? Infinity : top;
}

/** A sentence for each extreme that the true solution cannot have. */
export function overshoots(problem: Problem, { minimum, maximum }: Extremes, noise: number): string[] {
  const notable = NOTABLE * (maximum.value - minimum.value) + noise;
  const [top, bottom] = [reach(problem, 1), -reach(problem, -1)];
  const remark = (which: string, beyond: string, limit: number): string =>
    `The ${which} value is an overshoot of the numerical solution: the true temperature is never ${beyond} ${figure(limit, 6)}.`;
  return [
    ...(maximum.value > top + notable ? [remark("greatest", "above", top)] : []),
    ...(minimum.value < bottom - notable ? [remark("least", "below", bottom)] : []),
  ];
}
