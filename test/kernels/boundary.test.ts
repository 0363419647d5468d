import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { Heap, SCRATCH_BYTES } from "../../src/base/heap.js";
import { typeErrors } from "../support/type-errors.js";

test("a kernel may fill its scratch, and throws before it takes more", () => {
  new Heap().temporarily((scope) => {
    const most = SCRATCH_BYTES / 8;
    const given = { count: 1, width: 1, block: scope.f64(most + 2).fill(1), samples: scope.copyF64([3]) };
    const out = scope.zeros(2);
    expect(() => scope.kernels.sampleNorms({ ...given, rows: most + 2, out })).toThrow(
      `needs ${SCRATCH_BYTES + 16} bytes of working room, and has ${SCRATCH_BYTES}`,
    );
    // The block is the scratch's neighbour in the heap.
    expect([out[0], given.block.every((entry) => entry === 1)]).toEqual([0, true]);
    scope.kernels.sampleNorms({ ...given, rows: most, out });
    expect(out[0]).toBe(Math.sqrt(9 * most));
  });
});

test("a kernel refuses an array from outside the heap", () => {
  expect(() => new Heap().scope().clear(new Float64Array(2))).toThrow("from outside the heap");
});

test("a record's fields may come in any order", () => {
  new Heap().temporarily((scope) => {
    const [nodes, starts, masters] = [[2], [0, 2], [0, 1]].map((list) => scope.copyI32(list));
    const constraints = scope.record("Constraints", { weights: scope.copyF64([0.25, 0.75]), masters, starts, nodes });
    const values = scope.copyF64([4, 8, 0]);
    scope.kernels.applyConstraints({ values, end: 1, first: 0, constraints });
    expect([...values]).toEqual([4, 8, 7]);
  });
});

test("a misnamed, missing or misplaced field or argument fails the type check", () => {
  const right = [
    `import type { Scope } from ${JSON.stringify(resolve("src/base/heap.js"))};`,
    "declare const scope: Scope, ints: Int32Array, doubles: Float64Array;",
    'const points = scope.record("Points", { count: 1, xi: doubles, eta: doubles });',
    'const constraints = scope.record("Constraints", { nodes: ints, starts: ints, masters: ints, weights: doubles });',
    "scope.kernels.applyConstraints({ constraints, first: 0, end: 1, values: doubles });",
  ];
  const wrong = [
    'scope.record("Points", { count: 1, xi: doubles, etta: doubles });',
    'scope.record("Points", { count: 1, xi: doubles });',
    'scope.record("Points", { count: 1, xi: doubles, eta: doubles, weights: doubles });',
    'scope.record("Constraints", { nodes: ints, starts: ints, masters: doubles, weights: doubles });',
    'scope.record("Point", { count: 1, xi: doubles, eta: doubles });',
    "scope.kernels.applyConstraints({ constraints: points, first: 0, end: 1, values: doubles });",
    "scope.kernels.applyConstraints({ constraints, begin: 0, end: 1, values: doubles });",
    "scope.kernels.applyConstraints({ constraints, first: 0, end: 1, values: doubles.byteOffset });",
    "scope.kernels.clear({ length: 2, array: doubles });",
  ];
  const lines = [...right, ...wrong];
  const folder = mkdtempSync(join(tmpdir(), "chronomesh-types-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const compilerOptions = { rootDir: "/", types: [] };
  const config = { extends: resolve("tsconfig.json"), compilerOptions, include: ["probe.mts"] };
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify(config));
  writeFileSync(join(folder, "probe.mts"), lines.join("\n"));
  const refused = typeErrors(folder).map(({ file, line, message }) =>
    file === "probe.mts" ? lines[line - 1] : message,
  );
  expect(refused).toEqual(wrong);
});
