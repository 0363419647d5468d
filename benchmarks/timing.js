import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));
export const folder = mkdtempSync(join(tmpdir(), "chronomesh-bench-"));
process.on("exit", () => rmSync(folder, { recursive: true, force: true }));

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
export const short = (value) => Number(value.toPrecision(3)).toLocaleString("en", { maximumSignificantDigits: 3 });

/** Runs a program, and returns what it printed and its wall time. */
export function timed(command, args, env = {}) {
  const start = performance.now();
  const { stdout, stderr, status, error } = spawnSync(command, args, {
    encoding: "utf8",
    maxBuffer: 2 ** 30,
    env: { ...process.env, ...env },
  });
  const wall = (performance.now() - start) / 1000;
  if (status !== 0) throw new Error(`${command} ${args.join(" ")} failed: ${error ?? stderr}`);
  return { stdout, stderr, wall };
}

export const command = (args, nodeFlags = []) =>
  timed(process.execPath, [...nodeFlags, path("../dist/cli.js"), ...args]);

/** The summary of `chronomesh run` in a process of its own, on one thread unless the flags say otherwise, with that process's wall time. */
export function solve(problem, flags = ["--no-error"], nodeFlags = []) {
  const file = join(folder, "problem.json");
  writeFileSync(file, JSON.stringify(problem));
  const { stdout, stderr, wall } = command(["run", file, "--json", "--threads", "1", ...flags], nodeFlags);
  const summary = JSON.parse(stdout);
  const mean = (key) => summary.steps.reduce((sum, step) => sum + step[key], 0) / summary.steps.length;
  return { ...summary, stderr, wall, dofs: mean("dofs"), cells: mean("cells"), iterations: mean("iterations") };
}

/** Takes turns between the contenders, so that a slow spell of the machine hits them alike. Returns each one's median. */
export function race(repeats, contenders) {
  const entries = Object.entries(contenders).filter(([, measure]) => measure);
  const rounds = Array.from({ length: repeats }, () => entries.map(([, measure]) => measure()));
  return Object.fromEntries(entries.map(([name], i) => [name, median(rounds.map((round) => round[i]))]));
}
