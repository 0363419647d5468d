// Integrates the terms of a pairing over a stretch of time, with as many Gauss points as the data ask for.

import type { Scope } from "../base/heap.js";
import { once } from "../base/once.js";
import type { Span } from "../data/frame.js";
import { timeOrderOf } from "../data/patch.js";
import { combine } from "../linear/vectors.js";
import { gauss } from "../space/quadrature.js";
import type { CommonMesh, Course } from "./common-mesh.js";
import { type Functional, windowWeight } from "./functional.js";
import type { Ledgers } from "./product.js";
import { coverOf } from "./span-data.js";
import { type Covers, type Sensitivities, SpanTerms } from "./span-terms.js";

/** The points beyond those of s and y where a coefficient varies in time. */
const FOR_COEFFICIENTS = 4;

/** A part of a slice. In a steady problem it has the length 1. */
export interface Stretch {
  /** Of the whole slice: s and y, its length, and how long before the quantity's time it starts and ends. */
  readonly courses: readonly Course[];
  readonly length: number;
  readonly back: Span;
  readonly shares: Span;
  readonly span: Span;
  /** A doubt that is not worth more work. */
  readonly allowance: number;
  readonly mayHalve: boolean;
}

const greatest = (values: Float64Array): number => values.reduce((most, own) => Math.max(most, Math.abs(own)), 0);

/** Undefined, with nothing entered, if the stretch should be halved. */
export function enterStretch(
  scope: Scope,
  common: CommonMesh,
  functional: Functional,
  ledgers: Ledgers,
  { courses: [potential, adjoint], length: whole, back, shares: [start, end], span, allowance, mayHalve }: Stretch,
): Sensitivities | undefined {
  const { discretisation } = common;
  const [{ context, space, boundary }, { window, averaged, counted }] = [discretisation, functional];
  const { catalogue, problem, formVariesInTime, girth } = context;
  const [isSteady, length] = [problem.endTime === undefined, whole * (end - start)];
  const isAveraging = window === 0 || back[0] + back[1] < 2 * window;
  const y = once(() => adjoint.at(scope, (start + end) / 2));
  // With each datum, how much a unit of its mass counts. That only shares out the work.
  const data = {
    source: [catalogue.source().enclosed, () => common.meanSize(common.valuesOf(scope, y()))],
    inflow: [
      catalogue.inflow().enclosed,
      () =>
        girth *
        Math.max(1, greatest(boundary.coefficients(scope, (span[0] + span[1]) / 2))) *
        (greatest(space.boundaryTrace(scope, y())) + Number(counted.includes(1))),
    ],
    held: [isAveraging && averaged.includes(1) ? catalogue.dirichlet().enclosed : [], () => girth / (window || 1)],
  } as const;
  const loads = Object.entries(data).map(([name, [enclosed, scale]]) => {
    const worth = enclosed.some(Boolean) ? allowance / (length * scale()) : 0;
    const cover = coverOf(scope, discretisation, name === "source" ? "cells" : "faces", enclosed, span, worth);
    return { name, worth, cover };
  });
  let instants = Math.max(potential.degree, adjoint.degree) + 1;
  if (formVariesInTime && !isSteady) instants += FOR_COEFFICIENTS;
  const suffices = (): boolean => loads.every(({ cover, worth }) => !cover || !(cover.timeMass(instants, 1) > worth));
  while (!isSteady && instants < timeOrderOf(problem.method) && !suffices()) instants++;
  if (mayHalve && !suffices()) return undefined;

  const covers = Object.fromEntries(loads.map(({ name, cover }) => [name, cover])) as Covers;
  const [terms, { points, weights }] = [new SpanTerms(common, functional, covers), gauss(instants)];
  for (const [j, own] of points.entries()) {
    const share = start + own * (end - start);
    const averaging = window === 0 ? 1 : windowWeight(window, back[0] + share * (back[1] - back[0]));
    scope.heap.temporarily((work) => {
      const rate = isSteady ? undefined : adjoint.at(work, share, 1);
      terms.add(work, {
        t: span[0] + own * (span[1] - span[0]),
        weight: weights[j],
        potential: potential.at(work, share),
        adjoint: adjoint.at(work, share),
        change: rate && combine(work, rate, end - start, rate),
        averaging: isAveraging ? averaging : 0,
      });
    });
  }
  return terms.enter(scope, ledgers, span, {
    length,
    instants,
    ofPotential: potential.degree,
    ofAdjoint: adjoint.degree,
  });
}
