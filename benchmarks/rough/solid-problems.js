// Seeded solids with rough data. The plane's solutions serve too: they do not depend on Z, which runs askew through the mesh.
import { cube } from "../random-problems.js";
import { harmonic, inclusion, layers, ridge, roughCooling, spot } from "./manufactured.js";
import { roughProblem } from "./problems.js";
import { mode, slab, wallPulse } from "./responses.js";
import { solidErrorSquare } from "./solid-error.js";
import { cross, dot } from "./solid-quadrature.js";
import { ball, cloud, grain, pole, ripple } from "./solid-solutions.js";

const FAMILIES = Object.entries({
  source: [ridge, ridge, spot, ball, ball, mode],
  initial: [slab, cloud],
  dirichlet: [harmonic, harmonic, pole, pole, ripple, ripple, ripple, wallPulse],
  neumann: [harmonic, pole, wallPulse],
  "robin ambient": [harmonic, pole],
  "robin coefficient": [harmonic, roughCooling],
  diffusion: [layers, layers, layers, inclusion, grain, mode],
}).flatMap(([datum, families]) => families.map((family) => [datum, family]));

/** Their rule does not ask for flat faces. */
const ON_ANY_CELL = [ball, cloud, grain, pole, ripple];

function turned(axis, angle) {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return (point) =>
    point.map((own, k) => cos * own + sin * cross(axis, point)[k] + (1 - cos) * dot(axis, point) * axis[k]);
}

const UNITS = [0, 1, 2].map((axis) => [0, 1, 2].map((k) => Number(k === axis)));

/** A unit cube on Y = 0, maybe with a notch along Y, and turned about Y unless it must be square. The sides start as those of the plane's square. */
function randomSolid(dice, mustBeSquare, family) {
  const [shape, size] = [dice.pick("hexahedron", "tetrahedron"), dice.pick(1, 1, 1e-3, 50)];
  const isNotched = !mustBeSquare && dice.chance(0.3);
  const most = shape === "hexahedron" ? 3 : 2;
  const counts = isNotched ? [2, 1, 2] : [dice.pick(1, most), dice.pick(1, 2), dice.pick(1, most - 1)];
  const shake = !isNotched && (shape === "tetrahedron" || ON_ANY_CELL.includes(family)) ? dice.pick(0, 0.25) : 0;
  const { vertices, cells } = cube(dice, counts, { shape, shake });
  const ledge = vertices.find(([, , C]) => C > 0)[2];
  const planes = [
    [1, 0, -1],
    [0, 1, 1],
    [1, 1, 1],
    [0, 0, -1],
    [2, 0, -1],
    [2, 1, 1],
  ];
  if (isNotched) planes.push([0, 0.5, 1], [2, ledge, 1]);
  const kept = cells.filter((cell) => !isNotched || cell.some((k) => vertices[k][0] < 0.5 || vertices[k][2] < ledge));
  const used = [...new Set(kept.flat())];
  const askew = turned(UNITS[1], mustBeSquare ? 0 : dice.pick(0, dice.between(0, 6), dice.between(0, 6)));
  const toLocal = (point) => askew(point.map((own) => own - 0.5)).map((own) => own + 0.5);
  const angle = dice.pick(0, dice.between(0, 6));
  const direction = turned([2 / 7, 3 / 7, 6 / 7], angle);
  const rows = UNITS.map((unit) => direction(unit).map((part) => part / size));
  const sides = planes.map(([axis, at, sign]) => {
    const normal = askew(UNITS[axis].map((own) => sign * own));
    return { normal, offset: dot(normal, toLocal([0, 0, 0].with(axis, at))) };
  });
  const formulaOf = (row) => row.flatMap((part, k) => (part ? `(${part})*${"xyz"[k]}` : [])).join(" + ");
  return {
    kind: shake && shape === "hexahedron" ? "twisted" : shape,
    domain: {
      vertices: used.map((k) => direction(toLocal(vertices[k])).map((part) => size * part)),
      cells: kept.map((cell) => cell.map((k) => used.indexOf(k))),
    },
    size,
    // These meshes are coarse, and the bound is tight enough to fail only where they nearly resolve a feature.
    narrowest: dice.pick(1e-6, 0.03, 0.1),
    sides,
    define: Object.fromEntries(rows.map((row, axis) => ["XYZ"[axis], formulaOf(row)])),
    local: (point) => rows.map((row) => dot(row, point)),
    direction: ([nx, ny]) => direction([nx, ny, 0]),
  };
}

function control(dice, T, degree, { cells }) {
  if (dice.chance(0.1)) return { maxError: dice.pick("20%", "50%"), maxDofs: T ? 1500 : 6000, maxSteps: 6 };
  const finest = cells.length * (degree + 1) ** 2 * (T ? 3 : 1) < 60 ? 2 : 1;
  const changing = T ? `sin(4*X + 3*Z + 9*t/${T}) > 0.3 ? 1 : 0` : `sin(9*X + 7*Y + 11*Z) > 0 ? ${finest} : 0`;
  const level = dice.pick(0, finest - 1, `X + Y + Z < 1.2 ? ${finest} : 0`, changing, changing);
  return T ? { steps: dice.pick(1, 2, 3), level } : { level };
}

const SOLID = {
  families: FAMILIES,
  degrees: [1, 1, 2, 2, 3],
  domainOf: randomSolid,
  control,
  squareOf: solidErrorSquare,
};

export const solidProblem = (seed, family) => roughProblem(seed, family, SOLID);
