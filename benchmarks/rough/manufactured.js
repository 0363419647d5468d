// Solutions swing(t) · shape(X, Y, t), with the data derived by hand. A shape has u and its gradient, ∂ₜu as `drift`,
// ∇·(a∇u) as `spread`, and the `cuts` along which it is rough. `wall` is u and its inflow on side 0, written plainly.
import { around, bell, clamp, gauss, graded, place, scale } from "./formulas.js";

/** A factor in time, its derivative, and the times at which it is rough. */
export function swing(dice, { T }, calm) {
  if (!T) return { g: "1", rate: "0" };
  const [at, w] = [place(dice) * T, scale(dice, 1e-9, 0.05) * T];
  const s = `((t - ${at})/${w})`;
  const height = Math.sqrt(T / w);
  const smooth = [
    { g: "1", rate: "0" },
    { g: `t/${T}`, rate: `1/${T}` },
    { g: `cos(2*t/${T})`, rate: `-2/${T}*sin(2*t/${T})` },
  ];
  if (calm || dice.chance(0.6)) return dice.pick(...smooth);
  return dice.pick(
    { g: `max(0, t - ${at})/${T}`, rate: `(t > ${at} ? 1/${T} : 0)`, instants: [at], timing: "jump in time" },
    { g: clamp(s, 0), rate: `(t > ${at} && t < ${at + w} ? 1/${w} : 0)`, instants: [at, at + w], timing: "pulse" },
    { g: `erf(${s})`, rate: `2/sqrt(pi)/${w}*${gauss(s)}`, instants: around(at, bell(w)), timing: "pulse" },
    {
      g: `${height}*${gauss(s)}`,
      rate: `-2*${height / w}*${s}*${gauss(s)}`,
      instants: around(at, bell(w)),
      timing: "pulse",
    },
  );
}

export function swung(dice, body, shape) {
  const { g, rate, instants = [], timing } = swing(dice, body, shape.moves || shape.calm);
  const times = (formula) => `(${g})*(${formula})`;
  return {
    ...shape,
    features: [...shape.features, timing, shape.moves && "moving"],
    u: times(shape.u),
    gradient: shape.gradient.map(times),
    flux: (shape.flux ?? shape.gradient.map((part) => `${shape.diffusion ?? body.a}*(${part})`)).map(times),
    wall: shape.wall?.map(times),
    source: `${body.c}*((${rate})*(${shape.u}) + ${times(shape.moves ? shape.drift : 0)}) - ${times(shape.spread)}`,
    instants: shape.moves ? Array.from({ length: 4 }, (_, i) => (i * body.T) / 4) : instants,
  };
}

const speed = (dice, { T }) => (T && dice.chance(0.3) ? dice.pick(0.002, 0.03, 0.2) / T : 0);
const width = (dice, { narrowest }) => scale(dice, narrowest, 0.2);
/** Half are low, because the bound is tightest there. */
export const contrast = (dice) => scale(dice, 2, dice.pick(10, 1e4)) ** dice.pick(1, -1);

/** The signed distance D from a line, which may move. */
function line(dice, body) {
  const angle = dice.between(0, 6);
  const [nx, ny] = dice.pick([1, 0], [0, 1], [Math.cos(angle), Math.sin(angle)], [Math.cos(angle), Math.sin(angle)]);
  const [b, v] = [nx * place(dice, 0.15, 0.6) + ny * place(dice, 0.15, 0.6), speed(dice, body)];
  return {
    define: { D: `${nx}*X + (${ny})*Y - (${b})${v ? ` - ${v}*t` : ""}` },
    moves: v > 0,
    direction: nx * ny ? "slanted" : "parallel",
    shape: (u, slope, distances) => ({
      u,
      gradient: [nx, ny].map((n) => `(${n})*(${slope})`),
      drift: `-${v}*(${slope})`,
      cuts: (t) => ({ normal: [nx, ny], lines: around(b + v * t, distances) }),
    }),
    normal: [nx, ny],
  };
}

