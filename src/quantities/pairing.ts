// Integrates the potential s of a run against that of a quantity's adjoint, on the common refinement of their meshes.

import type { Scope } from "../base/heap.js";
import { memo } from "../base/memo.js";
import { once } from "../base/once.js";
import type { Piece } from "../bound/state.js";
import { EnclosedFormula } from "../data/enclosed-formula.js";
import type { Span } from "../data/frame.js";
import { timeOrderOf } from "../data/patch.js";
import { carry } from "../estimate/overlay.js";
import { combination, sum, weigh } from "../linear/vectors.js";
import { commonRefinement } from "../mesh/common-refinement.js";
import type { Forest } from "../mesh/forest.js";
import { Discretisation } from "../scheme/discretisation.js";
import type { RunContext } from "../scheme/run-context.js";
import type { Field } from "../space/field.js";
import { interpolation } from "../space/line.js";
import { gauss, pointsFor } from "../space/quadrature.js";
import { type Functional, windowWeight } from "./functional.js";
import { Ledger, Product } from "./product.js";
import { pairingRule } from "./rule.js";
import { cellSites } from "./sites.js";
import type { Part, Slice } from "./slices.js";
import { coverOf } from "./span-data.js";
import { type Covers, type Sensitivities, SpanTerms, timesCapacity, valuesOf } from "./span-terms.js";
import { type Tally, withLedgers } from "./tally.js";

/** A sensor's weight is integrated to about this share. It only multiplies what u varies by within the ball. */
const SENSOR_SHARE = 1e-7;
/** A span is halved up to this often for the sake of data that vary in time. */
const MOST_HALVINGS = 6;

/** The mesh of a pairing, and for each of its cells that of s. */
interface Common {
  readonly meshes: readonly (Forest | undefined)[];
  readonly discretisation: Discretisation;
  readonly inPotential: Int32Array;
}

/** A polynomial in time on the common mesh, by shares of a slice. */
interface Course {
  readonly degree: number;
  at(scope: Scope, share: number, derivative?: 0 | 1): Float64Array;
}

const enclosedWeight = memo(
  ({ weight }: NonNullable<Functional["body"]>) => new EnclosedFormula(weight, { endTime: 0, timeOrder: 1 }),
);

const greatest = (values: Float64Array): number => values.reduce((most, own) => Math.max(most, Math.abs(own)), 0);

/** Each method returns the tally with some more terms. `allowance` is a doubt that is not worth more work. */
export class Pairing {
  /** For each cell of the last s, what a finer one would lessen of the last doubt. */
  doubts: Float64Array = new Float64Array();
  private common: Common | undefined;

  constructor(
    private readonly context: RunContext,
    readonly functional: Functional,
  ) {}

  release(): void {
    this.common?.discretisation.scope.release();
    this.common = undefined;
  }

  /** (c u₀, y) at the start of the first slice. */
  initial(tally: Tally, { potential, adjoint }: Slice, allowance: number): Tally {
    if (!adjoint) return tally;
    return this.entering(tally, potential.piece.fields[0], adjoint.piece, (scope, discretisation, ledger) => {
      const y = valuesOf(scope, discretisation, this.courseOf(scope, adjoint).at(scope, 0));
      const test = timesCapacity(discretisation, y);
      const { enclosed } = this.context.catalogue.initial();
      const cover = coverOf(scope, discretisation, "cells", enclosed, [0, 0], allowance / this.meanSize(test));
      const samples = discretisation.sample(scope, 0, "initial", ({ initial }) => initial);
      new Product(cellSites(discretisation.space))
        .add(1, cover?.correct(samples, 0, 1) ?? samples, test)
        .enter(ledger, { length: 1, spare: this.spare(cover !== undefined), cover });
      return tally.level;
    });
  }

  /** The weighted integral of `last`, which is s at the quantity's time, less (cs, y) then. */
  terminal(tally: Tally, last: Field, { adjoint }: Slice): Tally {
    return this.entering(tally, last, adjoint?.piece, (scope, discretisation, ledger, measure) => {
      const potential = carry(scope, last, discretisation);
      const [s, y] = [potential, this.courseOf(scope, adjoint).at(scope, 1)].map((field) =>
        valuesOf(scope, discretisation, field),
      );
      new Product(cellSites(discretisation.space))
        .add(1, s, timesCapacity(discretisation, y))
        .enter(ledger, { length: -1, spare: this.spare(false) });
      return this.enterWeight(scope, potential, ledger, measure).level;
    });
  }

