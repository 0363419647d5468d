// The polynomials of each cell shape. Both bases are orthonormal on their reference cell.
import type { Coordinates } from "../mesh/reference-cell.js";
import { SHAPES } from "../mesh/shapes.js";
import { type CellRule, gauss, jacobiRecurrence, lobattoPoints, pointsFor, productRule } from "./quadrature.js";

export const MAX_DEGREE = 6;

/** A value with its derivatives: v, ∂ξ, ∂η, ∂ξξ, ∂ξη, ∂ηη. */
export type Jet = readonly number[];
export type Point = readonly [number, number];

const affine = (value: number, dXi = 0, dEta = 0): Jet => [value, dXi, dEta, 0, 0, 0];
const blend = (a: number, u: Jet, b = 0, v = u): Jet => u.map((entry, k) => a * entry + b * v[k]);
const product = (u: Jet, v: Jet): Jet => [
  u[0] * v[0],
  u[1] * v[0] + u[0] * v[1],
  u[2] * v[0] + u[0] * v[2],
  u[3] * v[0] + 2 * u[1] * v[1] + u[0] * v[3],
  u[4] * v[0] + u[1] * v[2] + u[2] * v[1] + u[0] * v[4],
  u[5] * v[0] + 2 * u[2] * v[2] + u[0] * v[5],
];

/** scaleⁿ · Pₙ(x / scale) for n = 0 … degree, with the Jacobi weight (1 − x)ᵃ. */
function scaledJacobi(degree: number, a: number, x: Jet, scale: Jet): Jet[] {
  const list = [affine(1)];
  for (let n = 1; n <= degree; n++) {
    const { slope, offset, lag } = jacobiRecurrence(n, a, 0);
    const lead = product(blend(slope, x, offset, scale), list[n - 1]);
    list.push(n === 1 ? lead : blend(1, lead, -lag, product(product(scale, scale), list[n - 2])));
  }
  return list;
}

/** The Lagrange polynomials of some nodes, at x. */
export function lagrange(nodes: readonly number[], x: Jet): Jet[] {
  return nodes.map((own) => {
    const others = nodes.filter((node) => node !== own);
    return others.reduce(
      (jet, node) => product(jet, blend(1 / (own - node), x, -node / (own - node), affine(1))),
      affine(1),
    );
  });
}

export interface Basis {
  size(degree: number): number;
  jets(degree: number, point: Coordinates): Jet[];
  /** Exact to this degree. */
  rule(exactness: number): CellRule;
  /** The mass matrix of a cell is diagonal, and holds the Jacobian at these points. */
  massPoints(degree: number): Point[];
  /** Lagrange nodes inside the cell, given those along an edge. */
  innerNodes(line: readonly number[]): Point[];
  /** c in ‖∇v‖²_edge ≤ c · |edge| / |cell| · ‖∇v‖²_cell */
  traceConstant(degree: number): number;
}

/** Dubiner's basis. */
const triangle: Basis = {
  size: (degree) => ((degree + 1) * (degree + 2)) / 2,
  jets(degree, [xi, eta]) {
    const across = scaledJacobi(degree, 0, affine(2 * xi + eta - 1, 2, 1), affine(1 - eta, 0, -1));
    return across.flatMap((first, i) => {
      const up = scaledJacobi(degree - i, 2 * i + 1, affine(2 * eta - 1, 0, 2), affine(1));
      return up.map((second, j) => blend(Math.sqrt(2 * (2 * i + 1) * (i + j + 1)), product(first, second)));
    });
  },
  rule: (exactness) => productRule(pointsFor(exactness), true),
  massPoints: (degree) => Array.from({ length: triangle.size(degree) }, () => [0, 0]),
  innerNodes(line) {
    const nodes: Point[] = [];
    for (let i = 1; i < line.length; i++) {
      for (let j = 1; i + j < line.length - 1; j++) {
        const [u, v, w] = [line[i], line[j], line[line.length - 1 - i - j]];
        nodes.push([(1 + 2 * u - v - w) / 3, (1 + 2 * v - u - w) / 3]);
      }
    }
    return nodes;
  },
  traceConstant: (degree) => (degree * (degree + 1)) / 2,
};

const grid = (line: readonly number[]): Point[] => line.flatMap((eta) => line.map((xi): Point => [xi, eta]));

/** Lagrange polynomials at the Gauss points, which keep the mass matrix diagonal also where a quad is no parallelogram. */
const quad: Basis = {
  size: (degree) => (degree + 1) ** 2,
  jets(degree, [xi, eta]) {
    const { points, weights } = gauss(degree + 1);
    const normalised = (x: Jet): Jet[] => lagrange(points, x).map((jet, i) => blend(1 / Math.sqrt(weights[i]), jet));
    const along = normalised(affine(xi, 1, 0));
    return normalised(affine(eta, 0, 1)).flatMap((up) => along.map((jet) => product(jet, up)));
  },
  rule: (exactness) => productRule(pointsFor(exactness), false),
  massPoints: (degree) => grid(gauss(degree + 1).points),
  innerNodes: (line) => grid(line.slice(1, -1)),
  traceConstant: (degree) => (degree + 1) ** 2,
};

/** In the order of `SHAPES`. */
export const BASES: readonly Basis[] = [triangle, quad];

/** The corners, then the Gauss–Lobatto points inside each face in its direction, then the inner nodes. */
export function lagrangeNodes(shape: number, degree: number): Coordinates[] {
  const line = lobattoPoints(degree + 1);
  const { corners, faceMaps } = SHAPES[shape];
  const onFaces = faceMaps.flatMap((map) => line.slice(1, -1).map((s) => map.apply([s])));
  return [...corners, ...onFaces, ...BASES[shape].innerNodes(line)];
}
