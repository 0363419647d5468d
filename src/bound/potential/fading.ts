/*
 * Under a strong reaction the continuous function nearest to U differs from it only in thin layers at the faces.
 * So a cell may take U + χ (s − U) for s, where χ falls from 1 on its outline
 * to 0 within a layer. Only norms of that are needed. See docs/round-bodies.md.
 */

import { memo } from "../../base/memo.js";
import { weigh } from "../../linear/vectors.js";
import { SHAPES } from "../../mesh/shapes.js";
import type { Discretisation } from "../../scheme/discretisation.js";
import { BASES } from "../../space/basis.js";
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
  /** The forms ‖χz‖², and the squares of ∂ξ, of ∂η and of their difference. */
  readonly values: Rows;
  readonly slopes: readonly Rows[];
  /** The moments to one degree more: of χz, and of values at the rule's points, which have these weights. */
  readonly moments: Rows;
  readonly tests: Rows;
  readonly weights: readonly number[];
}

/** The layer reaches this share of the way from the outline to the centre. */
function layerOf({ degree, exactness }: Tables, shape: number, share: number): Layer {
  const [cell, element, line] = [SHAPES[shape], Element.of(shape, degree), gauss(2 * degree + 4)];
  const higher = (point: readonly number[]): number[] => BASES[shape].jets(degree + 1, point).map(([value]) => value);
  const zeros = (height: number): Float64Array[] =>
    Array.from({ length: height }, () => new Float64Array(element.size));
  const [moments, values, ...slopes] = [higher(cell.centre).length, ...Array<number>(4).fill(element.size)].map(zeros);
  const add = (rows: Rows, weight: number, left: readonly number[], right: readonly number[]): void => {
    for (const [i, row] of rows.entries()) for (let j = 0; j < row.length; j++) row[j] += weight * left[i] * right[j];
  };
  for (const face of cell.faces.keys()) {
    const normal = cell.faceNormal(face);
    for (const [i, s] of line.points.entries()) {
      const ray = cell.facePoint(face, [s]).map((x, axis) => x - cell.centre[axis]);
      const depth = share * (ray[0] * normal[0] + ray[1] * normal[1]);
      for (const [j, t] of line.points.entries()) {
        const point = ray.map((x, axis) => cell.centre[axis] + (1 - share * t) * x);
        const [weight, jets] = [line.weights[i] * line.weights[j] * depth * (1 - share * t), element.jets(point)];
        const faded = jets.map(([value]) => (1 - t) * value);
        const [x, y] = [0, 1].map((axis) =>
          jets.map((jet) => (1 - t) * jet[1 + axis] + (jet[0] * normal[axis]) / depth),
        );
        add(values, weight, faded, faded);
        add(moments, weight, higher(point), faded);
        for (const [k, part] of [x, y, x.map((own, k) => own - y[k])].entries()) add(slopes[k], weight, part, part);
      }
    }
  }
  const { points, weights } = BASES[shape].rule(exactness);
  const atPoints = points.map(higher);
  return {
    values,
    slopes,
    moments,
    weights,
    tests: moments.map((_, i) => Float64Array.from(weights, (weight, q) => weight * atPoints[q][i])),
  };
}

const layersOf = memo((tables: Tables) => {
  const known: Layer[] = [];
  return (shape: number, step: number): Layer =>
    (known[SHAPES.length * step + shape] ??= layerOf(tables, shape, 2 ** (-step / PER_HALVING)));
});

const formOf = (rows: Rows, z: Float64Array, first: number): number =>
  Math.max(
    0,
    rows.reduce((sum, row, i) => sum + z[first + i] * weigh(row, z, first), 0),
  );

/** Weights of a layer's `slopes` that bound ‖∇v‖² on a cell, and give it if the cell is affine. */
function metricOf(space: Space, cell: number): number[] {
  const [map, { centre, isSimplex }, { liftings, mostDensities }] = [
    space.mapping.of(cell),
    SHAPES[space.shapeOf[cell]],
    geometryOf(space),
  ];
  // On a triangle, h/det J times the range of a linear function bounds its gradient.
  if (!map.isAffine) return (isSimplex ? [2 / 3, 2 / 3, 2 / 3] : [1, 1, 0]).map((weight) => weight * liftings[cell]);
  const [first, second] = [map.gradient(centre, [1, 0]), map.gradient(centre, [0, 1])];
  const [xx, xy, yy] = [
    [first, first],
    [first, second],
    [second, second],
  ].map(([u, v]) => mostDensities[cell] * (u[0] * v[0] + u[1] * v[1]));
  return [xx + xy, yy + xy, -xy];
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
      const share = (Math.sqrt((3 * lambdaMax[cell]) / least[cell]) * space.thinness[cell]) / 2;
      if (!(share < 1)) {
        this.values[cell] = Infinity;
        continue;
      }
      const layer = layersOf(space.tables)(
        space.shapeOf[cell],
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
