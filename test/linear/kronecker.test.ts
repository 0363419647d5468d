import { Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { Heap } from "../../src/base/heap.js";
import { KroneckerPower } from "../../src/linear/kronecker.js";
import { even } from "../../src/linear/vectors.js";
import { seeded } from "../support/meshes.js";

test.each([2, 3])("a matrix along each of %i axes is its Kronecker power, whatever its size", (axes) => {
  const [scope, random] = [new Heap().scope(), seeded(axes)];
  const sizes = axes === 2 ? [1, 2, 3, 4, 5, 6, 7, 8, 9, 17] : [1, 2, 3, 5];
  for (const [height, width] of sizes.flatMap((m) => sizes.map((n) => [m, n]))) {
    const factor = Matrix.rand(height, width, { random });
    const power = factor.kroneckerProduct(axes === 2 ? factor : factor.kroneckerProduct(factor));
    const x = scope.copyF64(Array.from({ length: even(power.columns) }, random));
    const expected = power.mmul(Matrix.columnVector([...x.subarray(0, power.columns)])).to1DArray();
    const out = new KroneckerPower(scope, factor.to2DArray(), axes).repeated(1).apply(scope.f64(even(power.rows)), x);
    expect(Math.max(...out.map((value, i) => Math.abs(value - (expected[i] ?? 0))))).toBeLessThan(1e-12);
  }
});
