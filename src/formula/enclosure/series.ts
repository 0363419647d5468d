/*
 * Taylor arithmetic on intervals (Moore, Interval Analysis, 1966). Coefficient k of a slot holds f⁽ᵏ⁾/k! along one
 * direction, at every point of the box. A coefficient that is infinite or NaN says nothing.
 */
import { MAX_ORDER, Op, Series, type Slot } from "./slot.js";
import { jumpsBetween, tableOf } from "./switches.js";

/** The partner of a sine, or the derivative of a tangent or an angle. */
const partner = new Series();
const [left, right] = [new Series(), new Series()];

/** Adds scale · u[i] · v[j] to w[k]. Intervals by middle and radius need no case for signs, and keep magnitudes exact. */
function addProduct(w: Series, k: number, scale: number, u: Series, i: number, v: Series, j: number): void {
  const um = u.middle[i];
  const vm = v.middle[j];
  const vr = v.radius[j];
  w.middle[k] += scale * um * vm;
  w.radius[k] += Math.abs(scale) * (Math.abs(um) * vr + u.radius[i] * (Math.abs(vm) + vr));
}

function setRange(w: Series, k: number, low: number, high: number): void {
  w.middle[k] = low / 2 + high / 2;
  w.radius[k] = high / 2 - low / 2;
}

function clear(w: Series, degree: number): void {
  w.degree = degree;
  for (let k = 1; k <= degree; k++) w.middle[k] = w.radius[k] = 0;
}

function scaled(w: Series, scale: number, u: Series): void {
  w.degree = u.degree;
  for (let k = 1; k <= u.degree; k++) {
    w.middle[k] = scale * u.middle[k];
    w.radius[k] = Math.abs(scale) * u.radius[k];
  }
}

function sum(w: Series, u: Series, sign: number, v: Series): void {
  w.degree = Math.max(u.degree, v.degree);
  for (let k = 1; k <= w.degree; k++) {
    w.middle[k] = (k <= u.degree ? u.middle[k] : 0) + (k <= v.degree ? sign * v.middle[k] : 0);
    w.radius[k] = (k <= u.degree ? u.radius[k] : 0) + (k <= v.degree ? v.radius[k] : 0);
  }
}

function product(w: Series, u: Series, v: Series, order: number, from = 1): void {
  const { middle: um, radius: ur } = u;
  const { middle: vm, radius: vr } = v;
  w.degree = Math.min(order, u.degree + v.degree);
  for (let k = from; k <= w.degree; k++) {
    let middle = 0;
    let radius = 0;
    for (let i = Math.max(0, k - v.degree), end = Math.min(k, u.degree); i <= end; i++) {
      middle += um[i] * vm[k - i];
      radius += Math.abs(um[i]) * vr[k - i] + ur[i] * (Math.abs(vm[k - i]) + vr[k - i]);
    }
    w.middle[k] = middle;
    w.radius[k] = radius;
  }
}

/** Coefficient k of the w with w′ = sign · slope · u′. */
function chain(w: Series, k: number, sign: number, slope: Series, u: Series): void {
  w.middle[k] = w.radius[k] = 0;
  for (let j = Math.max(1, k - slope.degree), end = Math.min(k, u.degree); j <= end; j++)
    addProduct(w, k, (sign * j) / k, u, j, slope, k - j);
}

/** Moves `left[k]`, over a range, to w[k]. */
function divide(w: Series, k: number, { low, high }: Slot): void {
  if (low > 0 || high < 0) setRange(right, 0, 1 / high, 1 / low);
  else setRange(right, 0, -Infinity, Infinity);
  w.middle[k] = w.radius[k] = 0;
  addProduct(w, k, 1, left, k, right, 0);
}

function quotient(w: Slot, u: Slot, v: Slot, order: number): void {
  w.degree = v.degree === 0 ? u.degree : order;
  for (let k = 1; k <= w.degree; k++) {
    left.middle[k] = k <= u.degree ? u.middle[k] : 0;
    left.radius[k] = k <= u.degree ? u.radius[k] : 0;
    for (let j = 1; j <= Math.min(k, v.degree); j++) addProduct(left, k, -1, v, j, w, k - j);
    divide(w, k, v);
  }
}

