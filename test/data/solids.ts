// One cell of each kind, the data that people put on solids, and a rule that shares nothing with the product's.
import { Heap } from "../../src/base/heap.js";
import { LoadCover } from "../../src/data/load-cover.js";
import { boundaryFacesOf, cellsOf } from "../../src/data/sites.js";
import { Bend } from "../../src/mesh/bend.js";
import { uniformForest } from "../../src/mesh/mesh.js";
import { Polynomial } from "../../src/mesh/polynomial.js";
import { Roots3 } from "../../src/mesh/solid-roots.js";
import { defineProblem } from "../../src/problem/index.js";
import { Discretisation } from "../../src/scheme/discretisation.js";
import { RunContext } from "../../src/scheme/run-context.js";

const cell = (text: string): Roots3 => {
  const vertices = text.split(",").map((vertex) => vertex.trim().split(" ").map(Number));
  return Roots3.fromCells(vertices, [[...vertices.keys()]]);
};
const { XI, ETA, ZETA } = Polynomial;
const bubble = (s: Polynomial): Polynomial => s.plus(s.times(s).times(-1));
const bent = (roots: Roots3): Roots3 => {
  const shifts = [bubble(ETA).times(0.3), bubble(ZETA).times(XI).times(-0.25), bubble(XI).times(0.2)];
  return roots.with({ bends: [new Bend(shifts)] });
};
const twisted = cell("0 0 0, 1.1 0.1 0, 0.9 0.8 0.1, -0.1 1 0, 0 0.1 0.9, 1 0 1.1, 1.2 1.1 1, 0.1 0.9 1.2");
const tetrahedron = cell("0 0 0, 1.5 0.1 0, 0.2 1.4 0.1, 0.1 0.3 1.6");

export const CELLS = {
  brick: Roots3.box([0, 0, 0, 1, 1.1, 0.9]),
  "twisted hexahedron": twisted,
  "curved hexahedron": bent(twisted),
  tetrahedron,
  "curved tetrahedron": bent(tetrahedron),
};

export const SMOOTH = ["sin(3*x + y)*exp(z)*cos(2*y*z)", "exp(-30*((x - 0.3)^2 + (y - 0.4)^2 + (z - 0.2)^2))"];
export const KINKED = ["min(abs(x - 0.4), 0.3*z + y^2)", "max(0, 1 - hypot(x - 0.1, y, z)/0.7)", "ramp(x + y*z)"];
export const JUMPING = [
  "x + 0.31*y - 0.4*z < 0.3 ? 1 : -0.5",
  "hypot(x - 0.2, y - 0.1, z) < 0.6 ? 1 : 0",
  "abs(x - 0.3) < 0.21 && y > 0.17 && y < 0.6 && z < 0.44 ? exp(-x*y) : 0",
  "x^2 + y^2 < 0.3 ? 1 - z/2 : 0.2",
];
// biome-ignore format: a table
const tables = { ramp: { points: [[0, 0], [0.3, 1], [0.7, 0.2], [3, 0.5]] } };

const heap = new Heap(3);
export const domainOf = (roots: Roots3) => ({ roots, regions: new Map(), boundaries: new Map(), warnings: [] });

/** Calls `use` with a formula as the source, or as the flux, of a problem on a uniform mesh. */
export function withCover(
  roots,
  text,
  { level = 0, onFaces = false, span = [0, 0], allowance = 1e-3, forHeat = false },
  use,
) {
  const boundary = [{ on: "all", neumann: text }];
  const problem = defineProblem({
    domain: domainOf(roots),
    tables,
    source: text,
    boundary,
    endTime: 1,
    method: { degree: 2 },
  });
  const [context, mesh] = [new RunContext(heap, problem), uniformForest(roots, level)];
  heap.temporarily((scope) => {
    const discretisation = new Discretisation(scope, context, mesh);
    const [data, pieceOf, sites] = onFaces
      ? [context.catalogue.inflow().enclosed, problem.conditionOf, boundaryFacesOf(mesh)]
      : [context.catalogue.source().enclosed, problem.materialOf, cellsOf(mesh)];
    const cover = new LoadCover(scope, { sites, tables: context.tables, data, pieceOf, span, allowance, forHeat });
    const valuesAt = (t) =>
      cover.correct(onFaces ? discretisation.boundary.samples(scope, t) : discretisation.sourceSamples(scope, t), t, 1);
    use({ cover, valuesAt, sites, datum: data.find(Boolean), exactness: context.tables.exactness });
  });
}

const [COUNT, GENERATOR] = [16381, [1, 4562, 7974]];

/** Korobov's lattice rule, made periodic by a substitution. A simplex is a collapsed cube. */
export function lattice({ dimension, isSimplex }) {
  return Array.from({ length: COUNT - 1 }, (_, k) => {
    let [weight, room] = [1 / COUNT, 1];
    const point = GENERATOR.slice(0, dimension).map((step) => {
      const s = (((k + 1) * step) % COUNT) / COUNT;
      const own = room * (s - Math.sin(2 * Math.PI * s) / (2 * Math.PI));
      weight *= room * (1 - Math.cos(2 * Math.PI * s));
      if (isSimplex) room -= own;
      return own;
    });
    return { point, weight };
  });
}
