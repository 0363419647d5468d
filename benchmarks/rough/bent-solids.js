// The random problems on solids, with the cube twisted or bent by a quadratic map that cells of second order follow exactly.
import { cube, randomProblem } from "../random-problems.js";
import { bentErrorSquare } from "./bent-error.js";

/** For Gmsh's types 11 and 12: the corners that each node is the mean of. */
const NODES = {
  4: [11, "0 1 2 3 01 12 20 30 32 31"],
  8: [12, "0 1 2 3 4 5 6 7 01 03 04 12 15 23 26 37 45 47 56 67 0321 0154 0473 1265 2376 4567 01234567"],
};
const PENALTY = [40, 80, 160, 250, 360, 490];

/** A file of format 2.2, whose nodes are moved by `bend`. */
function bentFile({ vertices, cells }, bend) {
  const [type, parts] = NODES[cells[0].length];
  const tags = new Map();
  const tagOf = (own) => tags.get(String(own)) ?? tags.set(String(own), tags.size + 1).size;
  const elements = cells.map((cell, k) => {
    const nodes = parts.split(" ").map((part) => tagOf(Array.from(part, (corner) => cell[corner]).sort()));
    return `${k + 1} ${type} 0 ${nodes.join(" ")}`;
  });
  const nodes = Array.from(tags, ([key, tag]) => {
    const own = key.split(",").map((vertex) => vertices[vertex]);
    const mean = [0, 1, 2].map((axis) => own.reduce((sum, point) => sum + point[axis], 0) / own.length);
    return `${tag} ${bend(mean).join(" ")}`;
  });
  const section = (name, lines) => `$${name}\n${lines.length}\n${lines.join("\n")}\n$End${name}\n`;
  return `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n${section("Nodes", nodes)}${section("Elements", elements)}`;
}

/** x stays, so that two materials still meet in a plane. */
function bentCube(dice, two, degree) {
  const shape = degree > 3 ? "hexahedron" : dice.pick("hexahedron", "tetrahedron");
  const counts = [two ? 2 : dice.pick(1, 2), dice.pick(1, 1, 2), dice.pick(1, 1, 2)];
  const isTwisted = shape === "hexahedron" && dice.chance(0.35);
  const [reach, height] = [dice.pick(0.02, 0.3, 0.6), dice.pick(1, 1, 1, 1 / 16)];
  const [a, c, d, e] = [0, 1, 2, 3].map(() => dice.between(-0.7, 1.5) * reach);
  const [b, f, g] = [0, 1, 2].map(() => (isTwisted ? 0 : dice.between(-1, 1) * reach));
  const bend = ([x, y, z]) => [
    x,
    y * (1 + a * x) + b * x * x,
    height * (z * (1 + c * x + d * y) + e * x * y + f * y * y) + g * x * x,
  ];
  const y = `((y - (${b})*x^2)/(1 + (${a})*x))`;
  const slopeOfY = [`(-(${2 * b})*x - (${a})*${y})/(1 + (${a})*x)`, `1/(1 + (${a})*x)`, 0];
  const z = `(((z - (${g})*x^2)/${height} - (${e})*x*${y} - (${f})*${y}^2)/(1 + (${c})*x + (${d})*${y}))`;
  const rise = `((${d})*${z} + (${e})*x + (${2 * f})*${y})`;
  const slopeOfZ = [
    `-(${c})*${z} - (${e})*${y} - (${(2 * g) / height})*x - ${rise}*${slopeOfY[0]}`,
    `-${rise}*${slopeOfY[1]}`,
    1 / height,
  ];
  const cells = cube(dice, counts, { shape, shake: isTwisted ? 0 : dice.pick(0, 0.25) });
  // On a small body the data are smooth, so that the bound is tight and the geometry is most of what it pays for.
  const size = two ? 1 : dice.pick(1, 1 / 8, 1 / 32);
  const scaled = (formula) => (formula.replace ? formula.replace(/[xyz]/g, `($&/${size})`) : formula);
  return {
    domain: {
      gmsh: bentFile(cells, (point) => bend(point).map((own) => size * own)),
      kind: isTwisted ? "twisted hexahedra" : `curved ${shape.replace(/on$/, "a")}`,
    },
    frame: [
      { along: "x", slope: [1, 0, 0] },
      { along: y, slope: slopeOfY },
      { along: z, slope: slopeOfZ },
    ].map(({ along, slope }) => ({ along: scaled(along), slope: slope.map(scaled) })),
  };
}

/** A formula of the problem, as JavaScript reads it. */
function compile(formula, { define }) {
  const text = String(formula).replaceAll("^", "**");
  const head = `const { sin, cos, exp, PI: pi } = Math; return (x, y, z, t) => { const s = ${define.s};`;
  return new Function(`${head} return ${text}; };`)();
}

/** Its domain is the text of a Gmsh file, which `measure` reads. */
export function bentProblem(seed) {
  const spec = randomProblem(seed, true, bentCube);
  const { method, endTime, reaction = 0, boundary } = spec;
  const materials = [spec, spec.regions?.right ?? spec].map(({ exact, diffusion }) => ({
    u: compile(exact, spec),
    diffusion: compile(
      Array.isArray(diffusion) ? `[${diffusion.flat()}]` : `[1, 0, 0, 0, 1, 0, 0, 0, 1].map((own) => own*${diffusion})`,
      spec,
    ),
  }));
  const truth = {
    ...{ steady: endTime === undefined, timeDegree: method.timeDegree, onsets: [], instants: [] },
    materialAt: ([x]) => materials[Number(x > 0.5)],
    reaction: compile(reaction, spec),
    held: boundary.flatMap(({ where, dirichlet }) => (dirichlet ? compile(where, spec) : [])),
    penalty: PENALTY[method.degree - 1],
  };
  const features = [`p = ${method.degree}`, spec.control.maxError ? "adaptive" : "prescribed"];
  return { spec, truth, squareOf: bentErrorSquare, datum: spec.domain.kind, family: features.join(", "), features };
}