/** From u w′ = α w u′. The first coefficient is α uᵅ⁻¹ u′, which stays finite at u = 0 for α > 1. */
function power(w: Slot, u: Slot, exponent: number, order: number): void {
  clear(w, order);
  if (u.low >= 0) {
    const ends = [u.low ** (exponent - 1), u.high ** (exponent - 1)];
    setRange(right, 0, Math.min(...ends), Math.max(...ends));
    addProduct(w, 1, exponent, u, 1, right, 0);
  }
  for (let k = u.low >= 0 ? 2 : 1; k <= order; k++) {
    left.middle[k] = left.radius[k] = 0;
    for (let j = 1; j <= Math.min(k, u.degree); j++) addProduct(left, k, (exponent * j - (k - j)) / k, u, j, w, k - j);
    divide(w, k, u);
  }
}

/** The value is a factor of every coefficient. Kept apart, its wide range does not undo what cancels in the rest. */
function exponential(w: Slot, order: number): void {
  setRange(partner, 0, 1, 1);
  partner.degree = order;
  clear(w, order);
  for (let k = 1; k <= order; k++) {
    chain(partner, k, 1, partner, w.a);
    addProduct(w, k, 1, partner, k, w, 0);
  }
}

/** w′ = partner · u′ and partner′ = sign · w · u′, where the partner starts within a range. */
function pair(w: Slot, sign: number, low: number, high: number, order: number): void {
  setRange(partner, 0, low, high);
  partner.degree = w.degree = order;
  for (let k = 1; k <= order; k++) {
    chain(w, k, 1, partner, w.a);
    chain(partner, k, sign, w, w.a);
  }
}

/** The slope of a sine or cosine lies within its value at the middle, plus or minus the radius. */
function wave(w: Slot, slope: number, order: number): void {
  const radius = w.a.radius[0];
  pair(w, -1, Math.max(-1, slope - radius), Math.min(1, slope + radius), order);
}

/** w′ = (1 + sign · w²) u′ */
function tangent(w: Slot, sign: number, order: number): void {
  const ends = [1 + sign * Math.max(w.low, -w.high, 0) ** 2, 1 + sign * w.magnitude ** 2];
  setRange(partner, 0, Math.min(...ends), Math.max(...ends));
  partner.degree = w.degree = order;
  for (let k = 1; k <= order; k++) {
    chain(w, k, 1, partner, w.a);
    partner.middle[k] = partner.radius[k] = 0;
    for (let j = 0; j <= k; j++) addProduct(partner, k, sign, w, j, w, k - j);
  }
}

/** w′ = (x y′ − y x′) / (x² + y²) */
function angle(w: Slot, y: Slot, x: Slot, inverse: Slot, order: number): void {
  product(partner, x, inverse, order, 0);
  product(left, y, inverse, order, 0);
  w.degree = order;
  for (let k = 1; k <= order; k++) {
    chain(w, k, 1, partner, y);
    chain(right, k, -1, left, x);
    w.middle[k] += right.middle[k];
    w.radius[k] += right.radius[k];
  }
}

const slopeLow = (u: Series): number => (u.degree > 0 ? u.middle[1] - u.radius[1] : 0);
const slopeHigh = (u: Series): number => (u.degree > 0 ? u.middle[1] + u.radius[1] : 0);
const steepness = (u: Series): number => Math.max(-slopeLow(u), slopeHigh(u));

/** Only the slope is known, and that almost everywhere. */
function withSlope(w: Slot, low: number, high: number, smoothness: number): void {
  w.degree = low === 0 && high === 0 ? 0 : 1;
  setRange(w, 1, low, high);
  w.smoothness = Math.min(w.smoothness, smoothness);
}

function follow(w: Slot, u: Slot, scale = 1): void {
  scaled(w, scale, u);
  w.smoothness = u.smoothness;
}

/** One of two, by a switch that is undecided. It is the same one along each line on which `argument` is constant. */
function either(w: Slot, argument: Slot, u: Slot, v: Slot, smoothness: number): void {
  w.smoothness = Math.min(u.smoothness, v.smoothness);
  if (!argument.isConstant || argument.partial) {
    withSlope(w, Math.min(slopeLow(u), slopeLow(v)), Math.max(slopeHigh(u), slopeHigh(v)), smoothness);
    return;
  }
  w.degree = Math.max(u.degree, v.degree);
  for (let k = 1; k <= w.degree; k++) {
    const [p, q] = [u, v].map(({ middle, degree }) => (k <= degree ? middle[k] : 0));
    const [r, s] = [u, v].map(({ radius, degree }) => (k <= degree ? radius[k] : 0));
    setRange(w, k, Math.min(p - r, q - s), Math.max(p + r, q + s));
  }
}

