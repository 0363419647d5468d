// Seeded problems with quantities whose true values are known: smooth ones on every kind of body, thermal shocks, and rough data.
import { Dice } from "../random-problems.js";
import { compile as compileRough } from "../rough/formulas.js";
import { FAMILIES, roughProblem } from "../rough/problems.js";
import { overCell, overFace } from "../rough/quadrature.js";
import { integral, randomBody } from "./bodies.js";
import { compile, randomQuantity } from "./truth.js";

const AXES = ["X", "Y", "Z"];

/** Most are very coarse, and `maxDofs` keeps the adjoints so. */
function numerics(dice, dimension, endTime) {
  const degree = dimension === 3 ? dice.pick(1, 2) : dice.pick(1, 2, 2, 3, 4);
  const maxDofs = (endTime ? 400 : 1500) * (dimension === 3 ? 2 : 1) * dice.pick(1, 2);
  const level =
    dimension === 3 || degree > 2 ? 0 : dice.pick(0, 1, endTime ? `sin(5*X + 9*t/${endTime}) > 0 ? 1 : 0` : 1);
  const goal = dice.pick(
    { level, steps: dice.pick(1, 2, 5) },
    { level, steps: 3 },
    { maxError: "10%" },
    { tolerance: "50%" },
    {},
  );
  const method = {
    degree,
    timeDegree: endTime && dice.pick(0, 1, 2, 3, 3),
    scheme: dice.pick("symmetric", "symmetric", "incomplete", "nonsymmetric"),
    solverTolerance: dice.pick(undefined, undefined, undefined, 1e-2),
  };
  return { method, control: { ...goal, maxDofs, maxSteps: 40 }, isFree: Object.keys(goal).length === 0 };
}

const quantitiesOf = (asked, within) => Object.fromEntries(asked.map(({ spec }, k) => [`q${k}`, { ...spec, within }]));

function withQuantities(dice, spec, body, size, solution) {
  const { isFree, ...rest } = numerics(dice, body.ranges.length, spec.endTime);
  const asked = Array.from({ length: spec.endTime ? 1 : 2 }, () =>
    randomQuantity(dice, body, size, solution, spec.endTime),
  );
  const within = isFree ? dice.pick("3%", "0.3%") : undefined;
  const { domain, define, axisymmetric, near } = body;
  return {
    spec: {
      ...{ domain, define, axisymmetric, ...spec, ...rest },
      regions: near && { near: { where: near.where } },
      quantities: quantitiesOf(asked, within),
    },
    asked,
  };
}

/** A product of waves, or of polynomials that the space may hold, so that little but the data is left to pay for. */
function shapeOf(dice, { ranges, axisymmetric }) {
  const isWave = dice.chance(0.6);
  const factors = ranges.map((_, axis) => {
    const [name, isEven] = [AXES[axis], axisymmetric && axis === 0];
    const [k, phase] = [dice.number(0.5, 4), dice.number(0, 3)];
    if (isWave && isEven) return [`cos(${k}*X^2)`, `(0 - 2*${k}*X*sin(${k}*X^2))`];
    if (isWave) return [`cos(${k}*${name} + ${phase})`, `(0 - ${k}*sin(${k}*${name} + ${phase}))`];
    return isEven || dice.chance(0.3) ? [`(1 + ${k}*${name}^2)`, `(2*${k}*${name})`] : [`(${k}*${name} - ${phase})`, k];
  });
  const product = (along) => factors.map((own, axis) => own[axis === along ? 1 : 0]).join("*");
  return { value: product(-1), gradient: ranges.map((_, axis) => product(axis)) };
}

