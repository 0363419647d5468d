// J(P, y) of docs/quantities.md: the potential of a run, integrated against that of a quantity's adjoint.

import type { Scope } from "../base/heap.js";
import { memo, memoByNumber } from "../base/memo.js";
import type { Piece } from "../bound/state.js";
import type { Span } from "../data/frame.js";
import { sum } from "../linear/vectors.js";
import { RunContext } from "../scheme/run-context.js";
import type { Field } from "../space/field.js";
import { degreeFor } from "./adjoint.js";
import { CommonMesh } from "./common-mesh.js";
import type { Functional } from "./functional.js";
import { Ledger, type Ledgers, Product } from "./product.js";
import type { Slice } from "./slices.js";
import { coverOf } from "./span-data.js";
import type { Sensitivities } from "./span-terms.js";
import { type Tally, withLedgers } from "./tally.js";
import { enterStretch } from "./time-rule.js";
import { enterWeight } from "./weight.js";

/** A stretch is halved up to this often for the sake of data that vary in time. */
const MOST_HALVINGS = 6;

/** A run's problem at the degree of a pairing. */
const contextsOf = memo((run: RunContext) =>
  memoByNumber((degree) => {
    const { heap, problem } = run;
    if (degree === problem.method.degree) return run;
    return new RunContext(heap, { ...problem, method: { ...problem.method, degree } });
  }),
);

/** For a product at one instant. */
const atOnce = (common: CommonMesh, length: number, isCovered = false) => ({
  length,
  spare: { space: common.spare(isCovered), time: 1 },
});

/** What s has beyond its polynomial is known only by its norms on the run's cells. */
function enterRest({ inRun }: CommonMesh, ledger: Ledger, { rest, fields }: Piece, found: Sensitivities): void {
  if (!rest) return;
  for (const name of ["gradients", "norms", "traces"] as const) {
    const squares = new Float64Array(rest[name].length);
    for (const [cell, own] of inRun.entries()) squares[own] += found[name][cell] ** 2;
    for (const [cell, own] of inRun.entries()) {
      if (rest[name][own] > 0 && own !== inRun[cell - 1])
        ledger.doubt(cell, fields.length * rest[name][own] * Math.sqrt(squares[own]));
    }
  }
}

/** Each method returns the tally with some more terms. `allowance` is a doubt that is not worth more work. */
export class Pairing {
  /** For each cell of the last s, its part in the last doubt. */
  doubts: Float64Array = new Float64Array();
  private readonly context: RunContext;
  private common: CommonMesh | undefined;

  constructor(
    run: RunContext,
    private readonly functional: Functional,
  ) {
    this.context = contextsOf(run)(degreeFor(run.problem, functional.quantity));
  }

  release(): void {
    this.common?.release();
    this.common = undefined;
  }

  /** (c u₀, y) at the start of the first slice. */
  initial(tally: Tally, { potential, adjoint }: Slice, allowance: number): Tally {
    if (!adjoint) return tally;
    return this.entering(tally, potential.piece.fields[0], adjoint.piece, (scope, common, ledgers) => {
      const [{ discretisation }, { enclosed }] = [common, this.context.catalogue.initial()];
      const test = common.heatOf(scope, common.courseOf(scope, adjoint).at(scope, 0));
      const cover = coverOf(scope, discretisation, "cells", enclosed, [0, 0], allowance / common.meanSize(test));
      const samples = discretisation.sample(scope, 0, "initial", ({ initial }) => initial);
      new Product(common.cells)
        .add(1, cover?.correct(samples, 0, 1) ?? samples, test)
        .enter(ledgers.value, { ...atOnce(common, 1, cover !== undefined), cover });
      return tally.level;
    });
  }

  /** The weighted integral of `last`, which is s at the quantity's time, less (cs, y) then. */
  terminal(tally: Tally, last: Field, { adjoint }: Slice, allowance: number): Tally {
    return this.entering(tally, last, adjoint?.piece, (scope, common, ledgers) => {
      const [s, y] = [common.vectorOf(scope, last), common.courseOf(scope, adjoint).at(scope, 1)];
      new Product(common.cells)
        .add(1, common.valuesOf(scope, s), common.heatOf(scope, y))
        .enter(ledgers.value, atOnce(common, -1));
      return enterWeight(scope, common, this.functional, s, ledgers, allowance).level;
    });
  }

