import type { Scope } from "../../base/heap.js";
import type { KernelRecord } from "../../base/kernel-types.js";
import { memo } from "../../base/memo.js";
import { classifyDoubles } from "../../linear/classify.js";
import { UpdatingOperator } from "../../linear/operator.js";
import { even } from "../../linear/vectors.js";
import { SEGMENT_CELL } from "../../mesh/shapes.js";
import { blockOf, Element } from "../../space/element.js";
import { gauss } from "../../space/quadrature.js";
import type { Discretisation } from "../discretisation.js";
import type { RunContext } from "../run-context.js";
import { neighboursOf } from "./box-neighbours.js";
import { LINE_TERMS } from "./box-terms.js";

/** Of the unit segment's basis: its stiffness, and each function's value and outward derivative at both ends. */
const segmentOf = memo(({ scope, tables }: RunContext) => {
  const line = Element.of(SEGMENT_CELL, tables.degree);
  const [n, { points, weights }] = [line.size, gauss(line.size)];
  const jets = points.map((s) => line.jets([s], 1));
  const stiffness = blockOf(n, n, (i, j) =>
    jets.reduce((sum, own, q) => sum + weights[q] * (own[i][1] * own[j][1]), 0),
  );
  const ends = [0, 1].flatMap((s) => line.jets([s], 1).flatMap(([value, slope]) => [value, s ? slope : -slope]));
  return { n, stiffness: scope.copyF64(stiffness), ends: scope.copyF64(ends) };
});

/**
 * The interior penalty form on boxes with constant coefficients. The basis is a product of orthonormal ones, so a cell's block
 * is a sum of one small matrix along each axis, and a neighbour acts only along the lines that cross their face.
 */
export class BoxForm {
  readonly across: UpdatingOperator;
  private readonly record: KernelRecord<"BoxForm">;
  private readonly cellCount: number;

  /** `terms` are those of `lineTerms`, and the two factors those of `Stiffness`. */
  constructor(
    private readonly scope: Scope,
    discretisation: Discretisation,
    readonly terms: Float64Array,
    consistency: number,
    symmetry: number,
  ) {
    const segment = segmentOf(discretisation.context);
    const { count, classOf, representatives: lines } = classifyDoubles(scope, terms, LINE_TERMS);
    const matrices = scope.f64(count * even(segment.n) * (3 * segment.n + 1));
    const shared = { ...segment, consistency, symmetry, terms };
    scope.kernels.lineMatrices(count, { ...shared, lines, out: matrices });
    this.record = scope.record("BoxForm", { ...shared, ...neighboursOf(discretisation), classOf, matrices });
    this.cellCount = discretisation.space.cellCount;
    this.across = this.plus(undefined);
  }

  /** The form plus a multiple of the identity on each cell; without those, only what lies between neighbours. */
  plus(masses: Float64Array | undefined): UpdatingOperator {
    const { scope, cellCount, record: form } = this;
    return new UpdatingOperator((product) => scope.kernels.boxProduct(cellCount, { form, masses, ...product }));
  }

  /** `damping` times the inverse of that sum's diagonal, if the form is symmetric. */
  relaxation(masses: Float64Array, damping: number): UpdatingOperator {
    const { scope, cellCount, record: form } = this;
    return new UpdatingOperator((product) =>
      scope.kernels.boxRelaxation(cellCount, { form, masses, damping, ...product }),
    );
  }
}