/** The offsets dX and dY from a centre, which may move, and the squared distance q in units of w. */
function centre(dice, body, w) {
  const [X, Y, v] = [place(dice, 0.15, 0.6), place(dice, 0.15, 0.6), speed(dice, body)];
  return {
    define: { dX: `X - ${X}${v ? ` - ${v}*t` : ""}`, dY: `Y - ${Y}`, q: `(dX^2 + dY^2)/${w}^2` },
    moves: v > 0,
    shape: (u, gradient, radii) => ({
      u,
      gradient,
      drift: `-${v}*(${gradient[0]})`,
      cuts: (t) => ({ circles: radii.map((radius) => [X + v * t, Y, radius]) }),
    }),
  };
}

/** A source that is rough along a line. */
export function ridge(dice, body) {
  const { shape, direction, ...rest } = line(dice, body);
  const w = width(dice, body);
  const [m, e] = [clamp(`D/${w}`), gauss(`D/${w}`)];
  const [feature, u, slope, bend, distances] = dice.pick(
    ["jump", "max(D, 0)^2/2", "max(D, 0)", "D > 0 ? 1 : 0", []],
    ["jump", `${m}*D - ${w / 2}*${m}^2`, m, `abs(D) < ${w} ? 1/${w} : 0`, [w]],
    ["kink", "abs(D)^3/6", "D*abs(D)/2", "abs(D)", []],
    ["peak", `D*erf(D/${w}) + ${w}/sqrt(pi)*${e}`, `erf(D/${w})`, `2/sqrt(pi)/${w}*${e}`, bell(w)],
    ["peak", `sqrt(${w})*${e}`, `-2*D/${w}^1.5*${e}`, `(4*(D/${w})^2 - 2)/${w}^1.5*${e}`, bell(w)],
  );
  const spread = `${body.a}*(${bend})`;
  return swung(dice, body, { ...rest, ...shape(u, slope, distances), spread, features: [feature, direction] });
}

/** A source that is rough on a circle. The two with a logarithm put heat in, and the others only move it. */
export function spot(dice, body) {
  const w = width(dice, body);
  const { shape, ...rest } = centre(dice, body, w);
  const m = "max(0, 1 - q)";
  const [feature, u, slope, bend, radii] = dice.pick(
    ["jump", "min(q, 1) + log(max(q, 1))", "1/max(q, 1)", "q < 1 ? 1 : 0", graded(w)],
    ["jump", `${m}^2`, `-2*${m}`, "q < 1 ? 4*q - 2 : 0", [w]],
    ["kink", `${m}^3`, `-3*${m}^2`, `${m}*(9*q - 3)`, [w]],
    ["peak", "exp(-q)", "-exp(-q)", "(q - 1)*exp(-q)", bell(w)],
    ["peak", "log(1 + q)", "1/(1 + q)", "1/(1 + q)^2", graded(w / 2)],
  );
  const gradient = ["dX", "dY"].map((d) => `2*${d}/${w}^2*(${slope})`);
  const spread = `4*${body.a}/${w}^2*(${bend})`;
  return swung(dice, body, { ...rest, ...shape(u, gradient, radii), spread, features: [feature, "curved"] });
}