function smooth(dice, kind) {
  const size = dice.pick(1, 1, 1e-3, 30);
  const body = randomBody(dice, kind, size);
  const [a, c] = [dice.pick(1, 0.02, 40), dice.pick(1, 0.01, 300)];
  const endTime = dice.chance(0.45) ? (dice.pick(0.01, 0.3, 10) * c * size ** 2) / a : undefined;
  const clock = endTime ? `t/${endTime}` : "0";
  const varying = () => dice.pick("1", "1", `(1.5 + sin(3*X - 2*Y))`, `(1.5 + cos(4*${clock}))`, `exp(X*Y - ${clock})`);
  const swing = endTime ? dice.pick(`(1 + ${clock})`, `cos(5*${clock})`, `exp(-3*${clock})`) : "1";
  const { value, gradient } = shapeOf(dice, body);
  const u = `${dice.pick(0, 0, 300)} + ${swing}*${value}`;
  const [factor, skew] = [`${a}*${varying()}`, body.axisymmetric ? 0 : dice.pick(0, 0, 0.4)];
  const tensor = gradient.map((_, i) => gradient.map((_, j) => `${factor}*${i === j ? 1 + 5 * skew * i : skew}`));
  const inflowOf = ({ normal }) =>
    `${swing}*(${tensor.flatMap((row, i) => row.map((entry, j) => `(${normal[i]})*${entry}*${gradient[j]}`)).join(" + ")})/${size}`;
  const mixed = ["dirichlet", "neumann", "robin"];
  const kinds = dice.pick(["dirichlet"], mixed, mixed, mixed, ["neumann"], ["neumann", "robin"]);
  const boundary = body.sides.map((side, i) => {
    const coefficient = `${(dice.pick(0.01, 1, 100) * a) / size}*${varying()}`;
    const data = {
      dirichlet: u,
      neumann: inflowOf(side),
      robin: { coefficient, ambient: `${u} + ${inflowOf(side)}/(${coefficient})` },
    };
    const own = dice.pick(...kinds);
    return { name: `s${i}`, where: side.where, [own]: data[own] };
  });
  const reaction = dice.chance(0.3) ? `${(dice.pick(1, 1000) * a) / size ** 2}*${varying()}` : undefined;
  const heat = (i, time) => {
    const inflow = compile(inflowOf(body.sides[i]));
    const at = (t) =>
      integral(body.sides[i].ranges, (point) => body.density(point) * inflow(body.place(point), t), body.cuts);
    return body.area * (time ? integral([[0, time]], ([t]) => at(t), [], 24) : at(0));
  };
  body.cuts = body.ranges.map(([low, high]) =>
    [1, 2, 3].map((k) => low + (k * (high - low)) / 4).slice(kind === "solid" ? 3 : 0),
  );
  const floats = !endTime && !reaction && boundary.every(({ neumann }) => neumann);
  const spec = { diffusion: skew ? tensor : factor, capacity: c, reaction, exact: u, boundary, endTime };
  return withQuantities(dice, spec, body, size, { u: compile(u), heat, floats });
}

/** A block at 1 whose first side drops to 0, at the start or later. The others are insulated. */
function shock(dice, kind) {
  const size = dice.pick(1, 0.01);
  const body = randomBody(dice, kind, size);
  const [a, c] = [dice.pick(1, 40), dice.pick(1, 3e6)];
  const unit = (c * size ** 2) / a;
  const endTime = dice.pick(0.05, 0.5) * unit;
  const onset = dice.pick(0, 0.1 * endTime);
  const held = body.sides.findIndex(({ normal }) => normal[1] === -1);
  const series = (t, term) => {
    let sum = 0;
    for (let k = Math.PI / 2; (k * k * (t - onset)) / unit < 40; k += Math.PI)
      sum += term(k) * Math.exp((-k * k * (t - onset)) / unit);
    return sum;
  };
  const wall = body.area * integral(body.sides[held].ranges, body.density);
  const solution = {
    u: ([, Y], t) => series(t, (k) => (2 / k) * Math.sin(k * Y)),
    heat: (side, t) => (side === held ? c * size * wall * (series(t, (k) => 2 / k ** 2) - 1) : 0),
  };
  body.cuts = [[], [0.1, 0.3]];
  const boundary = body.sides.map(({ where }, i) => ({
    name: `s${i}`,
    where,
    ...(i === held ? { dirichlet: onset ? `t < ${onset} ? 1 : 0` : 0 } : { neumann: 0 }),
  }));
  return withQuantities(dice, { diffusion: a, capacity: c, initial: 1, boundary, endTime }, body, size, solution);
}

