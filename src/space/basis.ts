// The polynomials of each cell shape, in any dimension. Both bases are orthonormal on their reference cell.
import { memo } from "../base/memo.js";
import type { Coordinates, ReferenceCell } from "../mesh/reference-cell.js";
import { type CellRule, gauss, grid, jacobiRecurrence, lobattoPoints, pointsFor, productRule } from "./quadrature.js";

export const MAX_DEGREE = 6;

/** A value, its d first derivatives, and the second ones in the order ξξ, ξη, ηη, ξζ, ηζ, ζζ. It may end after any of the three. */
export type Jet = readonly number[];
export type Point = readonly [number, number];

export const jetLength = (dimension: number, order = 2): number =>
  order === 0 ? 1 : 1 + dimension + (order === 1 ? 0 : (dimension * (dimension + 1)) / 2);

/** The arithmetic of jets of one dimension and order. */
class Jets {
  readonly one: Jet;

  constructor(
    private readonly dimension: number,
    private readonly order: number,
  ) {
    this.one = this.affine(1, () => 0);
  }

  affine(value: number, slope: (along: number) => number): Jet {
    const { dimension, order } = this;
    return Array.from({ length: jetLength(dimension, order) }, (_, k) =>
      k === 0 ? value : k <= dimension ? slope(k - 1) : 0,
    );
  }

  blend(a: number, u: Jet, b = 0, v = u): Jet {
    return u.map((entry, k) => a * entry + b * v[k]);
  }

  product(u: Jet, v: Jet): Jet {
    const { dimension, order } = this;
    const jet = [u[0] * v[0]];
    for (let i = 1; order > 0 && i <= dimension; i++) jet.push(u[i] * v[0] + u[0] * v[i]);
    for (let j = 1; order > 1 && j <= dimension; j++) {
      for (let i = 1; i <= j; i++) jet.push(u[jet.length] * v[0] + (u[i] * v[j] + u[j] * v[i]) + u[0] * v[jet.length]);
    }
    return jet;
  }

  /** scaleⁿ · Pₙ(x / scale) for n = 0 … degree, with the Jacobi weight (1 − x)ᵃ. */
  scaledJacobi(degree: number, a: number, x: Jet, scale: Jet): Jet[] {
    const list = [this.one];
    for (let n = 1; n <= degree; n++) {
      const { slope, offset, lag } = jacobiRecurrence(n, a, 0);
      const lead = this.product(this.blend(slope, x, offset, scale), list[n - 1]);
      list.push(n === 1 ? lead : this.blend(1, lead, -lag, this.product(this.product(scale, scale), list[n - 2])));
    }
    return list;
  }

  lagrange(nodes: readonly number[], x: Jet): Jet[] {
    return nodes.map((own) =>
      nodes.reduce(
        (jet, node) =>
          node === own ? jet : this.product(jet, this.blend(1 / (own - node), x, -node / (own - node), this.one)),
        this.one,
      ),
    );
  }
}

const ON_LINE = new Jets(1, 1);

/** The Lagrange polynomials of some nodes at s, each as value and derivative. */
export const lagrange = (nodes: readonly number[], s: number): Jet[] => ON_LINE.lagrange(nodes, [s, 1]);

export interface Basis {
  size(degree: number): number;
  /** Up to the second derivatives, or to a lower `order`. */
  jets(degree: number, point: Coordinates, order?: 0 | 1 | 2): Jet[];
  /** Exact to this degree. */
  rule(exactness: number): CellRule;
  /** The mass matrix of a cell that is not weighted is diagonal, and holds the Jacobian at these points. */
  massPoints(degree: number): Coordinates[];
  /** Lagrange nodes inside the cell, given those along an edge. */
  innerNodes(line: readonly number[]): Coordinates[];
  /** c in ‖∇v‖²_face ≤ c · |face| / |cell| · ‖∇v‖²_cell (Warburton and Hesthaven, Comput. Methods Appl. Mech. Engrg. 192, 2003) */
  traceConstant(degree: number): number;
}

/** The lists of `count` whole numbers from `least` up whose sum is at most `most`, the last running fastest. */
function indicesUpTo(count: number, least: number, most: number): number[][] {
  if (count === 0) return [[]];
  return Array.from({ length: Math.max(0, most - least + 1) }, (_, k) => least + k).flatMap((first) =>
    indicesUpTo(count - 1, least, most - first).map((rest) => [first, ...rest]),
  );
}

