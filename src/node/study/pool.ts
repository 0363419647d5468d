import { Tinypool } from "tinypool";
import type { CaseResult } from "../../study/case-result.js";
import type { Job } from "./jobs.js";

/** A process, so that a case that crashes, or that the system kills for its memory, takes no other with it. */
function startWorker(): Tinypool {
  const worker = new Tinypool({
    filename: new URL("./study-worker.js", import.meta.url).href,
    runtime: "child_process",
    serialization: "advanced",
    env: process.env as Record<string, string>,
    minThreads: 1,
    maxThreads: 1,
  });
  // The job that was under way reports the failure.
  worker.on("error", () => {});
  return worker;
}

/**
 * Runs the jobs in order, `size` at a time, and reports each as it ends. Each lane has a pool of its own and starts a
 * new one after a crash: a shared pool would leave its queue waiting for ever if a replacement died while starting.
 */
export async function runJobs(
  jobs: readonly Job[],
  size: number,
  onResult: (job: Job, result: CaseResult) => void,
): Promise<void> {
  const queue = jobs.values();
  const lane = async (): Promise<void> => {
    let worker: Tinypool | undefined;
    try {
      for (const job of queue) {
        worker ??= startWorker();
        const result: CaseResult | Error = await worker.run(job).catch((error) => error);
        if ("status" in result) {
          onResult(job, result);
          continue;
        }
        const message = `its process ended early, perhaps for lack of memory (${result.message})`;
        onResult(job, { status: "failed", message });
        await worker.destroy();
        worker = undefined;
      }
    } finally {
      await worker?.destroy();
    }
  };
  await Promise.all(Array.from({ length: size }, lane));
}
