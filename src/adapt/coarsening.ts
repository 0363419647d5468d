import FastPriorityQueue from "fastpriorityqueue";
import type { Mesh } from "../mesh/mesh.js";
import { CHILDREN } from "../mesh/shapes.js";
import { cellOfSide, sideOf } from "../mesh/sides.js";
import { NONE } from "../mesh/tree.js";
import type { Field } from "../space/field.js";
import { mergingLoss } from "../space/transfer.js";
import { TIE } from "./marking.js";

/** What merging may cost, each in the units of the step's budget. */
export interface Allowance {
  /** The space indicator of all merged cells together. */
  readonly total: number;
  /** γ² of one merged cell, and of all. */
  readonly lossPerCell: number;
  readonly lossTotal: number;
}

/** Whether the cells from `first` on are one family that can merge while its neighbours stay as they are. */
function canMerge({ tree, nodeOf, level }: Mesh, first: number): boolean {
  const node = nodeOf[first];
  if (level[first] === 0 || tree.childIndex(node) !== 0 || nodeOf[first + CHILDREN - 1] !== node + CHILDREN - 1)
    return false;
  for (let side = sideOf(node, 0); side < sideOf(node + CHILDREN, 0); side++) {
    const across = tree.neighbours[side];
    if (across >= 0 && tree.firstChild[cellOfSide(across)] !== NONE) return false;
  }
  return true;
}

/** The first cells of the families whose ε leaves room to merge, with what each would cost. */
export function mergeCandidates(
  mesh: Mesh,
  baseLevel: Uint8Array,
  predicted: Float64Array,
  perCell: number,
): [number, number][] {
  const candidates: [number, number][] = [];
  for (let first = 0; first + CHILDREN <= mesh.cellCount; first++) {
    let cost = 0;
    for (let k = 0; k < CHILDREN; k++) cost += predicted[first + k];
    if (cost <= perCell && mesh.level[first] > baseLevel[mesh.root[first]] && canMerge(mesh, first))
      candidates.push([first, cost]);
  }
  return candidates;
}

/** Offers the cheapest families for merging, until the allowance is spent. γ is known before the solve, and has a veto. */
export function offerFamilies(
  field: Field,
  candidates: [number, number][],
  lossFactor: (first: number) => number,
  allowance: Allowance,
): Int8Array {
  const marks = new Int8Array(field.mesh.cellCount);
  const queue = new FastPriorityQueue<[number, number]>((a, b) => a[1] < b[1]);
  queue.heapify(candidates);
  let [spent, lost, last] = [0, 0, 0];
  for (let family = queue.poll(); family; family = queue.poll()) {
    const [first, cost] = family;
    if (cost * TIE > last && (spent > allowance.total || lost > allowance.lossTotal)) break;
    const loss = lossFactor(first) * mergingLoss(field, first);
    if (loss > allowance.lossPerCell) continue;
    marks.fill(-1, first, first + CHILDREN);
    spent += cost;
    lost += loss;
    last = cost;
  }
  return marks;
}
