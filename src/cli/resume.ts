import { figure } from "../base/figures.js";
import type { FolderLock } from "../node/lock/folder-lock.js";
import { folderToResume, Recording, readCheckpoint } from "../node/recording.js";
import { note, type Outcome, warn } from "./execute.js";
import { holding } from "./holding.js";
import type { SharedOptions } from "./options.js";
import { runJob } from "./run-job.js";

/** The lock comes first: a checkpoint that was read before it could be out of date. */
export async function main(path: string, given: SharedOptions): Promise<Outcome> {
  return holding(folderToResume(path).folder, "run", (lock) => resume(path, given, lock));
}

async function resume(path: string, given: SharedOptions, lock: FolderLock): Promise<Outcome> {
  const { folder, job: saved } = await readCheckpoint(path);
  const { threads = saved.options.threads, checkpointEvery = saved.options.checkpointEvery, force = false } = given;
  const job = { ...saved, options: { ...saved.options, threads, checkpointEvery } };
  const record = (): Recording => {
    const recording = Recording.resume(folder, job, force, warn);
    const position = job.state?.timeLevel;
    if (position) note(`going on after step ${position.count}, at t = ${figure(position.t, 6)}`);
    else note("the run had not reached its first step, so it starts from the beginning");
    return recording;
  };
  return runJob(job, { lock, record });
}
