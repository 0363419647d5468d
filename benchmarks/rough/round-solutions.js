// Solutions that are a profile of one smooth function z(X, Y, t), with the data derived by hand. With the axis z is even in X.
// A solution has u, its `gradient`, its `flux` a∇u, its `source` without the reaction's part, and the `levels` of z at which it is rough.
import { around, bell, clamp, gauss, graded, place, scale } from "./formulas.js";
import { swing } from "./manufactured.js";

/** A coordinate has z, its gradient and its Laplacian in the body, and ∂ₜz as `drift`. This one is αx² + βx + γY² + δY less a level. */
function quadric(dice, { left, revolved, core, T }, isFlat = false) {
  const [hasAxis, x] = [revolved && left < 1e-3, `(X - ${left < 1e-3 && revolved ? 0 : left})`];
  const [X, Y, angle] = [place(dice, 0.2, 0.7), place(dice, 0.2, 0.7), dice.between(0, 6)];
  const line = revolved && (hasAxis || isFlat) ? [0, 0, 0, 1] : [0, Math.cos(angle), 0, Math.sin(angle)];
  const sphere = (centre) => [1, -2 * centre, 1, -1];
  const free = dice.pick(line, line, [1, 0, 0, 0], [1, 0, 0, 0.6], sphere(hasAxis ? 0 : 0.5));
  const fitsCore = core && !isFlat && (!hasAxis || core[0] === 0);
  const [alpha, beta, gamma, delta] = isFlat ? line : fitsCore ? sphere(core[0] - left) : free;
  const valueAt = (x, y) => alpha * x * x + beta * x + gamma * y * y + delta * y;
  const level = fitsCore ? valueAt(core[0] - left + core[2], 0.5) : valueAt(X, Y);
  const speed = T && !fitsCore && !isFlat && dice.chance(0.25) ? dice.pick(0.002, 0.03, 0.2) / T : 0;
  const slope = `(${2 * alpha}*${x} + (${beta}))`;
  return {
    z: `${alpha}*${x}^2 + (${beta})*${x} + ${gamma}*Y^2 + (${delta})*Y - (${level})${speed ? ` - ${speed}*t` : ""}`,
    gradient: [slope, `(${2 * gamma}*Y + (${delta}))`],
    laplacian: `(${2 * alpha + 2 * gamma} + ${revolved ? (hasAxis ? 2 * alpha : `${slope}/X`) : 0})`,
    drift: speed && `(-${speed})`,
    fitsCore,
  };
}

/** The squared distance from a point in units of w. Near the axis it is that from a point on it, or nearly that from a ring. */
function squaredDistance(dice, { left, revolved }, w) {
  const [hasAxis, Y] = [revolved && left < 1e-3, place(dice, 0.2, 0.7)];
  const X = hasAxis && dice.chance(0.6) ? 0 : left + place(dice, 0.1, 0.7);
  const plane = [`(X - ${X})^2`, `2*(X - ${X})`, revolved ? (X ? `4 - ${2 * X}/X` : 4) : 2];
  const ring = [`(X^2 - ${X * X})^2/${4 * X * X}`, `X*(X^2/${X * X} - 1)`, `4*X^2/${X * X} - 2`];
  const [square, slope, bend] = hasAxis && X ? ring : plane;
  return {
    z: `(${square} + (Y - ${Y})^2)/${w * w}`,
    gradient: [`(${slope})/${w * w}`, `2*(Y - ${Y})/${w * w}`],
    laplacian: `(${bend} + 2)/${w * w}`,
    focus: () => [X, Y, w],
  };
}

