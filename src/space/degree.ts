import { memo } from "../base/memo.js";
import { weigh } from "../linear/vectors.js";
import type { Element } from "./element.js";
import { Field } from "./field.js";

/** The rows that take the coefficients of one element to those of another of its shape, by way of the other's nodes. */
const rowsOf = memo((low: Element) =>
  memo(({ size, nodes, fromNodes }: Element) => {
    const values = nodes.map((node) => low.values(node));
    return Array.from({ length: size }, (_, i) =>
      Float64Array.from({ length: low.size }, (_, k) =>
        values.reduce((sum, row, j) => sum + fromNodes[j * size + i] * row[k], 0),
      ),
    );
  }),
);

/** The same function, as a field of a degree that is no lower. */
export function withDegree(field: Field, degree: number): Field {
  if (degree === field.degree) return field;
  const raised = Field.of(field.mesh, degree);
  for (let cell = 0; cell < field.mesh.cellCount; cell++) {
    const rows = rowsOf(field.element(cell))(raised.element(cell));
    for (let i = 0; i < rows.length; i++)
      raised.coefficients[cell * raised.stride + i] = weigh(rows[i], field.coefficients, cell * field.stride);
  }
  return raised;
}
