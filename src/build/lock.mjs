import { readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";

function isRunning(pid) {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return error.code === "EPERM";
  }
}

/** Waits for any other build in this folder. A lock that is old, or whose process is gone, was left by a killed one. */
export async function takeLock(path = ".build-lock") {
  for (; ; await setTimeout(100)) {
    try {
      writeFileSync(path, `${process.pid}`, { flag: "wx" });
      process.on("exit", () => rmSync(path, { force: true }));
      return;
    } catch (error) {
      if (error.code !== "EEXIST") throw error;
    }
    try {
      const [owner, seconds] = [Number(readFileSync(path, "utf8")), (Date.now() - statSync(path).mtimeMs) / 1000];
      if (owner ? owner === process.pid || !isRunning(owner) || seconds > 600 : seconds > 2) rmSync(path);
    } catch (error) {
      if (error.code !== "ENOENT") throw error;
    }
  }
}
