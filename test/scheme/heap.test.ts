import { afterEach, expect, test, vi } from "vitest";
import { Heap } from "../../src/base/heap.js";
import { finish, unitSquare } from "../support/runs.js";

afterEach(() => vi.restoreAllMocks());

function grantAtMost(pages: number): void {
  const { Memory } = WebAssembly;
  // biome-ignore lint/complexity/useArrowFunction: it is called with new
  vi.spyOn(WebAssembly, "Memory").mockImplementation(function (wanted: WebAssembly.MemoryDescriptor) {
    if ((wanted.maximum ?? 0) > pages) throw new RangeError("Out of memory");
    return new Memory(wanted);
  });
}

test("where 4 GiB are refused, a smaller heap gives the same result and names its own limit", () => {
  const problem = { domain: unitSquare(2), source: 1 };
  const { solutionNorm } = finish(problem);
  grantAtMost(5000);
  expect(finish(problem).solutionNorm).toBe(solutionNorm);
  expect(() => new Heap().scope().f64(2 ** 25)).toThrow("more than the 256 MiB that this system grants");
});

test("where every size is refused, so is the run", () => {
  grantAtMost(0);
  expect(() => new Heap()).toThrow("Out of memory");
});
