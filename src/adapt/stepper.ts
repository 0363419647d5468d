import { InputError } from "../base/errors.js";
import type { Scope } from "../base/heap.js";
import { advanceBound } from "../bound/advance.js";
import { startBound } from "../bound/state.js";
import { requireCovered } from "../bound/verdict.js";
import type { EllipticEstimator } from "../estimate/elliptic.js";
import { heatFlow } from "../estimate/heat-flow.js";
import { INDICATOR_NAMES, type Indicator, type IndicatorName } from "../estimate/indicator.js";
import { type Start, startOn } from "../estimate/initial.js";
import { errorSquare, solutionSquare } from "../estimate/norms.js";
import { carry } from "../estimate/overlay.js";
import { StepEstimate } from "../estimate/step-estimate.js";
import { addStep, emptySums } from "../estimate/totals.js";
import type { Accuracy } from "../linear/krylov.js";
import { combine, dot } from "../linear/vectors.js";
import type { Mesh } from "../mesh/mesh.js";
import { CHILDREN } from "../mesh/shapes.js";
import { Discretisation } from "../scheme/discretisation.js";
import { eulerStep } from "../scheme/euler.js";
import type { Interval } from "../scheme/interval.js";
import type { RunContext } from "../scheme/run-context.js";
import { requireRoom } from "../scheme/solver/footprint.js";
import { Field } from "../space/field.js";
import { countDofs } from "../space/space.js";
import { transfer } from "../space/transfer.js";
import { type StepRecord, type TimeLevel, totalsAt } from "./state.js";

/** What the integration of the data may miss, as a share of the last ε. */
const DATA_SHARE = 0.04;

/** Takes the place of I: returns the field on the given mesh, with the same degree. */
export type TransferOperator = (field: Field, mesh: Mesh) => Field;

export interface Extensions {
  readonly ellipticEstimator?: EllipticEstimator;
  readonly transfer?: TransferOperator;
}

/** An accepted step: where it leads, and what it leaves to report. */
export interface Accepted {
  readonly timeLevel: TimeLevel;
  readonly record: StepRecord;
  readonly indicators: Record<IndicatorName, Indicator>;
  /** Uⁿ⁻¹ */
  readonly previous: Field;
}

/** Solves and estimates single steps. It keeps the last mesh's set-up, and the last trial until the next begins. */
export class Stepper {
  solves = 0;
  private discretisation: Discretisation | undefined;
  private trialScope: Scope | undefined;

  constructor(
    readonly context: RunContext,
    private readonly extensions: Extensions,
  ) {}

  /** The initial data on a mesh. */
  start(mesh: Mesh): Start & { readonly timeLevel: TimeLevel } {
    const start = startOn(...this.begin(mesh));
    return { ...start, timeLevel: this.origin(start.field, start.initial.value) };
  }

  /** Solves a step from `from` onto a mesh, with an algebraic error of about `slack` in the energy norm. */
  attempt(
    from: TimeLevel,
    mesh: Mesh,
    interval: Interval,
    slack: number,
    epsilon = from.epsilon?.value ?? 0,
  ): StepEstimate {
    const [scope, discretisation] = this.begin(mesh);
    const { method } = this.context.problem;
    const carried = this.carryOver(scope, from.field, discretisation);
    const guess = from.rate ? carry(scope, from.rate, discretisation) : scope.zeros(carried.length);
    combine(scope, guess, 1, carried, interval.tau, guess);
    const accuracy: Accuracy =
      method.solverTolerance === undefined ? { energy: slack } : { residual: method.solverTolerance };
    this.solves++;
    const solve = eulerStep(scope, discretisation, interval, carried, guess, accuracy, DATA_SHARE * epsilon);
    const kind = this.extensions.transfer ? "custom" : method.transfer;
    return new StepEstimate(
      solve,
      { previous: from.field, epsilon: from.epsilon, transfer: kind },
      this.extensions.ellipticEstimator,
    );
  }

