/*
 * Under a strong reaction the continuous function nearest to U differs from it only in thin layers at the faces.
 * So a cell may take U + χ (s − U) for s, where χ falls from 1 on its outline
 * to 0 within a layer. Only norms of that are needed. See docs/round-bodies.md.
 */

import { memo, memoByNumber } from "../../base/memo.js";
import { weigh } from "../../linear/vectors.js";
import type { Coordinates, ReferenceCell } from "../../mesh/reference-cell.js";
import type { Discretisation } from "../../scheme/discretisation.js";
import { basisOf } from "../../space/basis.js";
import { Element } from "../../space/element.js";
import { gauss } from "../../space/quadrature.js";
import type { Space } from "../../space/space.js";
import type { Tables } from "../../space/tables.js";
import type { Extremes } from "../data/coefficients.js";
import { geometryOf } from "../geometry.js";

/** Layers come in this many thicknesses for each halving, and take no less than this many halvings of the cell. */
const [PER_HALVING, MOST_HALVINGS] = [2, 20];

type Rows = readonly Float64Array[];

/** On the reference cell. */
interface Layer {
  /** The forms ‖χz‖², and the squares of its slopes in the `directions`. */
  readonly values: Rows;
  readonly slopes: readonly Rows[];
  /** The moments to one degree more: of χz, and of values at the rule's points, which have these weights. */
  readonly moments: Rows;
  readonly tests: Rows;
  readonly weights: readonly number[];
}

/** The axes, and the differences of two: the edges of a simplex. Every quadratic form of a gradient combines their squares. */
const directionsOf = memo(({ centre }: ReferenceCell) => [
  ...centre.map((_, i): [number, number?] => [i]),
  ...centre.flatMap((_, j) => centre.slice(0, j).map((_, i): [number, number?] => [i, j])),
]);

const dot = (u: Coordinates, v: Coordinates): number => u.reduce((sum, own, axis) => sum + own * v[axis], 0);

/** The layer reaches this share of the way from the outline to the centre. */
function layerOf({ degree, exactness }: Tables, cell: ReferenceCell, share: number): Layer {
  const [element, directions, { dimension, centre }] = [Element.of(cell, degree), directionsOf(cell), cell];
  const [onFace, line] = [
    basisOf(cell.faceCell).rule(2 * degree + 1),
    gauss((cell.isSimplex ? 1 : dimension) * degree + 4),
  ];
  const higher = (point: Coordinates): number[] => element.basis.jets(degree + 1, point, 0).map(([value]) => value);
  const zeros = (height: number): Float64Array[] =>
    Array.from({ length: height }, () => new Float64Array(element.size));
  const [moments, values, slopes] = [
    zeros(higher(centre).length),
    zeros(element.size),
    directions.map(() => zeros(element.size)),
  ];
  const add = (rows: Rows, weight: number, left: readonly number[], right: readonly number[]): void => {
    for (const [i, row] of rows.entries()) {
      const factor = weight * left[i];
      for (let j = 0; j < row.length; j++) row[j] += factor * right[j];
    }
  };
  for (const face of cell.faces.keys()) {
    const normal = cell.faceNormal(face);
    for (const [i, place] of onFace.points.entries()) {
      const ray = cell.facePoint(face, place).map((x, axis) => x - centre[axis]);
      const depth = share * dot(ray, normal);
      for (const [j, t] of line.points.entries()) {
        const point = ray.map((x, axis) => centre[axis] + (1 - share * t) * x);
        const weight = onFace.weights[i] * line.weights[j] * depth * (1 - share * t) ** (dimension - 1);
        const jets = element.jets(point, 1);
        const faded = jets.map(([value]) => (1 - t) * value);
        const along = normal.map((own, axis) => jets.map((jet) => (1 - t) * jet[1 + axis] + (jet[0] * own) / depth));
        add(values, weight, faded, faded);
        add(moments, weight, higher(point), faded);
        for (const [k, [first, second]] of directions.entries()) {
          const part = second === undefined ? along[first] : along[first].map((own, n) => own - along[second][n]);
          add(slopes[k], weight, part, part);
        }
      }
    }
  }
  const { points, weights } = element.basis.rule(exactness);
  const atPoints = points.map(higher);
  return {
    values,
    slopes,
    moments,
    weights,
    tests: moments.map((_, i) => Float64Array.from(weights, (weight, q) => weight * atPoints[q][i])),
  };
}

