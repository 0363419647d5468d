// Interval arithmetic: the range of each operation from those of its operands. Rounding is to nearest.
import { type Monotone, Op, type Slot } from "./slot.js";
import { findBranches, tableOf, threshold } from "./switches.js";

const TURN = 2 * Math.PI;

/** 0 · ∞ is 0 here, since an infinite end of a range is no value. */
const times = (a: number, b: number): number => a * b || 0;
const isZero = ({ low, high }: Slot): boolean => low === 0 && high === 0;
/** The least absolute value. */
const mignitude = ({ low, high }: Slot): number => Math.max(low, -high, 0);

function span(w: Slot, p: number, q: number, r = p, s = q): void {
  w.low = Math.min(p, q, r, s);
  w.high = Math.max(p, q, r, s);
}

function copy(w: Slot, from: Slot): void {
  w.low = from.low;
  w.high = from.high;
  w.partial = from.partial;
}

/** Whether a range holds offset + k · period for a whole k. */
const holds = ({ low, high }: Slot, offset: number, period: number): boolean =>
  !(Math.ceil((low - offset) / period) > Math.floor((high - offset) / period));

function wave(w: Slot, at: (s: number) => number, crest: number): void {
  span(w, at(w.a.low), at(w.a.high));
  if (holds(w.a, crest, TURN)) w.high = 1;
  if (holds(w.a, crest + Math.PI, TURN)) w.low = -1;
}

function quotient(w: Slot, a: Slot, b: Slot): void {
  if (b.low <= 0 && b.high >= 0) w.partial = true;
  if (b.low < 0 && b.high > 0) span(w, -Infinity, Infinity);
  else {
    const [low, high] = [b.low === 0 ? 0 : b.low, b.high === 0 ? -0 : b.high];
    span(w, a.low / low || 0, a.low / high || 0, a.high / low || 0, a.high / high || 0);
  }
}

function power(w: Slot, base: Slot, exponent: number): void {
  if (!Number.isInteger(exponent)) {
    if (base.low < 0) w.partial = true;
    span(w, Math.max(0, base.low) ** exponent, Math.max(0, base.high) ** exponent);
  } else if (exponent % 2 === 0) span(w, mignitude(base) ** exponent, base.magnitude ** exponent);
  else if (exponent < 0 && mignitude(base) === 0) span(w, -Infinity, Infinity);
  else span(w, base.low ** exponent, base.high ** exponent);
}

function generalPower(w: Slot, base: Slot, exponent: Slot): void {
  if (exponent.low === exponent.high) {
    power(w, base, exponent.low);
    return;
  }
  const [least, most] = [mignitude(base), base.magnitude];
  span(w, least ** exponent.low, least ** exponent.high, most ** exponent.low, most ** exponent.high);
  if (base.low >= 0) return;
  w.low = -w.high;
  w.partial = true;
}

function monotone(w: Slot, { low, high }: Slot, { at, from, to }: Monotone): void {
  if (low < from || high > to) w.partial = true;
  span(w, at(Math.min(Math.max(low, from), to)), at(Math.max(Math.min(high, to), from)));
}

function select(w: Slot, condition: Slot, yes: Slot, no: Slot): void {
  if (mignitude(condition) > 0) copy(w, yes);
  else if (isZero(condition) && !condition.partial) copy(w, no);
  else {
    span(w, yes.low, yes.high, no.low, no.high);
    w.partial = yes.partial || no.partial;
  }
}

function table(w: Slot, { low, high }: Slot): void {
  const { knots, values, slopes } = tableOf(w);
  w.low = Infinity;
  w.high = -Infinity;
  for (let piece = w.first; piece <= w.last; piece++) {
    const start = knots[Math.max(piece - 1, 0)];
    const from = values[piece] + times(slopes[piece], Math.max(low, threshold(w, piece)) - start);
    const to = values[piece] + times(slopes[piece], Math.min(high, threshold(w, piece + 1)) - start);
    span(w, w.low > w.high ? from : w.low, from, to, w.low > w.high ? to : w.high);
  }
}

function angle(w: Slot, y: Slot, x: Slot): void {
  if (w.first < w.last) {
    span(w, -Math.PI, Math.PI);
    return;
  }
  // The branch gives 0 its sign. Off the cut, the extreme angles of a box lie at its corners.
  const zero = w.first === 1 ? 0 : -0;
  const [low, high] = [y.low === 0 ? zero : y.low, y.high === 0 ? zero : y.high];
  const { atan2 } = Math;
  span(w, atan2(low, x.low), atan2(low, x.high), atan2(high, x.low), atan2(high, x.high));
}

