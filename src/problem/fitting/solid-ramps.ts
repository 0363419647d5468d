/*
 * On a solid the Dirichlet data jump along edges, and splitting cells cannot resolve a ramp as narrow as the plane's. So a grid
 * gets thin layers of roots along those edges, and on the faces that touch them
 *
 *     g becomes Σ Nᵥ mᵥ
 *
 * over the face's vertices v, with their bilinear functions Nᵥ. At a vertex on a jump, mᵥ is the mean of the data of the faces
 * around it, and elsewhere it is g. Two faces then agree along their edge. Each datum is taken on the branch that it has on its face.
 */
import { inSpace, inTime, postOrder } from "../../formula/graph.js";
import { AXES, Formula } from "../../formula/index.js";
import { BlockGrid, placeAmong } from "../../mesh/blocks.js";
import { type GridWall, gradeGrid, takesLayers } from "../../mesh/fitting/grid-layers.js";
import type { Coordinates } from "../../mesh/reference-cell.js";
import type { RootMesh } from "../../mesh/root-mesh.js";
import { placesOnSide, pointBetween, spreadOver } from "../../mesh/samples.js";
import { tabulate } from "../boundary.js";
import type { Context } from "../context.js";
import { CheckedDatum } from "../datum.js";
import { type Expression, isFormula, minus, plus, times } from "../expression.js";
import type { Problem } from "../problem.js";
import { withValues } from "./branches.js";
import { thinned, timesOf } from "./contrast.js";
import { onRoots } from "./on-roots.js";
import { type Jump, reportRamps } from "./ramps.js";

/** A ramp takes at most 2 to the minus this of a root, and each layer that leads to it is this share of the one before. */
const LEVELS = 8;
const RATIO = 1 / 4;
const MOST_ROOTS = 20_000;
/** Where along an edge, and at about how many times, two data are compared. */
const SHARES = [0, 0.21, 0.53, 0.84, 1];
const MOST_TIMES = 40;
/** A difference below this share of the data is rounding. */
const ROUNDING = 1e-8;
const STEPWISE = ["less", "atMost", "equal", "sign", "floor"];

interface SolidJump extends Jump {
  /** The ends of the edge, or the one vertex in which two faces touch. */
  readonly vertices: readonly number[];
}

/** Each Dirichlet side's datum, without the steps that keep one value on it. Equal ones are one object. */
function branchesOf(
  { domain: { roots }, conditions, conditionOf }: Problem,
  context: Context,
): Map<number, Expression> {
  const held = [...roots.boundarySides()].filter((side) => conditions[conditionOf[side]].kind === "dirichlet");
  const points = spreadOver(
    roots.faceCell,
    SHARES.map((share) => Math.min(Math.max(share, ROUNDING), 1 - ROUNDING)),
  );
  const branchOn = (side: number): Expression => {
    const g = (conditions[conditionOf[side]].value as CheckedDatum).expression;
    if (!isFormula(g)) return g;
    const steps = postOrder([g.node]).filter((node) => STEPWISE.includes(node.kind) && inSpace(node) && !inTime(node));
    const places = steps.length > 0 ? placesOnSide(roots, side, points) : [];
    const values = steps.flatMap((node) => {
      const step = Formula.of(g.graph, node);
      const taken = new Set(places.map((place) => step.at(place, 0)));
      return taken.size === 1 ? [[node, [...taken][0]] as const] : [];
    });
    const branch = values.length > 0 ? withValues(g, new Map(values)) : g;
    return context.shared(["branch of g", branch.constant ?? branch.node], () => branch);
  };
  return new Map(held.map((side) => [side, branchOn(side)]));
}