/** Dubiner's basis. */
function simplexBasis(dimension: number): Basis {
  const algebras = [0, 1, 2].map((order) => new Jets(dimension, order));
  const size = (degree: number): number => ((degree + 1) * (degree + 2) * (dimension === 3 ? degree + 3 : 3)) / 6;
  return {
    size,
    jets(degree, point, order = 2) {
      const jets = algebras[order];
      const from = (axis: number, used: number, head: Jet, square: number): Jet[] => {
        if (axis === dimension) return [jets.blend(Math.sqrt(square), head)];
        const above = point.reduce((sum, own, k) => (k > axis && k < dimension ? sum + own : sum), 0);
        const x = jets.affine(2 * point[axis] + above - 1, (along) => (along === axis ? 2 : along > axis ? 1 : 0));
        const scale = jets.affine(1 - above, (along) => (along > axis ? -1 : 0));
        return jets
          .scaledJacobi(degree - used, 2 * used + axis, x, scale)
          .flatMap((own, i) => from(axis + 1, used + i, jets.product(head, own), square * (2 * (used + i) + axis + 1)));
      };
      return from(0, 0, jets.one, 1);
    },
    rule: (exactness) => productRule(pointsFor(exactness), true, dimension),
    massPoints: (degree) => Array(size(degree)).fill(Array(dimension).fill(0)),
    innerNodes: (line) =>
      indicesUpTo(dimension, 1, line.length - 2).map((indices) => {
        const last = indices.reduce((rest, i) => rest - i, line.length - 1);
        const total = indices.reduce((sum, i) => sum + line[i], line[last]);
        return indices.map((i) => line[i] + (1 - total) / (dimension + 1));
      }),
    traceConstant: (degree) => (degree * (degree + dimension - 1)) / dimension,
  };
}

/** Lagrange polynomials at the Gauss points, which keep the mass matrix diagonal also where a quad is no parallelogram. */
function cubeBasis(dimension: number): Basis {
  const axes = [...Array(dimension).keys()];
  /** For each entry of a jet, the axes along which it differentiates, and how often it does along each. */
  const entries = [[], ...axes.map((i) => [i]), ...axes.flatMap((j) => axes.slice(0, j + 1).map((i) => [i, j]))];
  const orders = axes.map((axis) => entries.map((own) => own.filter((along) => along === axis).length));
  const algebras = [0, 1, 2].map((order) => new Jets(1, order));
  return {
    size: (degree) => (degree + 1) ** dimension,
    jets(degree, point, order = 2) {
      const [{ points, weights }, jets] = [gauss(degree + 1), algebras[order]];
      let list: number[][] = [Array(jetLength(dimension, order)).fill(1)];
      for (const axis of axes) {
        const [before, often] = [list, orders[axis]];
        const x = jets.affine(point[axis], () => 1);
        list = [];
        for (const [i, jet] of jets.lagrange(points, x).entries()) {
          const up = jets.blend(1 / Math.sqrt(weights[i]), jet);
          for (const own of before) list.push(own.map((entry, k) => entry * up[often[k]]));
        }
      }
      return list;
    },
    rule: (exactness) => productRule(pointsFor(exactness), false, dimension),
    massPoints: (degree) => grid(Array(dimension).fill(gauss(degree + 1).points)),
    innerNodes: (line) => grid(Array(dimension).fill(line.slice(1, -1))),
    traceConstant: (degree) => (degree + 1) ** 2,
  };
}

/** A segment counts as a cube. */
export const basisOf = memo(
  ({ dimension, isSimplex }: ReferenceCell): Basis =>
    isSimplex && dimension > 1 ? simplexBasis(dimension) : cubeBasis(dimension),
);

/**
 * The corners; the Gauss–Lobatto points inside each edge of a solid, in its direction; the inner nodes of each face, in its frame; and
 * the inner nodes. Those of a segment ascend.
 */
export function lagrangeNodes(cell: ReferenceCell, degree: number): Coordinates[] {
  const line = lobattoPoints(degree + 1);
  if (cell.dimension === 1) return line.map((s) => [s]);
  const { corners, edges, faceMaps, faceCell } = cell;
  const onEdges = edges.flatMap(([from, to]) =>
    line.slice(1, -1).map((s) => corners[from].map((own, axis) => own + s * (corners[to][axis] - own))),
  );
  const onFace = basisOf(faceCell).innerNodes(line);
  const onFaces = faceMaps.flatMap((map) => onFace.map((point) => map.apply(point)));
  return [...corners, ...onEdges, ...onFaces, ...basisOf(cell).innerNodes(line)];
}

/** The rule on all faces of a forest. Its weights sum to 1. */
export function faceRule(faceCell: ReferenceCell, exactness: number): CellRule {
  const { points, weights } = basisOf(faceCell).rule(exactness);
  return { points, weights: weights.map((weight) => weight / faceCell.volume) };
}
