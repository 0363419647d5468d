import type { FolderLock } from "../node/lock/folder-lock.js";
import { loadResult, storeResult } from "../node/study/folder.js";
import type { Job } from "../node/study/jobs.js";
import { FileError } from "../node/write-file.js";
import type { CaseResult } from "../study/case-result.js";
import { note } from "./execute.js";

/** The results so far. A file that cannot be written is reported, and stops no case. */
export class Ledger {
  readonly results = new Map<string, CaseResult>();
  computed = 0;
  reused = 0;
  unwritten = false;

  /** Without the lock of a folder, nothing is written. */
  constructor(private readonly lock: FolderLock | undefined) {}

  /** Looks for a job's result in `folders`. A failure counts only in a merge: otherwise it is tried again. */
  recall(job: Job, folders: readonly string[], merging: boolean): void {
    const found = folders.flatMap((folder) => {
      const result = loadResult(folder, job);
      if (result === "damaged") note(`warning: the result of ${job.name} in ${folder} is damaged and is left aside`);
      return result && result !== "damaged" ? [{ folder, result }] : [];
    });
    const best = found.find(({ result }) => result.status === "finished") ?? (merging ? found[0] : undefined);
    if (!best) return;
    this.reused++;
    if (best.folder === this.lock?.folder) this.results.set(job.id, best.result);
    else this.keep(job, best.result);
  }

  keep(job: Job, result: CaseResult): void {
    this.results.set(job.id, result);
    this.write(({ folder, role }) => storeResult(folder, job, result, role));
  }

  write<T>(work: (lock: FolderLock) => T): T | undefined {
    try {
      this.lock?.check();
      return this.lock && work(this.lock);
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      note(`chronomesh: ${error.message}`);
      this.unwritten = true;
    }
  }
}
