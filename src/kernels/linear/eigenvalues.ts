const MOST_ROTATIONS = 40;

/** The least and the greatest eigenvalue of a symmetric 3 × 3 matrix, by Jacobi's rotations, which keep the digits of a small one. */
export function extremeEigenvalues(xx: f64, yy: f64, zz: f64, xy: f64, xz: f64, yz: f64): v128 {
  for (let turn = 0; turn < MOST_ROTATIONS; turn++) {
    if (xy * xy <= 1e-32 * abs(xx * yy) && xz * xz <= 1e-32 * abs(xx * zz) && yz * yz <= 1e-32 * abs(yy * zz)) break;
    const half = 0.5 * (yy - xx);
    const tangent = xy == 0 ? 0 : xy / (half + copysign(Math.sqrt(half * half + xy * xy), half));
    const cosine = 1 / Math.sqrt(1 + tangent * tangent);
    // The rotation clears xy. Then y, z, x take the names x, y, z, so that the next clears another entry.
    const first = xx - tangent * xy;
    const firstWithThird = cosine * (xz - tangent * yz);
    xx = yy + tangent * xy;
    yy = zz;
    zz = first;
    xy = cosine * (yz + tangent * xz);
    xz = 0;
    yz = firstWithThird;
  }
  return f64x2(min(xx, min(yy, zz)), max(xx, max(yy, zz)));
}
