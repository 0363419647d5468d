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

const CORNERS = ["000", "100", "110", "010", "001", "101", "111", "011"].map((word) => Array.from(word, Number));
const ORDERS = ["012", "021", "102", "120", "201", "210"].map((word) => Array.from(word, Number));

/**
 * The unit cube in hexahedra or tetrahedra, each numbered in any of its ways. The cuts along each axis are uneven but for x = ½, and
 * with a `shake` each vertex moves by itself.
 */
export function cube(dice, counts, { shape, shake }) {
  const isFixed = (i, axis) => i % counts[axis] === 0 || (axis === 0 && 2 * i === counts[0]);
  const moved = (i, axis, reach) => (isFixed(i, axis) ? 0 : (reach * dice.between(-0.5, 0.5)) / counts[axis]);
  const cuts = counts.map((n, axis) => Array.from({ length: n + 1 }, (_, i) => i / n + moved(i, axis, 0.4)));
  const grid = ([l, m, n]) =>
    Array.from({ length: l * m * n }, (_, i) => [i % l, Math.floor(i / l) % m, Math.floor(i / (l * m))]);
  const vertices = grid(counts.map((n) => n + 1)).map((at) =>
    at.map((i, axis) => cuts[axis][i] + moved(i, axis, shake)),
  );
  const cells = grid(counts).flatMap((first) => {
    const vertex = (steps) =>
      steps.reduceRight((index, step, axis) => index * (counts[axis] + 1) + first[axis] + step, 0);
    if (shape === "hexahedron") {
      const [order, flips] = [dice.pick(...ORDERS), dice.pick(...CORNERS)];
      return [CORNERS.map((corner) => vertex(order.map((axis) => corner[axis] ^ flips[axis])))];
    }
    // Neighbours are mirror images, so the diagonals of their faces agree.
    return ORDERS.map((order) =>
      [0, 1, 2, 3]
        .map((walked) => [dice.between(0, 1), vertex(order.map((rank, axis) => (rank < walked) ^ (first[axis] & 1)))])
        .sort(([a], [b]) => a - b)
        .map(([, corner]) => corner),
    );
  });
  return { vertices, cells };
}

/** A domain, and for each axis the formula that runs from 0 to 1 across it, with its gradient. */
function plane(dice, two) {
  const domain = square(dice, two ? dice.pick(2, 4) : dice.pick(1, 2, 3), dice.pick(1, 2, 3));
  return { domain, frame: [0, 1].map((axis) => ({ along: "xy"[axis], slope: [1 - axis, axis] })) };
}

/** The cube may be sheared, and flattened to a plate or a rod. */
function solid(dice, two, degree) {
  const shape = degree > 4 ? "hexahedron" : dice.pick("hexahedron", "tetrahedron");
  const most = shape === "hexahedron" && degree < 4 ? 3 : 2;
  const counts = [two ? 2 : dice.pick(1, most), dice.pick(1, 2), dice.pick(1, 2)];
  const { vertices, cells } = cube(dice, counts, { shape, shake: dice.pick(0, 0, 0.25) });
  const [[depth, height], [lean, tilt]] = [
    dice.pick([1, 1], [1, 1], [1, 1], [1, 1 / 32], [1 / 8, 1 / 8]),
    dice.pick([0, 0], [0, 0], [two ? 0 : 0.5, -0.75]),
  ];
  return {
    domain: {
      vertices: vertices.map(([x, y, z]) => [x + lean * depth * y, depth * y + tilt * height * z, height * z]),
      cells,
    },
    frame: [
      [1, -lean, lean * tilt],
      [0, 1 / depth, -tilt / depth],
      [0, 0, 1 / height],
    ].map((slope) => ({ along: `(${inner(slope, AXES)})`, slope })),
  };
}

const AXES = ["x", "y", "z"];
const inner = (factors, parts) => factors.flatMap((factor, k) => (factor ? `(${factor})*${parts[k]}` : [])).join(" + ");

/** A function with its derivatives along some axes. `s` is the time as a share of the run. */
function shape(dice, axes) {
  const [numbers, speed] = [axes.map(() => dice.number(-7, 7)), dice.pick(0, 1, 6, 40)];
  const phase = `${inner(numbers, axes)} + ${speed}*s + ${dice.number(0, 6)}`;
  const wave = [`sin(${phase})`, ...numbers.map((k) => `${k}*cos(${phase})`)];
  const offsets = axes.map((axis) => (axis === "x" ? "(x - 0.2 - 0.6*s)" : `(${axis} - ${dice.number(0, 1)})`));
  const width = dice.number(3, 60);
  const height = `exp(-${width}*(${offsets.map((offset) => `${offset}^2`).join(" + ")}))`;
  const bump = [height, ...offsets.map((offset) => `-2*${width}*${offset}*${height}`)];
  const swing = dice.pick("1", "(1 + s)", "s^2", "exp(-30*s)", `sin(${speed + 1}*s + 1)`);
  const scaled = (parts) => parts.map((part) => `${swing}*(${part})`);
  const quadratic = axes[2] ? ["x*y + x^2 - y*z", "y + 2*x", "x - z", "-y"] : ["x*y + x^2", "y + 2*x", "x"];
  const mode = ["", ...axes].map((own) =>
    axes.map((axis) => (axis === own ? `pi*cos(pi*${axis})` : `sin(pi*${axis})`)).join("*"),
  );
  return dice.pick(wave, wave, bump, scaled(quadratic), scaled(mode), scaled(["1", ...axes.map(() => "0")]));
}

