/** A linear map between vectors of the heap. Its users do not know whether it is a diagonal, shared blocks, or never assembled. */
export interface Operator {
  /** out = A·x */
  apply(out: Float64Array, x: Float64Array): Float64Array;
}

export interface InvertibleOperator extends Operator {
  /** out = A⁻¹·b */
  solve(out: Float64Array, b: Float64Array): Float64Array;
}
