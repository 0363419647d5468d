import { InputError } from "../base/errors.js";
import type { Scope } from "../base/heap.js";
import { advanceBound } from "../bound/advance.js";
import type { BoundState } from "../bound/state.js";
import { guaranteeOf, startBound } from "../bound/state.js";
import { requireCovered } from "../bound/verdict.js";
import type { EllipticEstimator } from "../estimate/elliptic.js";
import { heatFlow, meanHeatFlow } from "../estimate/heat-flow.js";
import { INDICATOR_NAMES, type Indicator, type IndicatorName } from "../estimate/indicator.js";
import { type Start, startOn } from "../estimate/initial.js";
import { errorSquare } from "../estimate/norms.js";
import { carry } from "../estimate/overlay.js";
import { StepEstimate } from "../estimate/step-estimate.js";
import type { Sums } from "../estimate/totals.js";
import { addStep, emptySums } from "../estimate/totals.js";
import { combine, dot, weigh } from "../linear/vectors.js";
import type { Forest } from "../mesh/forest.js";
import { Discretisation } from "../scheme/discretisation.js";
import type { Form } from "../scheme/form.js";
import type { Interval } from "../scheme/interval.js";
import { RunContext } from "../scheme/run-context.js";
import { requireRoom } from "../scheme/solver/footprint.js";
import type { SolveEffort } from "../scheme/time-step.js";
import { solveStep } from "../scheme/time-step.js";
import { Field } from "../space/field.js";
import { countDofs } from "../space/space.js";
import { FieldSlab } from "../space/time-slab.js";
import { transfer } from "../space/transfer.js";
import { type StepRecord, type TimeLevel, totalsAt } from "./state.js";

const FINER_PARTS = 64;

/** Takes the place of I: returns the field on the given mesh, with the same degree. */
export type TransferOperator<M extends Forest = Forest> = (field: Field<M>, mesh: M) => Field<M>;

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
  /** U over the step, on Ť. A pilot has no fields in it. */
  readonly slab: FieldSlab;
}

/** About the squared energy norm of a solution that ranges over 1. */
function conductivityOf({ diffusion, reaction, discretisation: { context, space } }: Form): number {
  return context.girth * diffusion.greatest + (reaction ? weigh(reaction.most, space.measures) / space.cellCount : 0);
}

/** Solves and estimates single steps. It keeps the last mesh's set-up, and the last trial until the next begins. */
export class Stepper {
  solves = 0;
  /** The greatest a of the last solve. */
  conductivity = 1;
  private discretisation: Discretisation | undefined;
  private trialScope: Scope | undefined;

  constructor(
    public context: RunContext,
    private readonly extensions: Extensions,
  ) {}

  /** Goes on at another degree, for good. Nothing that was made before serves any longer. */
  setDegree(degree: number): void {
    const { heap, problem, shareBlocks, scope } = this.context;
    if (degree === problem.method.degree) return;
    this.dropMesh();
    scope.release();
    this.context = new RunContext(
      heap,
      { ...problem, method: { ...problem.method, degree, choosesDegree: false } },
      shareBlocks,
    );
  }

  /** The initial data on a mesh. */
  start(mesh: Forest): Start & { readonly timeLevel: TimeLevel } {
    const start = startOn(...this.begin(mesh));
    return { ...start, timeLevel: this.origin(start.field, start.initial.value) };
  }

  /** Solves a step from `from` onto a mesh. The solver starts from `rejected`, an earlier try of this step, if that is given. */
  attempt(from: TimeLevel, mesh: Forest, interval: Interval, effort: SolveEffort, rejected?: FieldSlab): StepEstimate {
    const [scope, discretisation] = this.begin(mesh);
    const { method } = this.context.problem;
    const carried = this.carryOver(scope, from.field, discretisation);
    const rate = from.rate && !rejected ? carry(scope, from.rate, discretisation) : scope.zeros(carried.length);
    const guess = (l: number): Float64Array =>
      rejected
        ? carry(scope, rejected.at(Math.min(rejected.end, interval.start + l * interval.tau)), discretisation)
        : combine(scope, scope.f64(rate.length), 1, carried, l * interval.tau, rate);
    this.solves++;
    const solve = solveStep(scope, discretisation, interval, { carried, guess }, effort);
    this.conductivity = conductivityOf(solve.form);
    const kind = this.extensions.transfer ? "custom" : method.transfer;
    return new StepEstimate(
      solve,
      { previous: from.field, epsilon: from.epsilon, transfer: kind },
      this.extensions.ellipticEstimator,
    );
  }

