import type { Matrix } from "ml-matrix";
import type { KernelRecord } from "../../base/kernel-types.js";
import { memo } from "../../base/memo.js";
import { once } from "../../base/once.js";
import { even } from "../../linear/vectors.js";
import type { RunContext } from "../../scheme/run-context.js";
import { blockOf, Element, shapesOf } from "../../space/element.js";
import { pointsFor } from "../../space/quadrature.js";
import type { Tables } from "../../space/tables.js";
import { FaceModes } from "./face-modes.js";
import { fieldTables } from "./field-tables.js";
import { faceModeTests, modeTable } from "./mode-tables.js";

/**
 * Only the total of the penalty term is needed to balance the cells. On triangles its higher coefficients overshoot,
 * so q takes these shares of them. Any shares give a bound; these gave the least.
 */
const DAMPING = { inner: 0.75, highest: 0.3 };

const entriesOf = (matrix: Matrix): Float64Array =>
  blockOf(even(matrix.rows), matrix.columns, (i, j) => (i < matrix.rows ? matrix.get(i, j) : 0));

/** What the kernels know of q under one rule. */
export class FluxTables {
  private static readonly known = memo((context: RunContext) =>
    memo((tables: Tables) => new FluxTables(context, tables)),
  );
  /** Coefficients per face, and the room that they take. */
  readonly order: number;
  readonly stride: number;
  /** The room for those of all faces of a cell. */
  readonly outflows: number;
  /** `faceModeTests` of the rule. */
  readonly gradedTests: () => Float64Array[][];
  /** For each point of a face, the polynomials there. */
  readonly polynomials: readonly Float64Array[];
  readonly record: KernelRecord<"FluxTables">;

  static of(context: RunContext, tables: Tables): FluxTables {
    return FluxTables.known(context)(tables);
  }

  private constructor({ scope, problem }: RunContext, tables: Tables) {
    const { roots } = problem.domain;
    const { facePoints, faceRule, degree } = tables;
    const modes = new FaceModes(roots.faceCell, degree);
    const order = modes.degrees.length;
    const stride = even(order);
    [this.order, this.stride, this.outflows] = [order, stride, 2 * roots.dimension * order];
    this.polynomials = faceRule.points.map((point) => Float64Array.from(modes.at(point)));
    this.gradedTests = once(() => faceModeTests(roots.faceCell, pointsFor(tables.exactness)));
    const cells = roots.topology.shapes.map((cell, shape) => (shapesOf(roots).includes(shape) ? cell : undefined));
    const fields = cells.map((cell) => cell && fieldTables(scope, tables, Element.of(cell, degree), modes));
    const shares = modes.degrees.map((own) => (own === 0 ? 1 : own < degree ? DAMPING.inner : DAMPING.highest));
    const faceTest = (i: number, column: number): number => {
      const q = column % facePoints;
      return (column >= facePoints ? -1 : shares[i]) * faceRule.weights[q] * this.polynomials[q]?.[i] || 0;
    };
    const { merge, split } = modes.hanging();
    this.record = scope.record("FluxTables", {
      order,
      stride,
      outflows: this.outflows,
      byPoints: scope.list(fields.map((own) => own?.byPoints)),
      byCoefficients: scope.list(fields.map((own) => own?.byCoefficients)),
      modes: scope.list(cells.map((cell) => cell && modeTable(scope, tables, cell))),
      faceTests: scope.copyF64(blockOf(stride, 2 * facePoints, faceTest)),
      turns: scope.copyF64(modes.turns().flatMap((turn) => [...entriesOf(turn), ...entriesOf(turn.transpose())])),
      merge: scope.copyF64(entriesOf(merge)),
      split: scope.copyF64(entriesOf(split)),
    });
  }
}