const layersOf = memo((tables: Tables) =>
  memo((cell: ReferenceCell) => memoByNumber((step) => layerOf(tables, cell, 2 ** (-step / PER_HALVING)))),
);

const formOf = (rows: Rows, z: Float64Array, first: number): number =>
  Math.max(
    0,
    rows.reduce((sum, row, i) => sum + z[first + i] * weigh(row, z, first), 0),
  );

/** Weights of a layer's `slopes` that bound ‖∇v‖² on a cell, and give it if the cell is affine. */
function metricOf(space: Space, cell: number): number[] {
  const [map, shape] = [space.mapping.of(cell), space.mesh.referenceCell(cell)];
  const [{ centre }, directions, { liftings, mostDensities }] = [shape, directionsOf(shape), geometryOf(space)];
  // On a triangle, h/det J times the range of a linear function bounds its gradient.
  const isTriangle = shape.isSimplex && shape.dimension === 2;
  if (!map.isAffine) return directions.map(({ length }) => (isTriangle ? 2 / 3 : 2 - length) * liftings[cell]);
  const columns = centre.map((_, i) =>
    map.gradient(
      centre,
      centre.map((_, axis) => Number(axis === i)),
    ),
  );
  const entry = (i: number, j: number): number => mostDensities[cell] * dot(columns[i], columns[j]);
  return directions.map(([i, j]) =>
    j === undefined ? centre.reduce((sum, _, k) => sum + entry(i, k), 0) : -entry(i, j),
  );
}

/** For each cell, means in time with the faded s. `values` is infinite where the layer would fill the cell. */
export class Fading {
  /** Bounds of ‖N‖² and ‖N₀‖². (F₀, N₀) is `products`, give or take the root of `unseen` times `values`. */
  readonly gradients: Float64Array;
  readonly values: Float64Array;
  readonly unseen: Float64Array;
  readonly products: Float64Array;

  /** a♯ and the bounds of κ are those over the span, so that χ stays as it is. */
  constructor(
    private readonly discretisation: Discretisation,
    private readonly lambdaMax: Float64Array,
    private readonly reaction: Extremes,
  ) {
    [this.gradients, this.values, this.unseen, this.products] = [0, 1, 2, 3].map(
      () => new Float64Array(discretisation.space.cellCount),
    );
  }

  /** `z` is s − U, and `taken` is r₀ at the points. */
  add(weight: number, z: Float64Array, taken: Float64Array): void {
    const [{ space }, lambdaMax, { least, most }] = [this.discretisation, this.lambdaMax, this.reaction];
    const [{ stride, points }, { mostDensities }] = [space.tables, geometryOf(space)];
    for (let cell = 0; cell < space.cellCount; cell++) {
      const share = (Math.sqrt((3 * lambdaMax[cell]) / least[cell]) * space.thinness[cell]) / space.mesh.dimension;
      if (!(share < 1)) {
        this.values[cell] = Infinity;
        continue;
      }
      const layer = layersOf(space.tables)(space.mesh.referenceCell(cell))(
        Math.round(PER_HALVING * Math.min(-Math.log2(share), MOST_HALVINGS)),
      );
      let [product, unseen] = [0, layer.weights.reduce((sum, own, q) => sum + own * taken[cell * points + q] ** 2, 0)];
      for (const [i, test] of layer.tests.entries()) {
        const moment = weigh(test, taken, cell * points);
        product -= moment * weigh(layer.moments[i], z, cell * stride);
        unseen -= moment * moment;
      }
      const square = formOf(layer.values, z, cell * stride);
      const gradient = metricOf(space, cell).reduce(
        (sum, own, k) => sum + (own && own * formOf(layer.slopes[k], z, cell * stride)),
        0,
      );
      this.gradients[cell] += weight * lambdaMax[cell] * Math.max(0, gradient);
      this.values[cell] += weight * most[cell] * mostDensities[cell] * square;
      this.products[cell] += weight * product;
      this.unseen[cell] += (weight * Math.max(0, unseen)) / (most[cell] * mostDensities[cell]);
    }
  }
}
