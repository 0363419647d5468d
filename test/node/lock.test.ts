import { readdirSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { FolderLock, shardRole } from "../../src/node/lock/folder-lock.js";
import { type Holder, lockName, thisProcess } from "../../src/node/lock/holder.js";
import { scratch } from "../cli/harness.js";

const take = (folder: string, role = "run") => FolderLock.take(folder, role, () => {});

/** Leaves the file of a holder that is like this process but for `changes`. */
function plant(folder: string, changes: Partial<Holder>): string {
  const name = lockName({ ...thisProcess("run", folder), ...changes }).replace(/_\d+_/, "_0_");
  writeFileSync(join(folder, name), "");
  return join(folder, name);
}

const onLinux = test.skipIf(process.platform !== "linux");

describe.concurrent("a folder's lock", () => {
  onLinux("goes to exactly one of many that race for a dead holder's", async (context) => {
    const cwd = scratch(context);
    // This process has the dead one's number.
    plant(cwd, { birth: "1" });
    const results = await Promise.allSettled([0, 1, 2, 3].map(() => take(cwd)));
    const held = results.flatMap((result) => (result.status === "fulfilled" ? result.value : []));
    expect([held.length, readdirSync(cwd).length]).toEqual([1, 1]);
    held[0].release();
    expect(readdirSync(cwd)).toEqual([]);
  });

  onLinux.for([
    [shardRole(1, 2), shardRole(2, 2), true],
    [shardRole(1, 2), "merge", true],
    [shardRole(1, 2), shardRole(1, 2), false],
    [shardRole(1, 2), "study", false],
    ["study", shardRole(1, 2), false],
    ["merge", "merge", false],
    ["run", "merge", false],
  ] as const)("held by %s, admits %s: %s", async ([first, second, admitted], context) => {
    const cwd = scratch(context);
    plant(cwd, { role: first });
    const outcome = await take(cwd, second).then(
      (lock) => lock.release(),
      ({ name, message }) => `${name}: ${message}`,
    );
    expect(outcome).toEqual(admitted ? undefined : expect.stringMatching(`^InputError.*in use by.*${process.pid}`));
    expect(readdirSync(cwd)).toHaveLength(1);
  });

  test("of another machine stands while it beats", async (context) => {
    const cwd = scratch(context);
    const path = plant(cwd, { machine: "other", host: "node7", pid: 2 ** 22 + 1 });
    const beats = setInterval(() => writeFileSync(path, "\n"), 50);
    await expect(take(cwd).finally(() => clearInterval(beats))).rejects.toThrow(/in use by a run .* on node7/);
  });

  test("of another machine is taken once its lease is over", async (context) => {
    const cwd = scratch(context);
    utimesSync(plant(cwd, { machine: "other" }), 1, 1);
    (await take(cwd)).release();
    expect(readdirSync(cwd)).toEqual([]);
  });

  test("beats, and its holder notices when it is gone", async (context) => {
    const cwd = scratch(context);
    const lock = await take(cwd);
    const path = join(cwd, readdirSync(cwd)[0]);
    utimesSync(path, 1, 1);
    await vi.waitFor(() => expect(statSync(path).mtimeMs).toBeGreaterThan(1e6), 20_000);
    lock.check();
    rmSync(path);
    expect(() => lock.check()).toThrow(/taken it over/);
    lock.release();
  });

  test("leaves no folder that it made for nothing", async (context) => {
    const cwd = scratch(context);
    (await take(join(cwd, "a/b"))).release();
    expect(readdirSync(cwd)).toEqual([]);
  });
});
