import type { Scope } from "../base/heap.js";
import type { StepCosts } from "../estimate/costs.js";
import { Tally } from "../estimate/indicator.js";
import { carry } from "../estimate/overlay.js";
import type { StepEstimate } from "../estimate/step-estimate.js";
import { combine, sum } from "../linear/vectors.js";
import type { Solve } from "../scheme/time-step.js";
import type { Field } from "../space/field.js";
import type { TimeSlab } from "../space/time-slab.js";
import { extremesOf } from "./data/coefficients.js";
import { equilibrate } from "./flux/equilibration.js";
import { SchemeFlux } from "./flux/face-flux.js";
import { correctionFor } from "./flux/flux-correction.js";
import { NaturalFlux } from "./flux/natural-flux.js";
import { GapIntegrals } from "./gap-integrals.js";
import { DirichletData, dirichletVaries } from "./potential/dirichlet.js";
import { MeanCorrection } from "./potential/mean-correction.js";
import { dataTime } from "./span.js";

/** The network sees only the cells' means, and may understate the energy of its flows by this factor. */
const DRAINING = 1.25;

export interface StageTerms {
  readonly gaps: GapIntegrals;
  /** The terms of the faces, shared out to the cells. */
  readonly faces: Float64Array;
  /** The energy of the flows that drain the cells, and ‖ρ/√c‖. */
  readonly drain: number;
  readonly kept: number;
  /** The share of them that is owed to the mesh, and not to heat that earlier steps have misplaced. */
  readonly own: number;
}

/** The bound's terms by the Radau rule, on the step's own mesh and with the scheme's own source. `potential` is s on that mesh, without the `levels` of φ. */
export function termsAtStages(
  outer: Scope,
  trial: StepEstimate,
  potential: TimeSlab,
  levels: readonly number[] = [],
): StageTerms {
  const { discretisation, stages, form: last } = trial.solve;
  const { space, boundary, mesh } = discretisation;
  const { facePoints } = space.tables;
  const leastRobin = Float64Array.from(boundary.kinds, (_, face) =>
    Math.min(...stages.flatMap(({ form }) => [...form.robin.subarray(face * facePoints, (face + 1) * facePoints)])),
  );
  const extremes = extremesOf(
    outer,
    stages.flatMap(({ form }) => form.reaction ?? []),
  );
  const correction = correctionFor(outer, discretisation, last.t, trial.solve.interval, leastRobin, extremes?.least);
  const natural = boundary.kinds.some((kind) => kind !== "dirichlet")
    ? new NaturalFlux(discretisation, correction.firm, leastRobin)
    : undefined;
  const means = MeanCorrection.of(outer, discretisation, last.t);
  const span = {
    length: trial.solve.interval.tau || Infinity,
    instants: stages.length + 2,
    lambdaMax: last.diffusion.lambdaMax,
    reaction: extremes,
  };
  const [gaps, faces] = [new GapIntegrals(outer, discretisation, span), new Tally(space.cellCount)];
  const hints = { scope: outer, potentials: [] };
  let [drain, kept, flux, negligible] = [0, 0, 0, 0];
  for (const [i, { t, l, weight, form, solution, source, boundaryValues }] of stages.entries()) {
    outer.heap.temporarily((scope) => {
      const jumps =
        faces.faces(space, space.faceSquares(scope, trial.stages[i].jumps), form.penalty.sigma, weight) / weight;
      const given = {
        t,
        weight,
        solution,
        boundaryValues,
        lambdaMin: form.diffusion.lambdaMin,
        nonconformity: combine(scope, space.vector(scope), 1, potential.vectors[i + 1], -1, solution),
        rate: potential.rateAt(scope, l),
        source: source.values,
        robin: form.robin,
        reaction: form.reaction && { ...form.reaction, ...extremes },
        flux: new SchemeFlux(scope, trial.stages[i], mesh).coefficients(),
      };
      if (means) {
        if (levels.length > 0) means.raise(given.nonconformity, Float64Array.from(levels));
        const shifted = combine(scope, space.vector(scope), 1, solution, 1, given.nonconformity);
        means.raise(given.rate, means.speedsFor(means.balance(scope, given, shifted)));
      }
      const q = equilibrate(scope, discretisation, correction, natural, given, {
        negligible: Math.max(jumps, negligible),
        hints,
      });
      negligible = gaps.add(scope, given, q, { a: form.diffusion.record }).flux;
      flux += weight * negligible;
      if (natural) faces.faces(space, natural.squares, undefined, weight / 2);
      drain += weight * q.cost;
      kept += weight * q.kept ** 2;
    });
  }
  return {
    gaps,
    faces: faces.local,
    drain,
    kept: Math.sqrt(kept),
    own: levels.some(Boolean) && drain > 0 ? Math.max(0, 1 - (DRAINING * drain) / (flux + sum(faces.local))) : 1,
  };
}

/** With no more of the data than the stages see. That costs far less than the bound, and shows most meshes that are too coarse. */
export function costsAtStages({ gaps, faces, own }: StageTerms): StepCosts {
  const data = gaps.oscillations.slice();
  const { plus, minus } = gaps.with(data.map(Math.sqrt), new Float64Array(data.length));
  return {
    space: faces.map((term, cell) => own * (term + (plus[cell] + minus[cell]) / 2)),
    data,
    time: 0,
    misplaced: 0,
  };
}

/** ‖√c Z‖² on each cell, where the Dirichlet data may leap at the step's start away from `potential`. */
export function leapSquares(
  scope: Scope,
  { discretisation, interval }: Solve,
  potential: Field,
): Float64Array | undefined {
  if (interval.startData === interval.start || !dirichletVaries(discretisation.context.problem)) return undefined;
  const { space, capacityMass } = discretisation;
  const data = DirichletData.of(discretisation);
  const gap = data.at(scope, dataTime(interval, 0));
  combine(scope, gap, 1, gap, -1, data.traceOf(scope, carry(scope, potential, discretisation)));
  return capacityMass.squares(scope, data.addLifted(scope, gap, scope.zeros(space.length))).slice();
}
