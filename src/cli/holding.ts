import { FolderLock } from "../node/lock/folder-lock.js";
import { note, STOP_SIGNALS } from "./execute.js";

/** Does work under the lock of a folder, and gives the lock back however the work ends. */
export async function holding<T>(folder: string, role: string, work: (lock: FolderLock) => Promise<T>): Promise<T> {
  const lock = await FolderLock.take(folder, role, note);
  // Work that listens for a signal ends by itself. Otherwise the signal ends the process, as it would have.
  const leave = (signal: NodeJS.Signals): void => {
    if (process.listenerCount(signal) > 1) return;
    lock.release();
    process.off(signal, leave).kill(process.pid, signal);
  };
  for (const signal of STOP_SIGNALS) process.on(signal, leave);
  try {
    return await work(lock);
  } finally {
    for (const signal of STOP_SIGNALS) process.off(signal, leave);
    lock.release();
  }
}
