import { InputError } from "../base/errors.js";
import type { Scope } from "../base/heap.js";
import { advanceBound } from "../estimate/bound/advance.js";
import { startBound } from "../estimate/bound/state.js";
import { requireCovered } from "../estimate/bound/verdict.js";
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
import { Discretisation } from "../scheme/discretisation.js";
import { eulerStep } from "../scheme/euler.js";
import { requireRoom } from "../scheme/footprint.js";
import type { Interval } from "../scheme/interval.js";
import type { Setting } from "../scheme/setting.js";
import { Field } from "../space/field.js";
import { countDofs } from "../space/space.js";
import { transfer } from "../space/transfer.js";
import { type Position, type StepRecord, totalsAt } from "./state.js";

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
  readonly position: Position;
  readonly record: StepRecord;
  readonly indicators: Record<IndicatorName, Indicator>;
  /** Uⁿ⁻¹ */
  readonly previous: Field;
}

/** Solves and estimates single steps. It keeps the last mesh's set-up, and the last trial until the next begins. */
export class Stepper {
  solves = 0;
  private here: Discretisation | undefined;
  private trialScope: Scope | undefined;

  constructor(
    readonly setting: Setting,
    private readonly extensions: Extensions,
  ) {}

  /** The initial data on a mesh. */
  start(mesh: Mesh): Start & { readonly position: Position } {
    const start = startOn(...this.begin(mesh));
    return { ...start, position: this.origin(start.field, start.initial.value) };
  }

  /** Solves a step from `from` onto a mesh, with an algebraic error of about `slack` in the energy norm. */
  attempt(
    from: Position,
    mesh: Mesh,
    interval: Interval,
    slack: number,
    epsilon = from.epsilon?.value ?? 0,
  ): StepEstimate {
    const [scope, here] = this.begin(mesh);
    const { method } = this.setting.problem;
    const carried = this.carryOver(scope, from.field, here);
    const guess = from.rate ? carry(scope, from.rate, here) : scope.zeros(carried.length);
    combine(scope, guess, 1, carried, interval.tau, guess);
    const accuracy: Accuracy =
      method.solverTolerance === undefined ? { energy: slack } : { residual: method.solverTolerance };
    this.solves++;
    const solve = eulerStep(scope, here, interval, carried, guess, accuracy, DATA_SHARE * epsilon);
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
  ): { from: Position; trial: StepEstimate } {
    const { degree } = this.setting.problem.method;
    const from = this.origin(guess ? transfer(guess, mesh) : Field.of(mesh, degree), 0);
    return {
      from,
      trial: this.attempt(from, mesh, { start: 0, end: 0, tau: 0, startData: 0, endData: 0 }, slack, epsilon),
    };
  }

  /** Completes the last trial's indicators and adds it to the totals. */
  accept(from: Position, trial: StepEstimate, withError: boolean, pilot = false): Accepted {
    const { solve } = trial;
    const { scope, here, interval, solution, carried, form } = solve;
    const { mesh } = here;
    const indicators = trial.all();
    const values = Object.fromEntries(INDICATOR_NAMES.map((name) => [name, indicators[name].value])) as Record<
      IndicatorName,
      number
    >;
    const overlay = trial.overlay();
    const weight = interval.tau || 1;
    const error = withError && this.setting.problem.materials[0].exact ? errorSquare(solve, overlay) : null;
    const energy = solutionSquare(solve, overlay);
    const sums = addStep(from.sums, weight, trial.terms(), energy, error);
    const bound = from.bound && advanceBound(from.bound, trial, Math.sqrt(energy), pilot);
    const totals = totalsAt({ sums, bound });
    const magnitude = from.magnitude + weight * form.diffusion.greatest * dot(scope, solution, solution);
    if (!pilot) requireCovered(bound, totals.error, totals.solutionNorm + Math.sqrt(magnitude));
    const rate = scope.heap.temporarily((work) =>
      here.field(combine(work, here.space.vector(work), 1 / weight, solution, -1 / weight, carried), true),
    );
    const commonCells = overlay.common.mesh.cellCount;
    return {
      position: {
        count: from.count + 1,
        t: interval.end,
        dataTime: interval.endData,
        field: here.field(solution, true),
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
        dofs: countDofs(mesh, here.space.tables.degree),
        commonCells,
        maxLevel: mesh.maxLevel,
        refined: (commonCells - from.field.mesh.cellCount) / 3,
        coarsened: (commonCells - mesh.cellCount) / 3,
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
    const { heap } = this.setting;
    this.trialScope?.release();
    if (this.here?.mesh !== mesh) {
      requireRoom(this.setting, mesh);
      this.here?.scope.release();
      this.here = new Discretisation(heap.scope(), this.setting, mesh);
    }
    this.trialScope = heap.scope();
    return [this.trialScope, this.here];
  }

  private carryOver(scope: Scope, field: Field, here: Discretisation): Float64Array {
    if (!this.extensions.transfer) return carry(scope, field, here, this.setting.problem.method.transfer);
    const carried = this.extensions.transfer(field, here.mesh);
    if (
      carried?.mesh !== here.mesh ||
      carried.degree !== field.degree ||
      !carried.coefficients.every(Number.isFinite)
    ) {
      throw new InputError("must return a finite field of the same degree on the mesh that it is given", "transfer");
    }
    return scope.copyF64(carried.coefficients);
  }

  private origin(field: Field, initial: number): Position {
    const nothing = { rate: undefined, epsilon: undefined, oscillation: undefined };
    const bound = this.setting.problem.method.certify ? startBound(this.setting.problem) : undefined;
    return { count: 0, t: 0, dataTime: 0, field, ...nothing, sums: emptySums(initial), bound, magnitude: 0 };
  }
}
