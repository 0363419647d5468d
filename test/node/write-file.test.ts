import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { FolderLock } from "../../src/node/lock/folder-lock.js";
import { makeFolder, writeAtomically } from "../../src/node/write-file.js";
import { scratch } from "../cli/harness.js";

function mocked(name: "renameSync" | "mkdirSync" | "openSync") {
  const spy = vi.spyOn(fs, name);
  syncBuiltinESMExports();
  return spy;
}

afterEach(() => {
  vi.restoreAllMocks();
  syncBuiltinESMExports();
});

const refusal = (code: string) => (): never => {
  throw Object.assign(new Error(code), { code });
};

test("a rename that fails for a moment is tried again, and one that keeps failing loses nothing", (context) => {
  const cwd = scratch(context, { file: "old" });
  const wait = vi.spyOn(Atomics, "wait").mockReturnValue("timed-out");
  mocked("renameSync").mockImplementationOnce(refusal("EPERM")).mockImplementationOnce(refusal("EBUSY"));
  writeAtomically(join(cwd, "file"), "new");
  expect([fs.readFileSync(join(cwd, "file"), "utf8"), wait.mock.calls.length]).toEqual(["new", 2]);
  mocked("renameSync").mockImplementation(refusal("EBUSY"));
  expect(() => writeAtomically(join(cwd, "file"), "newer")).toThrow(/file: another program holds it open/);
  expect([fs.readdirSync(cwd), fs.readFileSync(join(cwd, "file"), "utf8")]).toEqual([["file"], "new"]);
});

test.for([
  ["EROFS", "the disk is read-only"],
  ["EACCES", "permission is denied"],
  ["ENOSPC", "the disk is full"],
  ["EDQUOT", "the disk quota is used up"],
])("%s is named, for a new folder and an old one", async ([code, cause], context) => {
  const cwd = scratch(context);
  mocked("mkdirSync").mockImplementation(refusal(code));
  mocked("openSync").mockImplementation(refusal(code));
  await expect(FolderLock.take(join(cwd, "a/b"), "run", () => {})).rejects.toThrow(`${join(cwd, "a")}: ${cause}`);
  await expect(FolderLock.take(cwd, "run", () => {})).rejects.toThrow(`${cwd}: ${cause}`);
});

test.skipIf(process.platform === "win32")("what is in the way of a folder is named", (context) => {
  const cwd = scratch(context, { file: "" });
  fs.symlinkSync("nowhere", join(cwd, "link"));
  expect(() => makeFolder(join(cwd, "file/a/b"))).toThrow(`${join(cwd, "file")} is a file, not a folder`);
  expect(() => makeFolder(join(cwd, "link/a"))).toThrow(`${join(cwd, "link")} is a link that leads nowhere`);
  expect(makeFolder(`${cwd}/a/../b/c/`).map((path) => join(path, "."))).toEqual(
    ["a", "b", "b/c/"].map((name) => join(cwd, name, ".")),
  );
});