function switchRange(w: Slot): void {
  const { a, b, c } = w;
  findBranches(w);
  const { first, last } = w;
  switch (w.op) {
    case Op.Step:
    case Op.Equal:
      if (w.op === Op.Step) span(w, first, last);
      else span(w, isZero(a) ? 1 : 0, isZero(a) || first < last ? 1 : 0);
      // A comparison with what is undefined is false.
      if (a.partial && w.high > 0) [w.low, w.first, w.last] = [0, 0, 1];
      w.partial = false;
      break;
    case Op.Sign:
      if (isZero(a)) span(w, 0, 0);
      else span(w, 2 * first - 1, 2 * last - 1);
      break;
    case Op.Floor:
      span(w, first, last);
      break;
    case Op.Abs:
      span(w, mignitude(a), a.magnitude);
      break;
    case Op.Min:
    case Op.Max:
      if (first === last) {
        const chosen = (first === 1) === (w.op === Op.Max) ? b : c;
        span(w, chosen.low, chosen.high);
      } else if (w.op === Op.Min) span(w, Math.min(b.low, c.low), Math.min(b.high, c.high));
      else span(w, Math.max(b.low, c.low), Math.max(b.high, c.high));
      break;
    case Op.Table:
      table(w, a);
      break;
    default:
      w.partial ||= b.partial;
      angle(w, a, b);
  }
}

/** Sets the range of a slot that is no variable or number. */
export function findRange(w: Slot): void {
  const { a, b } = w;
  w.partial = a.partial;
  // biome-ignore format: a table
  switch (w.op) {
    case Op.Add: w.low = a.low + b.low; w.high = a.high + b.high; w.partial ||= b.partial; break;
    case Op.Sub: w.low = a.low - b.high; w.high = a.high - b.low; w.partial ||= b.partial; break;
    case Op.Neg: w.low = -a.high; w.high = -a.low; break;
    case Op.Mul:
      span(w, times(a.low, b.low), times(a.low, b.high), times(a.high, b.low), times(a.high, b.high));
      w.partial ||= b.partial;
      break;
    case Op.Square: w.low = mignitude(a) ** 2; w.high = a.magnitude ** 2; break;
    case Op.Div: w.partial ||= b.partial; quotient(w, a, b); break;
    case Op.Select: select(w, a, b, w.c); break;
    case Op.Power: power(w, a, b.low); break;
    case Op.GeneralPower: w.partial ||= b.partial; generalPower(w, a, b); break;
    case Op.Hypot:
      span(w, Math.hypot(mignitude(a), mignitude(b)), Math.hypot(a.magnitude, b.magnitude));
      w.partial ||= b.partial;
      break;
    case Op.Exp: w.low = Math.exp(a.low); w.high = Math.exp(a.high); break;
    case Op.Sin: wave(w, Math.sin, Math.PI / 2); break;
    case Op.Cos: wave(w, Math.cos, 0); break;
    case Op.Sinh: span(w, Math.sinh(a.low), Math.sinh(a.high)); break;
    case Op.Cosh: span(w, Math.cosh(mignitude(a)), Math.cosh(a.magnitude)); break;
    case Op.Tan:
      if (holds(a, Math.PI / 2, Math.PI)) span(w, -Infinity, Infinity);
      else span(w, Math.tan(a.low), Math.tan(a.high));
      break;
    case Op.Tanh: span(w, Math.tanh(a.low), Math.tanh(a.high)); break;
    case Op.Monotone: monotone(w, a, w.monotone as Monotone); break;
    default: switchRange(w);
  }
  // NaN is no bound. A range of overflowed values keeps a finite end, so that it never passes for a constant.
  if (!(w.low < Infinity)) w.low = w.low > 0 ? Number.MAX_VALUE : -Infinity;
  if (!(w.high > -Infinity)) w.high = w.high < 0 ? -Number.MAX_VALUE : Infinity;
}

/** Marks the operands that the value of a live slot can depend on. */
export function markOperands(w: Slot): void {
  const { a, b, c } = w;
  if (w.op === Op.Mul) {
    if (isZero(a) || !isZero(b)) a.live = true;
    if (isZero(b) || !isZero(a)) b.live = true;
  } else if (w.op === Op.Select) {
    a.live = true;
    if (!isZero(a) || a.partial) b.live = true;
    if (mignitude(a) === 0) c.live = true;
  } else for (const operand of w.operands) operand.live = true;
}
