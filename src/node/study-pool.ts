import { Tinypool } from "tinypool";
import type { CaseResult } from "../study/case-result.js";
import type { Job } from "./study-jobs.js";

/**
 * Runs the jobs in order, `size` at a time, and reports each as it ends. The workers are processes, so that a case
 * that crashes or that the system kills for its memory takes no other with it.
 */
export async function runJobs(
  jobs: readonly Job[],
  size: number,
  onResult: (job: Job, result: CaseResult) => void,
): Promise<void> {
  if (jobs.length === 0) return;
  const workers = Math.min(size, jobs.length);
  const pool = new Tinypool({
    filename: new URL("./study-worker.js", import.meta.url).href,
    runtime: "child_process",
    serialization: "advanced",
    env: process.env as Record<string, string>,
    minThreads: workers,
    maxThreads: workers,
  });
  const crashed = ({ message }: Error): CaseResult => ({
    status: "failed",
    message: `its process ended early, perhaps for lack of memory (${message})`,
  });
  // A worker that dies between two jobs is replaced and costs nothing.
  pool.on("error", () => {});
  try {
    await Promise.all(jobs.map(async (job) => onResult(job, await pool.run(job).catch(crashed))));
  } finally {
    await pool.destroy();
  }
}