function table(w: Slot, u: Slot): void {
  const { slopes } = tableOf(w);
  if (w.first === w.last) {
    follow(w, u, slopes[w.first]);
    return;
  }
  let [low, high] = [Infinity, -Infinity];
  for (let piece = w.first; piece <= w.last; piece++) {
    low = Math.min(low, slopes[piece]);
    high = Math.max(high, slopes[piece]);
  }
  const ends = [low * slopeLow(u), low * slopeHigh(u), high * slopeLow(u), high * slopeHigh(u)];
  withSlope(w, Math.min(...ends), Math.max(...ends), jumpsBetween(w, w.first, w.last) ? 0 : 1);
}

function switchSeries(w: Slot, order: number): void {
  const { a, b, c } = w;
  const decided = w.first === w.last;
  switch (w.op) {
    case Op.Abs:
      if (decided) follow(w, a, 2 * w.first - 1);
      else withSlope(w, -steepness(a), steepness(a), 1);
      break;
    case Op.Min:
    case Op.Max:
      if (decided) follow(w, (w.first === 1) === (w.op === Op.Max) ? b : c);
      else either(w, a, b, c, 1);
      break;
    case Op.Table:
      table(w, a);
      break;
    case Op.Atan2:
      angle(w, a, b, c, order);
      if (!decided) w.smoothness = 0;
      break;
    default:
      withSlope(w, 0, 0, 0);
  }
}

/** Sets the series of a slot that is no variable or number, up to an order. Its range must be known. */
export function findSeries(w: Slot, order: number, beyond: boolean): void {
  const { a, b, c, op } = w;
  setRange(w, 0, w.low, w.high);
  let constant = true;
  w.smoothness = MAX_ORDER;
  for (const operand of w.operands) {
    if (operand.degree > 0 || operand.smoothness === 0) constant = false;
    if (operand.smoothness < w.smoothness) w.smoothness = operand.smoothness;
  }
  // Where an operand stops being defined, a comparison or a choice may jump.
  if (a.partial && (op === Op.Step || op === Op.Equal || op === Op.Select)) constant = false;
  if (constant || (w.low === w.high && !beyond)) {
    w.degree = 0;
    w.smoothness = MAX_ORDER;
    return;
  }
  // biome-ignore format: a table
  switch (op) {
    case Op.Add: sum(w, a, 1, b); break;
    case Op.Sub: sum(w, a, -1, b); break;
    case Op.Neg: scaled(w, -1, a); break;
    case Op.Mul: product(w, a, b, order); break;
    case Op.Square: product(w, a, a, order); break;
    case Op.Div: quotient(w, a, b, order); break;
    case Op.Select:
      if (a.low > 0 || a.high < 0) follow(w, b);
      else if (a.low === a.high && !a.partial) follow(w, c);
      else either(w, a, b, c, 0);
      break;
    case Op.Power:
    case Op.GeneralPower:
      if (op === Op.Power ? w.operands.length === 3 : a.low > 0) follow(w, c);
      else if (b.low === b.high && a.degree > 0) power(w, a, b.low, order);
      else withSlope(w, -Infinity, Infinity, 0);
      break;
    case Op.Hypot:
      if (w.low > 0) follow(w, c);
      else withSlope(w, -Math.hypot(steepness(a), steepness(b)), Math.hypot(steepness(a), steepness(b)), 1);
      break;
    case Op.Exp: exponential(w, order); break;
    case Op.Monotone:
      w.degree = order;
      for (let k = 1; k <= order; k++) chain(w, k, 1, b, a);
      break;
    case Op.Sin: wave(w, Math.cos(a.middle[0]), order); break;
    case Op.Cos: wave(w, -Math.sin(a.middle[0]), order); break;
    case Op.Sinh: pair(w, 1, Math.cosh(Math.max(a.low, -a.high, 0)), Math.cosh(a.magnitude), order); break;
    case Op.Cosh: pair(w, 1, Math.sinh(a.low), Math.sinh(a.high), order); break;
    case Op.Tan: tangent(w, 1, order); break;
    case Op.Tanh: tangent(w, -1, order); break;
    default: switchSeries(w, order);
  }
}
