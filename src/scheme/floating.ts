import type { Scope } from "../base/heap.js";
import type { FloatingParts } from "../data/floating-parts.js";
import type { Space } from "../space/space.js";

/** The floating parts on one mesh. Their constants are the kernel of B on both sides, whatever the scheme. */
export class Floating {
  /** For each cell, its part, or −1. */
  readonly partOf: Int32Array;
  readonly areas: readonly number[];
  /** The coefficients of 1, and its moments. */
  private readonly one: Float64Array;
  private readonly unit: Float64Array;

  constructor(
    scope: Scope,
    private readonly space: Space,
    { of, areas }: FloatingParts,
  ) {
    this.partOf = Int32Array.from(space.mesh.root, (root) => of[root]);
    this.areas = areas;
    this.one = space.one(scope);
    this.unit = space.mass.apply(space.vector(scope), this.one);
  }

  /** The cells that are a part by themselves, whose diagonal blocks are singular. */
  loneCells(): number[] {
    const cellOf = this.areas.map(() => -1);
    for (const [cell, part] of this.partOf.entries()) if (part >= 0) cellOf[part] = cellOf[part] === -1 ? cell : -2;
    return cellOf.filter((cell) => cell >= 0);
  }

  /** For each part, the mean of a function with these coefficients. */
  means(vector: Float64Array): Float64Array {
    return this.perArea(vector, this.unit);
  }

  /** For each part, the even source that brings as much heat as a load with these moments. */
  evenSources(moments: Float64Array): Float64Array {
    return this.perArea(moments, this.one);
  }

  /** The same for heat that is given for each cell, and for each boundary face. */
  spread(inCell: (cell: number) => number, inFace: (face: number) => number): Float64Array {
    const { partOf, areas } = this;
    const { leftCell, boundaryCount } = this.space;
    const totals = new Float64Array(areas.length);
    for (let cell = 0; cell < partOf.length; cell++) if (partOf[cell] >= 0) totals[partOf[cell]] += inCell(cell);
    for (let face = 0; face < boundaryCount; face++) {
      const part = partOf[leftCell[face]];
      if (part >= 0) totals[part] += inFace(face);
    }
    return totals.map((total, part) => total / areas[part]);
  }

  /** Adds `scale` times one constant per part: to coefficients, to moments, and to values at the cells' points. */
  raise(vector: Float64Array, scale: number, constants: Float64Array): Float64Array {
    return this.add(vector, scale, constants, this.one);
  }

  raiseMoments(moments: Float64Array, scale: number, constants: Float64Array): Float64Array {
    return this.add(moments, scale, constants, this.unit);
  }

  raiseValues(values: Float64Array, scale: number, constants: Float64Array): Float64Array {
    return this.add(values, scale, constants);
  }

  private perArea(vector: Float64Array, weights: Float64Array): Float64Array {
    const { stride } = this.space.tables;
    return this.spread(
      (cell) => {
        let total = 0;
        for (let i = cell * stride; i < (cell + 1) * stride; i++) total += vector[i] * weights[i];
        return total;
      },
      () => 0,
    );
  }

  private add(out: Float64Array, scale: number, constants: Float64Array, pattern?: Float64Array): Float64Array {
    const { partOf } = this;
    const width = out.length / partOf.length;
    for (let cell = 0; cell < partOf.length; cell++) {
      if (partOf[cell] < 0) continue;
      const constant = scale * constants[partOf[cell]];
      for (let i = cell * width; i < (cell + 1) * width; i++) out[i] += pattern ? constant * pattern[i] : constant;
    }
    return out;
  }
}
