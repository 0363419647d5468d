// A lock's sign of life, for those who cannot see its holder's process: the file is written again and again.
import { closeSync, fstatSync, openSync, statSync } from "node:fs";
import { Worker } from "node:worker_threads";

/** Milliseconds between beats, and without one until the holder counts as dead. */
export const BEAT = 1000;
export const LEASE = 30_000;

/** It writes rather than sets a time, so that the time is the disk's and not this machine's. It never creates the file. */
const PULSE = `Promise.all([import("node:fs"), import("node:worker_threads")]).then(([fs, { workerData }]) => {
  setInterval(() => {
    try {
      fs.writeFileSync(workerData, "\\n", { flag: "r+" });
    } catch {
      try {
        fs.utimesSync(workerData, new Date(), new Date());
      } catch {}
    }
  }, ${BEAT});
});`;

/** Beats on a thread of its own, since one solve may keep the main one for minutes. Returns what stops it. */
export function startHeartbeat(path: string): () => void {
  const worker = new Worker(PULSE, { eval: true, workerData: path, resourceLimits: { codeRangeSizeMb: 8 } });
  // Without beats the lock may be taken from another machine, which `FolderLock.check` notices.
  worker.on("error", () => {}).unref();
  return () => void worker.terminate();
}

/** By the disk's clock; undefined once the file is gone. Opening it makes a network disk look afresh. */
export function lastBeat(path: string): number | undefined {
  let file: number | undefined;
  try {
    file = openSync(path, "r");
    return fstatSync(file).mtimeMs;
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === "ENOENT" || code === "ESTALE") return undefined;
    return statSync(path, { throwIfNoEntry: false })?.mtimeMs;
  } finally {
    if (file !== undefined) closeSync(file);
  }
}