  over(tally: Tally, slice: Slice, allowance: number): Tally {
    const { piece } = slice.potential;
    return this.entering(tally, piece.fields[0], slice.adjoint?.piece, (scope, _, ledger, measure) => {
      const courses = [slice.potential, slice.adjoint].map((part) => this.courseOf(scope, part));
      const [from, to] = slice.span;
      const breaks = this.context.catalogue.breaks().within(slice.span);
      const shares = [0, ...breaks.map((t) => (t - from) / (to - from)), 1];
      const times = [from, ...breaks, to];
      const visit = (start: number, end: number, span: Span, halvings: number): void => {
        const share = (end - start) * allowance;
        const done = scope.heap.temporarily((work) => {
          const found = this.enterSpan(work, ledger, measure, slice, courses, [start, end], span, share, halvings > 0);
          if (found) this.enterRest(ledger, piece, found);
          return found !== undefined;
        });
        if (done) return;
        const [middle, time] = [(start + end) / 2, (span[0] + span[1]) / 2];
        visit(start, middle, [span[0], time], halvings - 1);
        visit(middle, end, [time, span[1]], halvings - 1);
      };
      for (let i = 1; i < times.length; i++) visit(shares[i - 1], shares[i], [times[i - 1], times[i]], MOST_HALVINGS);
      return tally.level;
    });
  }

  steady(tally: Tally, piece: Piece, adjoint: Piece | undefined, allowance: number): Tally {
    return this.entering(tally, piece.fields[0], adjoint, (scope, discretisation, ledger, measure) => {
      const { space, floating } = discretisation;
      const vectors = [piece, adjoint].map((own) =>
        own ? carry(scope, own.fields[0], discretisation) : scope.zeros(space.length),
      );
      // With mean zero on a floating part, s and y do not feel the constants that balance the loads there.
      for (const vector of vectors) floating?.raise(vector, -1, floating.means(vector));
      const courses = vectors.map((vector) => ({ degree: 0, at: () => vector }));
      const slice = { length: 1, back: [0, 0] } as const;
      const found = this.enterSpan(scope, ledger, measure, slice, courses, [0, 1], [0, 0], allowance, false);
      const { level, loads } = this.enterWeight(scope, vectors[0], ledger, measure);
      if (!found) return level;
      this.enterRest(ledger, piece, { ...found, norms: found.norms.map((own, cell) => own + (loads?.[cell] ?? 0)) });
      const masses = [Math.abs(measure.value) + sum(measure.doubts), found.load];
      for (const [k, vector] of floating ? vectors.entries() : [])
        new Product(cellSites(space))
          .add(0, space.atPoints(scope).fill(1), valuesOf(scope, discretisation, vector))
          .enter(ledger, { length: masses[k] / Math.min(...(floating?.areas ?? [])), spare: this.spare(false) });
      return level;
    });
  }

  /** `enter` returns the tally's level. */
  private entering(
    tally: Tally,
    { mesh }: Field,
    adjoint: Piece | undefined,
    enter: (scope: Scope, discretisation: Discretisation, ledger: Ledger, measure: Ledger) => number,
  ): Tally {
    const { context } = this;
    const meshes = [mesh, adjoint?.fields[0].mesh];
    if (this.common?.meshes.some((own, k) => own !== meshes[k]) ?? true) {
      this.release();
      const { exactness, coarsest } = pairingRule(context);
      const common = commonRefinement<Forest>(mesh, meshes[1] ? commonRefinement(meshes[1], coarsest).mesh : coarsest);
      const discretisation = new Discretisation(
        context.heap.scope(),
        context,
        common.mesh,
        context.tablesFor(exactness),
      );
      this.common = { meshes, discretisation, inPotential: common.inFirst };
    }
    const { discretisation, inPotential } = this.common as Common;
    const [ledger, measure] = [0, 1].map(() => new Ledger(inPotential.length));
    const level = context.heap.temporarily((scope) => enter(scope, discretisation, ledger, measure));
    this.doubts = new Float64Array(mesh.cellCount);
    for (const [cell, own] of inPotential.entries()) this.doubts[own] += ledger.doubts[cell];
    return withLedgers({ ...tally, level }, ledger, measure);
  }

  private get discretisation(): Discretisation {
    return (this.common as Common).discretisation;
  }

  private spare(isCovered: boolean) {
    const { degree, exactness } = this.discretisation.space.tables;
    const points = pointsFor(exactness);
    return { space: isCovered ? points + 1 - degree : 2 * (points - degree), time: 1 };
  }

  /** About what a unit of heat that is spread evenly over the section adds to the integral against these values. */
  private meanSize(values: Float64Array): number {
    const { space } = this.discretisation;
    return weigh(cellSites(space).weights, values.map(Math.abs)) / sum(space.volumes);
  }

  private courseOf(scope: Scope, part: Part | undefined): Course {
    const { discretisation } = this;
    if (!part) return { degree: 0, at: (work) => work.zeros(discretisation.space.length) };
    const [{ fields }, [start, end]] = [part.piece, part.shares];
    const vectors = fields.map((field) => carry(scope, field, discretisation));
    return {
      degree: fields.length - 1,
      at(work, share, derivative = 0) {
        const [weights] = interpolation(gauss(fields.length).points, [start + share * (end - start)], derivative);
        return combination(work, derivative ? weights.map((own) => own * (end - start)) : weights, vectors);
      },
    };
  }

