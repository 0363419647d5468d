import { memo } from "../../base/memo.js";
import type { Forest } from "../../mesh/forest.js";
import type { ReferenceCell } from "../../mesh/reference-cell.js";
import { NONE } from "../../mesh/tree.js";

/** For each turn of a cell, that of each child. By Bey's rule a tetrahedron's descendants have only a few. */
const childTurnsOf = memo(({ childMaps, centre }: ReferenceCell): number[][] => {
  const turns = [centre.map((_, d) => centre.map((_, axis) => Number(axis === d)))];
  const rows: number[][] = [];
  for (const outer of turns) {
    const children = childMaps.map(({ columns }) =>
      columns.map((column) => centre.map((_, axis) => column.reduce((sum, x, d) => sum + 2 * x * outer[d][axis], 0))),
    );
    rows.push(
      children.map((own) => {
        const known = turns.findIndex((turn) => String(turn) === String(own));
        return known < 0 ? turns.push(own) - 1 : known;
      }),
    );
  }
  return rows;
});

/** For each cell a number that is the same for those that are, within their roots, scaled translates of each other. */
export function turnsOf({ tree, roots, cellOf, cellCount }: Forest): Int32Array {
  const turns = new Int32Array(cellCount);
  const visit = (node: number, turn: number, rows: number[][]): void => {
    if (tree.firstChild[node] === NONE) turns[cellOf[node]] = turn;
    else for (let k = 0; k < rows[turn].length; k++) visit(tree.firstChild[node] + k, rows[turn][k], rows);
  };
  for (let root = 0; root < roots.count; root++) visit(root, 0, childTurnsOf(roots.referenceCell(root)));
  return turns;
}
