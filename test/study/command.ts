import { execFile } from "node:child_process";
import { onTestFinished } from "vitest";
import type { StudyTable } from "../../src/study/tabulate.js";
import { CLI, scratch as scratchOf } from "../cli/harness.js";

export { CLI };

export interface Printed extends StudyTable {
  readonly computed: number;
  readonly reused: number;
}

/** For tests that run one at a time, and so need not pass their context. */
export const scratch = (files?: Record<string, unknown>): string => scratchOf({ onTestFinished }, files);

/** Runs `chronomesh study --json` in `cwd`. */
export function study(
  cwd: string,
  words: string[],
  env: NodeJS.ProcessEnv = {},
): Promise<{ status: number; printed: Printed; notes: string }> {
  const options = { cwd, env: { ...process.env, ...env }, maxBuffer: 1e8, timeout: 400_000 };
  return new Promise((done) => {
    execFile(process.execPath, [CLI, "study", "--json", "--threads", "1", ...words], options, (error, out, notes) => {
      done({ status: Number(error?.code ?? 0), printed: JSON.parse(out), notes });
    });
  });
}

export const statusesOf = ({ series }: StudyTable): string[] =>
  series.flatMap(({ cases }) => cases.map((c) => c.status));

export const errorsOf = ({ series }: StudyTable) => series.flatMap(({ cases }) => cases.map((c) => c.values.error));

export const problem = { domain: { rectangle: [0, 0, 1, 1], divisions: 2 }, exact: "sin(pi*x)*sin(pi*y)" };
export const SMALL = { "s.json": { problem, vary: { level: [0, 1, 2] } } };
export const OUT = ["s.json", "--out", "out"];
