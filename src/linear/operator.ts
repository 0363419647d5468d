/** A linear map between vectors of the heap. Its users do not know whether it is a diagonal, shared blocks, or never assembled. */
export interface Operator {
  /** out = A·x */
  apply(out: Float64Array, x: Float64Array): Float64Array;
}

export interface InvertibleOperator extends Operator {
  /** out = A⁻¹·b */
  solve(out: Float64Array, b: Float64Array): Float64Array;
}

/** What the kernel of a product takes: out = A·x, or with a `base`, baseScale · base + scale · A·x. */
export interface Product {
  readonly x: Float64Array;
  readonly out: Float64Array;
  readonly scale: number;
  readonly base?: Float64Array;
  readonly baseScale: number;
}

/** An operator whose kernel can add its product to a vector in the same pass. */
export class UpdatingOperator implements Operator {
  constructor(private readonly kernel: (product: Product) => void) {}

  apply(out: Float64Array, x: Float64Array): Float64Array {
    return this.update(out, 0, undefined, 1, x);
  }

  /** out = a·base + b·A·x, where `base` may be `out`. */
  update(out: Float64Array, a: number, base: Float64Array | undefined, b: number, x: Float64Array): Float64Array {
    this.kernel({ x, out, scale: b, base, baseScale: a });
    return out;
  }
}
