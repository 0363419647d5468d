// What the kernels of the guaranteed bound know of its flux.

/** The Raviart–Thomas fields of one shape, by samples whose weighted products sum to integrals. See src/estimate/bound/flux-tables.ts. */
@unmanaged
export class FluxTable {
  samples: i32;
  /** The gradient of a polynomial vanishes at all samples but this many first ones. */
  leading: i32;
  weight: usize;
  /** From a polynomial to both components of its reference gradient at the leading samples. */
  gradients: usize;
  /** How many fields without divergence or outflow there are, made even; and the columns of `fields`. */
  eddies: i32;
  width: i32;
  /** From a field at the leading samples to the eddies that cancel most of it. */
  leadingTests: usize;
  /** The same at all samples. */
  eddyTests: usize;
  /** From eddies, divergence and outflows to both components. */
  fields: usize;
  one: usize;
}

@unmanaged
export class FluxTables {
  /** Legendre coefficients per face or side, and that made even. */
  order: i32;
  stride: i32;
  triangle: FluxTable;
  quad: FluxTable;
  /** Where the metric is constant, fewer samples do: coefficients take the place of values at points. */
  plainTriangle: FluxTable;
  plainQuad: FluxTable;
  /** From the penalty term and the mean flux at a face's points to the coefficients of their difference. */
  faceTests: usize;
  /** From the two halves of a hanging edge to the outflows of its three sides. */
  hanging: usize;
}
