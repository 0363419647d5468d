// Each thread's working room. A kernel takes its arrays from it one after another, and loses them when it returns.
import { Doubles } from "./memory";

// biome-ignore lint/style/useConst: the host sets it.
export let scratch: usize = 0;
// biome-ignore lint/style/useConst: the host sets it.
export let scratchBytes: usize = 0;
let taken: usize = 0;

/** Throws on the host. */
declare function scratchOverflow(needed: usize): void;

export function resetScratch(): void {
  taken = 0;
}

export function takeBytes(bytes: usize): usize {
  const start = scratch + taken;
  taken += (bytes + 15) & ~15;
  if (taken > scratchBytes) scratchOverflow(taken);
  return start;
}

export function takeDoubles(count: i32): Doubles {
  return changetype<Doubles>(takeBytes((<usize>count) << 3));
}

/** Room for one record, until anything else is taken or borrowed. */
export function borrow<Record>(): Record {
  if (taken + offsetof<Record>() > scratchBytes) scratchOverflow(taken + offsetof<Record>());
  return changetype<Record>(scratch + taken);
}

/** The same for doubles. */
export function borrowDoubles(count: i32): Doubles {
  const end = taken + ((<usize>count) << 3);
  if (end > scratchBytes) scratchOverflow(end);
  return changetype<Doubles>(scratch + taken);
}
