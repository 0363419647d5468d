// The coarse functions of Vaněk, Mandel and Brezina (Computing 56, 1996), for a matrix whose constants have little energy.
import { RowWriter, type SparseMatrix } from "./sparse-matrix.js";

/** A link is strong from this share of the strongest at its ends. The diagonal links of a flat hexahedron have a quarter. */
const STRONG = 0.4;
/** The smoother alone serves a row whose diagonal is this many times the rest (Napov and Notay, SIAM J. Sci. Comput. 34, 2012). */
const DOMINANT = 5;
const [LEFT_OUT, OPEN] = [-1, -2];

/** Marks the strong entries, and the rows that need an aggregate. */
function findStrongLinks({ rows, starts, columns, values }: SparseMatrix): { strong: Uint8Array; of: Int32Array } {
  const [strongest, strong, of] = [new Float64Array(rows), new Uint8Array(values.length), new Int32Array(rows)];
  for (let row = 0; row < rows; row++) {
    let excess = 0;
    for (let k = starts[row]; k < starts[row + 1]; k++) {
      excess += columns[k] === row ? values[k] : -DOMINANT * Math.abs(values[k]);
      strongest[row] = Math.max(strongest[row], -values[k]);
    }
    of[row] = excess >= 0 || strongest[row] === 0 ? LEFT_OUT : OPEN;
  }
  for (let row = 0; row < rows; row++)
    for (let k = starts[row]; k < starts[row + 1]; k++)
      strong[k] = -values[k] > STRONG * Math.max(strongest[row], strongest[columns[k]]) ? 1 : 0;
  return { strong, of };
}

/** Fills in the aggregate of each open row, and returns how many there are. Each has at least two rows. */
function aggregate({ rows, starts, columns, values }: SparseMatrix, strong: Uint8Array, of: Int32Array): number {
  let count = 0;
  for (let row = 0; row < rows; row++) {
    let open = 0;
    for (let k = starts[row]; k < starts[row + 1] && of[row] === OPEN && open >= 0; k++)
      if (strong[k] && of[columns[k]] !== LEFT_OUT) open = of[columns[k]] === OPEN ? open + 1 : -1;
    if (open <= 0) continue;
    for (let k = starts[row]; k < starts[row + 1]; k++)
      if (strong[k] && of[columns[k]] === OPEN) of[columns[k]] = count;
    of[row] = count++;
  }
  // The rest join their strongest neighbour, one of the first pass if they can, so that no aggregate grows a tail.
  const seeded = of.slice();
  for (let row = 0; row < rows; row++) {
    if (of[row] !== OPEN) continue;
    let [best, firm] = [-1, -1];
    for (let k = starts[row]; k < starts[row + 1]; k++) {
      if (values[k] >= 0 || of[columns[k]] === LEFT_OUT) continue;
      if (best < 0 || values[k] < values[best]) best = k;
      if (strong[k] && seeded[columns[k]] >= 0 && (firm < 0 || values[k] < values[firm])) firm = k;
    }
    const link = firm < 0 ? best : firm;
    if (link >= 0 && of[columns[link]] === OPEN) of[columns[link]] = count++;
    of[row] = link < 0 ? LEFT_OUT : of[columns[link]];
  }
  return count;
}

/** The aggregates' indicator functions after one Jacobi step along the strong links. It has at most half as many columns as rows. */
export function prolongationOf(matrix: SparseMatrix): SparseMatrix {
  const { rows, starts, columns, values } = matrix;
  const { strong, of } = findStrongLinks(matrix);
  const prolongation = new RowWriter(rows, aggregate(matrix, strong, of));
  for (let row = 0; row < rows; row++) {
    // The weak links go to the diagonal, which keeps the row's sum. The absolute sum bounds the eigenvalues.
    let [sum, links] = [0, 0];
    for (let k = starts[row]; k < starts[row + 1]; k++) {
      sum += values[k];
      if (strong[k]) links -= values[k];
    }
    const diagonal = Math.max(sum, 0) + links;
    const step = links > 0 ? 4 / 3 / (diagonal + links) : 0;
    if (of[row] >= 0) prolongation.add(of[row], 1 - step * diagonal);
    for (let k = starts[row]; k < starts[row + 1]; k++)
      if (strong[k] && of[columns[k]] >= 0) prolongation.add(of[columns[k]], -step * values[k]);
    prolongation.endRow();
  }
  return prolongation.finish();
}
