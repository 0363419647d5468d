import type { Scope } from "../../base/heap.js";
import { memo } from "../../base/memo.js";
import { classifyDoubles } from "../../linear/classify.js";
import { packed } from "../../linear/kronecker.js";
import { UpdatingOperator } from "../../linear/operator.js";
import { decoupledSegment, segmentMatrices } from "../../space/decoupled-basis.js";
import type { Form } from "../form.js";
import type { RunContext } from "../run-context.js";
import { LINE_TERMS, MEANS, meansOf, rounded } from "./box-terms.js";
import type { CellMatrices } from "./cell-matrices.js";
import { lowOrderSolver } from "./low-order.js";

/** On a box this many times as long as wide, as its diffusion sees it, algebraic multigrid repays its set-up. */
const THIN = 5.5;

/** The mass and the stiffness of the unit segment, in Lagrange's basis and in the decoupled one. */
const [lagrangeSegmentOf, decoupledSegmentOf] = [false, true].map((isDecoupled) =>
  memo(({ scope, tables: { degree } }: RunContext) => {
    const basis = isDecoupled ? decoupledSegment(degree) : undefined;
    const [mass, stiffness] = segmentMatrices(degree).map((matrix) =>
      scope.copyF64(packed((basis?.transpose().mmul(matrix).mmul(basis) ?? matrix).to2DArray())),
    );
    return { n: degree + 1, mass, stiffness };
  }),
);

/** The matrices of boxes, from their `lineTerms` and `massTerms`. See src/kernels/form/box-nodes.ts for their own terms. */
export function boxMatrices(
  scope: Scope,
  form: Form,
  lines: Float64Array,
  masses: Float64Array,
  mayDecouple: boolean,
): CellMatrices {
  const [{ discretisation }, { means }, { kernels }] = [form, meansOf(form), scope];
  const { cellCount, tables, mesh } = discretisation.space;
  const { dimension } = mesh;
  const width = 4 + 3 * dimension;
  const terms = scope.f64(width * cellCount);
  let isThin = false;
  for (let cell = 0, k = 0, line = 0; cell < cellCount; cell++) {
    terms[k++] = rounded(masses[cell]);
    for (let pair = 3; pair < 6; pair++) terms[k++] = rounded(means[MEANS * cell + pair]);
    let [least, most] = [Infinity, 0];
    for (let axis = 0; axis < dimension; axis++, line += LINE_TERMS) {
      least = Math.min(least, lines[line]);
      most = Math.max(most, lines[line]);
      terms[k++] = lines[line];
      // A side whose flux has no weight is on the boundary, and its penalty is the cooling.
      terms[k++] = lines[line + 2] === 0 ? lines[line + 1] : 0;
      terms[k++] = lines[line + 4] === 0 ? lines[line + 3] : 0;
    }
    // A short step's mass holds what a weak axis does not.
    isThin ||= most > THIN ** 2 * (least + masses[cell] / (1 + tables.degree) ** 2);
  }
  const { count, classOf, representatives: cells } = classifyDoubles(scope, terms, width);
  const isLowOrder = dimension === 3 && isThin;
  const isDecoupled = mayDecouple && !isLowOrder;
  const segment = (isDecoupled ? decoupledSegmentOf : lagrangeSegmentOf)(discretisation.context);
  const matrices = scope.f64(count * dimension * segment.mass.length);
  const boxes = scope.record("NodalBoxes", { ...segment, order: tables.gridOrder(), classOf, matrices });
  kernels.nodalLines(count, { boxes, terms, cells });
  return {
    isDecoupled,
    operator: new UpdatingOperator((product) => kernels.nodalProduct(cellCount, { boxes, ...product })),
    rowSums(work) {
      const values = work.f64(count * tables.stride);
      kernels.nodalRowSums(count, { boxes, out: values });
      return { classOf, values };
    },
    onCorners(work) {
      const values = work.f64(count * 4 ** dimension);
      kernels.cornerBlocks(count, { terms, cells, out: values });
      return { classOf, values };
    },
    nodeSolver: () => (isLowOrder ? lowOrderSolver(scope, discretisation, terms) : undefined),
  };
}
