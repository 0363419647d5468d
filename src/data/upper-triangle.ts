// Symmetric tensors as the entries of their upper triangles, row by row.
import { memoByNumber } from "../base/memo.js";

export const upperTriangle = memoByNumber((dimension) => {
  const axes = [...Array(dimension).keys()];
  const pairs = axes.flatMap((i) => axes.slice(i).map((j) => [i, j] as const));
  const indices = axes.map((i) =>
    axes.map((j) => pairs.findIndex(([k, l]) => k === Math.min(i, j) && l === Math.max(i, j))),
  );
  /** For each row, where its entries are. */
  return { pairs, indices, diagonal: axes.map((i) => indices[i][i]), at: (i: number, j: number) => indices[i][j] };
});

/** Jacobi's rotations converge quadratically. What they leave off the diagonal is added, by Gershgorin's theorem. */
const SWEEPS = 4;

/** The least eigenvalue for the sign −1, and the greatest for 1. It errs outwards. */
export function eigenvalue(sign: number, entries: readonly number[]): number {
  if (entries.length === 3) {
    const [xx, xy, yy] = entries;
    return (xx + yy) / 2 + sign * Math.hypot((xx - yy) / 2, xy);
  }
  // Each entry off the diagonal goes by the axis that it does not join.
  const [diagonal, off] = [
    [entries[0], entries[3], entries[5]],
    [entries[4], entries[2], entries[1]],
  ];
  for (let turn = 0; turn < 3 * SWEEPS; turn++) {
    const [k, i, j] = [turn % 3, (turn + 1) % 3, (turn + 2) % 3];
    if (off[k] === 0) continue;
    const ratio = (diagonal[j] - diagonal[i]) / (2 * off[k]);
    const tangent = (ratio < 0 ? -1 : 1) / (Math.abs(ratio) + Math.sqrt(1 + ratio * ratio));
    const cosine = 1 / Math.sqrt(1 + tangent * tangent);
    diagonal[i] -= tangent * off[k];
    diagonal[j] += tangent * off[k];
    [off[k], off[j], off[i]] = [0, cosine * (off[j] - tangent * off[i]), cosine * (off[i] + tangent * off[j])];
  }
  const left = Math.abs(off[0]) + Math.abs(off[1]) + Math.abs(off[2]);
  return sign < 0 ? Math.min(...diagonal) - left : Math.max(...diagonal) + left;
}
