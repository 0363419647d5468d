// How a body answers one rough datum while all others are zero or smooth: modes, heat kernels and their images.
// Those with `conditions` need the unit square, and give them for its sides from Y = 0 on.
import { around, bell, erf, graded, place, scale } from "./formulas.js";

const { PI, cos, exp, expm1, sin, sqrt } = Math;
const [INSULATED, COLD] = [{ neumann: 0 }, { dirichlet: 0 }];

function pulse(dice, { T }) {
  const start = place(dice, 0.05, 0.8) * T;
  const end = start + scale(dice, 1e-9, 0.1) * T;
  return { start, end, length: end - start, during: `t > ${start} && t < ${end}` };
}

/** Times that crowd after each onset, where a layer starts from no width. */
const after = (onsets, first, T) => ({
  onsets,
  instants: onsets.flatMap((onset) => [0, ...graded(first, T)].map((delay) => onset + delay)),
  moves: true,
});

/** The lowest mode, heated by a pulse of the source or damped by one of the diffusion. */
export function mode(dice, body, datum) {
  const { a, c, T } = body;
  const { start, end, length, during } = pulse(dice, body);
  const [isHeld, rate] = [dice.chance(0.5), (2 * PI * PI * a) / c];
  const shape = isHeld ? "sin(pi*X)*sin(pi*Y)" : "cos(pi*X)*cos(pi*Y)";
  const slope = isHeld ? (p, q) => PI * cos(PI * p) * sin(PI * q) : (p, q) => -PI * sin(PI * p) * cos(PI * q);
  const elapsed = (t) => Math.max(0, Math.min(t, end) - start);
  const boost = dice.pick(scale(dice, 1, 1e4), 1 / (rate * length));
  const [data, height] =
    datum === "source"
      ? [
          { source: `(${during} ? ${c / length} : 0)*${shape}` },
          (t) => (-expm1(-rate * elapsed(t)) / (rate * length)) * exp(-rate * Math.max(0, t - end)),
        ]
      : [{ initial: shape, pace: `(${during} ? ${1 + boost} : 1)` }, (t) => exp(-rate * (t + boost * elapsed(t)))];
  return {
    ...data,
    gradient: [(X, Y, t) => height(t) * slope(X, Y), (X, Y, t) => height(t) * slope(Y, X)],
    conditions: Array(4).fill(isHeld ? COLD : INSULATED),
    instants: [start, ...[0, start, end].flatMap((from) => [0, ...graded(1 / rate, T)].map((delay) => from + delay))],
    features: ["pulse"],
  };
}

/** Initial data that depend on X alone, between two insulated or two cold ends. */
export function slab(dice, { a, c, T }) {
  const [b, w, mirror] = [place(dice, 0.25, 0.75), scale(dice, 1e-6, 0.2), dice.pick(1, -1)];
  const h = 1 / sqrt(w);
  // The slope that a unit jump, or a unit kink, has at a distance d once it has spread over s.
  const [jump, kink] = [(d, s) => exp(-((d / s) ** 2)) / (sqrt(PI) * s), (d, s) => erf(d / s) / 2];
  // biome-ignore format: a table
  const [feature, initial, kernel, places] = dice.pick(
    ["jump", `X < ${b} ? 1 : 0`, jump, [[0, 1], [b, -1]]],
    ["jump", `abs(X - ${b}) < ${w} ? ${h} : 0`, jump, [[b - w, h], [b + w, -h]]],
    ["kink", `${h}*max(0, 1 - abs(X - ${b})/${w})`, kink, [[b - w, h / w], [b, -2 * h / w], [b + w, h / w]]],
  );
  const reflected = kernel === jump ? -mirror : mirror;
  const spread = (t) => sqrt((4 * a * t) / c);
  const slope = (X, _, t) => {
    const s = spread(t);
    let sum = 0;
    for (let shift = -2 * Math.floor(3 * s + 0.5); shift < 2 + 6 * s; shift += 2) {
      for (const [at, size] of places)
        sum += size * (kernel(X - at - shift, s) + reflected * kernel(X + at - shift, s));
    }
    return sum;
  };
  const end = mirror > 0 ? INSULATED : COLD;
  return {
    initial,
    gradient: [slope, 0],
    conditions: [INSULATED, end, INSULATED, end],
    cuts: (t) => ({
      lines: (spread(t) > 8 * w && places[0][0] ? [[b]] : places).flatMap(([at]) => around(at, bell(spread(t)))),
    }),
    ...after([0], Math.min(T / 100, (w * w * c) / (16 * a)), T),
    features: [feature],
  };
}

