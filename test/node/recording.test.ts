import { copyFileSync, cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Run, type Step } from "../../src/adapt/run.js";
import type { RunState } from "../../src/adapt/state.js";
import { problemFromSource } from "../../src/formats/problem-source.js";
import { type Job, Recording, readCheckpoint } from "../../src/node/recording.js";
import { csvLines, frameTimes, ROOT, results, SMALL, scratch } from "../cli/harness.js";

const WITH_LINE = {
  ...SMALL,
  output: {
    ...SMALL.output,
    lines: {
      cut: [
        [0, 0.3],
        [1, 0.6],
      ],
    },
  },
};

function newJob(document: Job["source"]["document"], checkpointEvery: number): Job {
  const options = { title: "test", error: true, checkpointEvery };
  return {
    source: { document },
    problem: problemFromSource({ document }),
    options,
    state: undefined,
    output: undefined,
  };
}

function record(recording: Recording, { problem, state }: Job, last = Infinity): void {
  const run = new Run(problem, { resume: state });
  for (const step of run) {
    recording.add(step, run.state as RunState);
    if (step.index === last) break;
  }
  if (last === Infinity) recording.finish(run.finish());
  recording.close();
}

async function resume(path: string, force = false): Promise<string[]> {
  const { folder, job } = await readCheckpoint(path);
  const warnings: string[] = [];
  const quick = { ...job, options: { ...job.options, checkpointEvery: 100 } };
  record(
    Recording.resume(folder, quick, force, (text) => warnings.push(text)),
    job,
  );
  return warnings;
}

test("a run that starts over drops the void steps, and its checkpoint stops relying on them first", async (context) => {
  const cwd = scratch(context);
  const job = newJob(WITH_LINE, 100);
  const run = new Run(job.problem);
  const steps = Array.from(run, (step): [Step, RunState] => [step, run.state as RunState]);
  const recording = Recording.begin(join(cwd, "out"), job, false);
  for (const step of steps) recording.add(...step);
  recording.abandon(false);
  expect((await readCheckpoint(join(cwd, "out"))).job.output?.frameTimes).toHaveLength(7);
  for (const step of steps.slice(0, 2)) recording.add(...step);
  const { job: saved } = await readCheckpoint(join(cwd, "out"));
  expect([saved.state?.timeLevel.count, saved.output]).toEqual([6, undefined]);
  recording.abandon(false);
  recording.close();
  expect(readdirSync(join(cwd, "out")).filter((name) => name.endsWith(".vtu"))).toHaveLength(3);
  await resume(join(cwd, "out"));
  record(Recording.begin(join(cwd, "whole"), job, false), job);
  expect(results(join(cwd, "out"))).toEqual(results(join(cwd, "whole")));
});

test("what was written after the checkpoint is written once, and a changed table is noticed", async (context) => {
  const cwd = scratch(context);
  const [out, whole, edited] = ["out", "whole", "edited"].map((name) => join(cwd, name));
  const job = newJob(WITH_LINE, 0);
  record(Recording.begin(out, job, false), job, 2);
  record(Recording.begin(whole, job, false), job);
  for (const name of ["steps.csv", "lines.csv", "solution.pvd", "solution-0005.vtu"])
    copyFileSync(join(whole, name), join(out, name));
  writeFileSync(join(out, "solution-0009.vtu.partial"), "<VTK");
  cpSync(out, edited, { recursive: true });
  expect(await resume(out)).toEqual([]);
  expect(results(out)).toEqual(results(whole));

  const probes = readFileSync(join(edited, "probes.csv"), "utf8").replaceAll(",", ";");
  writeFileSync(join(edited, "probes.csv"), probes);
  rmSync(join(edited, "solution-0001.vtu"));
  await expect(resume(edited)).rejects.toThrow(/probes.csv: changed.*--force/);
  expect(readFileSync(join(edited, "probes.csv"), "utf8")).toBe(probes);
  expect(await resume(edited, true)).toHaveLength(2);
  expect(csvLines(edited, "probes.csv")).toEqual(csvLines(whole, "probes.csv").toSpliced(1, 3));
});

const FIXTURE = join(ROOT, "fixtures/versions/checkpoint-1.bin");

test("a checkpoint of version 1 goes on", async (context) => {
  const out = join(scratch(context), "out");
  mkdirSync(out);
  copyFileSync(FIXTURE, join(out, "checkpoint.bin"));
  const { state } = (await readCheckpoint(out)).job;
  expect(state?.timeLevel.count).toBe(3);
  await resume(out, true);
  const summary = JSON.parse(readFileSync(join(out, "summary.json"), "utf8"));
  expect(summary.converged).toBe(true);
  expect(summary.probes[0]).toBeCloseTo(Math.exp(-8 * (0.75 ** 2 + 0.25)), 1);
  // It holds no extremes, and the summary says from when they are known.
  expect([summary.watchedFrom, summary.probePeaks[0].maximumTime >= summary.watchedFrom]).toEqual([
    state?.timeLevel.t,
    true,
  ]);
  expect(summary.warnings).toContainEqual(expect.stringContaining(`only the time from t = ${state?.timeLevel.t} on`));
  expect([frameTimes(out).at(-1), existsSync(join(out, "report.html"))]).toEqual([1, true]);
});
