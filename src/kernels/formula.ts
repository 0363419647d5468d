// Runs the programs that src/formula/program.ts compiles.
import { REGISTERS, SPARE_POINTS, SWEEPS, TURN } from "./formula-steps";
import { add, at, get, getInt, scratch, set, setInt, sub } from "./memory";

/** The points of one item. */
const ITEM = 256;
const STEP_BYTES = 24;
const FIRST_ARRAY = 2;
const TURN_POINTS = <i32>(TURN >> 3);

@unmanaged
class Program {
  steps!: usize;
  stepCount!: i32;
  scalars!: usize;
  /** The addresses of the arrays: first those that are read, then those that are written. */
  arrays!: usize;
  inputCount!: i32;
  arrayCount!: i32;
  /** The points in a register. It divides `ITEM`. */
  batch!: i32;
}

function runBatch(program: Program, bytes: usize): void {
  const end = program.steps + <usize>(program.stepCount * STEP_BYTES);
  for (let step = program.steps; step < end; step += STEP_BYTES) unchecked(SWEEPS[getInt(step, 0)])(step, bytes);
}

/** Points too few for one turn of the loops are run on copies, padded with the last of them. */
function runRemainder(program: Program, first: i32, count: i32): void {
  for (let k = 0; k < program.arrayCount; k++) {
    const copy = scratch + SPARE_POINTS + <usize>k * TURN;
    for (let i = 0; i < TURN_POINTS; i++) set(copy, i, get(getInt(program.arrays, k), first + min(i, count - 1)));
    setInt(scratch, FIRST_ARRAY + k, <i32>copy);
  }
  runBatch(program, TURN);
  for (let k = program.inputCount; k < program.arrayCount; k++) {
    for (let i = 0; i < count; i++) set(getInt(program.arrays, k), first + i, get(getInt(scratch, FIRST_ARRAY + k), i));
  }
}

export function runFormula(begin: i32, end: i32, length: i32, program: Program): void {
  setInt(scratch, 0, <i32>program.scalars);
  setInt(scratch, 1, <i32>(scratch + REGISTERS));
  const last = min(end * ITEM, length);
  const even = last & -TURN_POINTS;
  for (let first = begin * ITEM; first < even; first += program.batch) {
    for (let k = 0; k < program.arrayCount; k++)
      setInt(scratch, FIRST_ARRAY + k, <i32>at(getInt(program.arrays, k), first));
    runBatch(program, <usize>min(program.batch, even - first) * 8);
  }
  if (begin < end && even < last) runRemainder(program, even, last - even);
}

/** The index of the first value that is infinite or NaN, or −1. */
export function findNotFinite(values: usize, length: i32): i32 {
  let i = 0;
  for (; i + 8 <= length; i += 8) {
    const p = at(values, i);
    const sum = add(add(v128.load(p), v128.load(p, 16)), add(v128.load(p, 32), v128.load(p, 48)));
    if (v128.any_true(sub(sum, sum))) break;
  }
  for (; i < length; i++) if (get(values, i) * 0 != 0) return i;
  return -1;
}
