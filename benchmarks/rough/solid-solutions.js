// Solutions that vary in all three directions, in the manner of manufactured.js. Their `cuts` are a centre and a width.
import { graded, place, scale } from "./formulas.js";
import { contrast, swung } from "./manufactured.js";

/** The offsets from a centre, and the squared distance q in units of w. */
function around(centre, w) {
  const [X, Y, Z] = centre;
  const define = { dX: `X - (${X})`, dY: `Y - (${Y})`, dZ: `Z - (${Z})`, q: `(dX^2 + dY^2 + dZ^2)/${w}^2` };
  return { define, cuts: () => ({ centre, width: w / 2 }) };
}

const inside = (dice) => [0, 1, 2].map(() => place(dice, 0.2, 0.6));
const OFFSETS = ["dX", "dY", "dZ"];

/** u(q), with its derivative and with w² Δu, at a height that keeps its energy near 1. */
const radial = (w, u, slope, bend, a) => ({
  u: `(${u})/${Math.sqrt(w)}`,
  gradient: OFFSETS.map((d) => `2*${d}*(${slope})/${w ** 2.5}`),
  spread: `${a / w ** 2.5}*(${bend})`,
});

/** A source that is rough on a sphere. */
export function ball(dice, body) {
  const [w, m] = [scale(dice, body.narrowest, 0.3), "max(0, 1 - q)"];
  const [feature, ...parts] = dice.pick(
    ["jump", "1 - min(q, 1) + 2/sqrt(max(q, 1))", "-1/max(q, 1)^1.5", "q < 1 ? -6 : 0"],
    ["jump", `${m}^2`, `-2*${m}`, "q < 1 ? 20*q - 12 : 0"],
    ["kink", `${m}^3`, `-3*${m}^2`, `${m}*(42*q - 18)`],
    ["peak", "exp(-q)", "-exp(-q)", "(4*q - 6)*exp(-q)"],
    ["peak", "1/sqrt(1 + q)", "-0.5/(1 + q)^1.5", "-3/(1 + q)^2.5"],
  );
  return swung(dice, body, {
    ...around(inside(dice), w),
    ...radial(w, ...parts, body.a),
    features: [feature, "curved"],
  });
}

/** A point source just below side 0, also below its rim. */
export function pole(dice, body) {
  const w = scale(dice, Math.sqrt(body.narrowest) / 2, 0.5);
  const shape = radial(w, "1/sqrt(q)", "-0.5/q^1.5", 0, body.a);
  const centre = [dice.pick(place(dice), place(dice), 0.5, 0), -w, dice.pick(place(dice), 0.5)];
  const wall = [shape.u, `-${body.a}*(${shape.gradient[1]})`];
  return swung(dice, body, { ...around(centre, w), ...shape, wall, features: ["peak"] });
}

/** A ball of another conductor in a uniform field. */
export function grain(dice, body) {
  const [w, k] = [place(dice, 0.1, 0.4), contrast(dice)];
  const [m, { define, cuts }] = [`(${(1 - k) / (2 + k)})`, around(inside(dice), w)];
  const bent = `(q < 1 ? 0 : 3*${m}*dX/${w}^2/max(q, 1)^2.5)`;
  return swung(dice, body, {
    define,
    cuts: () => ({ ...cuts(), width: w / 4 }),
    u: `dX*(1 + ${m}/max(q, 1)^1.5)`,
    gradient: [`1 + ${m}/max(q, 1)^1.5 - ${bent}*dX`, `-${bent}*dY`, `-${bent}*dZ`],
    spread: 0,
    diffusion: `${body.a}*(q < 1 ? ${k} : 1)`,
    features: ["jump", "curved"],
    calm: true,
  });
}

/** A Gaussian that spreads from a point. */
export function cloud(dice, { a, c, T, narrowest }) {
  const [centre, w] = [inside(dice), scale(dice, Math.sqrt(narrowest), 0.3)];
  const u = `${w ** 1.5}/s^1.5*exp(-(dX^2 + dY^2 + dZ^2)/s)`;
  const gradient = OFFSETS.map((d) => `-2*${d}/s*${u}`);
  return {
    define: { ...around(centre, w).define, s: `${w * w} + ${(4 * a) / c}*t` },
    u,
    gradient,
    flux: gradient.map((part) => `${a}*(${part})`),
    cuts: () => ({ centre, width: 1.5 * w }),
    instants: graded((w * w * c) / (8 * a), T),
    features: ["peak", "curved"],
  };
}

/** Smooth, but no polynomial on any edge. It may travel. */
export function ripple(dice, body) {
  const [k, l, m] = [place(dice, 1, 7), place(dice, 0.3, 2), place(dice, 1, 7)];
  const v = body.T ? dice.pick(0, 1, 4) / body.T : 0;
  const [phase, rest] = [`(${k}*X + 1 - ${v}*t)`, `exp(${l}*Y)*cos(${m}*Z + 2)`];
  const u = `sin${phase}*${rest}`;
  const shape = {
    u,
    gradient: [`${k}*cos${phase}*${rest}`, `${l}*${u}`, `-${m}*sin${phase}*exp(${l}*Y)*sin(${m}*Z + 2)`],
    drift: `-${v}*cos${phase}*${rest}`,
    spread: `(${body.a * (l * l - k * k - m * m)})*${u}`,
    moves: v > 0,
    wall: [u, `-${body.a * l}*${u}`],
    features: ["smooth"],
  };
  // The rule need not follow it.
  return { ...swung(dice, body, shape), moves: false, cuts: () => ({ centre: [0.5, 0.5, 0.5], width: 0.7 }) };
}
