import type { StepCosts } from "../estimate/costs.js";
import type { StepEstimate } from "../estimate/step-estimate.js";
import { sum } from "../linear/vectors.js";
import type { Discretisation } from "../scheme/discretisation.js";
import type { Charges } from "./data/charges.js";
import type { Span } from "./span.js";
import type { StageTerms } from "./stage-terms.js";

/*
 * What a step adds to the bound, told apart for the controller. Nothing here is part of the proof.
 *
 * The cost is the growth of 2D + m² + J², which is the square of the bound where its two halves are equal. At the stages the
 * scheme has no residual in time, so what the bound's integrand has there is owed to the mesh, cell by cell. The rest is owed to τ.
 */

/** Means over a span: the integrand, the energy of the flows that drain the cells, ‖ρ/√c‖, |φ′|, and what φ will cost later. */
type Means = Record<"squares" | "drain" | "kept" | "misplaced" | "toCome", number>;

const noMeans = (): Means => ({ squares: 0, drain: 0, kept: 0, misplaced: 0, toCome: 0 });

/** Collects a step's spans on Ť. */
export class CostLedger {
  private readonly means = noMeans();
  /** For each cell, mean squares in time of the charges that a finer mesh would lessen. */
  private readonly charged: Record<"cells" | "beside" | "boundary" | "drift", Float64Array>;
  private sweptRate = 0;

  constructor(private readonly discretisation: Discretisation) {
    const [cells, beside, boundary, drift] = [0, 1, 2, 3].map(() => new Float64Array(discretisation.space.cellCount));
    this.charged = { cells, beside, boundary, drift };
  }

  add({ start, end }: Span, charges: Charges, means: Means): void {
    const { space, context } = this.discretisation;
    const [share, { cells, beside, boundary, drift }] = [end - start, this.charged];
    // A jump of the diffusion that moves costs less on finer cells only if the span is shorter too.
    const standing = context.diffusionVariesInTime ? share / 2 : share;
    for (let cell = 0; cell < cells.length; cell++) {
      cells[cell] += share * (charges.cells[cell] - charges.swept.cells[cell]) ** 2;
      beside[cell] += standing * charges.beside[cell] ** 2;
      drift[cell] += share * charges.drift[cell] ** 2;
      boundary[cell] += 2 * share * charges.unsampled[cell];
    }
    for (const [face, norm] of charges.robin.entries()) boundary[space.leftCell[face]] += (share * norm * norm) / 2;
    for (const name of Object.keys(means) as (keyof Means)[]) this.means[name] += share * means[name];
    this.sweptRate += share * charges.swept.kept;
  }

  /** `radius` is m at the step's start. */
  costs(trial: StepEstimate, { gaps, faces, drain, kept, own }: StageTerms, radius: number): StepCosts {
    const { discretisation, interval } = trial.solve;
    const { means, charged } = this;
    const overlay = trial.overlay();
    const [cells, beside, boundary, drift] = [charged.cells, charged.beside, charged.boundary, charged.drift].map(
      (terms) => overlay.sumUp(terms),
    );
    const length = interval.tau || 1;
    /** Of a norm whose integral in time is added to m. */
    const linear = (norm: number): number => norm * (2 * radius + length * norm);

    const { plus, minus } = gaps.with(cells.map(Math.sqrt), beside.map(Math.sqrt));
    const space = faces.map((term, cell) => term + boundary[cell] + (plus[cell] + minus[cell]) / 2);
    const staged = sum(space);
    // Where the mesh's error changes much within the step, the two rules differ by more than the error in time.
    const between =
      interval.tau > 0 ? Math.min(means.squares, Math.max(0, means.squares - staged, means.drain - drain)) : 0;
    const scale = (own * (means.squares - between) + linear(Math.min(kept, means.kept))) / staged || 0;
    const perDrift = linear(Math.sqrt(sum(drift))) / sum(drift) || 0;
    for (let cell = 0; cell < discretisation.space.cellCount; cell++)
      space[cell] = (space[cell] && scale * space[cell]) + perDrift * drift[cell];
    const time = between + means.toCome + linear(Math.max(0, means.kept - kept) + this.sweptRate);
    return { space, data: cells, time, misplaced: length * means.misplaced };
  }
}
