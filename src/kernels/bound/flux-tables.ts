// What the kernels of the guaranteed bound know of its flux. See src/bound/flux/flux-tables.ts.
import { Doubles, List } from "../memory";
import { ModeTable } from "./modes";

/** The Raviart–Thomas fields of one shape, by samples whose weighted products sum to integrals. */
@unmanaged
export class FluxTable {
  samples: i32;
  /** The gradient of a polynomial vanishes at all samples but this many first ones. */
  leading: i32;
  weight: Doubles;
  /** From a polynomial to both components of its reference gradient at the leading samples. */
  gradients: Doubles;
  /** How many divergence-free bubbles there are, made even; and the columns of `fields`. */
  bubbles: i32;
  width: i32;
  /** From a field at the leading samples, or at all, to the bubbles that cancel most of it. */
  leadingTests: Doubles;
  bubbleTests: Doubles;
  /** From bubbles, divergence and outflows to both components. */
  fields: Doubles;
  /** From a field to its flow through the lines across each axis, at `order` + 1 Gauss points of that axis. */
  lineTests: Doubles;
  one: Doubles;
  /** xy of the metric in which the reference cell is regular. */
  skew: f64;
}

@unmanaged
export class FluxTables {
  /** Legendre coefficients per face, and that made even; and those of all faces of a cell. */
  order: i32;
  stride: i32;
  outflows: i32;
  /** For each shape. Where the metric is constant, fewer samples do: coefficients take the place of values at points. */
  byPoints: List<FluxTable>;
  byCoefficients: List<FluxTable>;
  modes: List<ModeTable>;
  /** From the penalty term and the mean flux at a face's points to the coefficients of their difference. */
  faceTests: Doubles;
  /** From the two halves of a hanging face to the outflows of its three sides. */
  hanging: Doubles;
}
