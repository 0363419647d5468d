// The branches of a switch. They are numbered upwards in its argument; most switches have two, which meet at 0.
import type { Table } from "../table.js";
import { Op, type Slot } from "./slot.js";

export const isSwitch = ({ op }: Slot): boolean => op >= Op.Step;

/** Whether the formula's value can depend on a switch whose branch is not known. */
export const isUndecided = (slot: Slot): boolean => slot.live && slot.first < slot.last;

export const tableOf = ({ node }: Slot): Table => node.table as Table;

export function branchAt(slot: Slot, argument: number): number {
  if (slot.op === Op.Floor) return Math.floor(argument);
  return slot.op === Op.Table ? tableOf(slot).pieceAt(argument) : argument > 0 ? 1 : 0;
}

/** The least argument of a branch. */
export function threshold(slot: Slot, branch: number): number {
  if (slot.op === Op.Floor) return branch;
  if (branch <= 0) return -Infinity;
  if (slot.op === Op.Table) return tableOf(slot).knots[branch - 1] ?? Infinity;
  return branch === 1 ? 0 : Infinity;
}

/** The branch of a decided switch. Where an argument that stays 0 gives a third value, that lies between the two. */
export function stateOf({ op, a, first }: Slot): number {
  return (op === Op.Equal || op === Op.Sign) && a.low === 0 && a.high === 0 ? 0.5 : first;
}

/** Whether the value may jump between two branches, where otherwise only its slope does. */
export function jumpsBetween(slot: Slot, first: number, last: number): boolean {
  if (slot.op === Op.Table) return tableOf(slot).jumps.subarray(first, last).includes(1);
  return slot.op !== Op.Abs && slot.op !== Op.Min && slot.op !== Op.Max;
}

/** Sets the branches that the argument's range reaches. An argument that may be 0 reaches both, unless 0 goes with one. */
export function findBranches(slot: Slot): void {
  const { op, a } = slot;
  let first = branchAt(slot, a.low);
  let last = branchAt(slot, a.high);
  if (op === Op.Abs || op === Op.Min || op === Op.Max) first = a.low >= 0 ? last : first;
  else if (op === Op.Atan2) {
    // Its one jump lies on the negative x axis.
    if (slot.b.low > 0 || a.low >= 0) first = last = a.low >= 0 ? 1 : 0;
    else if (a.high >= 0) last = 1;
  } else if (op === Op.Step && slot.node.kind === "atMost") {
    first = a.low >= 0 ? 1 : 0;
    last = a.high >= 0 ? 1 : 0;
  } else if ((op === Op.Equal || op === Op.Sign) && a.high === 0 && a.low < 0) last = 1;
  slot.first = Math.min(Math.max(first, slot.heldFirst), slot.heldLast);
  slot.last = Math.max(Math.min(last, slot.heldLast), slot.heldFirst);
}
