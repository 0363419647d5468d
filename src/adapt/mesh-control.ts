import { poincareConstant } from "../estimate/dual-norm.js";
import type { Indicator } from "../estimate/indicator.js";
import type { StepEstimate } from "../estimate/step-estimate.js";
import { sum } from "../linear/vectors.js";
import type { Mesh } from "../mesh/mesh.js";
import type { Interval } from "../scheme/interval.js";
import type { RunContext } from "../scheme/run-context.js";
import { mergeCandidates, offerFamilies } from "./coarsening.js";
import type { Remeshed, Remesher } from "./remesher.js";
import type { TimeLevel } from "./state.js";

/** A load is a cost over the step's budget. The mesh stays until the next step would pass `act`; a step above `most` is rejected. Both bring it to `aim`. */
const SPACE_LOAD = { act: 1, most: 1.5, aim: 0.65 };
/** One refinement marks at most this share of the squared indicator. */
const MOST_SHARE = 0.85;
/** A family merges if its parent would cost this many prices; bulk marking splits from about three times that. */
const MERGE_TOLERANCES = 1.5;
/** What such a merge adds to ε⁺ is repaid by the cells that it saves in this many steps. */
const PAYBACK_STEPS = 24;
/** The load that merging may add in any step. It is small because ε⁺ magnifies it. */
const MERGE_LOAD = 0.1;
/** Merging alone changes the mesh only if that saves this share of the cells. */
const WORTHWHILE = 0.08;
/** The solver's error, as a share of the space indicator. */
const SOLVER_SHARE = 0.02;

/** ε² + osc² */
export function spaceRate(epsilon: Indicator, oscillation: Indicator): number {
  return epsilon.value ** 2 + oscillation.value ** 2;
}

/** ε² + osc² of each cell, scaled to sum to `factor` times that of the whole, with osc weighted `extra` times more. */
export function spaceCosts(epsilon: Indicator, oscillation: Indicator, factor: number, extra = 1): Float64Array {
  const local = sum(epsilon.local);
  const scale = local > 0 ? epsilon.value ** 2 / local : 0;
  const costs = new Float64Array(epsilon.local.length);
  for (let cell = 0; cell < costs.length; cell++)
    costs[cell] = factor * (scale * epsilon.local[cell] + extra * oscillation.local[cell]);
  return costs;
}

/** Chooses meshes at one price. */
export class MeshControl {
  constructor(
    private readonly context: RunContext,
    private readonly remesher: Remesher,
    private readonly localTolerance: number,
    private readonly timeShare: number,
  ) {}

  /** The error to leave in the solve. */
  solverSlack(from: TimeLevel, mesh: Mesh, tau: number): number {
    const allowed = Math.sqrt(this.budget(mesh) / tau);
    return SOLVER_SHARE * Math.min(allowed, from.epsilon?.value ?? 0);
  }

  /** A finer mesh if a step of length τ costs too much on the trial's. */
  refine(trial: StepEstimate, tau: number): Remeshed {
    const { mesh } = trial.solve.discretisation;
    const [epsilon, oscillation] = [trial.get("epsilon"), trial.get("oscillation")];
    if (tau * spaceRate(epsilon, oscillation) <= SPACE_LOAD.most * this.budget(mesh)) return { mesh, limit: null };
    return this.remesher.refine(
      mesh,
      spaceCosts(epsilon, oscillation, tau),
      SPACE_LOAD.aim * this.budget(mesh),
      MOST_SHARE,
    );
  }

  /**
   * The mesh to try first, from the last step's indicators: merged where ε and γ leave room, and split where the
   * step is expected to go over its budget. It stays as it is while it is good enough, which saves its set-up.
   */
  predictMesh(from: TimeLevel, interval: Interval, tau: number, growth: number): Remeshed {
    const { field, epsilon, oscillation } = from;
    const { mesh } = field;
    if (!epsilon || !oscillation) return { mesh, limit: null };
    const { remesher, localTolerance } = this;
    const budget = this.budget(mesh);
    const load = (growth * tau * spaceRate(epsilon, oscillation)) / budget;
    // Merging multiplies ε² by about 4ᵖ, and osc² by 16 times that.
    const predicted = spaceCosts(epsilon, oscillation, tau * 4 ** field.degree, 16);
    const stepsLeft = ((this.context.problem.endTime ?? 0) - from.t) / tau;
    const worth = MERGE_TOLERANCES * Math.min(1, stepsLeft / PAYBACK_STEPS);
    const candidates = mergeCandidates(mesh, remesher.baseLevel, predicted, worth * localTolerance);
    if (load <= SPACE_LOAD.act && 3 * candidates.length <= WORTHWHILE * mesh.cellCount) return { mesh, limit: null };
    const room = Math.max(MERGE_LOAD, (SPACE_LOAD.aim - load) / 2);
    const allowance = {
      total: room * budget,
      lossPerCell: this.timeShare * localTolerance,
      lossTotal: (this.timeShare * budget) / 25,
    };
    const marks = offerFamilies(field, candidates, (first) => this.lossFactor(from, first) / interval.tau, allowance);
    remesher.markFeatures(mesh, marks, interval.start, interval.end);
    const costs = spaceCosts(epsilon, oscillation, growth * tau);
    return remesher.refine(
      mesh,
      costs,
      SPACE_LOAD.aim * budget,
      MOST_SHARE,
      marks.map((mark) => Math.min(mark, 0)),
    );
  }

  private budget(mesh: Mesh): number {
    return this.localTolerance * mesh.cellCount;
  }

  /** From ‖U − ΠU‖² on the family of a cell to its part in (τγ)². */
  private lossFactor({ field: { mesh }, dataTime }: TimeLevel, cell: number): number {
    const { problem } = this.context;
    const root = mesh.root[cell];
    const { diffusion, capacity } = problem.materials[problem.materialOf[root]];
    const [x0, y0, x1, y1] = mesh.roots.boundingBox(root, root + 1);
    const [x, y] = diffusion.variesInSpace ? mesh.point(cell, 0.4, 0.4) : [x0, y0];
    const lambdaMin = Math.min(diffusion.xx.at(x, y, dataTime), diffusion.yy.at(x, y, dataTime));
    const parentSize = Math.hypot(x1 - x0, y1 - y0) / 2 ** (mesh.level[cell] - 1);
    const length = problem.method.dualNorm === "discrete" ? parentSize / Math.PI : poincareConstant(this.context);
    return (capacity * length) ** 2 / lambdaMin;
  }
}
