import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { errorsOf, OUT, problem, SMALL, scratch, statusesOf, study } from "../study/command.js";

describe("what a study stores and reuses", () => {
  test("a rerun computes only what is missing, damaged or changed", async () => {
    const folder = scratch(SMALL);
    const first = await study(folder, OUT);
    const [name] = readdirSync(join(folder, "out/cases"));
    const path = join(folder, "out/cases", name);
    writeFileSync(path, readFileSync(path).subarray(0, 100));
    const reordered = {
      vary: { "control.level": [0, 1, 2] },
      problem: { exact: problem.exact, domain: problem.domain },
    };
    writeFileSync(join(folder, "s.json"), JSON.stringify(reordered));
    const second = await study(folder, [...OUT, "--set", "vary.control.level=[0,1,2,3]"]);
    expect(second.printed).toMatchObject({ computed: 2, reused: 2 });
    expect(second.notes).toContain("damaged");
    expect(errorsOf(second.printed).slice(0, 3)).toEqual(errorsOf(first.printed));
    const third = await study(folder, [...OUT, "--no-error"]);
    expect([third.printed.computed, errorsOf(third.printed)]).toEqual([3, [null, null, null]]);
  });

  test("a problem and its mesh are found from their own files, and a changed mesh is computed again", async () => {
    const folder = scratch({ "s.json": { problem: "wall/p.json", vary: { level: [0] } } });
    mkdirSync(join(folder, "wall"));
    writeFileSync(join(folder, "wall/p.json"), JSON.stringify({ domain: { gmsh: "m.msh" }, source: 1 }));
    const norms = [];
    for (const mesh of ["wall-41", "crack"]) {
      copyFileSync(`fixtures/gmsh/${mesh}.msh`, join(folder, "wall/m.msh"));
      const { printed } = await study(scratch(), [join(folder, "s.json"), "--out", join(folder, "out")]);
      expect(printed.computed).toBe(1);
      norms.push(printed.series[0].cases[0].values.solutionNorm);
    }
    expect(norms[0]).not.toBe(norms[1]);
  });

  test("a refused case gives status 2, and a limited one 3", async () => {
    const folder = scratch({
      "s.json": { problem, set: { tolerance: 0.1 }, vary: { "control.maxDofs": [50, -1, 1e6] } },
    });
    const refused = await study(folder, ["s.json"]);
    expect([refused.status, statusesOf(refused.printed)]).toEqual([2, ["limited", "refused", "done"]]);
    expect(refused.notes).toContain("control.maxDofs: must be a whole number");
    expect((await study(folder, ["s.json", "--set", "vary.control.maxDofs=[50]"])).status).toBe(3);
  });

  test("a mistake that every case shares is bad input, and writes no report", async () => {
    const folder = scratch(SMALL);
    const { status, printed } = await study(folder, [...OUT, "--set", "degree=9"]);
    expect([status, existsSync(join(folder, "out/report.html"))]).toEqual([2, false]);
    expect(printed).toMatchObject({ failure: { message: expect.stringContaining("method.degree") } });
  });

  test("a merge computes nothing, and names what no shard has delivered", async () => {
    const folder = scratch(SMALL);
    await study(folder, ["s.json", "--shard", "1/2", "--out", "a"]);
    const part = await study(folder, ["s.json", "--merge", "a"]);
    expect([part.status, statusesOf(part.printed)]).toEqual([1, ["done", "missing", "done"]]);
    await study(folder, ["s.json", "--shard", "2/2", "--out", "b"]);
    const whole = await study(folder, [...OUT, "--merge", "a", "b"]);
    expect([whole.status, whole.printed.computed, readdirSync(join(folder, "out/cases")).length]).toEqual([0, 0, 3]);
  });
});
