/*
 * The residual of s paired with the adjoint y over one span, and the part of the quantity that is an integral in time:
 *
 *     ∫ (f, y) + ∫_Neumann g (y + χ) + ∫_Robin k (g − s)(y + χ) − (a∇s, ∇y) − (κs, y) + (cs, ∂ₜy) + ∫_averaged ω s
 */

import type { Scope } from "../base/heap.js";
import type { Span } from "../data/frame.js";
import type { LoadCover } from "../data/load-cover.js";
import { dot } from "../linear/vectors.js";
import { rootSideOf } from "../mesh/leaves.js";
import { sampleReaction } from "../scheme/reaction.js";
import type { CommonMesh } from "./common-mesh.js";
import { factorOfRun, productOf } from "./factor.js";
import type { Functional } from "./functional.js";
import { type Ledger, type Ledgers, Product, ROUNDING, ruleError, type Spare } from "./product.js";
import { Coefficients } from "./span-data.js";

/** s, y, and ∂ₜy times the span's length, as vectors; and ω. */
export interface Instant {
  readonly t: number;
  readonly weight: number;
  readonly potential: Float64Array;
  readonly adjoint: Float64Array;
  readonly change: Float64Array | undefined;
  readonly averaging: number;
}

export type Covers = Readonly<Record<"source" | "inflow" | "held", LoadCover | undefined>>;

/** The span's length, 1 in a steady problem; its Gauss points; and the degrees in time of s and y. */
export type Timing = Readonly<Record<"length" | "instants" | "ofPotential" | "ofAdjoint", number>>;

/** For each cell, what multiplies the norms of a function that is added to s, of its gradient and of its trace; and a bound of ∫ |f| + ∫ |g|. */
export type Sensitivities = Readonly<Record<"gradients" | "norms" | "traces", Float64Array>> & {
  readonly load: number;
};

export class SpanTerms {
  private readonly terms: Record<"source" | "storage" | "reaction" | "boundary" | "mean" | "measure", Product>;
  private stiffness = 0;
  /** For each cell, the greatest that was seen of: the mean squares of ∇s and ∇y on the reference shape, a♯ and κ. */
  private readonly seen: Record<"potential" | "adjoint" | "diffusion" | "reaction", Float64Array>;
  private readonly seenRobin: Float64Array;
  /** Only for the greatest |s| and |y|. */
  private readonly sizes: Product;

  constructor(
    private readonly common: CommonMesh,
    private readonly functional: Functional,
    private readonly covers: Covers,
  ) {
    const { space } = common.discretisation;
    const [source, storage, reaction, sizes] = [0, 1, 2, 3].map(() => new Product(common.cells));
    const [boundary, mean, measure] = [0, 1, 2].map(() => new Product(common.faces));
    [this.terms, this.sizes] = [{ source, storage, reaction, boundary, mean, measure }, sizes];
    const zeros = (): Float64Array => new Float64Array(space.cellCount);
    this.seen = { potential: zeros(), adjoint: zeros(), diffusion: zeros(), reaction: zeros() };
    this.seenRobin = new Float64Array(space.boundaryCount);
  }

  add(scope: Scope, instant: Instant): void {
    this.addCells(scope, instant);
    this.addFaces(scope, instant);
  }

  enter(scope: Scope, { value: ledger, measure }: Ledgers, span: Span, timing: Timing): Sensitivities {
    const { common, covers, terms, seen } = this;
    const [{ discretisation, cells, faces }, { length, instants, ofPotential, ofAdjoint }] = [common, timing];
    const coefficients = new Coefficients(scope, discretisation, span);
    ledger.sampled ||= coefficients.isUnproved;
    const spare = (cover?: LoadCover): Spare => ({
      space: common.spare(cover !== undefined),
      time: 2 * instants - (cover ? instants - 1 : ofPotential) - ofAdjoint,
    });
    const covered = (cover: LoadCover | undefined) => ({
      length,
      cover,
      instants,
      spare: spare(cover),
      clock: cover ? span[1] : 0,
    });
    const gradients = this.enterStiffness(ledger, coefficients, length, spare());
    const sizeOf = (term: keyof typeof terms, ...given: Parameters<Product["enter"]>) =>
      this.applies(term) ? terms[term].enter(...given) : undefined;
    const source = sizeOf("source", ledger, covered(covers.source));
    const storage = sizeOf("storage", ledger, { length: 1, spare: spare() });
    const reaction = sizeOf("reaction", ledger, {
      length: -length,
      spare: spare(),
      coefficient: (cell) => factorOfRun(coefficients.reaction[cell], seen.reaction[cell]),
    });
    const boundary = terms.boundary.enter(ledger, {
      ...covered(covers.inflow),
      coefficient: (face) => factorOfRun(coefficients.robin[face], this.seenRobin[face]),
    });
    const mean = sizeOf("mean", ledger, covered(covers.held));
    sizeOf("measure", measure, { length, spare: spare() });
    const norms = new Float64Array(cells.count).map(
      (_, cell) => (storage?.tests[cell] ?? 0) + length * (reaction?.tests[cell] ?? 0),
    );
    const traces = new Float64Array(cells.count);
    for (const [face, kind] of discretisation.boundary.kinds.entries()) {
      const own = (kind === "robin" ? boundary.tests[face] : 0) + (kind === "dirichlet" ? 0 : (mean?.tests[face] ?? 0));
      traces[faces.cellOf(face)] = Math.hypot(traces[faces.cellOf(face)], length * own);
    }
    return { gradients, norms, traces, load: (source?.mass ?? 0) + boundary.mass };
  }

