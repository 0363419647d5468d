// A product basis at a grid of points, by sum factorisation. See src/space/line-tables.ts.
import { FIRST_JETS, SOLID } from "../dimension";
import { contract, Factor } from "../linear/contraction";
import {
  add,
  at,
  Doubles,
  firstLane,
  get,
  getInt,
  getPair,
  getTwice,
  Ints,
  increase,
  lastLane,
  mul,
  set,
} from "../memory";
import { borrowDoubles } from "../scratch";

/** The basis of one axis at its points: the values, two derivatives, and the transposes of the first two. */
@unmanaged
export class LineTable {
  values: Factor;
  slopes: Factor;
  bends: Factor;
  valueTests: Factor;
  slopeTests: Factor;

  derivative(order: i32): Factor {
    return order == 0 ? this.values : order == 1 ? this.slopes : this.bends;
  }

  tests(order: i32): Factor {
    return order == 0 ? this.valueTests : this.slopeTests;
  }
}

/** The lines of a cell's coefficients that end on a face, in the order of that face's own axes. */
@unmanaged
export class FaceLines {
  starts: Ints;
  step: i32;
  /** Each basis function's value and derivative at that end. */
  ends: Doubles;
  /** The jets that are the derivatives across the face and along its axes. */
  acrossJet: i32;
  firstJet: i32;
  secondJet: i32;
  first: LineTable;
  second: LineTable | null;
}

/** The jet with these orders along the axes. */
// @inline
function jetOf(x: i32, y: i32, z: i32): i32 {
  const order = x + y + z;
  return order == 0 ? 0 : order == 1 ? 1 + y + 2 * z : FIRST_JETS + (z == 0 ? y : z == 1 ? 3 + y : 5);
}

/** Repeats the first point of each row where the grid is odd. */
// @inline
function pad(out: Doubles, rows: i32, points: i32, perAxis: i32): void {
  for (let row = 0; perAxis & 1 && row < rows; row++) set(out, (row + 1) * points - 1, get(out, row * points));
}

/** Like `Space.evaluateOwn`. Jets that start alike share those contractions. */
export function evaluateGrid(out: Doubles, line: LineTable, points: i32, first: i32, count: i32, own: Doubles): void {
  const q = line.values.rows;
  const n = line.values.columns;
  const layers = SOLID ? n : 1;
  const order = first + count > FIRST_JETS ? 2 : first + count > 1 ? 1 : 0;
  const once = borrowDoubles(q * (n + q) * layers);
  const twice = at(once, q * n * layers);
  for (let x = 0; x <= order; x++) {
    contract(once, line.derivative(x), own, 1, n * layers, false);
    for (let y = 0; x + y <= order; y++) {
      if (SOLID) contract(twice, line.derivative(y), once, q, n, false);
      for (let z = 0; z <= (SOLID ? order - x - y : 0); z++) {
        const row = jetOf(x, y, z) - first;
        if (row < 0 || row >= count) continue;
        if (SOLID) contract(at(out, row * points), line.derivative(z), twice, q * q, 1, false);
        else contract(at(out, row * points), line.derivative(y), once, q, 1, false);
      }
    }
  }
  pad(out, count, points, q);
}

/** Like `Space.test`. */
export function testGrid(out: Doubles, line: LineTable, points: i32, first: i32, count: i32, values: Doubles): void {
  const q = line.values.rows;
  const n = line.values.columns;
  const layers = SOLID ? n : 1;
  const once = borrowDoubles(q * (n + q) * layers);
  const twice = at(once, q * n * layers);
  let hasOut = false;
  for (let x = 0; x <= 1; x++) {
    let hasOnce = false;
    for (let y = 0; x + y <= 1; y++) {
      let given: Doubles | null = null;
      for (let z = 0; z <= (SOLID ? 1 - x - y : 0); z++) {
        const row = jetOf(x, y, z) - first;
        if (row < 0 || row >= count) continue;
        if (SOLID) contract(twice, line.tests(z), at(values, row * points), q * q, 1, given !== null);
        given = SOLID ? twice : at(values, row * points);
      }
      if (!given) continue;
      contract(once, line.tests(y), given, q, layers, hasOnce);
      hasOnce = true;
    }
    if (!hasOnce) continue;
    contract(out, line.tests(x), once, 1, n * layers, hasOut);
    hasOut = true;
  }
  if (n & 1) set(out, n * n * layers, 0);
}

/** Like `Space.evaluateTrace`: the value alone, or with the gradient. */
export function evaluateFace(out: Doubles, face: FaceLines, points: i32, count: i32, own: Doubles): void {
  const first = face.first;
  const second = changetype<LineTable>(face.second);
  const q = first.values.rows;
  const n = first.values.columns;
  const layers = SOLID ? n : 1;
  const values = borrowDoubles((2 * n + q) * layers);
  const slopes = at(values, n * layers);
  const once = at(slopes, n * layers);
  const ends = face.ends;
  const step = face.step;
  for (let line = 0; line < n * layers; line++) {
    let sum = f64x2.splat(0);
    for (let i = 0, k = getInt(face.starts, line); i < n; i++, k += step)
      sum = add(sum, mul(getTwice(own, k), getPair(ends, 2 * i)));
    set(values, line, firstLane(sum));
    set(slopes, line, lastLane(sum));
  }
  for (let k = 0; k < min(count, 3); k++) {
    const to = at(out, (k == 0 ? 0 : k == 1 ? face.firstJet : face.acrossJet) * points);
    contract(SOLID ? once : to, first.derivative(k & 1), k == 2 ? slopes : values, 1, layers, false);
    if (SOLID) contract(to, second.values, once, q, 1, false);
    if (SOLID && k == 0 && count > 1) contract(at(out, face.secondJet * points), second.slopes, once, q, 1, false);
  }
  pad(out, count, points, q);
}

/** Its transpose, which is added to `out`. */
export function addFaceTests(out: Doubles, face: FaceLines, points: i32, count: i32, given: Doubles): void {
  const first = face.first;
  const second = changetype<LineTable>(face.second);
  const q = first.values.rows;
  const n = first.values.columns;
  const layers = SOLID ? n : 1;
  const values = borrowDoubles((2 * n + q) * layers);
  const slopes = at(values, n * layers);
  const once = at(slopes, n * layers);
  for (let k = 0; k < min(count, 3); k++) {
    const from = at(given, (k == 0 ? 0 : k == 1 ? face.firstJet : face.acrossJet) * points);
    if (SOLID) contract(once, second.valueTests, from, q, 1, false);
    if (SOLID && k == 0 && count > 1) contract(once, second.slopeTests, at(given, face.secondJet * points), q, 1, true);
    contract(k == 2 ? slopes : values, first.tests(k & 1), SOLID ? once : from, 1, layers, k == 1);
  }
  const ends = face.ends;
  const step = face.step;
  for (let line = 0; line < n * layers; line++) {
    const value = get(values, line);
    const slope = count > 1 ? get(slopes, line) : 0;
    for (let i = 0, k = getInt(face.starts, line); i < n; i++, k += step)
      increase(out, k, value * get(ends, 2 * i) + slope * get(ends, 2 * i + 1));
  }
}
