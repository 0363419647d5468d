/*
 * One writer in a folder at a time. Each taker first makes a file of its own and then looks for others, so of two
 * that race at least one sees the other. No name is used twice, so removing a dead holder's file cannot hit a live one.
 */
import { closeSync, existsSync, openSync, readdirSync, rmdirSync, statSync, unlinkSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { InputError } from "../../base/errors.js";
import { FileError, makeFolder, writing } from "../write-file.js";
import { BEAT, LEASE, lastBeat, startHeartbeat } from "./heartbeat.js";
import { type Holder, holderOf, isAtWork, lockName, thisProcess } from "./holder.js";

/** How long the older of two takers waits for the younger to give way, and between looks, in milliseconds. */
const [COURTESY, POLL] = [2000, 20];

export const shardRole = (index: number, count: number): string => `shard-${index}-of-${count}`;
const isShard = (role: string): boolean => role.startsWith("shard-");

/** Shards write only their own cases, and a merge reads whichever are there. */
const canShare = (a: string, b: string): boolean =>
  a !== b && [a, b].every((role) => isShard(role) || role === "merge");

const describe = ({ role, pid, host }: Holder): string =>
  `${isShard(role) ? role.replace(/-(\d+)-of-/, " $1/") : `a ${role}`} (process ${pid} on ${host})`;

/** A dead holder's file stops no one, so one that cannot be removed may stay. */
function discard(path: string, remove: (path: string) => void = unlinkSync): void {
  try {
    remove(path);
  } catch {}
}

export class FolderLock {
  private readonly name: string;
  private readonly path: string;
  private readonly me: Holder;
  private readonly newFolders: readonly string[];
  private stopHeartbeat: (() => void) | undefined;

  /** Makes the folder if need be. It is refused while another is at work there; `note` says why an answer takes time. */
  static async take(folder: string, role: string, note: (text: string) => void): Promise<FolderLock> {
    if (existsSync(folder) && !statSync(folder).isDirectory())
      throw new InputError(`${folder} is a file, not a folder`, "--out");
    const lock = new FolderLock(folder, role);
    try {
      writing(folder, () => closeSync(openSync(lock.path, "wx")));
      lock.stopHeartbeat = startHeartbeat(lock.path);
      for (const name of writing(folder, () => readdirSync(folder)).sort()) await lock.settleWith(name, note);
      return lock;
    } catch (error) {
      lock.release();
      throw error;
    }
  }

  private constructor(
    readonly folder: string,
    readonly role: string,
  ) {
    this.newFolders = makeFolder(folder);
    this.me = thisProcess(role, folder);
    this.name = lockName(this.me);
    this.path = join(folder, this.name);
  }

  /** To be called before writing. A holder that was suspended for long may have been taken for dead from another machine. */
  check(): void {
    if (existsSync(this.path)) return;
    throw new FileError(`cannot write ${this.folder}: it was removed, or another process has taken it over`);
  }

  /** Folders that were made for the lock go with it, if they are empty. */
  release(): void {
    this.stopHeartbeat?.();
    discard(this.path);
    for (const folder of this.newFolders.toReversed()) discard(folder, rmdirSync);
  }

  private async settleWith(name: string, note: (text: string) => void): Promise<void> {
    const holder = name === this.name ? undefined : holderOf(name);
    if (!holder) return;
    const path = join(this.folder, name);
    const known = isAtWork(holder, this.me);
    if (canShare(holder.role, this.me.role)) return known === false ? discard(path) : undefined;
    if (name > this.name && known !== false) {
      for (let waited = 0; waited < COURTESY && existsSync(path); waited += POLL) await setTimeout(POLL);
      if (!existsSync(path)) return;
    }
    if (!(known ?? (await this.isBeating(path, holder, note)))) return discard(path);
    throw new InputError(`${this.folder} is in use by ${describe(holder)}; wait for it to end, or stop it first`);
  }

  /** Waits for the next beat, or until the lease has run out. */
  private async isBeating(path: string, holder: Holder, note: (text: string) => void): Promise<boolean> {
    const [first, now] = [lastBeat(path), lastBeat(this.path)];
    if (first === undefined) return false;
    const left = LEASE - Math.max(0, (now ?? first) - first);
    // A lock that looks old still gets a few beats' time, in case two clocks differ.
    for (let waited = 0; waited < Math.max(left, 2 * BEAT); waited += BEAT / 4) {
      if (waited === 3 * BEAT) {
        const seconds = Math.ceil((left - waited) / 1000);
        note(`${this.folder} was in use by ${describe(holder)}; waiting ${seconds} s for a sign of life`);
      }
      await setTimeout(BEAT / 4);
      const beat = lastBeat(path);
      if (beat !== first) return beat !== undefined;
    }
    return false;
  }
}
