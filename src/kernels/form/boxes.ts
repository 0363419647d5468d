// The form on boxes as a sum of Kronecker products, and the inverse of its diagonal. See src/scheme/solver/box-form.ts.
import { DIMENSION, SOLID } from "../dimension";
import { contract, Factor } from "../linear/contraction";
import { updateItem } from "../linear/kronecker";
import { Pairs } from "../linear/panel";
import { along, gridSize, packedSize } from "../linear/square";
import {
  add,
  addressOf,
  at,
  Doubles,
  get,
  getInt,
  getPair,
  getTwice,
  Ints,
  List,
  laneSum,
  mix,
  mul,
  set,
  setPair,
} from "../memory";
import { resetScratch, takeDoubles } from "../scratch";
import { LINE_TERMS, lineSize } from "./box-lines";

const SIDES = 2 * DIMENSION;

/** How a cell sees the one across a face. See src/scheme/solver/box-neighbours.ts. */
@unmanaged
class NeighbourView {
  /** The other's lines that end on the face, in the order of the cell's own. */
  starts: Ints;
  step: i32;
  /** On a hanging face, from the other's coefficients to the cell's along each axis of the face. */
  first: Factor | null;
  second: Factor | null;
  /** The shares of the cell's side and of the other's that the face covers. */
  ownShare: f64;
  otherShare: f64;
}

/** A line is an axis of a cell, and a side is twice its line plus its end. */
@unmanaged
class BoxForm {
  /** Coefficients along an axis. */
  n: i32;
  ends: Doubles;
  consistency: f64;
  symmetry: f64;
  terms: Doubles;
  classOf: Ints;
  matrices: Doubles;
  /** For each side, the sides across it, as compressed rows. */
  sideStart: Ints;
  otherSide: Ints;
  viewOf: Ints;
  views: List<NeighbourView>;

  line(cell: i32, axis: i32): Doubles {
    return at(this.matrices, getInt(this.classOf, DIMENSION * cell + axis) * lineSize(this.n));
  }

  /** Its penalty and the weight of its flux. */
  side(side: i32): Doubles {
    return at(this.terms, LINE_TERMS * (side >> 1) + 1 + 2 * (side & 1));
  }
}

// @inline
function endWeight(ends: Doubles, i: i32, ofValue: v128, ofSlope: v128): v128 {
  return mix(ofValue, getTwice(ends, 2 * i), ofSlope, getTwice(ends, 2 * i + 1));
}

/** For each line of a neighbour, a pair: `ofValue` times its value at the face plus `ofSlope` times its derivative. */
// @inline
function traces<Size>(
  out: Doubles,
  view: NeighbourView,
  x: Doubles,
  ends: Doubles,
  ofValue: v128,
  ofSlope: v128,
): void {
  const n = <i32>offsetof<Size>();
  const w0 = endWeight(ends, 0, ofValue, ofSlope);
  const w1 = endWeight(ends, 1, ofValue, ofSlope);
  const w2 = n > 2 ? endWeight(ends, 2, ofValue, ofSlope) : w0;
  const w3 = n > 3 ? endWeight(ends, 3, ofValue, ofSlope) : w0;
  const w4 = n > 4 ? endWeight(ends, 4, ofValue, ofSlope) : w0;
  const w5 = n > 5 ? endWeight(ends, 5, ofValue, ofSlope) : w0;
  const w6 = n > 6 ? endWeight(ends, 6, ofValue, ofSlope) : w0;
  const step = (<usize>view.step) << 3;
  const starts = view.starts;
  for (let line = 0; line * n < gridSize(n); line++) {
    const from = addressOf(x, getInt(starts, line));
    let sum = mix(w0, v128.load64_splat(from), w1, v128.load64_splat(from + step));
    if (n > 2) sum = add(sum, mul(w2, v128.load64_splat(from + 2 * step)));
    if (n > 3) sum = add(sum, mul(w3, v128.load64_splat(from + 3 * step)));
    if (n > 4) sum = add(sum, mul(w4, v128.load64_splat(from + 4 * step)));
    if (n > 5) sum = add(sum, mul(w5, v128.load64_splat(from + 5 * step)));
    if (n > 6) sum = add(sum, mul(w6, v128.load64_splat(from + 6 * step)));
    setPair(out, 2 * line, sum);
  }
}