function findJumps(roots: RootMesh, branches: ReadonlyMap<number, Expression>, endTime: number): SolidJump[] {
  const distinct = new Set(branches.values());
  if (distinct.size < 2) return [];
  const box = roots.boundingBox();
  const telling = new Map(Array.from(distinct, (g) => [g, thinned(timesOf(g, box, endTime), MOST_TIMES)]));
  const timesIn = (g: Expression): readonly number[] => telling.get(g) ?? [];
  const points = spreadOver(roots.faceCell, [0.382]);
  let size = 0;
  for (const [side, g] of branches) {
    const [place] = placesOnSide(roots, side, points);
    size = Math.max(
      size,
      ...timesIn(g)
        .map((t) => Math.abs(g.at(place, t)))
        .filter(Number.isFinite),
    );
  }
  const sidesAt = new Map<number, number[]>();
  const jumps: SolidJump[] = [];
  for (const [side, g] of branches) {
    const own = roots.verticesOfSide(side);
    for (const other of new Set(own.flatMap((vertex) => sidesAt.get(vertex) ?? []))) {
      const h = branches.get(other) as Expression;
      if (g === h) continue;
      const vertices = roots.verticesOfSide(other).filter((vertex) => own.includes(vertex));
      const [from, to = from] = vertices.map((vertex) => roots.vertex(vertex));
      const differs = (place: Coordinates): boolean =>
        [...timesIn(g), ...timesIn(h)].some((t) => Math.abs(g.at(place, t) - h.at(place, t)) > ROUNDING * size);
      if (SHARES.some((share) => differs(pointBetween(from, to, share))))
        jumps.push({ at: pointBetween(from, to, 0.5), sides: [other, side], vertices });
    }
    for (const vertex of own) sidesAt.set(vertex, [...(sidesAt.get(vertex) ?? []), side]);
  }
  // Faces that share only a vertex say nothing new where an edge jumps there too.
  const onEdges = new Set(jumps.flatMap(({ vertices }) => (vertices.length > 1 ? vertices : [])));
  return jumps.filter(({ vertices }) => vertices.length > 1 || !onEdges.has(vertices[0]));
}

/** On both sides of each plane that holds a jump. `drawn` are the roots before they had any layers. */
function wallsAt(jumps: readonly SolidJump[], roots: RootMesh, drawn: RootMesh): GridWall[] {
  const { planes } = BlockGrid.ofRoots(drawn);
  return planes.flatMap((own, axis) => {
    const holding = jumps.flatMap(({ vertices }) => {
      const [from, to = from] = vertices.map((vertex) => roots.vertex(vertex)[axis]);
      return from === to ? from : [];
    });
    return [...new Set(holding)].flatMap((at) => {
      const k = placeAmong(own, at);
      const gap = Math.min(own[k] - (own[k - 1] ?? -Infinity), (own[k + 1] ?? Infinity) - own[k]);
      const width = gap / 2 ** LEVELS;
      const grading = (thickness: number) => (thickness > 1.001 * width ? RATIO : undefined);
      return [1, -1].map((way) => ({ axis, at, way, grading }));
    });
  });
}

/** Other roots keep their jumps, for which a run then gives no bound. */
export function withSolidRamps(given: Problem, context: Context): Problem {
  const { roots: coarse } = given.domain;
  if (!takesLayers(coarse)) return given;
  const endTime = given.endTime ?? 0;
  const jumps = findJumps(coarse, branchesOf(given, context), endTime);
  const lineage = jumps.length > 0 && gradeGrid(coarse, wallsAt(jumps, coarse, context.domain.roots), MOST_ROOTS);
  if (!lineage) return given;
  const problem = onRoots(given, lineage);
  const { roots } = lineage;
  const branches = branchesOf(problem, context);
  const around = new Map(
    findJumps(roots, branches, endTime).flatMap(({ vertices }) =>
      vertices.map((vertex) => [vertex, new Set<Expression>()]),
    ),
  );
  for (const [side, g] of branches) for (const vertex of roots.verticesOfSide(side)) around.get(vertex)?.add(g);
  const { graph } = context.numbers.formulas.constant(0);
  const conditionAt = (side: number) => {
    const [condition, g] = [problem.conditions[problem.conditionOf[side]], branches.get(side)];
    const vertices = roots.verticesOfSide(side);
    if (!g || !vertices.some((vertex) => around.has(vertex))) return condition;
    const terms = vertices.flatMap((vertex, k) => {
      const [own, opposite] = [roots.vertex(vertex), roots.vertex(vertices[(k + 2) % vertices.length])];
      const data = [...(around.get(vertex) ?? [])];
      if (data.length === 0) return [];
      const weight = own.reduce(
        (product, end, axis) =>
          end === opposite[axis]
            ? product
            : graph.mul(
                product,
                graph.div(graph.sub(graph.variable(AXES[axis]), opposite[axis]), end - opposite[axis]),
              ),
        graph.number(1 / data.length),
      );
      return times(Formula.of(graph, weight), data.map((other) => minus(other, g)).reduce(plus));
    });
    return { kind: "dirichlet" as const, value: new CheckedDatum(terms.reduce(plus, g), condition.value.key) };
  };
  const keyOf = (side: number): string => given.conditions[given.conditionOf[side]].value.key;
  const ramps = reportRamps(jumps, keyOf, given.domain, `1/${2 ** LEVELS} of a root at most`, context);
  return { ...problem, ...tabulate(roots, conditionAt), ramps };
}