/** A Gaussian that spreads from a point, on any domain. */
export function kernel(dice, { a, c, T }) {
  const [X, Y, w] = [place(dice, 0.2, 0.55), place(dice, 0.2, 0.55), scale(dice, 1e-6, 0.2)];
  const u = `${w}/s*exp(-((X - ${X})^2 + (Y - ${Y})^2)/s)`;
  const gradient = [`-2*(X - ${X})/s*${u}`, `-2*(Y - ${Y})/s*${u}`];
  return {
    define: { s: `${w * w} + ${(4 * a) / c}*t` },
    u,
    gradient,
    flux: gradient.map((part) => `${a}*(${part})`),
    cuts: (t) => ({ circles: [1.2, 2.4, 4].map((share) => [X, Y, share * sqrt(w * w + (4 * a * t) / c)]) }),
    ...after([0], (w * w * c) / (8 * a), T),
    onsets: [],
    features: ["peak", "curved"],
  };
}

/** The slope at depth Y below a unit step of the temperature, or of the slope, at the time `age` = a t / c after it. */
function stepSlope(isHeld, Y, age) {
  if (age <= 0) return 0;
  if (age < 0.025) {
    const image = (d) => (isHeld ? exp((-d * d) / (4 * age)) / sqrt(PI * age) : 1 - erf(d / sqrt(4 * age)));
    return image(2 - Y) - image(Y);
  }
  let sum = isHeld ? 0 : Y - 1;
  for (let k = isHeld ? PI / 2 : PI; k * k * age < 40; k += PI) {
    sum += exp(-k * k * age) * (isHeld ? -2 * cos(k * Y) : (2 * sin(k * Y)) / k);
  }
  return sum;
}

/** A pulse on side 0 of a square that is insulated elsewhere. */
export function wallPulse(dice, body, datum) {
  const { a, c, T } = body;
  const { start, end, length, during } = pulse(dice, body);
  const [isHeld, kappa] = [datum === "dirichlet", a / c];
  const height = (kappa * length) ** (isHeld ? -0.25 : -0.75);
  const slope = (Y, t) => stepSlope(isHeld, Y, kappa * (t - start)) - stepSlope(isHeld, Y, kappa * (t - end));
  // This is u on the side only until the far side is felt, so the Robin problems are kept short.
  const peak = 2 * height * sqrt(kappa / PI);
  const rising = `sqrt(max(0, min(${length}, t - ${start})))`;
  const falling = `${length}/(sqrt(max(${length}, t - ${start})) + sqrt(max(0, t - ${end})))`;
  const value = `${peak}*(t < ${end} ? ${rising} : ${falling})`;
  const on = `(${during} ? ${height} : 0)`;
  return {
    gradient: [0, (_, Y, t) => height * slope(Y, t)],
    wall: isHeld ? [on] : [value, `${a}*${on}`],
    ceiling: dice.pick(3, 100) * peak * sqrt(length),
    conditions: Array(4).fill(INSULATED),
    cuts: (t) => ({
      normal: [0, 1],
      lines: (t > end + 4 * length ? [end] : [start, end]).flatMap((onset) => bell(sqrt(4 * kappa * (t - onset)))),
    }),
    ...after([start, end], length / 4, T),
    features: ["pulse"],
  };
}