  /** For a part of a slice. Undefined if that may be halved and should be. */
  private enterSpan(
    scope: Scope,
    ledger: Ledger,
    measure: Ledger,
    { length: whole, back }: Pick<Slice, "length" | "back">,
    [potential, adjoint]: readonly Course[],
    [start, end]: Span,
    span: Span,
    allowance: number,
    mayHalve: boolean,
  ): Sensitivities | undefined {
    const { context, discretisation, functional } = this;
    const { catalogue, problem, formVariesInTime } = context;
    const [isSteady, length] = [problem.endTime === undefined, whole * (end - start)];
    const y = once(() => adjoint.at(scope, (start + end) / 2));
    const { window, averaged, counted } = functional;
    const isAveraging = window === 0 || back[0] + back[1] < 2 * window;
    // How much a unit of each datum's mass counts. It only shares out the work.
    const scales = {
      source: () => this.meanSize(valuesOf(scope, discretisation, y())),
      inflow: () =>
        context.girth *
        Math.max(1, greatest(discretisation.boundary.coefficients(scope, span[0]))) *
        (greatest(discretisation.space.boundaryTrace(scope, y())) + Math.max(...new Set(counted))),
      held: () => context.girth / (window || 1),
    };
    const held = isAveraging && averaged.includes(1) ? catalogue.dirichlet().enclosed : [];
    const data = { source: catalogue.source().enclosed, inflow: catalogue.inflow().enclosed, held };
    const loads = (["source", "inflow", "held"] as const).map((name) => {
      const worth = data[name].some(Boolean) ? allowance / (length * scales[name]()) : 0;
      return {
        name,
        worth,
        cover: coverOf(scope, discretisation, name === "source" ? "cells" : "faces", data[name], span, worth),
      };
    });
    let instants = Math.max(potential.degree, adjoint.degree) + 1 + (formVariesInTime && !isSteady ? 4 : 0);
    const suffices = (): boolean => loads.every(({ cover, worth }) => !cover || !(cover.timeMass(instants, 1) > worth));
    while (!isSteady && instants < timeOrderOf(problem.method) && !suffices()) instants++;
    if (mayHalve && !suffices()) return undefined;

    const covers = Object.fromEntries(loads.map(({ name, cover }) => [name, cover])) as Covers;
    const [terms, { points, weights }] = [new SpanTerms(discretisation, functional, covers), gauss(instants)];
    for (const [j, own] of points.entries()) {
      const share = start + own * (end - start);
      const averaging = window === 0 ? 1 : windowWeight(window, back[0] + share * (back[1] - back[0]));
      scope.heap.temporarily((work) =>
        terms.add(work, {
          t: span[0] + own * (span[1] - span[0]),
          weight: weights[j],
          potential: potential.at(work, share),
          adjoint: adjoint.at(work, share),
          change: isSteady ? undefined : combination(work, Float64Array.of(end - start), [adjoint.at(work, share, 1)]),
          averaging: isAveraging ? averaging : 0,
        }),
      );
    }
    const timing = { length, instants, ofPotential: potential.degree, ofAdjoint: adjoint.degree };
    return terms.enter(scope, ledger, measure, span, timing);
  }

  /** ∫ w (s − level) and ∫ w. A sensor's level is s at its centre. Returns it, and a bound of ‖w‖ on each cell. */
  private enterWeight(scope: Scope, potential: Float64Array, ledger: Ledger, measure: Ledger) {
    const [{ discretisation }, { body, quantity }] = [this, this.functional];
    if (!body) return { level: 0, loads: undefined };
    const { space, mesh, context } = discretisation;
    const centre = quantity.kind === "sensor" ? mesh.find(quantity.at) : undefined;
    const level = centre ? discretisation.field(potential).jetIn(centre.cell, centre.point, 0)[0] : 0;
    const data = context.problem.materials.map(() => (body.weight.variesInSpace ? enclosedWeight(body) : undefined));
    const cover = coverOf(scope, discretisation, "cells", data, [0, 0], SENSOR_SHARE);
    const [weight, { points }] = [space.atPoints(scope), space.tables];
    body.weight.bind(scope, space.points)(0, weight);
    for (const [cell, root] of mesh.root.entries())
      if (!body.roots[root]) weight.fill(0, cell * points, (cell + 1) * points);
    const enter = (own: Ledger, test: Float64Array) =>
      new Product(cellSites(space))
        .add(1, cover?.correct(weight, 0, 1) ?? weight, test)
        .enter(own, { length: 1, spare: this.spare(cover !== undefined), cover });
    enter(measure, space.atPoints(scope).fill(1));
    const excess = valuesOf(scope, discretisation, potential).map((value) => value - level);
    return { level, loads: enter(ledger, excess).loads };
  }

  /** What s has beyond its polynomial is known only by its norms on its own cells. */
  private enterRest(ledger: Ledger, { rest, fields }: Piece, sensitivities: Sensitivities): void {
    const { inPotential } = this.common as Common;
    for (const name of rest ? (["gradients", "norms", "traces"] as const) : []) {
      const squares = new Float64Array(fields[0].mesh.cellCount);
      for (const [cell, own] of inPotential.entries()) squares[own] += sensitivities[name][cell] ** 2;
      for (const [cell, own] of inPotential.entries()) {
        const norm = rest?.[name][own] ?? 0;
        if (norm > 0 && (cell === 0 || inPotential[cell - 1] !== own))
          ledger.doubt(cell, fields.length * norm * Math.sqrt(squares[own]));
      }
    }
  }
}
