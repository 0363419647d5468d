// What `run` and `resume` share: taking a run to its end, with progress, files and Ctrl-C.
import { type Result, Run, type Step } from "../adapt/run.js";
import type { RunState } from "../adapt/state.js";
import { InputError } from "../base/errors.js";
import { figure } from "../base/figures.js";
import { asArgument } from "../node/as-argument.js";
import type { FolderLock } from "../node/lock/folder-lock.js";
import type { Job, Recording } from "../node/recording.js";
import { explain, type Outcome, STATUS, STOP_SIGNALS, Stop, warn } from "./execute.js";
import { ProgressLine } from "./progress.js";
import { summaryText } from "./summary-text.js";

/** Where a run's files go. */
export interface Destination {
  readonly lock: FolderLock;
  record(): Recording;
}

export async function runJob(job: Job, out?: Destination): Promise<Outcome> {
  for (const warning of job.problem.warnings) warn(warning);
  const { result, files } = out ? await solveRecorded(job, out) : { result: await solve(job), files: [] };
  for (const warning of result.warnings) if (!job.problem.warnings.includes(warning)) warn(warning);
  return {
    json: result,
    text: [summaryText(job.problem, result), ...files].join("\n"),
    status: result.converged ? STATUS.done : STATUS.limited,
  };
}

async function solve(
  { problem, options, state }: Job,
  keep?: (step: Step, state: RunState) => void,
  signal?: AbortSignal,
): Promise<Result> {
  const { error, threads } = options;
  const { dimension } = problem.domain.roots;
  if (dimension === 3) (await import("../base/solid-kernels.js")).provideSolidKernels();
  const pool = threads === 1 ? undefined : await (await import("../node/threads.js")).startThreads(threads, dimension);
  const progress = new ProgressLine(problem.endTime);
  try {
    const run = new Run(problem, { error, signal, resume: state, heap: pool?.heap, onProgress: progress.update });
    if (keep) for await (const step of run) keep(step, run.state as RunState);
    return run.finish();
  } finally {
    progress.clear();
    await pool?.close();
  }
}

async function solveRecorded(job: Job, { lock, record }: Destination): Promise<{ result: Result; files: string[] }> {
  // The handlers stay after the first signal: npm passes Ctrl-C on, so that it arrives twice.
  const stopper = new AbortController();
  const stop = (signal: string): void => stopper.abort(new Stop(`stopped by ${signal}`));
  for (const signal of STOP_SIGNALS) process.on(signal, stop);
  const recording = record();
  const { folder } = recording.folder;
  const keep = (step: Step, state: RunState): void => {
    lock.check();
    recording.add(step, state);
  };
  try {
    const result = await solve(job, keep, stopper.signal);
    lock.check();
    return { result, files: ["", `Results are in ${folder}. Open this in a browser:`, recording.finish(result)] };
  } catch (error) {
    lock.check();
    recording.abandon(error instanceof InputError);
    if (error instanceof InputError) throw error;
    const saved = recording.savedTime === undefined ? "from the start" : `from t = ${figure(recording.savedTime, 6)}`;
    throw new Stop(`${explain(error).message}\n"chronomesh resume ${asArgument(folder)}" goes on ${saved}`);
  } finally {
    recording.close();
    for (const signal of STOP_SIGNALS) process.off(signal, stop);
  }
}
