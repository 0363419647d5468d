// Seeded problems with a known solution, over everything that the guaranteed bound claims to cover.
import { createHash } from "node:crypto";

export class Dice {
  constructor(seed) {
    this.seed = seed;
    this.throws = 0;
  }

  between(low, high) {
    const share =
      createHash("sha256")
        .update(`${this.seed} ${this.throws++}`)
        .digest()
        .readUInt32LE() /
      2 ** 32;
    return low + share * (high - low);
  }

  chance(share) {
    return this.between(0, 1) < share;
  }

  pick(...choices) {
    return choices[Math.floor(this.between(0, choices.length))];
  }

  /** A number for a formula. */
  number(low, high) {
    return `(${this.between(low, high).toPrecision(3)})`;
  }
}

/** The unit square in shaken triangles and quads. With an even number of columns, x = ½ is a line of the mesh. */
export function square(dice, columns, rows) {
  const [shake, quads] = [dice.pick(0, 0.45), dice.pick(0, 0.5, 1)];
  const place = (i, n, fixed) => (i + (i % n === 0 || fixed ? 0 : shake * dice.between(-0.5, 0.5))) / n;
  const [vertices, cells] = [[], []];
  for (let j = 0; j <= rows; j++) {
    for (let i = 0; i <= columns; i++) {
      vertices.push([place(i, columns, 2 * i === columns), place(j, rows)]);
      if (i === 0 || j === 0) continue;
      const c = vertices.length - 1;
      const [a, b, d] = [c - columns - 2, c - columns - 1, c - 1];
      if (dice.chance(quads)) cells.push(dice.pick([a, b, c, d], [b, c, d, a], [d, c, b, a]));
      else if (dice.chance(0.5)) cells.push([a, b, c], [d, a, c]);
      else cells.push([b, d, a], [b, c, d]);
    }
  }
  return { vertices, cells };
}

/** A function with its derivatives in x and y. `s` is the time as a share of the run. */
function shape(dice) {
  const [k, l, speed] = [dice.number(-7, 7), dice.number(-7, 7), dice.pick(0, 1, 6, 40)];
  const phase = `${k}*x + ${l}*y + ${speed}*s + ${dice.number(0, 6)}`;
  const wave = [`sin(${phase})`, `${k}*cos(${phase})`, `${l}*cos(${phase})`];
  const [dx, dy, width] = [`(x - 0.2 - 0.6*s)`, `(y - ${dice.number(0, 1)})`, dice.number(3, 60)];
  const height = `exp(-${width}*(${dx}^2 + ${dy}^2))`;
  const bump = [height, `-2*${width}*${dx}*${height}`, `-2*${width}*${dy}*${height}`];
  const swing = dice.pick("1", "(1 + s)", "s^2", "exp(-30*s)", `sin(${speed + 1}*s + 1)`);
  const scaled = (parts) => parts.map((part) => `${swing}*(${part})`);
  const quadratic = scaled(["x*y + x^2", "y + 2*x", "x"]);
  const mode = scaled(["sin(pi*x)*sin(pi*y)", "pi*cos(pi*x)*sin(pi*y)", "pi*sin(pi*x)*cos(pi*y)"]);
  return dice.pick(wave, wave, bump, quadratic, mode, scaled(["1", "0", "0"]));
}

