import type { Scope } from "../base/heap.js";
import type { KernelRecord } from "../base/kernel-types.js";
import type { InvertibleOperator } from "../linear/operator.js";
import { divide, dot, multiply } from "../linear/vectors.js";
import type { Tables } from "./tables.js";

/** A function's moments (v, φ), and for each cell the square of what they miss, ‖v − Πv‖². */
export interface Moments {
  readonly moments: Float64Array;
  readonly remainders: Float64Array;
}

/** The matrix of (c φ, φ), with a constant c on each cell. Only this class knows that it is diagonal. */
export class Mass implements InvertibleOperator {
  private readonly diagonal: Float64Array;

  constructor(
    private readonly scope: Scope,
    private readonly space: KernelRecord<"Space">,
    private readonly cellCount: number,
    private readonly tables: Tables,
    factors?: Float64Array,
  ) {
    this.diagonal = scope.f64(cellCount * tables.stride);
    scope.kernels.cellMasses(cellCount, { space, factors, out: this.diagonal });
  }

  /** From coefficients to moments. `out` may be `x`, here and in `solve`. */
  apply(out: Float64Array, x: Float64Array): Float64Array {
    return multiply(this.scope, out, x, this.diagonal);
  }

  solve(out: Float64Array, moments: Float64Array): Float64Array {
    return divide(this.scope, out, moments, this.diagonal);
  }

  /** ‖√c v‖ */
  norm(scope: Scope, v: Float64Array): number {
    return Math.sqrt(dot(scope, v, this.apply(scope.f64(v.length), v)));
  }

  /** ‖v‖² on each cell, from its coefficients or from its moments. */
  squares(scope: Scope, x: Float64Array, given: "coefficients" | "moments" = "coefficients"): Float64Array {
    const [out, divide] = [scope.f64(this.cellCount), given === "moments"];
    scope.kernels.cellSquares(this.cellCount, { stride: this.tables.stride, x, mass: this.diagonal, divide, out });
    return out;
  }

  /** Of the function with `values − minus` at the quadrature points, where c is 1. */
  moments(scope: Scope, values: Float64Array, minus?: Float64Array): Moments {
    const result = { moments: scope.f64(this.diagonal.length), remainders: scope.f64(this.cellCount) };
    scope.kernels.cellMoments(this.cellCount, { space: this.space, values, minus, mass: this.diagonal, ...result });
    return result;
  }

  /** Each of `blocks`, plus `scale` times the block of the cell that is listed for it. */
  addedTo(scope: Scope, blocks: Float64Array, scale: number, cells: Int32Array): Float64Array {
    const [{ stride: height, size: width }, out] = [this.tables, scope.f64(blocks.length)];
    scope.kernels.addDiagonals(cells.length, {
      height,
      width,
      blocks,
      scale,
      vector: this.diagonal,
      itemOf: cells,
      out,
    });
    return out;
  }
}
