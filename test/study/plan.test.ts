import { describe, expect, test } from "vitest";
import { InputError } from "../../src/base/errors.js";
import { problemFromSource } from "../../src/formats/problem-source.js";
import { inWorkingOrder, jobsOf } from "../../src/node/study/jobs.js";
import { loadStudy } from "../../src/node/study/load.js";
import { defineProblem } from "../../src/problem/define-problem.js";
import { BUNDLED_STUDIES } from "../../src/study/bundled/index.js";
import { describeChoices, planStudy } from "../../src/study/plan.js";
import { meshWidth, stepsByLaw } from "../../src/study/step-law.js";

const problem = "smooth";
const level = [0, 1];

const casesOf = (document: object): [string, string[]][] =>
  planStudy(document, "s").series.map(({ name, cases }) => [name, cases.map((c) => describeChoices(c.choices))]);

async function jobsFor(document: object) {
  const study = { document: null, plan: planStudy(document, "s"), folder: undefined };
  return inWorkingOrder(study, await jobsOf(study, true));
}

describe("the cases of a study", () => {
  test("series run along the key that refines, wherever it stands", () => {
    expect(casesOf({ problem, vary: { level, degree: [1, 2] } })).toEqual([
      ["degree = 1", ["level = 0", "level = 1"]],
      ["degree = 2", ["level = 0", "level = 1"]],
    ]);
    expect(casesOf({ problem, vary: { level, degree: [1, 2] }, along: "method.degree" })[1]).toEqual([
      "level = 1",
      ["degree = 1", "degree = 2"],
    ]);
    expect(casesOf({ problem, vary: { level, steps: [5, 10] }, together: ["level", "steps"] })).toEqual([
      ["s", ["level = 0, steps = 5", "level = 1, steps = 10"]],
    ]);
  });

  test("a part's tolerance replaces the common step law, and groups under set keep their other keys", async () => {
    const parts = [{ vary: { level: [0] } }, { vary: { tolerance: [1] } }];
    const jobs = await jobsFor({ problem, set: { tau: "h", method: { penalty: 90 } }, parts });
    expect(jobs.map(({ stepLaw }) => stepLaw)).toEqual(["h", null]);
    expect(jobs[1].source.document).toMatchObject({
      method: { degree: "auto", penalty: 90 },
      control: { tolerance: 1 },
    });
  });

  test("a case that two parts share is one job", async () => {
    expect(await jobsFor({ problem, parts: [{ vary: { level } }, { vary: { level: [1, 2] } }] })).toHaveLength(3);
  });

  const many = Array.from({ length: 101 }, (_, k) => k);
  test.each<[object, string]>([
    [{ problem, varry: { level } }, 'did you mean "vary"'],
    [{ problem }, "vary: is missing"],
    [{ vary: { level } }, "problem: is missing"],
    [{ problem: "smoth", vary: { level } }, 'problem: there is no such file or example as "smoth"; did you mean'],
    [{ version: 2, problem, vary: { level } }, "upgrade"],
    [{ domain: {}, endTime: 1 }, "this is a problem, not a study"],
    [{ problem, tau: "h", vary: { level } }, 'belongs under "set"'],
    [{ problem, vary: { level: 3 } }, "vary.level: expected a list"],
    [{ problem, parts: [{ vary: { level: [] } }] }, "parts[0].vary.level: has no values"],
    [{ problem, vary: { method: { degree: [1, 2] } } }, '"method.degree"'],
    [{ problem, vary: { level, degree: [1] }, together: ["level", "degree"] }, "equally many values"],
    [{ problem, vary: { level }, along: "levl" }, 'along: unknown varied key "levl"'],
    [{ problem, vary: { level }, show: ["eror"] }, 'did you mean "error"'],
    [{ problem, vary: { level: [1, 1] } }, "are the same"],
    [{ problem, vary: { level, tolerance: [1, 2] } }, "one key replaces another"],
    [{ problem, vary: { level: many, steps: many } }, "10,000 cases"],
    [{ problem, vary: { "__proto__.x": level } }, "is not a key path"],
  ])("refuses %j", async (document, message) => {
    const error = await jobsFor(document).catch((error) => error);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toContain(message);
  });

  test("--set changes every problem, but does not hide a varied key", async () => {
    const jobs = await jobsOf(await loadStudy("paper", ["scheme=incomplete"]), true);
    expect(new Set([...jobs.values()].map(({ source }) => problemFromSource(source).method.scheme))).toEqual(
      new Set(["incomplete"]),
    );
    await expect(loadStudy("orders", ["method.degree=2"])).rejects.toThrow("vary.degree=");
  });

  test.each([...BUNDLED_STUDIES.keys()])("the bundled study %s has valid problems", async (name) => {
    const jobs = [...(await jobsOf(await loadStudy(name), true)).values()];
    expect(jobs.length).toBeGreaterThan(2);
    for (const { source } of jobs) expect(problemFromSource(source).warnings).toEqual([]);
  });
});

describe("the step law", () => {
  const square = (shape: "triangle" | "quad", level: number | string) =>
    defineProblem({
      domain: { rectangle: [0, 0, 1, 1], divisions: 3, shape },
      endTime: 1,
      control: { steps: 1, level },
    });

  test("h is that of the largest cell, and 1/N for either shape", () => {
    expect(meshWidth(square("triangle", 1))).toBeCloseTo(1 / 6, 12);
    expect(meshWidth(square("quad", 1))).toBeCloseTo(1 / 6, 12);
    expect(meshWidth(square("quad", "x < 0.3 ? 2 : 1"))).toBeCloseTo(1 / 6, 12);
  });

  test("rounding adds no step, and no step is longer than the law", () => {
    expect(stepsByLaw("0.1*h^3", square("triangle", 1))).toBe(2160);
    expect(stepsByLaw("0.1*h^4", square("quad", 0))).toBe(810);
    expect(stepsByLaw(0.3, square("quad", 0))).toBe(4);
    expect(() => stepsByLaw("h^40", square("quad", 0))).toThrow("tau: gives");
  });
});
