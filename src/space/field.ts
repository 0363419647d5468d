import { describePlace, InputError, requireWhole } from "../base/errors.js";
import type { Forest } from "../mesh/forest.js";
import { MAX_DEGREE } from "./basis.js";
import { momentsOf, momentsOfFunction, withMoments } from "./cell-projection.js";
import { Element, strideOf } from "./element.js";

/** A polynomial on each cell of a mesh. It owns its numbers, so it outlives the run that made it. */
export class Field {
  /** @internal Coefficients per cell, padding included. */
  readonly stride: number;
  /** @internal In the bases of `basis.ts`. */
  readonly coefficients: Float64Array;

  private constructor(
    readonly mesh: Forest,
    readonly degree: number,
    coefficients?: Float64Array,
  ) {
    this.stride = strideOf(mesh.roots, degree);
    this.coefficients = coefficients ?? new Float64Array(this.stride * mesh.cellCount);
  }

  /** @internal Reads the coefficients in place; zero without them. */
  static of(mesh: Forest, degree: number, coefficients?: Float64Array): Field {
    return new Field(mesh, degree, coefficients);
  }

  /** The L² projection of a function onto the polynomials of a degree. */
  static project(mesh: Forest, degree: number, value: (x: number, y: number) => number): Field {
    requireWhole(degree, "degree", 1, MAX_DEGREE);
    const field = new Field(mesh, degree);
    for (let cell = 0; cell < mesh.cellCount; cell++) {
      const [map, element] = [mesh.mapping.of(cell), field.element(cell)];
      field.coefficients.set(withMoments(element, map, momentsOfFunction(element, map, value)), cell * field.stride);
    }
    return field;
  }

  /** The value at a point of the domain. On an edge, it is that of one of the cells there. */
  at(x: number, y: number): number {
    const found = this.mesh.find([x, y]);
    if (!found) throw new InputError(`the point ${describePlace(x, y)} lies outside the domain`);
    return this.valueIn(found.cell, found.point[0], found.point[1]);
  }

  /** The value at reference coordinates of a cell. */
  valueIn(cell: number, xi: number, eta: number): number {
    return this.jetIn(cell, xi, eta)[0];
  }

  gradientIn(cell: number, xi: number, eta: number): [number, number] {
    const [, dXi, dEta] = this.jetIn(cell, xi, eta);
    return this.mesh.mapping.of(cell).gradient([xi, eta], [dXi, dEta]) as [number, number];
  }

  /** The integral over the domain, or over the body of revolution, with a factor per cell if one is given. */
  integral(factor: (cell: number) => number = () => 1): number {
    const { mesh, coefficients, stride } = this;
    let total = 0;
    for (let cell = 0; cell < mesh.cellCount; cell++) {
      const [map, element] = [mesh.mapping.of(cell), this.element(cell)];
      let own = 0;
      const moments = map.isWeighted ? momentsOf(element, map, coefficients, cell * stride) : undefined;
      for (let i = 0; i < element.size; i++)
        own += element.one[i] * (moments?.[i] ?? coefficients[cell * stride + i] * element.mass(map, i));
      total += factor(cell) * own;
    }
    return total;
  }

  /** @internal */
  element(cell: number): Element {
    return Element.of(this.mesh.shape[cell], this.degree);
  }

  private jetIn(cell: number, xi: number, eta: number): number[] {
    this.mesh.requireCell(cell);
    const jets = this.element(cell).jets([xi, eta]);
    return [0, 1, 2].map((k) =>
      jets.reduce((sum, jet, i) => sum + jet[k] * this.coefficients[cell * this.stride + i], 0),
    );
  }
}