  private applies(term: keyof SpanTerms["terms"]): boolean {
    const { problem, reacts } = this.common.discretisation.context;
    if (term === "source") return problem.materials.some(({ source }) => source.constant !== 0);
    if (term === "storage") return problem.endTime !== undefined;
    return term === "reaction" ? reacts : this.functional.quantity.kind === "boundaryMean";
  }

  private addCells(scope: Scope, { t, weight, potential, adjoint, change }: Instant): void {
    const { common, terms, seen } = this;
    const { discretisation } = common;
    const { space } = discretisation;
    const [s, y] = [potential, adjoint].map((field) => common.valuesOf(scope, field));
    this.sizes.add(weight, s, y);
    if (this.applies("source")) {
      const samples = discretisation.sourceSamples(scope, t);
      terms.source.add(weight, this.covers.source?.correct(samples, t, weight) ?? samples, y);
    }
    if (change) terms.storage.add(weight, s, common.heatOf(scope, change));
    const reaction = sampleReaction(scope, discretisation, t);
    if (reaction) terms.reaction.add(weight, s, y, reaction.values);
    const { record: a, lambdaMin, lambdaMax } = discretisation.diffusionAt(scope, t);
    const [given, moments] = [{ space: space.record, a }, scope.zeros(space.length)];
    scope.kernels.cellAction(space.cellCount, { ...given, field: potential, out: moments });
    this.stiffness += weight * dot(scope, moments, adjoint);
    const [ofPotential, ofAdjoint] = [potential, adjoint].map((field) => {
      const out = scope.f64(space.cellCount);
      scope.kernels.energySquares(space.cellCount, { ...given, field, out });
      return out;
    });
    for (let cell = 0; cell < space.cellCount; cell++) {
      const least = lambdaMin[cell] * common.cells.leastSeen[cell];
      seen.potential[cell] = Math.max(seen.potential[cell], ofPotential[cell] / least);
      seen.adjoint[cell] = Math.max(seen.adjoint[cell], ofAdjoint[cell] / least);
      seen.diffusion[cell] = Math.max(seen.diffusion[cell], lambdaMax[cell]);
      if (reaction) seen.reaction[cell] = Math.max(seen.reaction[cell], reaction.most[cell]);
    }
  }

  private addFaces(scope: Scope, { t, weight, potential, adjoint, averaging }: Instant): void {
    const [{ space, boundary, mesh }, { averaged, counted }] = [this.common.discretisation, this.functional];
    const [{ covers, terms }, { points }] = [this, this.common.faces];
    const [s, y] = [potential, adjoint].map((field) => space.boundaryTrace(scope, field));
    const [g, k] = [boundary.samples(scope, t), boundary.coefficients(scope, t)];
    for (const cover of [covers.inflow, covers.held]) cover?.correct(g, t, weight);
    const [inflow, weights] = [scope.zeros(g.length), scope.zeros(g.length)];
    for (const [face, kind] of boundary.kinds.entries()) {
      const side = rootSideOf(mesh, mesh.faces.left[face]);
      for (let point = face * points; point < (face + 1) * points; point++) {
        weights[point] = averaged[side] * averaging;
        y[point] += counted[side];
        if (kind === "dirichlet") s[point] = g[point];
        else inflow[point] = kind === "robin" ? g[point] - s[point] : g[point];
        if (kind === "neumann") k[point] = 1;
        this.seenRobin[face] = Math.max(this.seenRobin[face], k[point]);
      }
    }
    terms.boundary.add(weight, inflow, y, k);
    if (!this.applies("mean")) return;
    terms.mean.add(weight, s, weights);
    terms.measure.add(weight, scope.f64(g.length).fill(1), weights);
  }

  /** Returns for each cell a bound of the integral in time of ‖a∇y‖. */
  private enterStiffness(ledger: Ledger, coefficients: Coefficients, length: number, spare: Spare): Float64Array {
    const [{ seen }, { cells, discretisation }] = [this, this.common];
    const { thinness, measures, tables } = discretisation.space;
    ledger.value -= length * this.stiffness;
    return seen.adjoint.map((square, cell) => {
      const a = coefficients.diffusion(cell, seen.diffusion[cell]);
      const [ofPotential, ofAdjoint] = [Math.sqrt(seen.potential[cell]), Math.sqrt(square)];
      const size = length * ofPotential * ofAdjoint;
      const { range, magnitude } = cells.metrics[cell];
      if (size > 0 && a.range + range > 0)
        ledger.doubt(cell, size * ruleError(productOf(a, cells.metrics[cell]), cells.dimension, spare));
      // A gradient is found from differences of the values, and so has their rounding over the spacing of the nodes.
      const [s, y] = this.sizes.greatest(cell);
      const noise = ROUNDING * tables.degree * thinness[cell] * (s * ofAdjoint + y * ofPotential);
      ledger.rounding += length * seen.diffusion[cell] * measures[cell] * noise;
      return length * a.magnitude * Math.sqrt(magnitude) * ofAdjoint;
    });
  }
}
