import { Doubles, get, set } from "../memory";

// @inline
function rotate(entries: Doubles, a: i32, b: i32, step: i32, n: i32, cosine: f64, sine: f64): void {
  for (let k = 0; k < n; k++, a += step, b += step) {
    const first = get(entries, a);
    set(entries, a, cosine * first - sine * get(entries, b));
    set(entries, b, sine * first + cosine * get(entries, b));
  }
}

/** Jacobi's method: leaves the eigenvalues of a small symmetric matrix on its diagonal, and an eigenvector in each column of `vectors`. */
export function diagonalise(matrix: Doubles, n: i32, vectors: Doubles): void {
  let trace: f64 = 0;
  for (let k = 0; k < n * n; k++) set(vectors, k, k % (n + 1) == 0 ? 1 : 0);
  for (let k = 0; k < n; k++) trace += abs(get(matrix, k * (n + 1)));
  for (let turned = true; turned; ) {
    turned = false;
    for (let j = 1; j < n; j++) {
      for (let i = 0; i < j; i++) {
        const entry = get(matrix, j * n + i);
        if (!(abs(entry) > 1e-15 * trace)) continue;
        const ratio = (get(matrix, j * n + j) - get(matrix, i * n + i)) / (2 * entry);
        const tangent = copysign(1 / (abs(ratio) + sqrt(ratio * ratio + 1)), ratio);
        const cosine = 1 / sqrt(tangent * tangent + 1);
        rotate(matrix, i * n, j * n, 1, n, cosine, tangent * cosine);
        rotate(matrix, i, j, n, n, cosine, tangent * cosine);
        rotate(vectors, i * n, j * n, 1, n, cosine, tangent * cosine);
        set(matrix, j * n + i, 0);
        set(matrix, i * n + j, 0);
        turned = true;
      }
    }
  }
}