  /** The integrals in time over a slice. Each jump or kink of the data ends a stretch. */
  over(tally: Tally, { potential, adjoint, span, length, back }: Slice, allowance: number): Tally {
    return this.entering(tally, potential.piece.fields[0], adjoint?.piece, (scope, common, ledgers) => {
      const slice = { courses: [potential, adjoint].map((part) => common.courseOf(scope, part)), length, back };
      const visit = (shares: Span, times: Span, halvings: number): void => {
        const own = { shares, span: times, allowance: (shares[1] - shares[0]) * allowance, mayHalve: halvings > 0 };
        const found = scope.heap.temporarily((work) =>
          enterStretch(work, common, this.functional, ledgers, { ...slice, ...own }),
        );
        if (found) enterRest(common, ledgers.value, potential.piece, found);
        for (const half of found ? [] : [0, 1]) {
          const halfOf = (whole: Span): Span => whole.with(1 - half, (whole[0] + whole[1]) / 2) as unknown as Span;
          visit(halfOf(shares), halfOf(times), halvings - 1);
        }
      };
      const breaks = this.context.catalogue.breaks().within(span);
      const times = [span[0], ...breaks, span[1]];
      const shares = [0, ...breaks.map((t) => (t - span[0]) / (span[1] - span[0])), 1];
      for (let i = 1; i < times.length; i++) visit([shares[i - 1], shares[i]], [times[i - 1], times[i]], MOST_HALVINGS);
      return tally.level;
    });
  }

  steady(tally: Tally, piece: Piece, adjoint: Piece | undefined, allowance: number): Tally {
    return this.entering(tally, piece.fields[0], adjoint, (scope, common, ledgers) => {
      const { space, floating } = common.discretisation;
      const vectors = [piece, adjoint].map((own) => common.vectorOf(scope, own?.fields[0]));
      // With mean zero on a floating part, s and y do not feel the constants that balance the loads there.
      for (const vector of vectors) floating?.raise(vector, -1, floating.means(vector));
      const found = enterStretch(scope, common, this.functional, ledgers, {
        courses: vectors.map((vector) => ({ degree: 0, at: () => vector })),
        ...{ length: 1, back: [0, 0], shares: [0, 1], span: [0, 0], allowance, mayHalve: false },
      }) as Sensitivities;
      const { level, norms } = enterWeight(scope, common, this.functional, vectors[0], ledgers, allowance);
      for (const [cell, norm] of norms?.entries() ?? []) found.norms[cell] += norm;
      enterRest(common, ledgers.value, piece, found);
      if (!floating) return level;
      const loads = [Math.abs(ledgers.measure.value) + sum(ledgers.measure.doubts), found.load];
      for (const [k, vector] of vectors.entries())
        new Product(common.cells)
          .add(0, space.atPoints(scope).fill(1), common.valuesOf(scope, vector))
          .enter(ledgers.value, atOnce(common, loads[k] / Math.min(...floating.areas)));
      return level;
    });
  }

  /** `enter` returns the tally's level. */
  private entering(
    tally: Tally,
    { mesh }: Field,
    adjoint: Piece | undefined,
    enter: (scope: Scope, common: CommonMesh, ledgers: Ledgers) => number,
  ): Tally {
    const other = adjoint?.fields[0].mesh;
    if (this.common?.ofRun !== mesh || this.common.ofAdjoint !== other) this.release();
    this.common ??= new CommonMesh(this.context, mesh, other);
    const { common } = this;
    const ledgers = { value: new Ledger(common.cells.count), measure: new Ledger(common.cells.count) };
    const level = this.context.heap.temporarily((scope) => enter(scope, common, ledgers));
    this.doubts = new Float64Array(mesh.cellCount);
    for (const [cell, own] of common.inRun.entries()) this.doubts[own] += ledgers.value.doubts[cell];
    return withLedgers({ ...tally, level }, ledgers);
  }
}