/** One material with any tensor, or two that meet at x = ½ with a continuous flux. Each has u, and a∇u along x and y. */
function materials(dice, two) {
  const [u, ux, uy] = shape(dice).map((part) => `(${part})`);
  const factor = dice.pick(
    "1",
    "1",
    dice.number(0.01, 50),
    "(1.2 + sin(3*x + 2*y))",
    "(1.1 + sin(7*s))",
    "exp(x*s - y)",
  );
  const capacity = () => dice.pick(1, 1, 0.01, 300);
  if (two) {
    return [1, dice.pick(1e-6, 0.01, 7, 1e6)].map((a) => ({
      given: { diffusion: `${a}*${factor}`, capacity: capacity(), exact: `(x - 0.5)*${u}/${a} + y*s` },
      flux: [`${factor}*(${u} + (x - 0.5)*${ux})`, `${factor}*((x - 0.5)*${uy} + ${a}*s)`],
    }));
  }
  const entries = dice.pick([1, 0, 1], [1, 0, 1], [1, 0, 100], [2, 1.3, 1], ["(2 + x)", "sin(3*y + s)", 1]);
  const [xx, xy, yy] = entries.map((entry) => `${factor}*${entry}`);
  const rows = [
    [xx, xy],
    [xy, yy],
  ];
  const given = { diffusion: rows, capacity: capacity(), exact: u };
  return [{ given, flux: rows.map(([first, second]) => `(${first}*${ux} + ${second}*${uy})`) }];
}

function boundary(dice, parts, steady) {
  const either = (pick) => (parts.length > 1 ? `(x < 0.5 ? ${pick(parts[0])} : ${pick(parts[1])})` : pick(parts[0]));
  const usual = dice.pick("dirichlet", "dirichlet", "neumann", "robin", undefined, undefined, undefined);
  const sides = ["x < 1e-9", "y < 1e-9", "x > 1 - 1e-9", "y > 1 - 1e-9"];
  return sides.map((where, side) => {
    const kind = usual ?? dice.pick("dirichlet", "neumann", "robin");
    const inflow = `${side < 2 ? -1 : 1}*${either(({ flux }) => flux[side % 2])}`;
    if (kind === "dirichlet") return { where, dirichlet: "exact" };
    if (kind === "neumann" && !(steady && side === 0)) return { where, neumann: inflow };
    const coefficient = dice.pick("0.01", "3", "1e5", "(2 + sin(5*s + x + y))");
    return {
      where,
      robin: { coefficient, ambient: `${either(({ given }) => given.exact)} + ${inflow}/${coefficient}` },
    };
  });
}

function control(dice, degree, steady) {
  if (dice.chance(0.15)) return { maxError: dice.pick("10%", "40%"), maxDofs: 1500, maxSteps: 60 };
  const deepest = degree > 3 ? 2 : 3;
  const level = dice.pick(
    0,
    0,
    1,
    deepest,
    `x + y < 0.6 ? ${deepest + 1} : 0`,
    `sin(9*x + 40*s)*sin(7*y - 23*s) > 0 ? ${deepest} : 0`,
    `sin(17*s) > 0 ? ${deepest} : 0`,
  );
  return { steps: steady ? 1 : dice.pick(1, 2, 5, 20), level };
}

export function randomProblem(seed) {
  const dice = new Dice(seed);
  const [steady, two, degree] = [dice.chance(0.2), dice.chance(0.25), dice.pick(1, 1, 2, 2, 3, 3, 4, 5, 6)];
  const endTime = steady ? undefined : dice.pick(1e-7, 1e-3, 0.1, 1, 1, 1e3);
  const parts = materials(dice, two);
  return {
    domain: square(dice, two ? dice.pick(2, 4) : dice.pick(1, 2, 3), dice.pick(1, 2, 3)),
    define: { s: steady ? 0.3 : `t/${endTime}` },
    ...parts[0].given,
    regions: two ? { right: { where: "x > 0.5", ...parts[1].given } } : undefined,
    boundary: boundary(dice, parts, steady),
    endTime,
    method: {
      timeDegree: Math.floor(seed / 3) % 4,
      degree,
      certify: true,
      scheme: dice.pick("symmetric", "incomplete", "nonsymmetric"),
      transfer: dice.pick("projection", "interpolation"),
      sourceInTime: dice.pick("endpoint", "mean"),
      solverTolerance: dice.pick(undefined, undefined, undefined, 0.3, 1e-2),
    },
    control: control(dice, degree, steady),
  };
}
