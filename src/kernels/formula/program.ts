// Runs the programs that src/formula/program.ts compiles.
import { add, addressOf, at, Doubles, get, Ints, List, set, sub } from "../memory";
import { resetScratch, takeBytes, takeDoubles } from "../scratch";
import { fieldOf, SPARE_REGISTER, SWEEPS, setArea, TURN } from "./steps";

/** The points of one item. */
const ITEM = 256;
const STEP_BYTES = 24;
const FIRST_ARRAY = 2;
const TURN_POINTS = <i32>(TURN >> 3);

@unmanaged
class Program {
  steps: Ints;
  stepCount: i32;
  scalars: Doubles;
  /** First those that are read, then those that are written. */
  arrays: List<Doubles>;
  inputCount: i32;
  arrayCount: i32;
  /** The points in a register, which divides `ITEM`, and the number of registers. */
  batch: i32;
  registers: i32;
}

function runBatch(program: Program, bytes: usize): void {
  const first = changetype<usize>(program.steps);
  const end = first + <usize>(program.stepCount * STEP_BYTES);
  for (let step = first; step < end; step += STEP_BYTES) unchecked(SWEEPS[fieldOf(step, 0)])(step, bytes);
}

/** Points too few for one turn of the loops are run on copies, padded with the last of them. */
function runRemainder(program: Program, first: i32, count: i32): void {
  const copies = takeDoubles(program.arrayCount * TURN_POINTS);
  for (let k = 0; k < program.arrayCount; k++) {
    for (let i = 0; i < TURN_POINTS; i++)
      set(copies, k * TURN_POINTS + i, get(program.arrays.at(k), first + min(i, count - 1)));
    setArea(FIRST_ARRAY + k, at(copies, k * TURN_POINTS));
  }
  runBatch(program, TURN);
  for (let k = program.inputCount; k < program.arrayCount; k++) {
    for (let i = 0; i < count; i++) set(program.arrays.at(k), first + i, get(copies, k * TURN_POINTS + i));
  }
}

export function runFormula(begin: i32, end: i32, length: i32, program: Program): void {
  resetScratch();
  takeBytes(SPARE_REGISTER + (ITEM << 3));
  setArea(0, program.scalars);
  setArea(1, takeDoubles(program.registers * program.batch));
  const last = min(end * ITEM, length);
  const even = last & -TURN_POINTS;
  for (let first = begin * ITEM; first < even; first += program.batch) {
    for (let k = 0; k < program.arrayCount; k++) setArea(FIRST_ARRAY + k, at(program.arrays.at(k), first));
    runBatch(program, <usize>min(program.batch, even - first) * 8);
  }
  if (begin < end && even < last) runRemainder(program, even, last - even);
}

/** The index of the first value that is infinite or NaN, or −1. */
export function findNotFinite(values: Doubles, length: i32): i32 {
  let i = 0;
  for (; i + 8 <= length; i += 8) {
    const p = addressOf(values, i);
    const sum = add(add(v128.load(p), v128.load(p, 16)), add(v128.load(p, 32), v128.load(p, 48)));
    if (v128.any_true(sub(sum, sum))) break;
  }
  for (; i < length; i++) if (get(values, i) * 0 != 0) return i;
  return -1;
}