/** A harmonic function whose value, or else whose flux, is rough at a point of side 0. */
export function harmonic(dice, body, datum) {
  const [b, w, v] = [place(dice, 0.25, 0.55), width(dice, body), speed(dice, body)];
  // The small number keeps the logarithm bounded, and changes u by far less than rounding.
  const [angle, ln] = [(d) => `atan2(${d}, Y)`, (d, Y = "Y") => `log(${d}^2 + ${Y}^2 + 1e-60)/2`];
  // Each is u, ∂u/∂X, ∂u/∂Y, and on side 0 u and −∂u/∂Y.
  const step = (d) => [
    `${d}*${ln(d)} + Y*${angle(d)} - ${d}`,
    ln(d),
    angle(d),
    `${d}*${ln(d, 0)} - ${d}`,
    `(${d} < 0 ? pi/2 : -pi/2)`,
  ];
  const corner = (d) => [`${d}*${angle(d)} - Y*${ln(d)} + Y`, angle(d), `-${ln(d)}`, `pi/2*abs(${d})`, ln(d, 0)];
  const pair = (of) => of(`(d - ${w})`).map((part, i) => `((${part}) - (${of(`(d + ${w})`)[i]}))/${8 * w}`);
  const pole = (of) => {
    const [inside, on] = [`(Y + ${w})`, w].map((Y) => of(Y, `(d^2 + ${Y}^2)`));
    return [...inside, on[0], `-(${on[2]})`];
  };
  const log = pole((Y, r) => [`-log(${r})/2`, `-d/${r}`, `-${Y}/${r}`]);
  const peak = pole((Y, r) => [`${w}*${Y}/${r}`, `-2*${w}*${Y}*d/${r}^2`, `${w}*(d^2 - ${Y}^2)/${r}^2`]);
  const front = pole((Y, r) => [`atan(d/${Y})`, `${Y}/${r}`, `-d/${r}`]);
  const circles = (X, Y, radii) => radii.map((radius) => [X, Y, radius]);
  const atPoint = (X) => circles(X, 0, graded(1e-3));
  const atPole = (X) => circles(X, -w, graded(1.5 * w));
  const atPair = (X) =>
    [-w, w].flatMap((d) => circles(X + d, 0, graded(w / 16, 2 * w))).concat(circles(X, 0, graded(3 * w)));
  const choices = {
    dirichlet: [
      ["kink", corner("d"), atPoint],
      ["kink", pair(corner), atPair],
      ["peak", peak, atPole],
      ["peak", front, atPole],
    ],
    "robin coefficient": [
      ["jump", pair(step), atPair],
      ["peak", log, atPole],
    ],
  }[datum] ?? [
    ["jump", step("d"), atPoint],
    ["jump", pair(step), atPair],
    ["peak", log, atPole],
    ["peak", peak, atPole],
  ];
  const [feature, [u, uX, uY, value, inflow], cuts] = dice.pick(...choices);
  // A Robin coefficient carries the flux only while that stays positive, so its solution must not swing.
  const isFixed = datum === "robin coefficient";
  const shape = {
    define: { d: `X - ${b}${v && !isFixed ? ` - ${v}*t` : ""}` },
    moves: v > 0 && !isFixed,
    u,
    gradient: [uX, uY],
    drift: `-${v}*(${uX})`,
    spread: 0,
    wall: [value, `${body.a}*(${inflow})`],
    cuts: (t) => ({ circles: cuts(b + (isFixed ? 0 : v * t)) }),
    features: [feature],
    ceiling: dice.pick(30, 1000),
  };
  return swung(dice, isFixed ? { ...body, T: 0 } : body, shape);
}

