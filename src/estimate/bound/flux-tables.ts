import type { Scope } from "../../base/heap.js";
import { SHAPES } from "../../mesh/shapes.js";
import type { Setting } from "../../scheme/setting.js";
import { BASES } from "../../space/basis.js";
import { blockOf, Element, shapesOf } from "../../space/element.js";
import { gauss, pointsFor } from "../../space/quadrature.js";
import type { Tables } from "../../space/tables.js";
import { legendre } from "./line.js";
import { memo } from "./memo.js";
import { RaviartThomas } from "./raviart-thomas.js";

const even = (count: number): number => (count + 1) & ~1;

/**
 * A coarse cell has one polynomial on its edge, so the fluxes of two halves are merged into one: their projection,
 * tilted until each half has its own total again. Takes both halves; returns the coarse side's outflow and both anew.
 */
function mergeHalves(order: number, halves: readonly (readonly number[])[]): number[][] {
  const { points, weights } = gauss(order);
  const own = points.map((s) => legendre(order, s));
  const coarse = [points.map((s) => legendre(order, (1 - s) / 2)), points.map((s) => legendre(order, 1 - s / 2))];
  const indices = [...Array(order).keys()];
  const total = (term: (i: number) => number): number => indices.reduce((sum, i) => sum + term(i), 0);
  const overlap = (half: number, j: number, i: number): number =>
    total((q) => weights[q] * own[q][j][0] * coarse[half][q][i][0]);
  const whole = indices.map((i) => -total((j) => overlap(0, j, i) * halves[0][j] + overlap(1, j, i) * halves[1][j]));
  const on = (half: number): number[] => indices.map((j) => -total((i) => overlap(half, j, i) * whole[i]) / 2);
  whole[1] += (4 / Math.sqrt(3)) * (halves[0][0] - on(0)[0]);
  return [whole, on(0), on(1)];
}

/** A flux through a face is its Legendre coefficients times the face's length, so the first is the total. */
export class FluxTables {
  private static readonly known = memo((_: Setting) => new Map<Tables, FluxTables>());
  /** Coefficients per face, and the room that they take. */
  readonly order: number;
  readonly stride: number;
  /** For each point of a face, the polynomials there. */
  readonly polynomials: readonly (readonly number[])[];
  /** The kernels' `FluxTables`. */
  readonly record: Int32Array;

  static of(setting: Setting, tables: Tables): FluxTables {
    const known = FluxTables.known(setting);
    if (!known.has(tables)) known.set(tables, new FluxTables(setting, tables));
    return known.get(tables) as FluxTables;
  }

  private constructor({ scope, problem }: Setting, tables: Tables) {
    const order = tables.degree + 1;
    const stride = even(order);
    const { points, weights } = gauss(pointsFor(tables.exactness));
    this.order = order;
    this.stride = stride;
    this.polynomials = points.map((s) => legendre(order, s).map(([value]) => value));
    const [triangle, quad] = SHAPES.map((_, shape) =>
      shapesOf(problem.domain.roots).includes(shape) ? cellTable(scope, tables, Element.of(shape, tables.degree)) : 0,
    );
    const merged = Array.from({ length: 2 * order }, (_, unit) =>
      mergeHalves(
        order,
        [0, order].map((first) => Array.from({ length: order }, (_, j) => (first + j === unit ? 1 : 0))),
      ),
    );
    this.record = scope.record({
      order,
      stride,
      triangle,
      quad,
      faceTests: scope.copyF64(
        blockOf(stride, tables.facePoints, (i, q) => weights[q] * this.polynomials[q]?.[i] || 0),
      ),
      hanging: scope.copyF64(blockOf(3 * stride, 2 * order, (i, j) => merged[j][Math.floor(i / stride)][i % stride])),
    });
  }
}

function cellTable(scope: Scope, { exactness, points, stride }: Tables, element: Element): Int32Array {
  const { shape, size, degree } = element;
  const space = RaviartThomas.of(element);
  const { xi, eta, weights } = BASES[shape].rule(exactness);
  const fields = xi.map((x, q) => space.at(x, eta[q]));
  const tests = xi.map((x, q) => space.eddyTests(x, eta[q], -weights[q]));
  const eddies = even(space.eddyCount);
  const width = eddies + stride + SHAPES[shape].corners * (degree + 1);
  /** Which field a column holds; −1 for padding. */
  const fieldOf = (column: number): number => {
    if (column < eddies) return column < space.eddyCount ? column : -1;
    if (column < eddies + stride) return column - eddies < size ? space.eddyCount + column - eddies : -1;
    return space.eddyCount + size + column - eddies - stride;
  };
  const entry = (table: number[][][], row: number, index: number): number | undefined =>
    table[row % points]?.[Math.floor(row / points)][index];
  return scope.record({
    eddies,
    width,
    eddyTests: scope.copyF64(blockOf(eddies, 2 * points, (i, row) => entry(tests, row, i))),
    fields: scope.copyF64(blockOf(2 * points, width, (row, column) => entry(fields, row, fieldOf(column)))),
    one: scope.copyF64(blockOf(stride, 1, (i) => element.one[i])),
  });
}
