// How far the probes and heat flows of an adaptive run may be off: an estimate, with no proof. docs/results.md has the method.

import type { HeatFlow } from "../estimate/heat-flow.js";
import type { Coordinates } from "../mesh/reference-cell.js";
import type { AdaptiveControl, Problem } from "../problem/problem.js";
import { measureOf, overstatement } from "./budget.js";
import { PointReader } from "./point-reader.js";
import { type PilotAnswer, type StepRecord, type TimeLevel, totalsAt } from "./state.js";
import { SAMPLE_POINT } from "./survey.js";
import type { WatchedState } from "./watch.js";

export interface ErrorBars {
  /** An estimate, without guarantee, of the error of each of `probes` and `heatFlow`. Null in a prescribed run, and before the end. */
  readonly probeErrors: readonly number[] | null;
  readonly heatFlowErrors: HeatFlow | null;
}

/** The margins of the terms, with which they cover nine errors in ten; see benchmarks/error-bars.js. */
const MARGIN = { pilots: 4, local: 0.5, rim: 3, pollution: 2, lag: 0.1 };
/** A pilot whose total is less than this many times the run's may have had the same mesh where it matters. */
const DISTINCT = 1.5;
/** From degree 2 on, U is this much closer at the vertices of a cell than between them. */
const AT_VERTICES = 0.2;
/** A small flow is polluted as if it were this share of the greatest. */
const LEAST_FLOW = 0.3;
/** Of the largest value, what the solver's rounding leaves. */
const ROUNDING = 1e-11;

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

/** The error of U at a place, from that of the gradient in its cell, and the heat flow that such an error drives across the cell's root. */
function localError(problem: Problem, { timeLevel, controller }: WatchedState, byBound: boolean, at: Coordinates) {
  const { field, epsilon, dataTime } = timeLevel;
  const { mesh, degree } = field;
  const found = mesh.find(at);
  if (!found) return { temperature: 0, flow: 0 };
  const [{ cell, point }, { dimension, roots }] = [found, mesh];
  const cost = controller?.costs?.space[cell];
  const scale = byBound && cost !== undefined ? 1 : overstatement(degree);
  const energy = Math.sqrt(cost ?? epsilon?.local[cell] ?? 0) / scale;
  const inside = mesh.place(cell, SAMPLE_POINT);
  const { rows } = problem.materials[problem.materialOf[mesh.root[cell]]].diffusion;
  const girth = roots.axisymmetric ? 2 * Math.PI * inside[0] : 1;
  const conductance = girth * Math.min(...rows.map((row, axis) => row[axis].at(inside, dataTime)));
  const bubbles = point.map((own) => Math.sqrt(Math.abs(4 * own * (1 - own))));
  const between = degree === 1 ? 1 : Math.max(AT_VERTICES, ...bubbles);
  const slope = energy / Math.sqrt(conductance * mesh.content(cell));
  const temperature = (MARGIN.local * between * slope * mesh.content(cell) ** (1 / dimension)) / degree;
  return { temperature, flow: temperature * conductance * roots.content(mesh.root[cell]) ** (1 - 2 / dimension) };
}

/** Gives the places where some of the Dirichlet sides meet the others. The flow through those sides feels the error there in full. */
function rimsOf({ conditions, conditionOf, domain: { roots } }: Problem): (sides: Iterable<number>) => number[][] {
  const countsOf = (sides: Iterable<number>): Map<number, number> => {
    const counts = new Map<number, number>();
    for (const side of sides) {
      if (conditions[conditionOf[side]].kind !== "dirichlet") continue;
      for (const vertex of roots.verticesOfSide(side)) counts.set(vertex, (counts.get(vertex) ?? 0) + 1);
    }
    return counts;
  };
  const [all, d] = [countsOf(roots.boundarySides()), roots.dimension];
  return (sides) =>
    [...countsOf(sides)]
      .filter(([vertex, count]) => count !== all.get(vertex))
      .map(([vertex]) => [...roots.vertices.subarray(d * vertex, d * vertex + d)]);
}

/** Tells whether the data alone fix the flow through some sides, or through the whole boundary: directly, or by the balance of heat. */
function prescribedIn(problem: Problem): (sides: Int32Array | undefined) => boolean {
  const { conditions, conditionOf, materials, endTime, domain } = problem;
  const countFree = (among: Iterable<number>): number =>
    [...among].filter((side) => conditions[conditionOf[side]].kind !== "neumann").length;
  const all = countFree(domain.roots.boundarySides());
  const balances = endTime === undefined && !materials.some(({ reaction }) => reaction);
  return (sides) => {
    const own = sides ? countFree(sides) : all;
    return own === 0 || (own === all && balances);
  };
}

export function errorBarsOf(problem: Problem, state: WatchedState): ErrorBars {
  const { control, endTime, output, domain, materials, ramps } = problem;
  const { timeLevel, records, watched, pilots = [] } = state;
  if (control.kind !== "adaptive" || timeLevel.t < (endTime ?? 0)) return { probeErrors: null, heatFlowErrors: null };
  const totals = totalsAt(timeLevel);
  const [total, byBound] = [measureOf(control, totals), control.measure === "guaranteed" && totals.guaranteed !== null];
  const [least, most] = [watched.minimum.value, watched.maximum.value];
  const last = records[timeLevel.count - 1];
  // Backward Euler is of first order in every value, and pilots with the fewest steps allowed do not show that.
  const isEuler = endTime !== undefined && problem.method.timeDegree === 0;
  const lag = isEuler ? (MARGIN.lag * last.theta * Math.sqrt(endTime)) / totals.solutionNorm || 0 : 0;
  const probeErrors = watched.latest.values.map(
    (value, i) =>
      localError(problem, state, byBound, output.probes[i]).temperature +
      lag * (most - least) +
      drift(pilots, total, ({ probes }) => probes[i] - value) +
      ROUNDING * Math.max(-least, most),
  );

  const flows = Object.entries(last.heatFlow);
  const unbounded = new Set(ramps.flatMap(({ boundaries }) => boundaries));
  const greatest = flows.reduce((top, [name, flow]) => (unbounded.has(name) ? top : Math.max(top, Math.abs(flow))), 0);
  // With a reaction the norm holds the level of the temperature, which moves no heat.
  const moving = materials.some(({ reaction }) => reaction) ? (most - least) * greatest * (endTime ?? 1) : Infinity;
  const error = totals.guaranteed ?? totals.estimate / overstatement(timeLevel.field.degree);
  // A flow is a mean, whose error is the product of those of U and of its adjoint. We take the two to be alike.
  const share = Math.min(1, error ** 2 / Math.min(totals.solutionNorm ** 2, moving) || 0);
  // The adjoint of a steady flow is smoother than most solutions, but that of a flow at one instant is rougher.
  const margin = MARGIN.pollution / (endTime === undefined ? timeLevel.field.degree ** 2 : 1);
  const [rimOf, isPrescribed] = [rimsOf(problem), prescribedIn(problem)];
  const bars = flows.map(([name, flow]) => {
    const sides = domain.boundaries.get(name);
    const pollution = isPrescribed(sides) ? 0 : margin * share + lag / LEAST_FLOW;
    const rim = rimOf(sides ?? []).reduce((sum, at) => sum + localError(problem, state, byBound, at).flow, 0);
    const size = Math.max(Math.abs(flow), LEAST_FLOW * greatest);
    const moved = drift(pilots, total, ({ heatFlow }) => heatFlow[name] - flow);
    return [name, (pollution + ROUNDING) * size + MARGIN.rim * rim + moved];
  });
  return { probeErrors, heatFlowErrors: Object.fromEntries(bars) };
}
