// How far the probes and heat flows of an adaptive run may be off: an estimate, with no proof. docs/results.md has the method.

import type { HeatFlow } from "../estimate/heat-flow.js";
import type { Coordinates } from "../mesh/reference-cell.js";
import type { AdaptiveControl, Problem } from "../problem/problem.js";
import { measureOf } from "./budget.js";
import { PointReader } from "./point-reader.js";
import { type PilotAnswer, type StepRecord, type TimeLevel, totalsAt } from "./state.js";
import type { WatchedState } from "./watch.js";

export interface ErrorBars {
  /** An estimate, without guarantee, of the error of each of `probes` and `heatFlow`. Null in a prescribed run, and before the end. */
  readonly probeErrors: readonly number[] | null;
  readonly heatFlowErrors: HeatFlow | null;
}

/** The margins of the three terms, with which they cover nine errors in ten; see benchmarks/error-bars.js. */
const MARGIN = { pilots: 4, local: 0.5, pollution: 2 };
/** A pilot whose total is less than this many times the run's may have had the same mesh where it matters. */
const DISTINCT = 1.5;
/** From degree 2 on, U is this much closer at the vertices of a cell than between them. */
const AT_VERTICES = 0.2;
/** A small flow is polluted as if it were this share of the greatest. */
const LEAST_FLOW = 0.3;
/** Of the largest value, what the solver's rounding leaves. */
const ROUNDING = 1e-11;

/** About how many times the paper's indicators overstate the error. */
const overstatement = (degree: number): number => 4 + 4 * degree;

export function answerAt(problem: Problem, control: AdaptiveControl, level: TimeLevel, last: StepRecord): PilotAnswer {
  return {
    total: measureOf(control, last.totals),
    probes: new PointReader(problem.output.probes).read(level.field),
    heatFlow: last.heatFlow,
  };
}

/** How far a value has moved since the last pilots, taking its error to fall no faster than the total. */
function drift(pilots: readonly PilotAnswer[], total: number, change: (pilot: PilotAnswer) => number): number {
  const first = pilots.findLastIndex((pilot) => pilot.total > DISTINCT * total);
  const scaled = (pilot: PilotAnswer): number => Math.abs(change(pilot)) / Math.max(1, pilot.total / total || 1);
  return MARGIN.pilots * Math.max(0, ...pilots.slice(Math.max(0, first)).map(scaled));
}

/** The error of the gradient in a probe's own cell, times the distance between that cell's nodes. */
function localError(problem: Problem, { timeLevel, controller }: WatchedState, byBound: boolean, at: Coordinates) {
  const { field, epsilon, dataTime } = timeLevel;
  const { mesh, degree } = field;
  const found = mesh.find(at);
  if (!found) return Number.NaN;
  const { cell, point } = found;
  const cost = controller?.costs?.space[cell];
  const energy =
    Math.sqrt(cost ?? epsilon?.local[cell] ?? 0) / (byBound && cost !== undefined ? 1 : overstatement(degree));
  const shape = mesh.referenceCell(cell);
  const middle = mesh.place(
    cell,
    point.map((_, axis) => shape.corners.reduce((sum, own) => sum + own[axis], 0) / shape.corners.length),
  );
  const { rows } = problem.materials[problem.materialOf[mesh.root[cell]]].diffusion;
  const conductance =
    Math.min(...rows.map((row, axis) => row[axis].at(middle, dataTime))) *
    (mesh.roots.axisymmetric ? 2 * Math.PI * middle[0] : 1);
  const between =
    degree === 1 ? 1 : Math.max(AT_VERTICES, ...point.map((own) => Math.sqrt(Math.abs(4 * own * (1 - own)))));
  return (
    (MARGIN.local * between * energy * mesh.content(cell) ** (1 / mesh.dimension - 0.5)) /
    (degree * Math.sqrt(conductance))
  );
}

/** Whether the data alone fix the flow through these sides, or through the whole boundary: directly, or by the balance of heat. */
function isPrescribed(problem: Problem, sides: Int32Array | undefined): boolean {
  const { conditions, conditionOf, materials, endTime, domain } = problem;
  const countFree = (among: Iterable<number>): number =>
    [...among].filter((side) => conditions[conditionOf[side]].kind !== "neumann").length;
  const all = countFree(domain.roots.boundarySides());
  const own = sides ? countFree(sides) : all;
  return own === 0 || (own === all && endTime === undefined && !materials.some(({ reaction }) => reaction));
}

export function errorBarsOf(problem: Problem, state: WatchedState): ErrorBars {
  const { control, endTime, output, domain, materials, ramps } = problem;
  const { timeLevel, records, watched, pilots = [] } = state;
  if (control.kind !== "adaptive" || timeLevel.t < (endTime ?? 0)) return { probeErrors: null, heatFlowErrors: null };
  const totals = totalsAt(timeLevel);
  const [total, byBound] = [measureOf(control, totals), control.measure === "guaranteed" && totals.guaranteed !== null];
  const [least, most] = [watched.minimum.value, watched.maximum.value];
  const probeErrors = watched.latest.values.map(
    (value, i) =>
      localError(problem, state, byBound, output.probes[i]) +
      drift(pilots, total, ({ probes }) => probes[i] - value) +
      ROUNDING * Math.max(-least, most),
  );

  const flows = Object.entries(records[timeLevel.count - 1].heatFlow);
  const unbounded = new Set(ramps.flatMap(({ boundaries }) => boundaries));
  const greatest = flows.reduce((top, [name, flow]) => (unbounded.has(name) ? top : Math.max(top, Math.abs(flow))), 0);
  // With a reaction the norm holds the level of the temperature, which moves no heat.
  const moving = materials.some(({ reaction }) => reaction) ? (most - least) * greatest * (endTime ?? 1) : Infinity;
  const error = totals.guaranteed ?? totals.estimate / overstatement(timeLevel.field.degree);
  // A flow is a mean, whose error is the product of those of U and of its adjoint. We take the two to be alike.
  const share = Math.min(1, error ** 2 / Math.min(totals.solutionNorm ** 2, moving) || 0);
  const bars = flows.map(([name, flow]) => {
    const pollution = isPrescribed(problem, domain.boundaries.get(name)) ? 0 : MARGIN.pollution * share;
    const size = Math.max(Math.abs(flow), LEAST_FLOW * greatest);
    return [name, (pollution + ROUNDING) * size + drift(pilots, total, ({ heatFlow }) => heatFlow[name] - flow)];
  });
  return { probeErrors, heatFlowErrors: Object.fromEntries(bars) };
}
