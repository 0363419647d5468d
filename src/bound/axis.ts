/*
 * At the axis the weight of a body of revolution vanishes like λ, the sum of the corner functions of a cell's other corners.
 * A polynomial's norm with the weight 1/λ then exceeds what the rule gives by at most a factor. See docs/round-bodies.md.
 */

import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { SHAPES } from "../mesh/shapes.js";
import { interpolation } from "../space/line.js";
import { gauss } from "../space/quadrature.js";

/** The flux is cut off where λ is below this. */
const CUT = 2 ** -70;
/** For what that cut leaves, and for the error of the quadrature below. */
const MARGIN = 1.02;
/** Above ∫ 1 / max(λ, the cut) over [0, 1]. */
const LOGARITHM = MARGIN * (1 - Math.log(CUT));
/** A corner counts as on the axis below this share of the cell's greatest weight. */
const NEAR = 1e-3;

export interface AxisFactors {
  /** λ at the rule's points. */
  readonly floors: readonly number[];
  /** ∫ P²/λ is at most this times what the rule gives. */
  readonly excess: number;
  /** Where a face lies on the axis, it is also at most `excess` times that, plus the squares of what these rows give of P there. */
  readonly edge: { readonly excess: number; readonly rows: readonly Float64Array[] } | undefined;
  /** What stands for the least of λ, against a polynomial times a bounded factor, on the cell or on a face. */
  readonly least: number;
}

/** λ at each corner, from their weights; undefined away from the axis. One corner has 0, or two that share a face. */
export function cornerFloors(weights: readonly number[]): number[] | undefined {
  const [first, second] = [...weights.keys()].sort((a, b) => weights[a] - weights[b]);
  const isNear = (corner: number): boolean => weights[corner] <= NEAR * Math.max(...weights);
  if (!isNear(first)) return undefined;
  const isEdge = isNear(second) && (weights.length === 3 || (first + second) % 2 === 1);
  return weights.map((_, corner) => (corner === first || (isEdge && corner === second) ? 0 : 1));
}

/** A place in [0, 1] with its distance from 1, which keeps its digits, and a weight. */
type Node = readonly [place: number, rest: number, weight: number];

/** A Gauss rule on panels that shrink towards both ends, down to the cut. */
function gradedRule(count: number): Node[] {
  const { points, weights } = gauss(count);
  const nodes: Node[] = [];
  for (let high = 0.5; high > 0; ) {
    const low = high > CUT / 4 ? high / 4 : 0;
    for (const [k, s] of points.entries()) {
      const [near, weight] = [low + s * (high - low), weights[k] * (high - low)];
      nodes.push([near, 1 - near, weight], [1 - near, near, weight]);
    }
    high = low;
  }
  return nodes;
}

function findFactors(shape: number, corners: readonly number[], n: number): AxisFactors {
  const { isSimplex } = SHAPES[shape];
  // A triangle is the square with its top collapsed.
  const [a, b, c, d] = isSimplex ? [...corners, corners[2]] : corners;
  const floorAt = ([u, notU]: Node, [v, notV]: Node): number => (a * notU + b * u) * notV + (d * notU + c * u) * v;
  const [along, up] = [gauss(n), gauss(n, isSimplex ? 1 : 0)];
  const nodes = gradedRule(n + 2);
  const products = [along, up].map(({ points }) =>
    interpolation(
      points,
      nodes.map(([place]) => place),
    ).map((row, k) => [...row].flatMap((left) => [...row].map((right) => nodes[k][2] * left * right))),
  );
  const kernel = new Matrix(nodes.map((v) => nodes.map((u) => (isSimplex ? v[1] : 1) / Math.max(floorAt(u, v), CUT))));
  const sums = new Matrix(products[1]).transpose().mmul(kernel.mmul(new Matrix(products[0])));
  const points = up.points.flatMap((v, j) =>
    along.points.map((u, i) => ({ i, j, floor: floorAt([u, 1 - u, 0], [v, 1 - v, 0]) })),
  );
  const scales = points.map(({ i, j, floor }) => Math.sqrt(floor / (along.weights[i] * up.weights[j])));
  const gram = new Matrix(
    points.map((p, row) =>
      points.map((q, column) => scales[row] * scales[column] * sums.get(n * p.j + q.j, n * p.i + q.i)),
    ),
  );
  const greatest = (form: Matrix): number =>
    MARGIN * Math.max(...new EigenvalueDecomposition(form, { assumeSymmetric: true }).realEigenvalues);
  const [excess, floors] = [greatest(gram), points.map(({ floor }) => floor)];
  const least = Math.min(Math.min(...floors) / excess, 1 / (n * n * LOGARITHM));
  const face = SHAPES[shape].faces.findIndex((ends) => ends.every((corner) => corners[corner] === 0));
  if (face < 0) return { floors, excess, least, edge: undefined };
  const rows = along.points.map((s, k) => {
    const [xi, eta] = SHAPES[shape].facePoint(face, [s]);
    const [[inU], [inV]] = [
      interpolation(along.points, [isSimplex ? xi / (1 - eta) : xi]),
      interpolation(up.points, [eta]),
    ];
    return Float64Array.from(points, ({ i, j }) => Math.sqrt(LOGARITHM * along.weights[k]) * inU[i] * inV[j]);
  });
  const onEdge = new Matrix(rows.map((row) => row.map((entry, q) => entry * scales[q])));
  return {
    floors,
    excess,
    least,
    edge: { rows, excess: greatest(gram.sub(onEdge.transpose().mmul(onEdge).div(MARGIN))) },
  };
}

const known = new Map<string, AxisFactors>();

/** For a rule with n points in each direction. */
export function axisFactors(shape: number, corners: readonly number[], n: number): AxisFactors {
  const key = `${shape} ${corners} ${n}`;
  const factors = known.get(key) ?? findFactors(shape, corners, n);
  known.set(key, factors);
  return factors;
}

/** In place of the usual constants, each over the cell's `axisStretch`: squares for Poincaré's and the trace inequality, and the gaps between means. */
export const AT_AXIS = {
  poincare: 3 / Math.PI ** 2 + 2 / Math.PI,
  trace: { square: 54, triangle: 108 },
  gap: { whole: Math.sqrt(LOGARITHM), half: 2 * Math.sqrt(LOGARITHM) + 2 },
};
