import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import {
  ADAPTIVE,
  CLI,
  chronomesh,
  frameTimes,
  hashes,
  results,
  SMALL,
  scratch,
  start,
  startCommand,
} from "./harness.js";

const isWindows = process.platform === "win32";

/** Starts the command, and signals it as soon as a file appears. */
async function stopAt(cwd: string, file: string, signal: NodeJS.Signals, ...args: string[]) {
  const { child, ended } = startCommand(cwd, ...args);
  while (child.exitCode === null && !existsSync(join(cwd, file))) await setTimeout(1);
  child.kill(signal);
  return ended;
}

describe.concurrent("resume", () => {
  test.skipIf(isWindows)("ends like an unbroken run after Ctrl-C in the pilots and two kills", async (context) => {
    const cwd = scratch(context, { "p.json": { ...ADAPTIVE, output: { ...ADAPTIVE.output, every: 1 } } });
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

  test("of a finished steady run changes no result, and a damaged checkpoint no file", async (context) => {
    const cwd = scratch(context, { "p.json": { domain: SMALL.domain, source: 1, control: { tolerance: "20%" } } });
    const out = join(cwd, "out");
    await chronomesh(cwd, "run", "p.json", "--out", "out");
    const finished = results(out);
    expect(frameTimes(out)).toEqual([0]);
    expect(await chronomesh(cwd, "resume", "out")).toMatchObject({ status: 0 });
    expect(results(out)).toEqual(finished);

    writeFileSync(join(out, "checkpoint.bin"), readFileSync(join(out, "checkpoint.bin")).subarray(0, -1));
    const before = hashes(out);
    expect(await chronomesh(cwd, "resume", "out")).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/damaged/),
    });
    expect(hashes(out)).toEqual(before);
  });

  test.skipIf(isWindows)("goes on after a write that found no room", async (context) => {
    const growing = { ...SMALL, control: { steps: 6, level: "t > 0.6 ? 3 : 0" } };
    const cwd = scratch(context, { "p.json": growing });
    const unbroken = chronomesh(cwd, "run", "p.json", "--out", "whole");
    const args = [process.execPath, CLI, "run", "p.json", "--out", "out", "--checkpoint-every", "0"];
    const cramped = await start(cwd, "sh", ["-c", 'ulimit -f 128; exec "$@"', "sh", ...args]).ended;
    expect(cramped).toMatchObject({ status: 1, stderr: expect.stringMatching(/cannot write.*0004.*\n.*from t = 0.5/) });
    expect(frameTimes(join(cwd, "out"))).toEqual([0, 1 / 6, 2 / 6, 3 / 6]);
    await Promise.all([unbroken, chronomesh(cwd, "resume", "out")]);
    expect(results(join(cwd, "out"))).toEqual(results(join(cwd, "whole")));
  });
});
