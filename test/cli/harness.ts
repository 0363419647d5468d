import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { TestContext } from "vitest";

export const ROOT = fileURLToPath(new URL("../../", import.meta.url));
export const CLI = join(ROOT, "dist/cli.js");

/** A folder that lasts as long as the test, with these files in it. */
export function scratch(
  { onTestFinished }: Pick<TestContext, "onTestFinished">,
  files: Record<string, unknown> = {},
): string {
  const folder = mkdtempSync(join(tmpdir(), "chronomesh-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    writeFileSync(join(folder, name), typeof content === "string" ? content : JSON.stringify(content));
  }
  return folder;
}

export function start(cwd: string, program: string, args: readonly string[]) {
  const child = spawn(program, args, { cwd, stdio: ["ignore", "pipe", "pipe"] });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"] as const) {
    child[name].setEncoding("utf8").on("data", (text) => {
      output[name] += text;
    });
  }
  const ended = new Promise<typeof output & { status: number | null }>((resolve, reject) => {
    child.on("error", reject).on("close", (status) => resolve({ status, ...output }));
  });
  return { child, ended };
}

export const startCommand = (cwd: string, ...args: string[]) => start(cwd, process.execPath, [CLI, ...args]);
export const chronomesh = (cwd: string, ...args: string[]) => startCommand(cwd, ...args).ended;

/** A hash of each file in a folder. */
export const hashes = (folder: string): Record<string, string> =>
  Object.fromEntries(
    readdirSync(folder).map((name) => [
      name,
      createHash("sha1")
        .update(readFileSync(join(folder, name)))
        .digest("hex"),
    ]),
  );

/** All that a finished run leaves, without the files and the figure that hold how long it took. */
export function results(folder: string) {
  const { seconds: _, ...summary } = JSON.parse(readFileSync(join(folder, "summary.json"), "utf8"));
  return { ...hashes(folder), "checkpoint.bin": null, "report.html": null, "summary.json": summary };
}

export const frameTimes = (folder: string): number[] =>
  Array.from(readFileSync(join(folder, "solution.pvd"), "utf8").matchAll(/timestep="(.*?)"/g), ([, t]) => Number(t));

export const csvLines = (folder: string, name: string): string[][] =>
  readFileSync(join(folder, name), "utf8")
    .trimEnd()
    .split("\n")
    .map((line) => line.split(","));

/** A few steps on a mesh that changes. */
export const SMALL = {
  domain: { rectangle: [0, 0, 1, 1], divisions: 2, shape: "triangle" },
  exact: "(1 + t) * x * (2 - y)",
  endTime: 1,
  control: { steps: 6, level: "x < t ? 1 : 0" },
  output: { probes: [[0.25, 0.5]] },
};

export const ADAPTIVE = { ...SMALL, exact: "exp(-8 * ((x - t)^2 + y^2))", control: { maxError: "40%" } };
