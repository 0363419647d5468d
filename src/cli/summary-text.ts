// A run's summary for people: the answer, its accuracy, and then what analysts want.
import { measureOf } from "../adapt/budget.js";
import type { LimitName } from "../adapt/state.js";
import type { Summary } from "../adapt/summary.js";
import { figure, figureAbove } from "../base/figures.js";
import { answerOf } from "../formats/results/answer.js";
import { type Noise, withoutNoise } from "../formats/results/noise.js";
import { counted, formatCount } from "../plot/text.js";
import type { Problem } from "../problem/problem.js";
import { isTooWide } from "../quantities/result.js";
import { answerText } from "./answer-text.js";
import { table } from "./text.js";

export function summaryText(problem: Problem, summary: Summary): string {
  const answer = answerOf(problem, summary);
  const sections = [
    ...answerText(answer),
    [answer.accuracy, ...verdict(problem, summary, answer.noise)],
    [...errorTable(problem, summary, answer.noise), effort(problem, summary)],
  ];
  return sections.flatMap((lines) => (lines.length > 0 ? lines.join("\n") : [])).join("\n\n");
}

function verdict(problem: Problem, summary: Summary, { energy }: Noise): string[] {
  const { guaranteed, guaranteedReason, estimate, limit } = summary;
  const lines: string[] = [];
  if (guaranteedReason) lines.push(`There is no proved bound: ${guaranteedReason}.`);
  else if (guaranteed === null && estimate > energy)
    lines.push("That usually overstates it many times; --set method.certify=true adds a bound.");
  return limit ? [...lines, "", ...shortfall(problem, summary, limit)] : lines;
}

function shortfall(problem: Problem, summary: Summary, limit: LimitName): string[] {
  const [{ control, endTime = 0 }, { steps, tolerance }] = [problem, summary];
  const isWide = problem.quantities.some((quantity) => isTooWide(quantity, summary.quantities[quantity.name]));
  const reached = steps[steps.length - 1].t;
  const raise = (key: "maxDofs" | "maxLevel" | "maxSteps", other = "ask for less accuracy"): string =>
    `The limit ${key} = ${formatCount(control[key])} was reached. Raise it with --set control.${key}=…, or ${other}.`;
  const advice: Record<LimitName, string> = {
    maxDofs: raise("maxDofs"),
    maxLevel: raise("maxLevel", "smooth the data where the mesh is finest"),
    maxSteps: raise("maxSteps"),
    minStep:
      "The limit minStep was reached: a step cannot get shorter. List the times at which the data jump under breakpoints.",
    within: "No further run would bring it there. The warning says how wide it is.",
    marking: "The marking strategy chose no cell to refine.",
    attempts: "The limit attempts was reached: every new try missed. Ask for less accuracy, or look for singular data.",
  };
  const missed =
    reached < endTime
      ? `NOT FINISHED: the run ended at t = ${figure(reached, 6)} of ${figure(endTime, 6)}.`
      : `NOT CONVERGED: ${isWide ? "the within of a quantity" : `the tolerance of ${figure(tolerance ?? 0)}`} is not met.`;
  return [missed, advice[limit]];
}

/** A part below this share of its total says nothing. */
const NEGLIGIBLE = 1e-6;

function errorTable({ endTime, control }: Problem, summary: Summary, { energy }: Noise): string[] {
  const { guaranteed, guaranteedBasis, guaranteedParts, tolerance, error, solutionNorm } = summary;
  const { estimate, initial, parabolic, elliptic, oscillation } = summary;
  const total = (name: string, sum: number, parts: object): string[] => [
    name,
    figureAbove(withoutNoise(sum, energy)),
    Object.entries(parts)
      .filter(([, part]) => part > Math.max(energy, NEGLIGIBLE * sum))
      .map(([key, part]) => `${key} ${figure(part, 2)}`)
      .join(", "),
  ];
  const isMet = control.kind === "adaptive" && measureOf(control, summary) <= (tolerance ?? 0);
  const bound = guaranteedBasis === "enclosed" ? "guaranteed" : `bound (${guaranteedBasis})`;
  const rows = [
    ...(guaranteed === null ? [] : [total(bound, guaranteed, guaranteedParts ?? {})]),
    total("estimate", estimate, { initial, parabolic, elliptic, oscillation }),
    ...(error === null ? [] : [["error", figure(withoutNoise(error, energy)), "against the exact solution"]]),
    ...(tolerance === null
      ? []
      : [
          [
            "tolerance",
            figure(tolerance),
            summary.limit === null || (isMet && summary.steps.at(-1)?.t === (endTime ?? 0)) ? "met" : "not met",
          ],
        ]),
    ["solutionNorm", figure(withoutNoise(solutionNorm, energy), 6)],
  ];
  return [`For analysts, in the norm ${endTime === undefined ? "|||·|||" : "(∫ |||·|||² dt)^½"}:`, ...table(rows)];
}

function effort({ endTime, method }: Problem, { degree, steps, solves, seconds }: Summary): string {
  const most = (key: "cells" | "dofs" | "maxLevel"): number => steps.reduce((top, step) => Math.max(top, step[key]), 0);
  const mesh = `${counted(most("cells"), "cell")} (${counted(most("dofs"), "unknown")}, level ${most("maxLevel")})`;
  const extent = endTime === undefined ? mesh : `${counted(steps.length, "step")} on up to ${mesh}`;
  return `${extent}${method.choosesDegree ? `, at degree ${degree}` : ""}; ${counted(solves, "linear solve")} in ${figure(seconds, 2)} s.`;
}