  /** Solves a steady problem on a mesh, starting from an earlier solution if there is one. */
  attemptSteady(mesh: Forest, guess: Field | undefined, effort: SolveEffort): { from: TimeLevel; trial: StepEstimate } {
    const { degree } = this.context.problem.method;
    const from = this.origin(guess ? transfer(guess, mesh) : Field.of(mesh, degree), 0);
    return {
      from,
      trial: this.attempt(from, mesh, { start: 0, end: 0, tau: 0, startData: 0, endData: 0 }, effort),
    };
  }

  /** Completes the last trial's indicators and adds it to the totals. A pilot that brings its `bound` needs no indicators. */
  accept(
    from: TimeLevel,
    trial: StepEstimate,
    { withError, pilot = false, bound: given }: { withError: boolean; pilot?: boolean; bound?: BoundState | undefined },
  ): Accepted {
    if (pilot && given) trial.omitIndicators();
    const { solve } = trial;
    const { scope, discretisation, interval, solution, slab, stages, form } = solve;
    const { mesh } = discretisation;
    const indicators = trial.all();
    const values = Object.fromEntries(INDICATOR_NAMES.map((name) => [name, indicators[name].value])) as Record<
      IndicatorName,
      number
    >;
    const overlay = trial.overlay();
    const weight = interval.tau || 1;
    const bound = given ?? (from.bound && advanceBound(from.bound, trial, { pilot }).bound);
    const sumsBy = (parts: number): Sums => {
      const error = withError && this.context.problem.materials[0].exact ? errorSquare(solve, overlay, parts) : null;
      return addStep(from.sums, weight, trial.terms(), trial.solutionSquare(), error);
    };
    let sums = sumsBy(1);
    // One rule over a long step can overshoot, and must not be taken to refute the bound.
    if ((sums.error ?? 0) > (guaranteeOf(bound).guaranteed ?? Infinity) ** 2) sums = sumsBy(FINER_PARTS);
    const totals = totalsAt({ sums, bound });
    const magnitude = from.magnitude + weight * conductivityOf(form) * dot(scope, solution, solution);
    if (!pilot) requireCovered(bound, totals.error, totals.solutionNorm + Math.sqrt(magnitude));
    const rate = scope.heap.temporarily((work) => discretisation.field(slab.rateAt(work, 1), true));
    const flows = stages.map((stage) => scope.heap.temporarily((work) => heatFlow(work, stage)));
    const commonCells = overlay.common.mesh.cellCount;
    return {
      timeLevel: {
        count: from.count + 1,
        t: interval.end,
        dataTime: interval.endData,
        field: discretisation.field(solution, true),
        rate,
        epsilon: pilot && given ? undefined : trial.epsilons().at(-1),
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
        refined: (commonCells - from.field.mesh.cellCount) / (mesh.topology.children - 1),
        coarsened: (commonCells - mesh.cellCount) / (mesh.topology.children - 1),
        iterations: solve.iterations,
        heatFlow: flows[flows.length - 1],
        meanHeatFlow: meanHeatFlow(stages, flows),
        ...values,
        totals,
      },
      indicators,
      previous: from.field,
      slab: new FieldSlab(
        slab.element,
        interval.start,
        interval.end,
        pilot ? [] : overlay.slab.vectors.map((own) => overlay.common.field(own, true)),
      ),
    };
  }

  /** Frees what it keeps of the last mesh, and adds its count of solves to another's. */
  handOver(other: Stepper | undefined): void {
    this.dropMesh();
    if (other) other.solves += this.solves;
    this.solves = 0;
  }

  private dropMesh(): void {
    this.trialScope?.release();
    this.discretisation?.scope.release();
    [this.trialScope, this.discretisation] = [undefined, undefined];
  }

  private begin(mesh: Forest): [Scope, Discretisation] {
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
    const nothing = { rate: undefined, epsilon: undefined };
    const bound = this.context.problem.method.certify ? startBound(this.context.problem) : undefined;
    return { count: 0, t: 0, dataTime: 0, field, ...nothing, sums: emptySums(initial), bound, magnitude: 0 };
  }
}