/** A diffusion that is rough along a line, with a constant flux across it and any gradient along it. It may be a tensor. */
export function layers(dice, body) {
  const { shape, direction, normal, ...rest } = line(dice, body);
  const [w, k] = [width(dice, body), contrast(dice)];
  const [big, e] = [Math.max(k, 1 / k), gauss(`D/${w}`)];
  const [feature, factor, u, distances] = dice.pick(
    ["jump", `(D > 0 ? ${k} : 1)`, `min(D, 0) + max(D, 0)/${k}`, []],
    ["jump", `(D > 0 ? ${k} : 1)`, rest.moves ? `min(D, 0) + max(D, 0)/${k}` : `(D > 0 ? D/${k} : D)`, []],
    ["jump", `(abs(D) < ${w} ? ${k} : 1)`, `D + (${w / k - w})*${clamp(`D/${w}`)}`, [w]],
    ["kink", `(1 + ${big}*abs(D))`, `(log(1 + ${big}*max(D, 0)) - log(1 - ${big}*min(D, 0)))/${big}`, graded(1 / big)],
    [
      "peak",
      `(1/(1 + ${big}*${e}))`,
      `D + ${big * w}*sqrt(pi)/2*erf(D/${w})`,
      [0.4, 1, 1.6, 2.2, 2.8, 3.4, 4.5].map((s) => s * w),
    ],
  );
  const [across, along, [nx, ny]] = [shape(u, `1/${factor}`, distances), dice.pick(0, 0, 1), normal];
  const tangent = [-ny * along, nx * along];
  const lengthwise = dice.pick(factor, factor, factor, "1", `3*${factor}`, `1/${factor}`);
  const tensor = lengthwise === factor ? undefined : { normal, lengthwise: `${body.a}*${lengthwise}` };
  return swung(dice, body, {
    ...rest,
    ...across,
    diffusion: `${body.a}*${factor}`,
    u: `${u} + (${tangent[0]})*X + (${tangent[1]})*Y`,
    gradient: across.gradient.map((part, i) => `${part} + (${tangent[i]})`),
    flux: normal.map((n, i) => `${body.a}*(${n} + (${tangent[i]})*${lengthwise})`),
    tensor,
    spread: 0,
    features: [feature, direction, tensor && "tensor"],
    calm: dice.chance(0.5),
  });
}

/** A disc of another conductor, in a uniform field or under a uniform source. */
export function inclusion(dice, body) {
  const [w, k] = [dice.pick(width(dice, body), place(dice, 0.05, 0.4)), contrast(dice)];
  const { shape, ...rest } = centre(dice, body, w);
  const [factor, m] = [`(q < 1 ? ${k} : 1)`, `(${(1 - k) / (1 + k)})`];
  const bent = `(q < 1 ? 0 : 2*${m}*dX/${w}^2/max(q, 1)^2)`;
  const field = [`1 + ${m}/max(q, 1) - ${bent}*dX`, `-${bent}*dY`];
  const heated = shape(`${w}^2*(min(q, 1)/${k} + max(q, 1))`, [`2*dX/${factor}`, `2*dY/${factor}`], [w]);
  return swung(dice, body, {
    ...rest,
    ...dice.pick(
      { ...shape(`dX*(1 + ${m}/max(q, 1))`, field, [1.8 * w, 3 * w, ...graded(w)]), spread: 0 },
      { ...heated, flux: [`2*${body.a}*dX`, `2*${body.a}*dY`], spread: 4 * body.a },
    ),
    diffusion: `${body.a}*${factor}`,
    features: ["jump", "curved"],
    calm: true,
  });
}

export function wave(dice, body) {
  const { shape, direction: _, ...rest } = line(dice, body);
  const k = place(dice, 1, 3);
  const [u, spread] = [`sin(${k}*D + 1)`, `-${body.a * k * k}*sin(${k}*D + 1)`];
  return swung(dice, body, { ...rest, ...shape(u, `${k}*cos(${k}*D + 1)`, []), spread, features: [], calm: true });
}

/** A smooth solution, with a rough factor on every Robin coefficient. */
export function roughCooling(dice, body) {
  const solution = wave(dice, body);
  const [w, k] = [width(dice, body), scale(dice, 2, 1e4)];
  const time = `(t/${body.T} - ${place(dice)})/${scale(dice, 1e-9, 0.05)}`;
  const [feature, cooling] = dice.pick(
    ["jump", `(D > 0 ? ${k} : 1)`],
    ["jump", `(abs(D) < ${w} ? ${k} : 1)`],
    ["kink", `(1 + ${k}*abs(D))`],
    ["peak", `(1 + ${k}*${gauss(`D/${w}`)})`],
    body.T ? ["pulse", `(abs(${time}) < 1 ? ${k} : 1)`] : ["jump", `(D > 0 ? 1/${k} : 1)`],
  );
  return { ...solution, cooling, features: [...solution.features, feature] };
}
