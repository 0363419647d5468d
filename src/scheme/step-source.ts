import type { Scope } from "../base/heap.js";
import { combination } from "../space/line.js";
import type { Moments } from "../space/mass.js";
import type { Discretisation } from "./discretisation.js";
import type { EnclosedData } from "./enclosed-data.js";
import type { Form } from "./form.js";
import { requireBalance } from "./imbalance.js";
import type { Instant, Interval } from "./interval.js";

/** The moments of fⁿ, and its values at the quadrature points as `sourceAt` gives them. */
export interface StepSource extends Moments {
  readonly values: Float64Array;
}

/** fⁿ: the source at the end of a step, or its mean by `rule`. */
export function sourceOfStep(
  scope: Scope,
  discretisation: Discretisation,
  interval: Interval,
  rule: readonly Instant[],
  data: EnclosedData | undefined,
): StepSource {
  const atEnd = discretisation.context.problem.method.sourceInTime === "endpoint" || interval.tau === 0;
  const instants = atEnd ? [{ t: interval.endData, weight: 1 }] : rule;
  const mean = (vectors: readonly Float64Array[]): Float64Array =>
    atEnd
      ? vectors[0]
      : combination(
          scope,
          Float64Array.from(rule, ({ weight }) => weight),
          vectors,
        );
  const samples = instants.map(({ t }) => discretisation.sourceAt(scope, t));
  const values = mean(samples);
  const cover = data?.source ?? discretisation.cutBySource()(interval.endData);
  if (cover.isPlain) return { values, ...discretisation.space.mass.moments(scope, values) };
  // The cut cells of a prescribed run have their moments already, and need only their oscillation.
  const corrected = instants.map(({ t, weight }, j) => cover.correct(scope.copyF64(samples[j]), t, weight, true));
  return { values, ...discretisation.momentsWith(scope, data ? mean(corrected) : values, cover.takeOscillations()) };
}

/** Lowers the source on each floating part by the constant that balances the load, of which quadrature leaves a little. */
export function balanceSource(scope: Scope, form: Form, source: StepSource, boundaryValues: Float64Array): void {
  const { floating, context } = form.discretisation;
  if (!floating) return;
  requireBalance(context);
  const excess = scope.heap.temporarily((work) =>
    floating.evenSources(form.addBoundaryLoad(work.copyF64(source.moments), boundaryValues)),
  );
  floating.raiseMoments(source.moments, -1, excess);
  floating.raiseValues(source.values, -1, excess);
}
