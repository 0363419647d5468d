import { expect, test } from "vitest";
import { missesOfRow } from "../support/runs.js";

// The quick rows are in convergence.test.ts.
test.each([
  [1, 1, 16, 160, 0.196919, 0.130213, 2.3763, 0.0614464],
  [1, 1, 32, 320, 0.0984903, 0.0644612, 1.21043, 0.029402],
  [20, 3, 6, 2160, 0.0205897, 0.346426, 0.282622, 0.0033168],
])("frequency %i, degree %i, N = %i matches FEniCS to four digits", (...row) => {
  expect(missesOfRow(row)).toEqual([]);
});