/** A profile has u(z), the `factor` of the diffusion, their `flow` factor · u′, and the derivative of that as `bend`. */
function along(dice, body, coordinate, [feature, u, flow, bend, levels, factor = 1], calm = false) {
  const { gradient, laplacian, drift } = coordinate;
  const { g, rate, instants = [], timing } = swing(dice, body, calm || Boolean(drift));
  const spread = `(${bend})*((${gradient[0]})^2 + (${gradient[1]})^2) + (${flow})*${laplacian}`;
  const storing = `(${rate})*(${u})${drift ? ` + (${g})*${drift}*(${flow})/${factor}` : ""}`;
  return {
    ...coordinate,
    u: `(${g})*(${u})`,
    gradient: gradient.map((part) => `(${g})*(${flow})/${factor}*${part}`),
    flux: gradient.map((part) => `${body.a}*(${g})*(${flow})*${part}`),
    source: `${body.c}*(${storing}) - ${body.a}*(${g})*(${spread})`,
    diffusion: `${body.a}*${factor}`,
    levels,
    instants: drift ? [1, 2, 3].map((i) => (i * body.T) / 4) : instants,
    moves: Boolean(drift),
    features: [feature, timing, drift && "moving"],
  };
}

const width = (dice) => scale(dice, 1e-5, 0.2);

export function wave(dice, body) {
  const k = place(dice, 0.5, 4);
  const profile = ["smooth", `sin(${k}*z + 1)`, `${k}*cos(${k}*z + 1)`, `-${k * k}*sin(${k}*z + 1)`, []];
  return along(dice, body, quadric(dice, body), profile, true);
}

/** The data are polynomials of a low degree, so the bound pays for little but the geometry. */
export function polynomial(dice, body) {
  const profile = dice.pick(["smooth", "z", 1, 0, []], ["smooth", "z^2", "2*z", 2, []]);
  return along(dice, body, quadric(dice, body), profile, true);
}

export function ridge(dice, body) {
  const w = width(dice);
  const [m, e, peak] = [clamp(`z/${w}`), gauss(`z/${w}`), around(0, bell(w))];
  const profile = dice.pick(
    ["jump", "max(z, 0)^2/2", "max(z, 0)", "z > 0 ? 1 : 0", [0]],
    ["jump", `${m}*z - ${w / 2}*${m}^2`, m, `abs(z) < ${w} ? 1/${w} : 0`, around(0, [w])],
    ["kink", "abs(z)^3/6", "z*abs(z)/2", "abs(z)", [0]],
    ["peak", `z*erf(z/${w}) + ${w}/sqrt(pi)*${e}`, `erf(z/${w})`, `2/sqrt(pi)/${w}*${e}`, peak],
    ["peak", `sqrt(${w})*${e}`, `-2*z/${w}^1.5*${e}`, `(4*(z/${w})^2 - 2)/${w}^1.5*${e}`, peak],
  );
  return along(dice, body, quadric(dice, body), profile);
}

export function spot(dice, body) {
  const m = "max(0, 1 - z)";
  const profile = dice.pick(
    ["jump", `${m}^2`, `-2*${m}`, "z < 1 ? 2 : 0", [1]],
    ["kink", `${m}^3`, `-3*${m}^2`, `6*${m}`, [1]],
    ["peak", "exp(-z)", "-exp(-z)", "exp(-z)", []],
    ["peak", "log(1 + z)", "1/(1 + z)", "-1/(1 + z)^2", []],
  );
  return along(dice, body, squaredDistance(dice, body, scale(dice, 1e-4, 0.2)), profile);
}

/** A diffusion that varies with z. */
export function layers(dice, body) {
  const [w, k] = [width(dice), scale(dice, 1.5, dice.pick(10, 1e3)) ** dice.pick(1, -1)];
  const profile = dice.pick(
    ["jump", `min(z, 0) + max(z, 0)/${k}`, 1, 0, [0], `(z > 0 ? ${k} : 1)`],
    ["jump", `z + (${w / k - w})*${clamp(`z/${w}`)}`, 1, 0, around(0, [w]), `(abs(z) < ${w} ? ${k} : 1)`],
    ["smooth", "exp(z)", 1, 0, [], "exp(-z)"],
  );
  return along(dice, body, quadric(dice, body), profile, true);
}

