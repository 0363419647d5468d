import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { chronomesh, csvLines, frameTimes, SMALL, scratch } from "./harness.js";

// biome-ignore format: points read best in a row
const LINES = { across: [[0, 0.5], [2, 0.5]], "=up": [[0.5, 0], [0.5, 1]] };

describe.concurrent("the tables", () => {
  test("hold U along each line at each frame, and a user's lines.csv is left alone", async (context) => {
    const cwd = scratch(context, { "p.json": { ...SMALL, output: { every: 3, lines: LINES } } });
    const again = (...args: string[]) => chronomesh(cwd, "run", "p.json", "--out", ".", "--force", ...args);
    await again();
    const [headings, ...rows] = csvLines(cwd, "lines.csv");
    expect(headings.join()).toBe("t,share,distance.across,x.across,y.across,u.across,distance.=up,x.=up,y.=up,u.=up");
    expect(rows.map(([t]) => Number(t))).toEqual(frameTimes(cwd).flatMap((t) => new Array(201).fill(t)));
    for (const row of rows) {
      const [t, share, distance, x, , across, , , y, up] = row.map(Number);
      expect([distance, x, y]).toEqual([2 * share, 2 * share, share]);
      expect(up).toBeCloseTo((1 + t) * 0.5 * (2 - y), 6);
      if (x > 1) expect(row[5]).toBe("");
      else expect(across).toBeCloseTo((1 + t) * x * 1.5, 6);
    }
    await again("--set", "output.lines=null");
    expect(existsSync(join(cwd, "lines.csv"))).toBe(false);
    writeFileSync(join(cwd, "lines.csv"), "mine");
    await again("--set", "output.lines=null");
    expect(readFileSync(join(cwd, "lines.csv"), "utf8")).toBe("mine");
  });

  test("never start with a byte order mark, and get a copy for Excel that does if a name is not ASCII", async (context) => {
    const boundary = [{ name: "Außenwand 外", where: "x < 0.01", dirichlet: 1 }];
    const study = { problem: SMALL, vary: { diffusion: { Süd: 1 } } };
    const cwd = scratch(context, { "p.json": { domain: SMALL.domain, boundary }, "s.json": study });
    await Promise.all([
      chronomesh(cwd, "run", "p.json", "--out", "a"),
      chronomesh(cwd, "study", "s.json", "--out", "b"),
    ]);
    for (const name of ["a/heat-flow", "b/study"]) {
      const [plain, marked] = [".csv", ".excel.csv"].map((ending) => readFileSync(join(cwd, name + ending), "utf8"));
      expect(plain).toMatch(/^\w.*(Außenwand 外|Süd)/s);
      expect(marked).toBe(`\ufeff${plain}`);
    }
    expect(existsSync(join(cwd, "a/probes.excel.csv"))).toBe(false);
    await chronomesh(cwd, "run", "p.json", "--out", "a", "--force", "--set", "boundary[0].name=wall");
    expect(existsSync(join(cwd, "a/heat-flow.excel.csv"))).toBe(false);
  });
});
