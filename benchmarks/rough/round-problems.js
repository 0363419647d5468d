// Seeded problems on curved and revolved bodies and with a reaction, each with the truth to measure it against.
import { Dice } from "../random-problems.js";
import { compile, place, scale } from "./formulas.js";
import { conditions, control, resize } from "./problems.js";
import { BODIES, roundDomain } from "./round-domains.js";
import { roundErrorSquare } from "./round-error.js";
import { front, kernel, layers, polynomial, ridge, sink, skin, spot, wave } from "./round-solutions.js";
import { PENALTY } from "./true-error.js";

/** Seeds take these in turn, and the bodies too. */
const FAMILIES = [wave, polynomial, ridge, spot, layers, sink, skin, kernel, polynomial, front, wave];

/** A κ for any solution. It is rough only at z = 0 and at its `instants`. */
function reactionOf(dice, { a, T, left }) {
  const k = a * scale(dice, 1e-3, 1e6) ** dice.pick(1, 0.5);
  const [at, lasting] = [place(dice) * T, scale(dice, 1e-7, 0.1) * T];
  const inTime = [
    ["κ in time", `${k}*(1 + sin(5*t/${T} + 3*Y))`],
    ["κ in time", `${k}*t/${T}`],
    ["κ in time", `${k}*(t > ${at} && t < ${at + lasting} ? 50 : 1)`, [at, at + lasting]],
  ];
  return dice.pick(
    ["κ constant", k],
    ["κ constant", k],
    ["κ constant", k],
    ["κ varies", `${k}*exp(2*Y - X + ${left})`],
    ["κ vanishes", `${k}*(Y - 0.4)^2`],
    ["κ vanishes", `(z > 0 ? ${k} : 0)`],
    ["κ jumps", `(z > 0 ? ${k} : ${k * dice.pick(0.001, 0.5, 3)})`],
    ...(T ? inTime : []),
  );
}

function methodOf(dice, degree, timeDegree, T) {
  return {
    degree,
    ...(T && { timeDegree }),
    certify: true,
    scheme: dice.pick("symmetric", "symmetric", "incomplete", "nonsymmetric"),
    // The truth knows a given penalty exactly, and of `auto` only a lower bound.
    ...(dice.chance(0.5) && { penalty: 8 * PENALTY[degree - 1] }),
    ...(dice.chance(0.15) && { solverTolerance: dice.pick(0.3, 0.01) }),
    ...(dice.chance(0.15) && { quadrature: 2 * degree + dice.pick(0, 2) }),
  };
}

export function roundProblem(seed) {
  const dice = new Dice(`round ${seed}`);
  const [family, datum] = [FAMILIES[seed % FAMILIES.length], BODIES[seed % BODIES.length]];
  const { kind, domain, sides, size, ...shape } = roundDomain(dice, datum);
  const [a, c, degree] = [
    dice.pick(1, 1, 0.02, 40),
    dice.pick(1, 1, 0.01, 300),
    dice.pick(1, 1, 1, 2, 2, 2, 3, 3, 4, dice.pick(5, 6)),
  ];
  const T = family === kernel || dice.chance(0.35) ? (dice.pick(1e-3, 0.1, 1, 100) * c) / a : undefined;
  const body = { ...shape, a, c, T };
  const solution = family(dice, body);
  const isAdded = solution.reaction === undefined && (datum === "straight" || dice.chance(0.45));
  const [reacting, reaction, switches = []] = isAdded
    ? reactionOf(dice, body)
    : [solution.reaction === undefined ? "no κ" : "κ drives u", solution.reaction];
  const source = isAdded ? `${solution.source} + ${reaction}*${solution.u}` : solution.source;
  const cooling = dice.pick(undefined, undefined, undefined, "(1 + 3*Y^2)", "(z > 0 ? 5 : 1)");
  const fluxes = solution.isInsulated && sides.map(({ normal }) => ({ neumann: `(${normal[1]})*${solution.flux[1]}` }));
  const given = fluxes || conditions(dice, datum, { ...solution, cooling }, sides, a);
  // A strip that no sample meets cannot be the only way out for the heat.
  if (family === sink && !T && given.every(({ neumann }) => neumann)) given[0] = { dirichlet: solution.u };
  /** In a region whose outline is z = 0, that comparison is settled. */
  const material = (outside) => {
    const own = (formula) => `${formula}`.replaceAll("z > 0", outside);
    return {
      diffusion: own(solution.diffusion),
      source: `(${own(source)})/${size ** 2}`,
      ...(reaction !== undefined && { reaction: `(${own(reaction)})/${size ** 2}` }),
    };
  };
  const timeDegree = T ? dice.pick(0, 1, 2, 3) : 0;
  const method = methodOf(dice, degree, timeDegree, T);
  const spec = {
    domain,
    axisymmetric: shape.revolved,
    define: { X: `x/${size}`, Y: `y/${size}`, z: solution.z },
    ...(solution.fitsCore ? { ...material("1 > 0"), regions: { core: material("0 > 1") } } : material("z > 0")),
    capacity: c / size ** 2,
    initial: T && solution.u,
    boundary: sides.map(({ on }, i) => ({ where: `abs(${on}) < 1e-9`, ...resize(given[i], size) })),
    endTime: T,
    method,
    control: control(dice, T, degree),
  };
  // The bound is tightest on a mesh that it has chosen itself.
  if (!T && dice.chance(0.35)) spec.control = { maxError: dice.pick("1%", "10%"), maxDofs: 3000 };
  const read = (formula) => compile(formula, { z: solution.z });
  const held = sides.filter((_, i) => given[i].dirichlet !== undefined).map(({ on }) => read(on));
  const truth = {
    steady: !T,
    timeDegree,
    local: (point) => point.map((own) => own / size),
    girth: shape.revolved ? 2 * Math.PI * size : 0,
    penalty: method.penalty ?? PENALTY[degree - 1],
    z: read("z"),
    levels: [...new Set([...solution.levels, ...(`${reaction}`.includes("z > 0") ? [0] : [])])],
    focus: solution.focus,
    moves: solution.moves,
    instants: [...solution.instants, ...switches],
    onsets: [],
    u: read(solution.u),
    gradientX: read(solution.gradient[0]),
    gradientY: read(solution.gradient[1]),
    diffusion: read(solution.diffusion),
    reaction: read(reaction ?? 0),
    sides: [...sides.map(({ on }) => read(on)), ...(datum === "with the axis" ? [(X) => X] : [])],
    held,
  };
  const features = [...solution.features, kind, reacting, T ? `q = ${timeDegree}` : "steady", `p = ${degree}`];
  features.push(spec.control.maxError && "adaptive", held.length === 0 && "no side held");
  const names = { datum, family: family.name, features: features.filter(Boolean) };
  return { spec, truth, squareOf: roundErrorSquare, exact: solution.u, ...names };
}
