import { spawnSync } from "node:child_process";
import { resolve } from "node:path";

/** What the type checker finds in the project of a folder. */
export function typeErrors(cwd: string): { file: string; line: number; message: string }[] {
  const command = [resolve("node_modules/typescript/bin/tsc"), "--noEmit", "--pretty", "false"];
  const { stdout } = spawnSync(process.execPath, command, { cwd, encoding: "utf8" });
  return Array.from(stdout.matchAll(/^(.+)\((\d+),\d+\): error (.*)/gm), ([, file, line, message]) => ({
    file,
    line: Number(line),
    message,
  }));
}
