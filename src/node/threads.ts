import { once } from "node:events";
import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import type { Block } from "../base/allocator.js";
import { Heap, kernelModule } from "../base/heap.js";
import { Team } from "../base/team.js";

/** What a worker needs to join a team. */
export interface Membership {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  readonly scratch: Block;
  readonly shared: SharedArrayBuffer;
  readonly rank: number;
  readonly size: number;
}

export interface ThreadPool {
  /** For one run. */
  readonly heap: Heap;
  close(): Promise<void>;
}

/** A heap whose kernels run on `threads` threads, this one included. More than there are cores would only wait for each other. */
export async function startThreads(
  threads: number,
  dimension: 2 | 3,
  script = new URL("./kernel-worker.js", import.meta.url),
): Promise<ThreadPool> {
  const heap = new Heap(dimension);
  const size = Math.min(threads, availableParallelism());
  if (size <= 1) return { heap, close: async () => undefined };
  const shared = new SharedArrayBuffer(Team.bytes(size));
  const workers = Array.from({ length: size - 1 }, (_, index) => {
    const scratch = heap.takeScratch();
    const workerData: Membership = {
      module: kernelModule(dimension),
      memory: heap.memory,
      scratch,
      shared,
      rank: index + 1,
      size,
    };
    return new Worker(script, { workerData });
  });
  await Promise.all(workers.map((worker) => once(worker, "message")));
  for (const worker of workers) worker.unref();
  const team = new Team(shared, heap.raw, 0, size);
  heap.dispatcher = (kernel, items, values) => team.dispatch(kernel, items, values);
  return {
    heap,
    async close() {
      heap.dispatcher = undefined;
      await Promise.all(workers.map((worker) => worker.terminate()));
    },
  };
}
