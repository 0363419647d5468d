import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { expect, test } from "vitest";
import { ADAPTIVE, CLI, chronomesh, frameTimes, results, SMALL, scratch, start, startCommand } from "../cli/harness.js";
import { seeded } from "../support/meshes.js";

/** Starts the command, and signals it as soon as a file appears. */
async function stopAt(cwd: string, file: string, signal: NodeJS.Signals, ...args: string[]) {
  const { child, ended } = startCommand(cwd, ...args);
  while (child.exitCode === null && !existsSync(join(cwd, file))) await setTimeout(1);
  child.kill(signal);
  return ended;
}

test("ends like an unbroken run after Ctrl-C in the pilots and two kills", async (context) => {
  const cwd = scratch(context, {
    "p.json": {
      ...ADAPTIVE,
      output: {
        ...ADAPTIVE.output,
        every: 1,
        lines: {
          cut: [
            [0, 0],
            [1, 1],
          ],
        },
      },
    },
  });
  const unbroken = chronomesh(cwd, "run", "p.json", "--out", "whole");
  const stopped = await stopAt(cwd, "out/checkpoint.bin", "SIGINT", "run", "p.json", "--out", "out");
  expect(stopped).toMatchObject({ status: 1, stderr: expect.stringContaining('"chronomesh resume out"') });
  await unbroken;
  rmSync(join(cwd, "p.json"));
  await stopAt(cwd, "out/solution-0004.vtu", "SIGKILL", "resume", "out", "--checkpoint-every", "0");
  await stopAt(cwd, "out/solution-0009.vtu", "SIGKILL", "resume", "out", "--checkpoint-every", "100");
  const last = await chronomesh(cwd, "resume", "out");
  expect(last).toMatchObject({ status: 0, stderr: expect.stringContaining("going on after step") });
  expect(results(join(cwd, "out"))).toEqual(results(join(cwd, "whole")));
});

/** A narrow bump that appears late misleads the pilots, so that the run tends to start over. */
const LATE_BUMP = {
  ...ADAPTIVE,
  exact: "exp(-200 * ((x - t)^2 + y^2)) * t^4",
  method: { degree: 1 },
  control: { maxError: "100%" },
};

test.for([
  ["SIGKILL", "0"],
  ["SIGKILL", "0.1"],
  ["SIGTERM", "100"],
] as const)("%s at random moments, with checkpoints every %s s, changes no bit", async ([signal, every], context) => {
  const cwd = scratch(context, { "p.json": LATE_BUMP });
  const random = seeded(7);
  const started = performance.now();
  const unbroken = await chronomesh(cwd, "run", "p.json", "--out", "whole");
  const duration = performance.now() - started;
  await stopAt(cwd, "out/checkpoint.bin", signal, "run", "p.json", "--out", "out", "--checkpoint-every", every);
  let kills = 0;
  for (; !existsSync(join(cwd, "out/report.html")); kills++) {
    const { child, ended } = startCommand(cwd, "resume", "out");
    await Promise.race([ended, setTimeout((0.2 + 0.02 * kills + 0.4 * random()) * duration)]);
    child.kill(signal);
    expect((await ended).stderr).not.toMatch(/chronomesh: (?!stopped)|warning/);
  }
  expect(kills).toBeGreaterThan(1);
  expect((await chronomesh(cwd, "resume", "out")).status).toBe(unbroken.status);
  expect(results(join(cwd, "out"))).toEqual(results(join(cwd, "whole")));
});

test("a run that runs out of memory says so, and can go on where there is more", async (context) => {
  const cwd = scratch(context, { "p.json": { ...SMALL, control: { steps: 2, level: "t > 0.6 ? 6 : 1" } } });
  const args = ["--wasm-max-mem-pages=300", CLI, "run", "p.json", "--out", "my run"];
  const { status, stderr } = await start(cwd, process.execPath, args).ended;
  expect([status, stderr]).toEqual([1, expect.stringMatching(/out of memory.*maxDofs.*\n.*resume 'my run'.*t = 0.5/)]);
  expect(await chronomesh(cwd, "resume", "my run")).toMatchObject({ status: 0 });
  expect(frameTimes(join(cwd, "my run"))).toEqual([0, 0.5, 1]);
});
