import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { describe, expect, test } from "vitest";
import { OUT, problem, SMALL, scratch, statusesOf, study } from "./command.js";

describe("chronomesh study", () => {
  test("a study of version 1 shows order p in h and order 1 in τ, and writes nothing without --out", async () => {
    const folder = scratch();
    const { status, printed } = await study(folder, [resolve("fixtures/versions/study-1.yaml")]);
    expect([status, readdirSync(folder)]).toEqual([0, []]);
    expect(printed.series.map(({ name, against }) => [name, against])).toEqual([
      ["space, degree = 1, penalty = 40", "h"],
      ["space, degree = 2, penalty = 80", "h"],
      ["time, IIPG", "tau"],
    ]);
    expect(printed.series[1].cases.map(({ values }) => [values.h, values.steps])).toEqual([
      [0.5, 4],
      [0.25, 16],
      [0.125, 64],
    ]);
    const orders = printed.series.map(({ cases }) => cases[2].orders.error);
    for (const [k, order] of [1, 2, 1].entries()) expect(Math.abs(orders[k] - order)).toBeLessThan(0.15);
  });

  test("a case that crashes loses no other, and is tried again", async () => {
    const crash = `const { emit } = process;
      process.emit = (...event) => {
        if (event[1]?.task?.name.endsWith("level = 1")) process.kill(process.pid, "SIGKILL");
        return emit.apply(process, event);
      };`;
    const folder = scratch({ ...SMALL, "crash.cjs": crash });
    const first = await study(folder, OUT, { NODE_OPTIONS: "--require ./crash.cjs" });
    expect([first.status, statusesOf(first.printed)]).toEqual([1, ["done", "failed", "done"]]);
    expect(first.printed.series[0].cases[2].orders.error).toBeCloseTo(2, 1);
    const second = await study(folder, OUT);
    expect([second.status, second.printed.computed]).toEqual([0, 1]);
  });

  test("names stay text in every file, and another's report is not replaced unasked", async () => {
    const name = '=1+1,"<script>alert(1)</script>';
    const folder = scratch({ "s.json": { name, problem, vary: { level: { [name]: 0, "../b": 1 } } } });
    writeFileSync(join(folder, "report.html"), "mine");
    expect((await study(folder, ["s.json", "--out", "."])).status).toBe(2);
    expect([readFileSync(join(folder, "report.html"), "utf8"), existsSync(join(folder, "cases"))]).toEqual([
      "mine",
      false,
    ]);
    expect((await study(folder, ["s.json", "--out", ".", "--force"])).status).toBe(0);
    const read = (file: string): string => readFileSync(join(folder, file), "utf8");
    expect(read("study.csv").split("\n")[1]).toMatch(/^"'=1\+1,""<script>alert\(1\)<\/script>","'=1/);
    expect(JSON.parse(read("study.json")).plots).toEqual(["1-convergence.svg"]);
    for (const file of ["report.html", "plots/1-convergence.svg"]) {
      expect(read(file)).toContain("&lt;script&gt;");
      expect(read(file)).not.toContain("<script");
    }
  });
});
