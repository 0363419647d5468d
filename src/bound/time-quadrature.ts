// Cuts a step into spans, each with a Gauss rule that leaves little of the data's change in time.

import type { Scope } from "../base/heap.js";
import { timeOrderOf } from "../data/patch.js";
import { EnclosedData } from "../scheme/enclosed-data.js";
import type { Form } from "../scheme/form.js";
import { formAt } from "../scheme/form.js";
import type { Interval } from "../scheme/interval.js";
import { sampleReaction } from "../scheme/reaction.js";
import type { LineRule } from "../space/quadrature.js";
import { gauss, pointsFor } from "../space/quadrature.js";
import { SampledMisfit } from "./data/sampled-misfit.js";
import type { Scales } from "./scales.js";
import type { Sample, Span } from "./span.js";
import { dataTime } from "./span.js";

/** Beyond this many halvings in a step, or about this many splits into subcells, the bound pays for whatever is left. */
const MOST_HALVINGS = 200;
const MOST_SPLITS = { always: 20_000, perCell: 10 };
/** Sampled data are followed to spans of this share of a step. */
const SHORTEST_SAMPLED = 2 ** -10;
/** For the sake of a floor below the diffusion, to this share. */
const SHORTEST_FOR_FLOOR = 2 ** -4;
/** This many spans of a step may each cost as much as the whole step is allowed to. */
const COSTLY_SPANS = 16;

const STEADY: LineRule = { points: [1], weights: [1] };

export class TimeQuadrature {
  private readonly fewest: number;
  private readonly misfit: SampledMisfit;
  private halvings = 0;
  private splits = 0;

  /** `form` lies on the bound's mesh. `shifted` says that s has a φ. */
  constructor(
    private readonly form: Form,
    private readonly interval: Interval,
    private readonly scales: Scales,
    shifted: boolean,
  ) {
    const { context, boundary } = form.discretisation;
    const { problem, formVariesInTime } = context;
    const varies =
      problem.materials.some(({ source }) => source.variesInTime) || formVariesInTime || boundary.variesInTime;
    // With constant data every integrand is the square of a polynomial of degree q + 1, but for φ, which needs one more point.
    // So does the bubble of s, which only a varying source has.
    const exact = context.timeElement.nodes.length;
    const whenConstant = shifted && boundary.kinds.includes("robin") ? exact + 1 : exact;
    this.fewest = varies ? Math.max(exact + 1, pointsFor(problem.method.quadrature ?? 0)) : whenConstant;
    this.misfit = new SampledMisfit(form.discretisation, scales.size);
  }

  /** Visits the spans in order. Each jump or kink in time ends one. */
  forEach(visit: (scope: Scope, span: Span) => void): void {
    const { start, end } = this.interval;
    const times = [start, ...this.form.discretisation.context.catalogue.breaks().within([start, end]), end];
    for (let i = 1; i < times.length; i++) this.within(times[i - 1], times[i], visit);
  }

  private within(from: number, to: number, visit: (scope: Scope, span: Span) => void): void {
    const done = this.form.discretisation.context.heap.temporarily((scope) => {
      const span = this.spanOver(scope, from, to);
      if (span) visit(scope, span);

      return span !== undefined;
    });
    if (done) return;
    this.halvings++;
    this.within(from, (from + to) / 2, visit);
    this.within((from + to) / 2, to, visit);
  }

  /** Undefined if it should be halved. */
  private spanOver(scope: Scope, from: number, to: number): Span | undefined {
    const { form, interval, scales, misfit } = this;
    const steady = interval.tau === 0;
    const [start, end] = steady
      ? [0, 1]
      : [from, to].map((t) => (t - interval.start) / (interval.end - interval.start));
    const share = end - start;
    const allowance = scales.allowance * Math.max(1, 1 / Math.sqrt(COSTLY_SPANS * share));
    const data = new EnclosedData(scope, form, [from, to], allowance, scales.pilot ? "pilot" : "proof");
    this.splits += data.source.work + data.inflow.work;
    const hasTime =
      this.halvings < MOST_HALVINGS &&
      this.splits < MOST_SPLITS.always + MOST_SPLITS.perCell * form.discretisation.space.cellCount;
    const mayHalve = !steady && hasTime && to - from > 1e-13 * to;
    const drifts = form.discretisation.context.diffusionVariesInTime && data.diffusion?.drifts;
    if (mayHalve && drifts && share > SHORTEST_FOR_FLOOR) return undefined;
    let count = misfit.applies && share < 1 ? Math.max(this.fewest, 5) : this.fewest;
    for (; !steady && data.timeCost(count, scales.norm) > allowance; count++) {
      if (count < timeOrderOf(form.discretisation.context.problem.method)) continue;
      if (mayHalve) return undefined;
      break;
    }
    const rule = steady ? STEADY : gauss(count);
    const samples = rule.points.map((s, j) =>
      this.sample(scope, data, start + s * share, from + s * (to - from), rule.weights[j]),
    );
    const fits = (l: number, side: number): boolean =>
      misfit.fits(scope, rule, samples, side, this.sample(scope, data, l, dataTime(interval, l), 0), share === 1);
    // The last step has seen the data at this one's start, unless they jump there.
    const seen = share === 1 && interval.start > 0 && interval.startData === interval.start;
    if (mayHalve && misfit.applies && share > SHORTEST_SAMPLED && !(fits(end, 1) && (seen || fits(start, 0))))
      return undefined;
    return { rule, start, end, length: steady ? 1 : share * interval.tau, data, samples };
  }

  private sample(scope: Scope, data: EnclosedData, l: number, t: number, weight: number): Sample {
    const discretisation = this.form.discretisation;
    const none = discretisation.context.problem.materials.every(({ source }) => source.constant === 0);
    return {
      l,
      t,
      source: none ? undefined : data.source.correct(discretisation.sourceSamples(scope, t), t, weight),
      boundaryValues: data.inflow.correct(discretisation.boundary.samples(scope, t), t, weight),
      robin: discretisation.context.formVariesInTime
        ? discretisation.boundary.coefficients(scope, t)
        : formAt(scope, discretisation, t).robin,
      reaction: discretisation.context.formVariesInTime ? sampleReaction(scope, discretisation, t) : this.form.reaction,
    };
  }
}
