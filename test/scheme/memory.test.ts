import { expect, test } from "vitest";
import { Heap } from "../../src/base/heap.js";
import { MemoryLimitError, run } from "../../src/index.js";
import { RunContext } from "../../src/scheme/run-context.js";
import { leastBytes } from "../../src/scheme/solver/footprint.js";
import { fixture } from "../support/problems.js";
import { MOVING_PATCH, unitSquare } from "../support/runs.js";

test("a mesh beyond WebAssembly's memory is refused before its step, and the steps so far stay", () => {
  const heap = new Heap();
  const control = { steps: 2, level: "t < 0.75 ? 0 : 9", maxDofs: 5e7 };
  const steps = run(
    { domain: unitSquare(1), diffusion: "1 + x", endTime: 1, method: { degree: 6 }, control },
    { heap },
  );
  expect(() => steps.finish()).toThrow(MemoryLimitError);
  expect(steps.result().steps.map(({ t }) => t)).toEqual([0.5]);
  expect(heap.allocator.peak).toBeLessThan(1e8);
});

const cube = (shape) => ({ box: [0, 0, 0, 1, 1, 1], divisions: 2, shape });

test.each([
  ["hexahedra", cube("hexahedron"), "1 + x", 6, 4],
  ["tetrahedra", cube("tetrahedron"), "1 + x", 4, 4],
])("a solid of %s beyond that memory is refused in the same way", (_, domain, diffusion, degree, level) => {
  const heap = new Heap(3);
  const control = { steps: 2, level: `t < 0.75 ? 0 : ${level} + (x < 0.25)`, maxDofs: 5e7 };
  const steps = run({ domain, diffusion, endTime: 1, method: { degree }, control }, { heap });
  expect(() => steps.finish()).toThrow(/unknowns need over/);
  expect(steps.result().steps.map(({ t }) => t)).toEqual([0.5]);
  expect(heap.allocator.peak).toBeLessThan(1e8);
});

test.each([
  ["hexahedron", 1, 3, 1],
  ["hexahedron", "1 + x", 2, 2],
  ["tetrahedron", 1, 2, 1],
  ["tetrahedron", "1 + x", 1, 2],
])("what a %s with diffusion %s is said to need is a fair part of what it takes", (shape, diffusion, level, degree) => {
  const heap = new Heap(3);
  const spec = { domain: cube(shape), diffusion, endTime: 1, method: { degree }, control: { steps: 1, level } };
  const [steps, before] = [run(spec, { heap }), heap.allocator.peak];
  const { mesh } = steps.finish().field;
  const share = leastBytes(new RunContext(new Heap(3), steps.problem), mesh) / (heap.allocator.peak - before);
  expect(share).toBeGreaterThan(0.3);
  expect(share).toBeLessThan(1);
});

test("the heap does not grow over a long run with a changing mesh", () => {
  const heap = new Heap();
  const level = MOVING_PATCH.replace("0.6*t", "0.6*sin(20*t)^2");
  const problem = { domain: unitSquare(8), source: "x*t", diffusion: "1 + t", endTime: 1, method: { certify: true } };
  const peaks = Array.from(run({ ...problem, control: { steps: 150, level } }, { heap }), () => heap.allocator.peak);
  expect(peaks.at(-1)).toBeLessThan(1.05 * peaks[30]);
});

test("a source is the same whether a large mesh's points are kept or made in runs", () => {
  const { domain, define, exact } = fixture("moving-bump");
  const spec = { domain, define, endTime: 0.1, method: { degree: 1, quadrature: 20 }, control: { steps: 1, level: 5 } };
  const inRuns = run({ ...spec, source: exact }).finish();
  const kept = run({
    ...spec,
    source: exact,
    regions: { half: { where: "x < 0.5", source: `${exact} + 1e-300` } },
  }).finish();
  expect(inRuns.integral).toBeGreaterThan(1e-4);
  expect(inRuns.integral / kept.integral).toBeCloseTo(1, 10);
});
