import type { Scope } from "../base/heap.js";
import { combination } from "../linear/vectors.js";
import type { Moments } from "../space/mass.js";
import type { Discretisation } from "./discretisation.js";
import type { EnclosedData } from "./enclosed-data.js";
import type { Form } from "./form.js";
import { requireBalance } from "./imbalance.js";
import type { Instant } from "./interval.js";

/** The moments of fⁿ, and its values at the quadrature points as `sourceAt` gives them. */
export interface StepSource extends Moments {
  readonly values: Float64Array;
}

/** Σ weight · f(t) */
function weightedSource(
  scope: Scope,
  discretisation: Discretisation,
  instants: readonly Instant[],
  data: EnclosedData | undefined,
): StepSource {
  const mean = (vectors: readonly Float64Array[]): Float64Array =>
    vectors.length === 1
      ? vectors[0]
      : combination(
          scope,
          Float64Array.from(instants, ({ weight }) => weight),
          vectors,
        );
  const samples = instants.map(({ t }) => discretisation.sourceAt(scope, t));
  const values = mean(samples);
  const cutAt = discretisation.cutBySource();
  const cover = data?.source ?? cutAt(instants[instants.length - 1].t);
  if (cover.isPlain) return { values, ...discretisation.space.mass.moments(scope, values) };
  // The cut cells of a prescribed run have their moments already, and need only their oscillation.
  const corrected = instants.map(({ t, weight }, j) => cover.correct(scope.copyF64(samples[j]), t, weight, cutAt(t)));
  return { values, ...discretisation.momentsWith(scope, data ? mean(corrected) : values, cover.takeOscillations()) };
}

/** The source at one of the stages. Under `sourceInTime: mean`, all are shifted alike until their mean is that by `rule`. */
export function sourceOfStage(
  scope: Scope,
  discretisation: Discretisation,
  stage: Instant,
  { stages, rule }: Record<"stages" | "rule", readonly Instant[]>,
  data: EnclosedData | undefined,
): StepSource {
  const { method, endTime } = discretisation.context.problem;
  if (method.sourceInTime === "endpoint" || endTime === undefined)
    return weightedSource(scope, discretisation, [{ ...stage, weight: 1 }], data);
  const swing =
    stages.length > 1 ? stages.map((other) => ({ ...other, weight: (other === stage ? 1 : 0) - other.weight })) : [];
  return weightedSource(scope, discretisation, [...swing, ...rule], data);
}

/** Lowers the source on each floating part by the constant that balances the load, of which quadrature leaves a little. */
export function balanceSource(scope: Scope, form: Form, source: StepSource, boundaryValues: Float64Array): void {
  const { floating, context } = form.discretisation;
  if (!floating) return;
  if (!context.problem.isAdjoint) requireBalance(context);
  const excess = scope.heap.temporarily((work) =>
    floating.evenSources(form.addBoundaryLoad(work.copyF64(source.moments), boundaryValues)),
  );
  floating.raiseMoments(source.moments, -1, excess);
  floating.raiseValues(source.values, -1, excess);
}
