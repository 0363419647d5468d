import type { Graph, Node } from "../graph.js";
import { AXES, type Axis } from "../operations.js";
import { compile } from "./compile.js";
import { findRange, markOperands } from "./ranges.js";
import { findSeries } from "./series.js";
import { MAX_ORDER, Op, type Slot } from "./slot.js";
import { isSwitch, threshold } from "./switches.js";

/** A range for each axis and then for time: of points, or of directions. */
export interface Box {
  readonly low: ArrayLike<number>;
  readonly high: ArrayLike<number>;
}

/** Along a curve, each variable also has at index k ≥ 2 a bound of its Taylor coefficient. */
export interface Direction extends Box {
  readonly bends?: readonly (readonly number[])[];
}

/** On the part of a box that is looked at, a switch is known to stay within some branches. */
export interface Hold {
  readonly slot: Slot;
  readonly first: number;
  readonly last: number;
}

/**
 * Encloses a formula and its Taylor coefficients on boxes. The results stand in the slots until the next call.
 * They hold almost everywhere, and up to rounding.
 */
export class Enclosure {
  readonly result: Slot;
  /** Inner ones first. */
  readonly switches: readonly Slot[];
  /** Each with its axis, or −1 for time. */
  private readonly variables: readonly (readonly [Slot, number])[];
  private readonly operations: readonly Slot[];

  constructor(graph: Graph, root: Node) {
    const slots = compile(graph, root);
    this.result = slots[slots.length - 1];
    this.switches = slots.filter(isSwitch);
    this.operations = slots.filter(({ op }) => op > Op.Number);
    this.variables = slots.flatMap((slot) =>
      slot.op === Op.Variable ? [[slot, AXES.indexOf(slot.node.kind as Axis)] as const] : [],
    );
    for (const slot of slots) {
      slot.smoothness = MAX_ORDER;
      if (slot.op !== Op.Number) continue;
      slot.middle[0] = slot.node.value as number;
      if (Number.isFinite(slot.middle[0])) slot.low = slot.high = slot.middle[0];
      else slot.partial = true;
    }
  }

  /** Finds the ranges on a box, or on the part of it where some switches are held. */
  evaluate({ low, high }: Box, holds: readonly Hold[] = []): Slot {
    const { operations } = this;
    for (const { slot, first, last } of holds) {
      slot.heldFirst = first;
      slot.heldLast = last;
      slot.a.floor = Math.max(slot.a.floor, threshold(slot, first));
      slot.a.ceiling = Math.min(slot.a.ceiling, threshold(slot, last + 1));
    }
    for (const [slot, axis] of this.variables) {
      const variable = axis < 0 ? low.length - 1 : axis;
      slot.low = low[variable];
      slot.high = high[variable];
      confine(slot);
    }
    for (const slot of operations) {
      findRange(slot);
      if (holds.length > 0) confine(slot);
    }
    for (const { slot } of holds) {
      slot.heldFirst = slot.a.floor = -Infinity;
      slot.heldLast = slot.a.ceiling = Infinity;
    }
    if (this.switches.length > 0) {
      for (const slot of operations) slot.live = slot === this.result;
      for (let i = operations.length - 1; i >= 0; i--) if (operations[i].live) markOperands(operations[i]);
    }
    return this.result;
  }

  /** Finds the Taylor coefficients up to an order, on the last box, along any of a range of directions. `beyond` is for a box that is a point: a range of one value then says nothing of the slope. */
  expand({ low, high, bends }: Direction, order: number, beyond = false): Slot {
    for (const [slot, axis] of this.variables) {
      const variable = axis < 0 ? low.length - 1 : axis;
      slot.degree = low[variable] === 0 && high[variable] === 0 ? 0 : 1;
      slot.middle[0] = (slot.low + slot.high) / 2;
      slot.radius[0] = (slot.high - slot.low) / 2;
      slot.middle[1] = (low[variable] + high[variable]) / 2;
      slot.radius[1] = (high[variable] - low[variable]) / 2;
      const bend = bends?.[variable];
      for (let k = 2; bend && k <= Math.min(order, bend.length - 1); k++)
        [slot.degree, slot.middle[k], slot.radius[k]] = [k, 0, bend[k]];
    }
    for (const slot of this.operations) findSeries(slot, order, beyond);
    return this.result;
  }
}

function confine(slot: Slot): void {
  slot.low = Math.min(Math.max(slot.low, slot.floor), slot.ceiling);
  slot.high = Math.max(Math.min(slot.high, slot.ceiling), slot.floor);
}

/** The greatest absolute value of coefficient k ≥ 1 after an expansion; infinite if it does not exist throughout. */
export function coefficientBound({ middle, radius, degree, smoothness }: Slot, k: number): number {
  if (k > smoothness) return Infinity;
  const bound = k > degree ? 0 : Math.abs(middle[k]) + radius[k];
  return Number.isNaN(bound) ? Infinity : bound;
}
