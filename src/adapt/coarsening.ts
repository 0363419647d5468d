import FastPriorityQueue from "fastpriorityqueue";
import type { StepCosts } from "../estimate/costs.js";
import { poincareConstant } from "../estimate/dual-norm.js";
import { aroundEdge } from "../mesh/edges.js";
import type { Forest } from "../mesh/forest.js";
import { NONE } from "../mesh/tree.js";
import type { RunContext } from "../scheme/run-context.js";
import { mergingLoss } from "../space/transfer.js";
import { ordersOf, timeAllowance } from "./budget.js";
import { TIE } from "./marking.js";
import type { TimeLevel } from "./state.js";
import { SAMPLE_POINT } from "./survey.js";

/** A family merges if its parent would cost this many local tolerances; bulk marking splits from about three times that. */
const CHEAP = 1.5;
/** The square of the bound over that of the best error, with room for a solution that is still sharpening. */
const LOOSE = 4;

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
function canMerge({ tree, topology, nodeOf, level }: Forest, first: number): boolean {
  const [node, { children }] = [nodeOf[first], topology];
  if (level[first] === 0 || tree.childIndex(node) !== 0 || nodeOf[first + children - 1] !== node + children - 1)
    return false;
  let isHeld = false;
  const check = (other: number): void => {
    isHeld ||= tree.firstChild[other] !== NONE;
  };
  for (let side = topology.sideOf(node, 0); side < topology.sideOf(node + children, 0); side++)
    if (tree.neighbours[side] >= 0) check(topology.cellOfSide(tree.neighbours[side]));
  const { edges } = topology.shapes[tree.shape[node]];
  for (let child = node; child < node + children && !isHeld; child++)
    for (let edge = 0; edge < edges.length; edge++) aroundEdge(tree, child, edge, check);
  return !isHeld;
}

/** What merging the family of a cell would add to (τγ)², and to the squared error in the energy norm. */
function lossesOf(
  context: RunContext,
  { field, dataTime }: TimeLevel,
  cell: number,
): { gamma: number; energy: number } {
  const [{ materials, materialOf, method }, { mesh, degree }] = [context.problem, field];
  const root = mesh.root[cell];
  const { diffusion, capacity } = materials[materialOf[root]];
  const place = diffusion.variesInSpace ? mesh.place(cell, SAMPLE_POINT) : context.box.slice(0, mesh.dimension);
  const diagonal = diffusion.rows.map((row, axis) => row[axis].at(place, dataTime));
  const shrunk = 2 ** (1 - mesh.level[cell]);
  const diameter = shrunk * Math.hypot(...mesh.roots.extents(root, root + 1));
  const width =
    (shrunk ** mesh.dimension * mesh.roots.content(root)) /
    (diameter / Math.sqrt(mesh.dimension)) ** (mesh.dimension - 1);
  const length = method.dualNorm === "discrete" ? diameter / Math.PI : poincareConstant(context);
  const loss = mergingLoss(field, cell);
  return {
    gamma: (loss * (capacity * length * (method.timeDegree + 1)) ** 2) / Math.min(...diagonal),
    // What is lost is mostly the Legendre polynomial of degree p + 1, for which this holds.
    energy: (loss * Math.max(...diagonal) * 4 * (2 * degree + 1) * (2 * degree + 3)) / width ** 2,
  };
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
  const { children } = mesh.topology;
  const stepsLeft = ((context.problem.endTime ?? 0) - from.t) / tau;
  const worth = CHEAP * (byBound ? 1 : Math.min(1, stepsLeft / PAYBACK_STEPS));
  const queue = new FastPriorityQueue<[first: number, cost: number, gamma: number | undefined]>((a, b) => a[1] < b[1]);
  for (let first = 0; first + children <= mesh.cellCount; first++) {
    let [own, oscillation] = [0, 0];
    for (let cell = first; cell < first + children; cell++) {
      own += tau * space[cell];
      oscillation += tau * data[cell];
    }
    // Merging multiplies a squared error by about 4ᵖ, and an oscillation's by 16 times that.
    let cost = 4 ** field.degree * (own + 15 * oscillation);
    const most = worth * tolerance;
    if ((byBound ? own : cost) > most || mesh.level[first] <= baseLevel[mesh.root[first]] || !canMerge(mesh, first))
      continue;
    // Much of a small cost comes from elsewhere, or from the solver, and does not grow. U itself shows how much would.
    const losses = byBound ? lossesOf(context, from, first) : undefined;
    if (losses) cost = Math.min(cost, LOOSE * (own + tau * losses.energy));
    if (cost <= most) queue.add([first, cost, losses?.gamma]);
  }
  if (!urgent && (children - 1) * queue.size <= WORTHWHILE * mesh.cellCount) return undefined;
  const marks = new Int8Array(mesh.cellCount);

  const mostLost = (tolerance * timeAllowance(ordersOf(context.problem), mesh.cellCount)) / 25;
  let [spent, lost, last] = [0, 0, 0];
  for (let family = queue.poll(); family; family = queue.poll()) {
    const [first, cost, gamma] = family;
    if (cost * TIE > last && (spent > room || lost > mostLost)) break;
    const loss = (gamma ?? lossesOf(context, from, first).gamma) / tau;
    if (loss > tolerance) continue;
    marks.fill(-1, first, first + children);
    [spent, lost, last] = [spent + cost, lost + loss, cost];
  }
  return marks;
}
