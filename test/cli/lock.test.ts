import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { chronomesh, SMALL, scratch, startCommand } from "./harness.js";

const ENDLESS = { ...SMALL, control: { steps: 1e7, maxSteps: 1e7 } };
const IN_USE = { status: 2, stderr: expect.stringContaining("out is in use by") };
const locks = (cwd: string): string[] => readdirSync(join(cwd, "out")).filter((name) => name.includes("lock"));
const appears = (path: string) => vi.waitUntil(() => existsSync(path), 30_000);

// A suspended process shows that it is alive only on Linux.
describe.skipIf(process.platform !== "linux").concurrent("a folder in use", () => {
  test("is refused while its run lives, and taken once that is killed", async (context) => {
    const cwd = scratch(context, { "p.json": ENDLESS, "q.json": SMALL });
    const { child, ended } = startCommand(cwd, "run", "p.json", "--out", "out");
    context.onTestFinished(() => void child.kill("SIGKILL"));
    await appears(join(cwd, "out/steps.csv"));
    child.kill("SIGSTOP");
    const force = () => chronomesh(cwd, "run", "q.json", "--out", "out", "--force");
    expect(await Promise.all([force(), chronomesh(cwd, "resume", "out")])).toMatchObject([IN_USE, IN_USE]);
    child.kill("SIGKILL");
    await ended;
    expect([await force(), locks(cwd)]).toMatchObject([{ status: 0, stderr: "" }, []]);
  });

  test("by another is left alone by the run that has lost it", async (context) => {
    const cwd = scratch(context, { "p.json": ENDLESS });
    const { child, ended } = startCommand(cwd, "run", "p.json", "--out", "out", "--checkpoint-every", "1000");
    context.onTestFinished(() => void child.kill("SIGKILL"));
    await appears(join(cwd, "out/steps.csv"));
    const checkpoint = () => readFileSync(join(cwd, "out/checkpoint.bin"));
    const before = checkpoint();
    rmSync(join(cwd, "out", locks(cwd)[0]));
    expect(await ended).toMatchObject({ status: 1, stderr: expect.stringContaining("taken it over") });
    expect(checkpoint()).toEqual(before);
  });

  test("by a shard admits another shard but no whole study, and Ctrl-C frees it", async (context) => {
    const study = { problem: ENDLESS, vary: { "control.steps": [1, 1e7] } };
    const cwd = scratch(context, { "s.json": study });
    const args = ["study", "s.json", "--out", "out"];
    const { child, ended } = startCommand(cwd, ...args, "--shard", "1/2");
    context.onTestFinished(() => void child.kill("SIGKILL"));
    await appears(join(cwd, "out/cases"));
    const others = [await chronomesh(cwd, ...args), await chronomesh(cwd, ...args, "--shard", "2/2")];
    expect(others).toMatchObject([IN_USE, { status: 0 }]);
    child.kill("SIGINT");
    await ended;
    expect([child.signalCode, locks(cwd)]).toEqual(["SIGINT", []]);
  });
});
