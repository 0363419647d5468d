import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { CLI, errorsOf, scratch, study } from "../study/command.js";

describe("a study spread by GNU parallel", () => {
  test.each([
    ["one shared folder", "out", []],
    ["a folder each", "shard{}", ["shard1", "shard2", "shard3"]],
  ])("merges from %s to what one call gives", async (_, out, sources) => {
    const cwd = scratch();
    const shard = [process.execPath, CLI, "study", "orders", "--shard", "{}/3", "--threads", "1", "--out", out];
    const env = { ...process.env, PARALLEL_HOME: scratch() };
    execFileSync("parallel", ["-q", "-j", "3", ...shard, ":::", "1", "2", "3"], { cwd, env, stdio: "pipe" });
    const merged = await study(cwd, ["orders", "--out", "out", "--merge", ...sources]);
    expect([merged.status, merged.printed.computed, merged.printed.reused]).toEqual([0, 0, 12]);
    expect(errorsOf(merged.printed)).toEqual(errorsOf((await study(cwd, ["orders"])).printed));
    expect(readdirSync(join(cwd, "out")).sort()).toEqual(["cases", "plots", "report.html", "study.csv", "study.json"]);
  });
});

test("a study that is killed keeps its finished cases", async () => {
  const cwd = scratch();
  const words = ["paper-1a", "--out", "out", "--set", "vary.divisions=[24,2]"];
  const child = spawn(process.execPath, [CLI, "study", ...words, "--threads", "1"], { cwd });
  await once(child.stderr, "data");
  child.kill("SIGKILL");
  await once(child, "close");
  expect((await study(cwd, words)).printed).toMatchObject({ computed: 1, reused: 1 });
});

test("the studies in the manual run", async () => {
  const texts = [...readFileSync("docs/studies.md", "utf8").matchAll(/```yaml\n(.*?)```/gs)].map(([, text]) => text);
  expect(texts).toHaveLength(2);
  for (const text of texts) expect((await study(scratch({ "s.yaml": text }), ["s.yaml"])).status).toBe(0);
});

describe("the bundled studies", { timeout: 400_000 }, () => {
  const run = async (name: string) => (await study(scratch(), [name, "--threads", "2"])).printed.series;

  test("paper: the values of FEniCS, and order p for u₁ and u₃", async () => {
    const series = await run("paper");
    const fenics = [
      [series[0].cases[6], [0.196919, 0.130213, 2.3763, 0.0614464]],
      [series[4].cases[3], [0.0205897, 0.346426, 0.282622, 0.0033168]],
    ] as const;
    for (const [{ values }, expected] of fenics) {
      const found = [values.error, values.parabolic, values.elliptic, values.nonconforming];
      expect(found.map((value, k) => Number(value) / expected[k])).toEqual(expected.map(() => expect.closeTo(1, 4)));
    }
    for (const [{ cases }, p] of [
      [series[0], 1],
      [series[4], 3],
    ] as const) {
      const { error, parabolic, elliptic } = cases[cases.length - 1].orders;
      for (const order of [error, parabolic, elliptic]) expect(Math.abs(order / p - 1)).toBeLessThan(0.07);
    }
  });

  test("l-shape-uniform: the order is the corner's exponent", async () => {
    const [{ cases }] = await run("l-shape-uniform");
    expect(cases.at(-1)?.orders.error).toBeCloseTo(0.5445, 2);
  });

  test("l-shape-adaptive: an adaptive run beats the finest uniform one with a tenth of its work", async () => {
    const [uniform, adaptive] = (await run("l-shape-adaptive")).map(({ cases }) => cases.map(({ values }) => values));
    const { work, error } = uniform[uniform.length - 1];
    const cheap = adaptive.filter((values) => Number(values.work) < Number(work) / 10);
    expect(Math.min(...cheap.map((values) => Number(values.error)))).toBeLessThan(Number(error));
  });

  test("mesh-change: γ and δ fall like h² and grow as τ shrinks, and ζ° falls like τ", async () => {
    for (const { against, name, cases } of await run("mesh-change")) {
      const { gamma, delta, zetaMesh } = cases[cases.length - 1].orders;
      const inTau = name.includes("moving") ? -0.5 : -1;
      const expected = against === "h" ? [2, 2, 0] : [inTau, inTau, 1];
      for (const [k, order] of [gamma, delta, zetaMesh].entries())
        expect(Math.abs(order - expected[k])).toBeLessThan(0.25);
    }
  });
});
