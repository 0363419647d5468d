// Seeded problems with rough data, each with the truth to measure it against. The solver is never told the solution.
import { Dice } from "../random-problems.js";
import { randomDomain } from "./domains.js";
import { compile } from "./formulas.js";
import { harmonic, inclusion, layers, ridge, roughCooling, spot, wave } from "./manufactured.js";
import { kernel, mode, slab, wallPulse } from "./responses.js";
import { roundErrorSquare } from "./round-error.js";
import { errorSquare, PENALTY } from "./true-error.js";

/** The datum that is rough, and the family that makes it so. Seeds take these in turn. */
export const FAMILIES = Object.entries({
  source: [ridge, ridge, spot, spot, mode],
  initial: [slab, slab, kernel],
  dirichlet: [harmonic, harmonic, wallPulse],
  neumann: [harmonic, harmonic, wallPulse],
  "robin ambient": [harmonic, wallPulse],
  "robin coefficient": [harmonic, wallPulse, roughCooling],
  diffusion: [layers, layers, layers, inclusion, inclusion, mode],
}).flatMap(([datum, families]) => families.map((family) => [datum, family]));

/** The kind of each side. A Robin side of a body that is `cooled` has a Biot number below 1. */
export function conditions(dice, datum, solution, sides, a) {
  const mixed = ["dirichlet", "neumann", "robin"];
  const kinds = dice.pick(["dirichlet"], mixed, mixed, ["neumann"], ["neumann", "cooled"], ["cooled"]);
  return sides.map(({ normal }, i) => {
    const isWall = i === 0 && solution.wall;
    if (solution.conditions && !isWall) return solution.conditions[i] ?? { neumann: 0 };
    const [u, inflow] = isWall
      ? solution.wall
      : [solution.u, solution.flux.map((part, axis) => `(${normal[axis]})*${part}`).join(" + ")];
    if (isWall && datum === "robin coefficient") {
      return { robin: { coefficient: `(${inflow})/(${solution.ceiling} - (${u}))`, ambient: solution.ceiling } };
    }
    let kind = isWall ? datum : dice.pick(...kinds);
    if (kind === "robin ambient" || (solution.cooling && i % 2 === 0)) kind = dice.pick("robin", "cooled");
    if (kind === "dirichlet") return { dirichlet: u };
    if (kind === "neumann") return { neumann: inflow };
    const biot = kind === "cooled" ? dice.pick(1e-4, 0.01, 0.15) : dice.pick(3, 100, 1e5);
    const coefficient = `${biot * a}*${solution.cooling ?? 1}`;
    return { robin: { coefficient, ambient: `${u} + (${inflow})/(${coefficient})` } };
  });
}

export function control(dice, T, degree) {
  if (dice.chance(0.1)) return { maxError: dice.pick("20%", "50%"), maxDofs: T ? 400 : 2000, maxSteps: 12 };
  const changing = T ? `sin(5*X + 9*t/${T}) > 0 ? 1 : 0` : 2;
  const level = dice.pick(0, 0, 1, 1, degree < 3 && !T ? 3 : 1, "X + Y < 0.7 ? 2 : 0", changing);
  return T ? { steps: dice.pick(1, 2, 3, 7), level } : { level };
}

/** The data are written for a body of size 1, and scaled so that u and its energy stay the same. */
export function resize({ dirichlet, neumann, robin }, size) {
  if (robin) return { robin: { ...robin, coefficient: `(${robin.coefficient})/${size}` } };
  return neumann === undefined ? { dirichlet } : { neumann: `(${neumann})/${size}` };
}

/** The tensor that conducts with `across` along a unit vector. */
const entries = (across, lengthwise, unit) =>
  unit.map((row, i) =>
    unit.map((column, j) => {
      const rest = i === j ? unit.reduce((sum, own, k) => (k === i ? sum : sum + own * own), 0) : -row * column;
      return `(${row * column})*${across} + (${rest})*${lengthwise}`;
    }),
  );

const PLANE = { families: FAMILIES, degrees: [1, 2, 3, 4], domainOf: randomDomain, control, squareOf: errorSquare };

