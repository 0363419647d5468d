import FastPriorityQueue from "fastpriorityqueue";
import type { StepCosts } from "../estimate/costs.js";
import { poincareConstant } from "../estimate/dual-norm.js";
import type { Forest } from "../mesh/forest.js";
import { CHILDREN } from "../mesh/shapes.js";
import { cellOfSide, sideOf } from "../mesh/sides.js";
import { NONE } from "../mesh/tree.js";
import type { RunContext } from "../scheme/run-context.js";
import { mergingLoss } from "../space/transfer.js";
import { ordersOf, timeAllowance } from "./budget.js";
import { TIE } from "./marking.js";
import type { TimeLevel } from "./state.js";

/** A family merges if its parent would cost this many local tolerances; bulk marking splits from about three times that. */
const CHEAP = 1.5;

/** The penalty magnifies a merge in ε⁺, which the cells that it saves repay in this many steps. */
const PAYBACK_STEPS = 24;
/** Merging alone changes the mesh only if that saves this share of the cells. */
const WORTHWHILE = 0.08;

/** The step that the mesh is wanted for. */
export interface Offer {
  readonly tau: number;
  readonly tolerance: number;
  /** What all merged cells together may cost, and whether the mesh has to change in any case. */
  readonly room: number;
  readonly urgent: boolean;
  readonly baseLevel: Uint8Array;
  readonly byBound: boolean;
}

/** Whether the cells from `first` on are one family that can merge while its neighbours stay as they are. */
function canMerge({ tree, nodeOf, level }: Forest, first: number): boolean {
  const node = nodeOf[first];
  if (level[first] === 0 || tree.childIndex(node) !== 0 || nodeOf[first + CHILDREN - 1] !== node + CHILDREN - 1)
    return false;
  for (let side = sideOf(node, 0); side < sideOf(node + CHILDREN, 0); side++) {
    const across = tree.neighbours[side];
    if (across >= 0 && tree.firstChild[cellOfSide(across)] !== NONE) return false;
  }
  return true;
}

/** From ‖U − ΠU‖² on the family of a cell to its part in (τγ)². */
function lossFactor(context: RunContext, { field: { mesh }, dataTime }: TimeLevel, cell: number): number {
  const { materials, materialOf, method } = context.problem;
  const root = mesh.root[cell];
  const { diffusion, capacity } = materials[materialOf[root]];
  const [x0, y0, x1, y1] = mesh.roots.boundingBox(root, root + 1);
  const [x, y] = diffusion.variesInSpace ? mesh.place(cell, [0.4, 0.4]) : [x0, y0];
  const lambdaMin = Math.min(diffusion.rows[0][0].at([x, y], dataTime), diffusion.rows[1][1].at([x, y], dataTime));
  const parentSize = Math.hypot(x1 - x0, y1 - y0) / 2 ** (mesh.level[cell] - 1);
  const length = method.dualNorm === "discrete" ? parentSize / Math.PI : poincareConstant(context);
  return (capacity * length * (method.timeDegree + 1)) ** 2 / lambdaMin;
}

/** Marks the cheapest families for merging, or returns undefined if the mesh should stay. γ is known before the solve, and has a veto. */
export function offerFamilies(
  context: RunContext,
  from: TimeLevel,
  { space, data }: Pick<StepCosts, "space" | "data">,
  { tau, tolerance, room, urgent, baseLevel, byBound }: Offer,
): Int8Array | undefined {
  const { field } = from;
  const { mesh } = field;
  const stepsLeft = ((context.problem.endTime ?? 0) - from.t) / tau;
  const worth = CHEAP * (byBound ? 1 : Math.min(1, stepsLeft / PAYBACK_STEPS));
  const queue = new FastPriorityQueue<[number, number]>((a, b) => a[1] < b[1]);
  for (let first = 0; first + CHILDREN <= mesh.cellCount; first++) {
    let cost = 0;
    // Merging multiplies a squared error by about 4ᵖ, and an oscillation's by 16 times that.
    for (let cell = first; cell < first + CHILDREN; cell++)
      cost += tau * 4 ** field.degree * (space[cell] + 15 * data[cell]);
    if (cost <= worth * tolerance && mesh.level[first] > baseLevel[mesh.root[first]] && canMerge(mesh, first))
      queue.add([first, cost]);
  }
  if (!urgent && (CHILDREN - 1) * queue.size <= WORTHWHILE * mesh.cellCount) return undefined;
  const marks = new Int8Array(mesh.cellCount);

  const mostLost = (tolerance * timeAllowance(ordersOf(context.problem.method), mesh.cellCount)) / 25;
  let [spent, lost, last] = [0, 0, 0];
  for (let family = queue.poll(); family; family = queue.poll()) {
    const [first, cost] = family;
    if (cost * TIE > last && (spent > room || lost > mostLost)) break;
    const loss = (lossFactor(context, from, first) * mergingLoss(field, first)) / tau;
    if (loss > tolerance) continue;
    marks.fill(-1, first, first + CHILDREN);
    [spent, lost, last] = [spent + cost, lost + loss, cost];
  }
  return marks;
}
