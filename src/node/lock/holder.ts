// Who holds a lock. All of it is in the name of the lock's file, so that no one can read half of it.
import { createHash, randomBytes } from "node:crypto";
import { readFileSync, readlinkSync, statSync } from "node:fs";
import { hostname } from "node:os";

export interface Holder {
  /** What it does in the folder: `run`, `study`, `merge` or `shard-K-of-N`. */
  readonly role: string;
  readonly host: string;
  readonly pid: number;
  /** Stands for the processes among which `pid` has a meaning: those of one container on one machine, since it started. */
  readonly machine: string;
  /** When the process started, which tells it from a later one with its number; empty where the system does not say. */
  readonly birth: string;
  /** The folder's inode. A copy of the folder has another. */
  readonly folder: string;
}

const PREFIX = ".chronomesh-lock";

function orEmpty(read: () => string): string {
  try {
    return read();
  } catch {
    return "";
  }
}

/** Linux's account of a process. Its name may hold anything, so fields count from the bracket after it. */
function statusOf(pid: number | "self"): { ended: boolean; birth: string } {
  const text = orEmpty(() => readFileSync(`/proc/${pid}/stat`, "utf8"));
  const fields = text.slice(text.lastIndexOf(")") + 2).split(" ");
  return { ended: fields[0] === "Z" || fields[0] === "X", birth: fields[19] ?? "" };
}

export function thisProcess(role: string, folder: string): Holder {
  const boot = orEmpty(() => readFileSync("/proc/sys/kernel/random/boot_id", "utf8"));
  const container = orEmpty(() => readlinkSync("/proc/self/ns/pid"));
  return {
    role,
    host: hostname()
      .replace(/[^A-Za-z0-9.-]/g, "-")
      .slice(0, 64),
    pid: process.pid,
    machine: createHash("sha256").update([hostname(), boot, container].join()).digest("hex").slice(0, 12),
    birth: statusOf("self").birth,
    folder: `${statSync(folder, { bigint: true }).ino}`,
  };
}

/** No name is ever used twice, and an older one sorts first. */
export function lockName({ role, host, pid, machine, birth, folder }: Holder): string {
  return [PREFIX, Date.now(), role, host, pid, machine, birth, folder, randomBytes(4).toString("hex")].join("_");
}

/** Undefined if the name is not a lock's. */
export function holderOf(name: string): Holder | undefined {
  const [prefix, , role, host, pid, machine, birth, folder, last] = name.split("_");
  if (prefix !== PREFIX || !last || !/^[1-9]\d*$/.test(pid)) return undefined;
  return { role, host, pid: Number(pid), machine, birth, folder };
}

/** Whether a holder is at work in this folder, or undefined if the system cannot tell. */
export function isAtWork(holder: Holder, me: Holder): boolean | undefined {
  if (holder.machine !== me.machine) return undefined;
  try {
    process.kill(holder.pid, 0);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ESRCH") return false;
  }
  const { ended, birth } = statusOf(holder.pid);
  if (!birth || !holder.birth) return undefined;
  if (ended || birth !== holder.birth) return false;
  return holder.folder === me.folder ? true : undefined;
}