/** No source and no change in time: the reaction alone bends u. */
function absorbed(dice, body, [feature, u, flow, bend, levels], reaction) {
  const solution = along(dice, { ...body, T: 0 }, quadric(dice, body, true), [feature, u, flow, bend, levels]);
  return { ...solution, source: 0, reaction: `${body.a}*(${reaction})` };
}

/** A strip that absorbs, which the samples may miss. */
export function sink(dice, body) {
  const [w, floor] = [width(dice), dice.pick(0.05, 1, 30)];
  const [m, e] = [clamp(`z/${w}`), gauss(`z/${w}`)];
  const profile = dice.pick(
    ["jump", `${floor} + max(z, 0)^2/2`, "max(z, 0)", "z > 0 ? 1 : 0", [0]],
    ["jump", `${floor} + ${m}*z - ${w / 2}*${m}^2`, m, `abs(z) < ${w} ? 1/${w} : 0`, around(0, [w])],
    [
      "peak",
      `${floor} + z*erf(z/${w}) + ${w}/sqrt(pi)*${e}`,
      `erf(z/${w})`,
      `2/sqrt(pi)/${w}*${e}`,
      around(0, bell(w)),
    ],
  );
  return absorbed(dice, body, profile, `(${profile[3]})/max(${floor}, ${profile[1]})`);
}

/** The layer that a constant reaction leaves at Y = 0. */
export function skin(dice, body) {
  const k = scale(dice, 1, 1000);
  const flat = { z: "Y", gradient: [0, 1], laplacian: 0 };
  const profile = ["layer", `exp(-${k}*z)`, `-${k}*exp(-${k}*z)`, 0, graded(0.5 / k)];
  return { ...along(dice, { ...body, T: 0 }, flat, profile), source: 0, reaction: body.a * k * k };
}

/** The layer that a constant reaction leaves where the source jumps. That is on an edge of most blocks, so U jumps and s fades. */
export function front(dice, body) {
  const [k, side] = [scale(dice, 5, 1000), "(z > 0 ? 1 : -1)"];
  const [flat, tail] = [{ z: "Y - 0.5", gradient: [0, 1], laplacian: 0 }, `exp(-${k}*abs(z))`];
  const profile = ["layer", `sign(z)*(1 - ${tail})`, `${k}*${tail}`, `-${k * k}*${side}`, around(0, graded(0.5 / k))];
  return { ...along(dice, body, flat, profile, true), reaction: body.a * k * k, isInsulated: dice.chance(0.7) };
}

/** A spot of heat that spreads, and decays by a constant reaction and a pulse of it. */
export function kernel(dice, { a, c, T, left, revolved }) {
  const [w, X, Y] = [scale(dice, 1e-3, 0.3), revolved ? 0 : left + place(dice), place(dice)];
  const [rate, at, lasting] = [dice.pick(0, 1, 30) / T, place(dice) * T, scale(dice, 1e-7, 0.1) * T];
  const [square, pulse] = [`(${w * w} + ${(4 * a) / c}*t)`, dice.pick(0, 1)];
  const decay = `${rate}*t + ${pulse}*${clamp(`(t - ${at})/${lasting}`, 0)}`;
  const u = `(${w * w}/${square})^${revolved ? 1.5 : 1}*exp(-z - (${decay}))`;
  const gradient = [`(X - ${X})`, `(Y - ${Y})`].map((offset) => `(-2*${offset}/${square}*${u})`);
  return {
    z: `((X - ${X})^2 + (Y - ${Y})^2)/${square}`,
    u,
    gradient,
    flux: gradient.map((part) => `${a}*${part}`),
    source: 0,
    diffusion: a,
    reaction: `${c * rate} + (t > ${at} && t < ${at + lasting} ? ${(pulse * c) / lasting} : 0)`,
    levels: [],
    focus: (t) => [X, Y, Math.sqrt(w * w + (4 * a * t) / c)],
    instants: [at, at + lasting, ...graded((w * w * c) / (8 * a), T)],
    moves: true,
    features: ["peak", pulse && "pulse"],
  };
}
