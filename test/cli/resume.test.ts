import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { CLI, chronomesh, frameTimes, hashes, results, SMALL, scratch, start } from "./harness.js";

const isWindows = process.platform === "win32";

describe.concurrent("resume", () => {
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