/** One material with any tensor, or two that meet at x = ½ with a continuous flux. Each has u, and a∇u along each axis. */
function materials(dice, two, axes) {
  const [u, ...slopes] = shape(dice, axes).map((part) => `(${part})`);
  const factor = dice.pick(
    "1",
    "1",
    dice.number(0.01, 50),
    `(1.2 + sin(${inner([3, 2, -1].slice(0, axes.length), axes)}))`,
    "(1.1 + sin(7*s))",
    "exp(x*s - y)",
  );
  const capacity = () => dice.pick(1, 1, 0.01, 300);
  if (two) {
    return [1, dice.pick(1e-6, 0.01, 7, 1e6)].map((a) => ({
      given: { diffusion: `${a}*${factor}`, capacity: capacity(), exact: `(x - 0.5)*${u}/${a} + y*s` },
      flux: slopes.map((slope, axis) => `${factor}*((x - 0.5)*${slope} + ${[u, `${a}*s`, 0][axis]})`),
    }));
  }
  const [xx, xy, yy] = dice.pick([1, 0, 1], [1, 0, 1], [1, 0, 100], [2, 1.3, 1], ["(2 + x)", "sin(3*y + s)", 1]);
  const [xz, yz, zz] = axes[2] ? dice.pick([0, 0, 1], [0, 0, 1], [0, 0, 0.05], [0.2, -0.1, 3], [0, "(0.3*z)", 2]) : [];
  const rows = [
    [xx, xy, xz],
    [xy, yy, yz],
    [xz, yz, zz],
  ]
    .slice(0, axes.length)
    .map((row) => axes.map((_, k) => `${factor}*${row[k]}`));
  const given = { diffusion: rows, capacity: capacity(), exact: u };
  return [{ given, flux: rows.map((row) => `(${inner(row, slopes)})`) }];
}

const lengthOf = (vector) =>
  vector.every(Number.isFinite)
    ? Math.hypot(...vector)
    : `sqrt(${inner(
        vector,
        vector.map((entry) => `(${entry})`),
      )})`;

function boundary(dice, parts, steady, frame) {
  const either = (pick) => (parts.length > 1 ? `(x < 0.5 ? ${pick(parts[0])} : ${pick(parts[1])})` : pick(parts[0]));
  const usual = dice.pick("dirichlet", "dirichlet", "neumann", "robin", undefined, undefined, undefined);
  const sides = [-1, 1].flatMap((sign) =>
    frame.map(({ along, slope }) => ({
      where: sign < 0 ? `${along} < 1e-9` : `${along} > 1 - 1e-9`,
      normal: slope.map((entry) => entry && `${sign}*(${entry})/${lengthOf(slope)}`),
    })),
  );
  return sides.map(({ where, normal }, side) => {
    const kind = usual ?? dice.pick("dirichlet", "neumann", "robin");
    const inflow = either(({ flux }) => `(${inner(normal, flux)})`);
    if (kind === "dirichlet") return { where, dirichlet: "exact" };
    if (kind === "neumann" && !(steady && side === 0)) return { where, neumann: inflow };
    const coefficient = dice.pick("0.01", "3", "1e5", "(2 + sin(5*s + x + y))");
    return {
      where,
      robin: { coefficient, ambient: `${either(({ given }) => given.exact)} + ${inflow}/${coefficient}` },
    };
  });
}

function control(dice, degree, steady, isSolid) {
  if (dice.chance(0.15))
    return { maxError: dice.pick("10%", "40%"), maxDofs: isSolid ? 6000 : 1500, maxSteps: isSolid ? 12 : 60 };
  const deepest = (degree > (isSolid ? 1 : 3) ? 2 : 3) - isSolid;
  const level = dice.pick(
    0,
    0,
    1,
    deepest,
    `${isSolid ? "x + y + z" : "x + y"} < 0.6 ? ${deepest + 1} : 0`,
    `sin(9*x + 40*s)*sin(7*y - 23*s)${isSolid ? "*cos(5*z + 11*s)" : ""} > 0 ? ${deepest} : 0`,
    `sin(17*s) > 0 ? ${deepest} : 0`,
  );
  return { steps: steady ? 1 : dice.pick(1, 2, 5, isSolid ? 3 : 20), level };
}

/** `body` makes the domain. */
export function randomProblem(seed, isSolid = false, body = isSolid ? solid : plane) {
  const dice = new Dice(seed);
  const [steady, two, degree] = [dice.chance(0.2), dice.chance(0.25), dice.pick(1, 1, 2, 2, 3, 3, 4, 5, 6)];
  const endTime = steady ? undefined : dice.pick(1e-7, 1e-3, 0.1, 1, 1, 1e3);
  const parts = materials(dice, two, AXES.slice(0, 2 + isSolid));
  const { domain, frame } = body(dice, two, degree);
  return {
    domain,
    define: { s: steady ? 0.3 : `t/${endTime}` },
    ...parts[0].given,
    regions: two ? { right: { where: "x > 0.5", ...parts[1].given } } : undefined,
    boundary: boundary(dice, parts, steady, frame),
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
    control: control(dice, degree, steady, isSolid),
    reaction: isSolid ? dice.pick(undefined, undefined, undefined, 2, 1e4, "30*(1 + x*z)") : undefined,
  };
}