  /** Solves a steady problem on a mesh, starting from an earlier solution if there is one. */
  attemptSteady(
    mesh: Mesh,
    guess: Field | undefined,
    slack: number,
    epsilon = 0,
  ): { from: TimeLevel; trial: StepEstimate } {
    const { degree } = this.context.problem.method;
    const from = this.origin(guess ? transfer(guess, mesh) : Field.of(mesh, degree), 0);
    return {
      from,
      trial: this.attempt(from, mesh, { start: 0, end: 0, tau: 0, startData: 0, endData: 0 }, slack, epsilon),
    };
  }

  /** Completes the last trial's indicators and adds it to the totals. */
  accept(from: TimeLevel, trial: StepEstimate, withError: boolean, pilot = false): Accepted {
    const { solve } = trial;
    const { scope, discretisation, interval, solution, carried, form } = solve;
    const { mesh } = discretisation;
    const indicators = trial.all();
    const values = Object.fromEntries(INDICATOR_NAMES.map((name) => [name, indicators[name].value])) as Record<
      IndicatorName,
      number
    >;
    const overlay = trial.overlay();
    const weight = interval.tau || 1;
    const error = withError && this.context.problem.materials[0].exact ? errorSquare(solve, overlay) : null;
    const energy = solutionSquare(solve, overlay);
    const sums = addStep(from.sums, weight, trial.terms(), energy, error);
    const bound = from.bound && advanceBound(from.bound, trial, Math.sqrt(energy), pilot);
    const totals = totalsAt({ sums, bound });
    const magnitude = from.magnitude + weight * form.diffusion.greatest * dot(scope, solution, solution);
    if (!pilot) requireCovered(bound, totals.error, totals.solutionNorm + Math.sqrt(magnitude));
    const rate = scope.heap.temporarily((work) =>
      discretisation.field(
        combine(work, discretisation.space.vector(work), 1 / weight, solution, -1 / weight, carried),
        true,
      ),
    );
    const commonCells = overlay.common.mesh.cellCount;
    return {
      timeLevel: {
        count: from.count + 1,
        t: interval.end,
        dataTime: interval.endData,
        field: discretisation.field(solution, true),
        rate,
        epsilon: indicators.epsilon,
        oscillation: indicators.oscillation,
        sums,
        bound,
        magnitude,
      },
      record: {
        t: interval.end,
        tau: interval.tau,
        cells: mesh.cellCount,
        dofs: countDofs(mesh, discretisation.space.tables.degree),
        commonCells,
        maxLevel: mesh.maxLevel,
        refined: (commonCells - from.field.mesh.cellCount) / (CHILDREN - 1),
        coarsened: (commonCells - mesh.cellCount) / (CHILDREN - 1),
        iterations: solve.iterations,
        heatFlow: heatFlow(solve),
        ...values,
        totals,
      },
      indicators,
      previous: from.field,
    };
  }

  private begin(mesh: Mesh): [Scope, Discretisation] {
    const { heap } = this.context;
    this.trialScope?.release();
    if (this.discretisation?.mesh !== mesh) {
      requireRoom(this.context, mesh);
      this.discretisation?.scope.release();
      this.discretisation = new Discretisation(heap.scope(), this.context, mesh);
    }
    this.trialScope = heap.scope();
    return [this.trialScope, this.discretisation];
  }

  private carryOver(scope: Scope, field: Field, discretisation: Discretisation): Float64Array {
    if (!this.extensions.transfer) return carry(scope, field, discretisation, this.context.problem.method.transfer);
    const carried = this.extensions.transfer(field, discretisation.mesh);
    if (
      carried?.mesh !== discretisation.mesh ||
      carried.degree !== field.degree ||
      !carried.coefficients.every(Number.isFinite)
    ) {
      throw new InputError("must return a finite field of the same degree on the mesh that it is given", "transfer");
    }
    return scope.copyF64(carried.coefficients);
  }

  private origin(field: Field, initial: number): TimeLevel {
    const nothing = { rate: undefined, epsilon: undefined, oscillation: undefined };
    const bound = this.context.problem.method.certify ? startBound(this.context.problem) : undefined;
    return { count: 0, t: 0, dataTime: 0, field, ...nothing, sums: emptySums(initial), bound, magnitude: 0 };
  }
}
