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

/** The cells whose basis is not orthogonal, with their mass matrices. See the kernels' record. */
export interface WeightedMasses {
  readonly cells: Int32Array;
  readonly placeOf: Int32Array;
  readonly forward: Float64Array;
  readonly record: KernelRecord<"WeightedMasses">;
}

export function weightedMasses(
  scope: Scope,
  space: KernelRecord<"Space">,
  { stride: height, size: width, points, isFactored }: Tables,
  isWeighted: readonly boolean[],
): WeightedMasses | undefined {
  const list = [...isWeighted.keys()].filter((cell) => isWeighted[cell]);
  if (list.length === 0) return undefined;
  const [cells, placeOf] = [scope.copyI32(list), scope.i32(isWeighted.length).fill(-1)];
  for (const [i, cell] of list.entries()) placeOf[cell] = i;
  const isAssembled = !isFactored || scope.heap.dimension === 2;
  const sizes = isAssembled ? [height * width, height * width] : [points, height];
  const [forward, inverse] = sizes.map((size) => scope.zeros(list.length * size));
  const record = scope.record("WeightedMasses", { cells, placeOf, forward, inverse });
  scope.kernels.weighMasses(list.length, { space, masses: record });
  if (isAssembled)
    scope.kernels.invertBlocks(list.length, {
      height,
      width,
      blocks: forward,
      scale: 1,
      out: inverse,
      failed: scope.i32(1),
    });
  return { cells, placeOf, forward, record };
}

/** The matrix of (c φ, φ), with a constant c on each cell. Only this class knows that it is diagonal on most cells. */
export class Mass implements InvertibleOperator {
  /** On a weighted cell it holds c, by which the block is multiplied. */
  private readonly diagonal: Float64Array;

  constructor(
    private readonly scope: Scope,
    private readonly space: KernelRecord<"Space">,
    private readonly cellCount: number,
    private readonly tables: Tables,
    private readonly weighted: WeightedMasses | undefined,
    factors?: Float64Array,
  ) {
    const { stride } = tables;
    this.diagonal = scope.f64(cellCount * stride);
    scope.kernels.cellMasses(cellCount, { space, factors, out: this.diagonal });
    for (const cell of weighted?.cells ?? [])
      this.diagonal.fill(factors?.[cell] ?? 1, cell * stride, (cell + 1) * stride);
  }

  /** From coefficients to moments. `out` may be `x`, here and in `solve`. */
  apply(out: Float64Array, x: Float64Array): Float64Array {
    return this.inWeightedCells(false, multiply(this.scope, out, x, this.diagonal));
  }

  solve(out: Float64Array, moments: Float64Array): Float64Array {
    return this.inWeightedCells(true, divide(this.scope, out, moments, this.diagonal));
  }

  /** ‖√c v‖ */
  norm(scope: Scope, v: Float64Array): number {
    return Math.sqrt(dot(scope, v, this.apply(scope.f64(v.length), v)));
  }

  /** ‖v‖² on each cell, from its coefficients or from its moments. */
  squares(scope: Scope, x: Float64Array, given: "coefficients" | "moments" = "coefficients"): Float64Array {
    const out = scope.f64(this.cellCount);
    scope.heap.temporarily((work) => {
      const y = this[given === "moments" ? "solve" : "apply"](work.f64(x.length), x);
      work.kernels.cellProducts(this.cellCount, { stride: this.tables.stride, x, y, out });
    });
    return out;
  }

  /** Of the function with `values − minus` at the quadrature points, where c is 1. */
  moments(scope: Scope, values: Float64Array, minus?: Float64Array): Moments {
    const result = { moments: scope.f64(this.diagonal.length), remainders: scope.f64(this.cellCount) };
    const mass = { mass: this.diagonal, weighted: this.weighted?.record };
    scope.kernels.cellMoments(this.cellCount, { space: this.space, values, minus, ...mass, ...result });
    return result;
  }

  /** Each of `blocks`, plus `scale` times the block of the cell that is listed for it, which is no hexahedron. */
  addedTo(scope: Scope, blocks: Float64Array, scale: number, cells: Int32Array): Float64Array {
    const [{ stride: height, size: width }, out] = [this.tables, scope.f64(blocks.length)];
    const dense = { denseOf: this.weighted?.placeOf, dense: this.weighted?.forward };
    scope.kernels.addMasses(cells.length, {
      height,
      width,
      blocks,
      scale,
      vector: this.diagonal,
      itemOf: cells,
      ...dense,
      out,
    });
    return out;
  }

  private inWeightedCells(invert: boolean, x: Float64Array): Float64Array {
    const { weighted, space } = this;
    if (weighted) this.scope.kernels.applyMasses(weighted.cells.length, { space, masses: weighted.record, invert, x });
    return x;
  }
}