/** What the neighbours add to a cell's row. Each side first gets, for each of its lines, the factors of φ and of ∂φ/∂n there. */
function fromNeighbours<Size>(out: Doubles, form: BoxForm, cell: i32, x: Doubles, loads: Doubles): void {
  const n = <i32>offsetof<Size>();
  const layers = SOLID ? n : 1;
  const width = 2 * n * layers;
  const stride = (n * n * layers + 1) & ~1;
  const ends = form.ends;
  const room = at(loads, SIDES * width);
  for (let slot = 0, side = SIDES * cell; slot < SIDES; slot++, side++) {
    const load = at(loads, slot * width);
    const first = getInt(form.sideStart, side);
    const last = getInt(form.sideStart, side + 1);
    for (let k = 0; first == last && k < width; k += 2) setPair(load, k, f64x2.splat(0));
    for (let entry = first; entry < last; entry++) {
      const other = getInt(form.otherSide, entry);
      const view = form.views.at(getInt(form.viewOf, entry));
      const ofValue = mul(getPair(form.side(side), 0), f64x2(-view.ownShare, -view.ownShare * form.symmetry));
      const ofSlope = f64x2(form.consistency * view.otherShare * get(form.side(other), 1), 0);
      const theirs = at(x, <i32>(<u32>other / <u32>SIDES) * stride);
      const halves = view.first;
      traces<Size>(halves ? room : load, view, theirs, at(ends, 2 * n * (other & 1)), ofValue, ofSlope);
      if (!halves) continue;
      contract(SOLID ? at(room, width) : load, halves, room, 2, layers, !SOLID && entry > first);
      if (SOLID) contract(load, changetype<Factor>(view.second), at(room, width), 2 * n, 1, entry > first);
    }
  }
  for (let k = 0; k < layers; k++) {
    const bottom = getPair(ends, 2 * k);
    const top = getPair(ends, 2 * (n + k));
    for (let j = 0; j < n; j++) {
      const left = getPair(loads, 2 * (k * n + j));
      const right = getPair(loads, width + 2 * (k * n + j));
      const front = getPair(ends, 2 * j);
      const back = getPair(ends, 2 * (n + j));
      const inY = addressOf(loads, 2 * width + 2 * k * n);
      const inZ = addressOf(loads, 4 * width + 2 * j * n);
      const to = at(out, (k * n + j) * n);
      for (let i: usize = 0; i < <usize>(16 * n); i += 16) {
        const inX = addressOf(ends) + i;
        let sum = mix(left, v128.load(inX), right, v128.load(inX, 16 * offsetof<Size>()));
        sum = add(sum, mix(front, v128.load(inY + i), back, v128.load(inY + i + <usize>(8 * width))));
        if (SOLID) sum = add(sum, mix(bottom, v128.load(inZ + i), top, v128.load(inZ + i + <usize>(8 * width))));
        store<f64>(addressOf(to) + (i >> 1), laneSum(sum));
      }
    }
  }
}

/** Like `blockProduct`: with the blocks between neighbours, and if each cell's multiple of the identity is given, the diagonal too. */
export function boxProduct(
  begin: i32,
  end: i32,
  form: BoxForm,
  masses: Doubles | null,
  x: Doubles,
  out: Doubles,
  scale: f64,
  base: Doubles | null,
  baseScale: f64,
): void {
  const n = form.n;
  const size = gridSize(n);
  const stride = (size + 1) & ~1;
  resetScratch();
  const product = takeDoubles(stride);
  const loads = takeDoubles((SIDES + 2) * 2 * n * n);
  set(product, stride - 1, 0);
  for (let cell = begin; cell < end; cell++) {
    if (SOLID && n == 3) fromNeighbours<Pairs.Three>(product, form, cell, x, loads);
    else if (SOLID && n == 2) fromNeighbours<Pairs.Two>(product, form, cell, x, loads);
    else if (n == 4) fromNeighbours<Pairs.Four>(product, form, cell, x, loads);
    else if (n == 5) fromNeighbours<Pairs.Five>(product, form, cell, x, loads);
    else if (n == 6) fromNeighbours<Pairs.Six>(product, form, cell, x, loads);
    else fromNeighbours<Pairs.Seven>(product, form, cell, x, loads);
    if (masses) {
      const own = at(x, cell * stride);
      const mass = getTwice(masses, cell);
      for (let axis = 0; axis < DIMENSION; axis++) along(product, form.line(cell, axis), n, axis, own, true);
      for (let i = 0; i < size; i += 2) setPair(product, i, add(getPair(product, i), mul(mass, getPair(own, i))));
    }
    const from = base ? at(base, cell * stride) : null;
    updateItem(at(out, cell * stride), null, size, stride, product, scale, from, baseScale);
  }
}

/** The same with `damping` times the inverse of the diagonal, by fast diagonalisation (Lynch, Rice and Thomas, Numer. Math. 6, 1964). */
export function boxRelaxation(
  begin: i32,
  end: i32,
  form: BoxForm,
  masses: Doubles,
  damping: f64,
  x: Doubles,
  out: Doubles,
  scale: f64,
  base: Doubles | null,
  baseScale: f64,
): void {
  const n = form.n;
  const size = gridSize(n);
  const stride = (size + 1) & ~1;
  const packed = packedSize(n);
  resetScratch();
  const eigenvalues = takeDoubles(stride + 2);
  let last = takeDoubles(stride);
  let next = takeDoubles(stride);
  set(last, stride - 1, 0);
  set(next, stride - 1, 0);
  for (let cell = begin; cell < end; cell++) {
    const inX = at(form.line(cell, 0), 3 * packed);
    const inY = at(form.line(cell, 1), 3 * packed);
    const inZ = at(form.line(cell, DIMENSION - 1), 3 * packed);
    for (let k = 0, row = 0; row < size; k++) {
      const above = get(masses, cell) + (SOLID ? get(inZ, k) : 0);
      for (let j = 0; j < n; j++, row += n) {
        const rest = f64x2.splat(above + get(inY, j));
        for (let i = 0; i < n; i += 2) setPair(eigenvalues, row + i, add(rest, getPair(inX, i)));
      }
    }
    set(eigenvalues, size, 1);
    for (let pass = 0; pass < 2 * DIMENSION; pass++) {
      const axis = pass < DIMENSION ? pass : pass - DIMENSION;
      const vectors = at(form.line(cell, axis), pass < DIMENSION ? packed : 2 * packed);
      const done = next;
      along(done, vectors, n, axis, pass ? last : at(x, cell * stride), false);
      next = last;
      last = done;
      if (pass != DIMENSION - 1) continue;
      for (let i = 0; i < size; i += 2)
        setPair(done, i, f64x2.div(mul(f64x2.splat(damping), getPair(done, i)), getPair(eigenvalues, i)));
    }
    const from = base ? at(base, cell * stride) : null;
    updateItem(at(out, cell * stride), null, size, stride, last, scale, from, baseScale);
  }
}
