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

/** Unless asked, no more threads than this: a fifth of a step stays on one. */
const USUAL_THREADS = 4;
/** Unless asked for, workers start after this many milliseconds of work that they could have shared, about what one takes to start. */
const WORTH_STARTING = 100;

/**
 * A heap whose kernels run on `threads` threads, this one included. More than there are cores would only wait for each other.
 * With no number given, workers start once the run has shown that they pay.
 */
export async function startThreads(
  threads: number | undefined,
  dimension: 2 | 3,
  script = new URL("./kernel-worker.js", import.meta.url),
): Promise<ThreadPool> {
  const heap = new Heap(dimension);
  const size = Math.min(threads ?? USUAL_THREADS, availableParallelism());
  if (size <= 1) return { heap, close: async () => undefined };
  const shared = new SharedArrayBuffer(Team.bytes(size));
  const scratches = Array.from({ length: size - 1 }, () => heap.takeScratch());
  const workers: Worker[] = [];
  const hire = (): void => {
    for (const [index, scratch] of scratches.splice(0).entries()) {
      const module = kernelModule(dimension);
      const workerData: Membership = { module, memory: heap.memory, scratch, shared, rank: index + 1, size };
      workers.push(new Worker(script, { workerData }));
    }
  };
  if (threads !== undefined) hire();
  await Promise.all(workers.map((worker) => once(worker, "message")));
  const team = new Team(shared, heap.raw, 0, size);
  heap.dispatcher = (kernel, items, values) => {
    team.dispatch(kernel, items, values);
    if (scratches.length === 0 || team.sharedTime < WORTH_STARTING) return;
    // Where the system grants no more threads, this one does it all.
    try {
      hire();
    } catch {}
    for (const worker of workers) worker.on("error", () => undefined).unref();
  };
  for (const worker of workers) worker.unref();
  return {
    heap,
    async close() {
      heap.dispatcher = undefined;
      await Promise.all(workers.map((worker) => worker.terminate()));
    },
  };
}