/** A fin, fed evenly and held or cooled at its foot. Its mean and its flow have itself for their adjoint, so that their intervals are sharp. */
function fin(dice, kind) {
  const size = dice.pick(1, 0.01);
  const body = randomBody(dice, kind, size);
  const [a, m, biot] = [dice.pick(1, 40), dice.between(0.5, 4), dice.pick(Infinity, 0.1, 10)];
  const held = body.sides.findIndex(({ normal }) => normal[1] === -1);
  const drop = 1 / (Math.cosh(m) + (m * Math.sinh(m)) / biot);
  const flow = (-a * drop * m * Math.sinh(m) * body.area * integral(body.sides[held].ranges, body.density)) / size;
  const foot = biot < Infinity ? { robin: { coefficient: (biot * a) / size, ambient: 0 } } : { dirichlet: 0 };
  const reaction = (a * m * m) / size ** 2;
  const { method } = numerics(dice, body.ranges.length, undefined);
  const asked = [
    { kind: "region", spec: { mean: "all" }, truth: () => 1 - (drop * Math.sinh(m)) / m },
    { kind: "flow", spec: { heatFlow: "foot" }, truth: () => flow },
  ];
  const { domain, define, axisymmetric } = body;
  const boundary = [{ name: "foot", where: body.sides[held].where, ...foot }];
  const data = { diffusion: a, reaction, source: reaction, boundary, quantities: quantitiesOf(asked) };
  // An adjoint that is no finer than the run errs just as the run does.
  const control = { maxError: "1e-6%", maxDofs: dice.pick(1, 300) };
  return { spec: { domain, define, axisymmetric, ...data, method, control }, asked };
}

/** A problem of the rough sweep whose solution has a formula, with the mean over the body and, if it is steady, over a side. */
function rough(dice, seed) {
  const { spec, truth, exact } = roughProblem(seed, dice.pick(...FAMILIES));
  if (!exact) return rough(dice, 1e6 + 7 * seed);
  const { X, Y, ...names } = spec.define;
  const [own, time] = [compileRough(exact, names), spec.endTime ?? 0];
  const corners = spec.domain.polygon?.map(truth.local) ?? [
    [0, 0],
    [1, 0],
    [1, 1],
    [0, 1],
  ];
  const meanBy = (integrate) => {
    let [sum, measure] = [0, 0];
    integrate((X, Y, weight) => {
      [sum, measure] = [sum + weight * own(X, Y, time), measure + weight];
    });
    return sum / measure;
  };
  const inBody = () =>
    meanBy((visit) => {
      for (let k = 2; k < corners.length; k++)
        overCell([corners[0], corners[k - 1], corners[k]], truth.cuts(time), 24, visit);
    });
  const level = () => (!time && spec.boundary.every(({ neumann }) => neumann !== undefined) ? inBody() : 0);
  const onSide = () => meanBy((visit) => overFace(corners[0], corners[1], truth.cuts(time), 24, visit));
  const asked = [
    { kind: "region", spec: { mean: "all" }, truth: () => inBody() - level() },
    ...(time ? [] : [{ kind: "boundary", spec: { mean: "wall" }, truth: () => onSide() - level() }]),
  ];
  const { maxDofs = time ? 2500 : 6000 } = spec.control;
  return {
    spec: {
      ...spec,
      boundary: spec.boundary.with(0, { ...spec.boundary[0], name: "wall" }),
      control: { ...spec.control, maxDofs },
      quantities: quantitiesOf(asked),
    },
    asked,
  };
}

/** Seeds take these in turn. */
const KINDS = [
  ...["block", "cylinder", "disc", "block", "sphere", "solid", "block", "cylinder", "solid"].map((body) => [
    smooth,
    body,
  ]),
  ...["block", "cylinder"].map((body) => [shock, body]),
  [shock, "solid"],
  ...["block", "cylinder", "solid"].map((body) => [fin, body]),
  ...Array(4).fill([rough]),
];

/** `asked` has the kind of each quantity, and its `truth` given its result. */
export function quantityProblem(seed) {
  const [family, body] = KINDS[seed % KINDS.length];
  return { ...family(new Dice(`quantity ${seed}`), body ?? seed), family: family.name, body: body ?? "polygon" };
}

/** For each quantity, how far its true value is from the middle of its interval, in half-widths. Null where it has none. */
export function check(run, { spec, asked }) {
  const summary = run(spec, { error: false }).finish();
  return asked.map(({ kind, truth }, k) => {
    const result = summary.quantities[`q${k}`];
    const { value, lower, upper } = result;
    if (lower === null) return { kind, ...result, share: null };
    const known = truth(result);
    // The truth has rounding of its own.
    const miss = Math.max(0, Math.abs(known - value) - 1e-13 * Math.abs(known));
    return { kind, ...result, truth: known, share: miss && miss / ((upper - lower) / 2) };
  });
}
