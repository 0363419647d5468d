import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { ADAPTIVE, chronomesh, csvLines, frameTimes, hashes, ROOT, SMALL, scratch, startCommand } from "./harness.js";

describe.concurrent("the command", () => {
  test("prints one whole JSON object, however large, and writes no file", async (context) => {
    const cwd = scratch(context, { "p.json": SMALL });
    const args = ["run", "p.json", "--json", "--set", "control.steps=150", "--no-error"];
    const { status, stdout, stderr } = await chronomesh(cwd, ...args);
    const summary = JSON.parse(stdout);
    expect([status, stderr, readdirSync(cwd)]).toEqual([0, "", ["p.json"]]);
    expect(stdout.length).toBeGreaterThan(2 ** 16);
    expect(summary).toMatchObject({ converged: true, error: null, steps: { length: 150 } });
    expect(summary.probes[0]).toBeCloseTo(0.75, 8);
  });

  test("is quiet when its reader has gone", async (context) => {
    const { child, ended } = startCommand(scratch(context), "init", "--list");
    child.stdout.destroy();
    expect(await ended).toMatchObject({ status: 0, stderr: "" });
  });

  test("names the limit that it met, with status 3 and the last frame", async (context) => {
    const cwd = scratch(context, { "p.json": { ...SMALL, output: { every: 100 } } });
    const args = ["run", "p.json", "--set", "control={tolerance: 0.01, maxSteps: 3}", "--out", "out"];
    const { status, stdout } = await chronomesh(cwd, ...args);
    expect(status).toBe(3);
    expect(stdout).toMatch(/NOT FINISHED.*\n.*maxSteps = 3.*--set control.maxSteps/);
    expect(frameTimes(join(cwd, "out"))).toEqual([0, Number(csvLines(cwd, "out/steps.csv")[3][1])]);
  });

  test.for([
    [["run", "smooth", "--set", "diffusion=-1"], /^diffusion: /],
    [["run", "smooth", "--threads", "two"], /--threads.*whole number/],
    [["run", "smooth", "--out", "--force"], /Expected a folder/],
    [["rum"], /Did you mean run/],
    [["resume", "."], /holds no checkpoint/],
    [["init", "lshape"], /l-shape/],
  ] as const)("refuses %j with status 2", async ([args, message], context) => {
    const cwd = scratch(context);
    const { status, stdout, stderr } = await chronomesh(cwd, ...args, "--json");
    const { failure } = JSON.parse(stdout);
    expect(failure).toMatchObject({ status: 2, message: expect.stringMatching(message) });
    expect([status, stderr, readdirSync(cwd)]).toEqual([2, `chronomesh: ${failure.message}\n`, []]);
  });

  test("writes frames at the times asked for, and tables that agree with the summary", async (context) => {
    const times = [0.1 + 0.2, 1 / 3];
    const cwd = scratch(context, { "p.json": { ...ADAPTIVE, output: { ...SMALL.output, times } } });
    const { stdout } = await chronomesh(cwd, "run", "p.json", "--out", "a/b");
    const out = join(cwd, "a/b");
    const { steps, probes, integral, heatFlow } = JSON.parse(readFileSync(join(out, "summary.json"), "utf8"));
    expect(stdout.trimEnd()).toMatch(/\n\S*a.b.report\.html$/);
    expect(frameTimes(out)).toEqual([0, ...times, 1]);
    const [headings, ...rows] = csvLines(out, "steps.csv");
    for (const key of ["t", "dofs", "epsilon"]) {
      expect(rows.map((row) => Number(row[headings.indexOf(key)]))).toEqual(steps.map((step) => step[key]));
    }
    expect(csvLines(out, "probes.csv")).toHaveLength(steps.length + 2);
    expect(csvLines(out, "probes.csv").at(-1)?.map(Number)).toEqual([1, ...probes]);
    const history = csvLines(out, "probe-history.csv");
    expect(history.length).toBeGreaterThan(100);
    expect(history).toEqual(expect.arrayContaining(csvLines(out, "probes.csv")));
    expect(csvLines(out, "heat-flow.csv").at(-1)?.map(Number)).toEqual([1, integral, ...Object.values(heatFlow)]);
  });

  test("replaces results only under --force, only its own, and not for bad input", async (context) => {
    const mine = { "p.json": SMALL, "solution-final.vtu": "mine", "solution-1.vtu": "mine", "notes.csv": "mine" };
    const cwd = scratch(context, mine);
    await chronomesh(cwd, "run", "p.json", "--out", ".");
    const before = hashes(cwd);
    const again = (...args: string[]) => chronomesh(cwd, "run", "p.json", "--out", ".", ...args);
    expect(await again()).toMatchObject({ status: 2, stderr: expect.stringContaining("--force") });
    expect(await again("--force", "--set", "source=log(x - 0.5)")).toMatchObject({ status: 2 });
    expect(hashes(cwd)).toEqual(before);
    expect(await again("--force", "--set", "control.steps=1")).toMatchObject({ status: 0 });
    const after = hashes(cwd);
    for (const name of Object.keys(mine)) expect(after[name]).toBe(before[name]);
    expect(Object.keys(after).filter((name) => /-\d{4}\.vtu|earlier|partial/.test(name))).toHaveLength(2);
  });

  test("init writes a file that names its schema, and keeps an edited one", async (context) => {
    const cwd = scratch(context);
    const path = join(cwd, "problem.yaml");
    expect((await chronomesh(cwd, "init")).stdout).toMatch(/l-shape.*nafems-t3.*Wrote problem.yaml/s);
    const text = readFileSync(path, "utf8");
    expect(existsSync(fileURLToPath(text.match(/\$schema=(.*)/)?.[1] ?? ""))).toBe(true);
    writeFileSync(path, `${text}# edited\n`);
    expect(await chronomesh(cwd, "init")).toMatchObject({ status: 2 });
    expect(readFileSync(path, "utf8")).toBe(`${text}# edited\n`);
    expect(await chronomesh(cwd, "mesh", "problem.yaml")).toMatchObject({ status: 0 });
  });

  test("mesh describes a problem's domain and a Gmsh file", async (context) => {
    const cwd = scratch(context, { "p.json": { domain: { rectangle: [0, 0, 3, 1], divisions: [3, 2] } } });
    expect(JSON.parse((await chronomesh(cwd, "mesh", "p.json", "--json")).stdout)).toMatchObject({
      cells: 6,
      area: 3,
      regions: {},
      boundaries: { left: { edges: 2, length: 1 }, top: { edges: 3, length: 3 } },
      quality: { minAngle: 90, maxAspect: 2 },
    });
    const wall = JSON.parse((await chronomesh(ROOT, "mesh", "fixtures/gmsh/wall-41-binary.msh", "--json")).stdout);
    expect(wall.cells).toBe(wall.triangles + wall.quads);
    expect(Object.keys(wall.regions).length).toBeGreaterThan(1);
  });

  test("mesh describes a solid", async () => {
    const { stdout } = await chronomesh(ROOT, "mesh", "fichera", "--set", "domain.shape=tetrahedron", "--json");
    expect(JSON.parse(stdout)).toMatchObject({
      tetrahedra: 42,
      volume: expect.closeTo(7, 12),
      boundaries: { top: { faces: 6, area: expect.closeTo(3, 12) } },
      unnamedBoundary: { faces: 6, area: expect.closeTo(3, 12) },
      quality: { minAngle: expect.closeTo(45, 10), maxAngle: expect.closeTo(90, 10), minEdge: 1 },
    });
  });
});
