import { describePlace, InputError, requireWhole } from "../base/errors.js";
import type { Forest } from "../mesh/forest.js";
import type { PointOf } from "../mesh/mesh.js";
import type { Coordinates } from "../mesh/reference-cell.js";
import { MAX_DEGREE } from "./basis.js";
import { momentsOf, momentsOfFunction, withMoments } from "./cell-projection.js";
import { Element, strideOf } from "./element.js";

/** A polynomial on each cell of a mesh. It owns its numbers, so it outlives the run that made it. */
export class Field<M extends Forest = Forest> {
  /** @internal Coefficients per cell, padding included. */
  readonly stride: number;
  /** @internal In the bases of `basis.ts`. */
  readonly coefficients: Float64Array;

  private constructor(
    readonly mesh: M,
    readonly degree: number,
    coefficients?: Float64Array,
  ) {
    this.stride = strideOf(mesh.roots, degree);
    this.coefficients = coefficients ?? new Float64Array(this.stride * mesh.cellCount);
  }

  /** @internal Reads the coefficients in place; zero without them. */
  static of<M extends Forest>(mesh: M, degree: number, coefficients?: Float64Array): Field<M> {
    return new Field(mesh, degree, coefficients);
  }

  /** The L² projection of a function onto the polynomials of a degree. */
  static project<M extends Forest>(mesh: M, degree: number, value: (...place: PointOf<M>) => number): Field<M> {
    requireWhole(degree, "degree", 1, MAX_DEGREE);
    const field = new Field(mesh, degree);
    for (let cell = 0; cell < mesh.cellCount; cell++) {
      const [map, element] = [mesh.mapping.of(cell), field.element(cell)];
      field.coefficients.set(
        withMoments(
          element,
          map,
          momentsOfFunction(element, map, (place) => value(...(place as PointOf<M>))),
        ),
        cell * field.stride,
      );
    }
    return field;
  }

  /** The value at a point of the domain. Between cells, it is that of one of them. */
  at(...place: PointOf<M>): number {
    const found = this.mesh.find(this.own(place));
    if (!found) throw new InputError(`the point ${describePlace(...this.own(place))} lies outside the domain`);
    return this.jetIn(found.cell, found.point, 0)[0];
  }

  /** The value at reference coordinates of a cell. */
  valueIn(cell: number, ...point: PointOf<M>): number {
    return this.jetIn(cell, this.own(point), 0)[0];
  }

  gradientIn(cell: number, ...point: PointOf<M>): PointOf<M> {
    const [, ...slopes] = this.jetIn(cell, this.own(point), 1);
    return this.mesh.mapping.of(cell).gradient(point, slopes) as PointOf<M>;
  }

  /** The integral over the domain, or over the body of revolution, with a factor per cell if one is given. */
  integral(factor: (cell: number) => number = () => 1): number {
    const { mesh, coefficients, stride } = this;
    let total = 0;
    for (let cell = 0; cell < mesh.cellCount; cell++) {
      const [map, element] = [mesh.mapping.of(cell), this.element(cell)];
      let own = 0;
      const moments = momentsOf(element, map, coefficients, cell * stride);
      for (let i = 0; i < element.size; i++) own += element.one[i] * moments[i];
      total += factor(cell) * own;
    }
    return total;
  }

  /** @internal */
  element(cell: number): Element {
    return Element.of(this.mesh.referenceCell(cell), this.degree);
  }

  /** @internal The value, and the derivatives along the reference directions up to an order. */
  jetIn(cell: number, point: Coordinates, order: 0 | 1): number[] {
    this.mesh.requireCell(cell);
    const jets = this.element(cell).jets(point, order);
    return jets[0].map((_, k) =>
      jets.reduce((sum, jet, i) => sum + jet[k] * this.coefficients[cell * this.stride + i], 0),
    );
  }

  private own(point: Coordinates): Coordinates {
    const { dimension } = this.mesh;
    if (dimension === 3 && point.length < 3)
      throw new InputError(`a point of a solid needs three coordinates, not ${point.length}`);
    return point.slice(0, dimension);
  }
}