export function roughProblem(seed, chosen, space = PLANE) {
  const [datum, family] = chosen ?? space.families[seed % space.families.length];
  const dice = new Dice(`rough ${seed}`);
  const needsSquare = [mode, slab, wallPulse].includes(family);
  const {
    kind,
    domain,
    size,
    direction,
    sides,
    define,
    local,
    narrowest = 1e-6,
  } = space.domainOf(dice, needsSquare, family);
  const [a, c, degree] = [dice.pick(1, 1, 0.02, 40), dice.pick(1, 1, 0.01, 300), dice.pick(...space.degrees)];
  // The run's length, in units of the time that heat takes to cross the body.
  const lengths = family === wallPulse && datum.startsWith("robin") ? [0.025] : [0.01, 0.1, 1, needsSquare ? 0.3 : 100];
  const T = needsSquare || datum === "initial" || dice.chance(0.55) ? (dice.pick(...lengths) * c) / a : undefined;
  const solution = family(dice, { a, c, T, narrowest }, datum);
  const given = conditions(dice, datum, solution, sides, a);
  const { diffusion = a, tensor, pace = 1, source = 0, initial = solution.u } = solution;
  const timeDegree = T ? Math.floor(seed / space.families.length) % 4 : 0;
  const spec = {
    domain,
    define: { ...define, ...solution.define },
    diffusion: tensor ? entries(diffusion, tensor.lengthwise, direction(tensor.normal)) : `${pace}*${diffusion}`,
    capacity: c / size ** 2,
    source: `(${source})/${size ** 2}`,
    initial: T && initial,
    boundary: sides.map(({ normal, offset }, i) => ({
      where: `abs(${normal.map((part, axis) => `(${part})*${"XYZ"[axis]}`).join(" + ")} - (${offset})) < 1e-9`,
      ...resize(given[i], size),
    })),
    endTime: T,
    method: {
      degree,
      ...(T && { timeDegree }),
      certify: true,
      scheme: dice.pick("symmetric", "symmetric", "incomplete", "nonsymmetric"),
    },
    control: space.control(dice, T, degree, domain),
  };
  const read = (formula) => compile(formula, solution.define);
  const held = given.map(({ dirichlet }) => dirichlet !== undefined && read(dirichlet));
  const outlines = sides.map(
    ({ normal: [nx, ny, nz = 0], offset }) =>
      (X, Y, Z = 0) =>
        nx * X + ny * Y + nz * Z - offset,
  );
  const distances = (place) => outlines.map((outline) => Math.abs(outline(...place)));
  const { cuts = () => ({}), instants = [], onsets = [], moves } = solution;
  const truth = {
    steady: !T,
    timeDegree,
    local,
    size,
    cuts,
    instants,
    onsets,
    moves,
    gradientX: read(solution.gradient[0]),
    gradientY: read(solution.gradient[1]),
    gradientZ: read(solution.gradient[2] ?? 0),
    diffusion: read(diffusion),
    tensor: tensor && { ...tensor, lengthwise: read(tensor.lengthwise) },
    pace: read(pace),
    heldAt: (...place) => held[distances(place).indexOf(Math.min(...distances(place)))],
  };
  // Roots that follow a circle are curved, and cannot be read by their corners.
  const onCurves = () => {
    const { circles } = cuts(0);
    const [[centreX, centreY]] = circles;
    return {
      ...truth,
      penalty: PENALTY[degree - 1],
      z: (X, Y) => Math.hypot(X - centreX, Y - centreY),
      levels: circles.map(([, , radius]) => radius),
      u: read(solution.u),
      reaction: () => 0,
      sides: outlines,
      held: outlines.filter((_, i) => held[i]),
    };
  };
  const squareOf = (_, step, ...rest) =>
    step.field.mesh.roots.bends ? roundErrorSquare(onCurves(), step, ...rest) : space.squareOf(truth, step, ...rest);
  const features = [...new Set(solution.features), kind, T ? `q = ${timeDegree}` : "steady"];
  features.push(spec.control.maxError && "adaptive", !held.some(Boolean) && "no side held");
  return { spec, truth, squareOf, datum, family: family.name, features: features.filter(Boolean), exact: solution.u };
}

/** A smooth problem, on which the truth can be compared with the product's own `error`. */
export const smoothProblem = (seed) => roughProblem(seed, ["none", wave]);
