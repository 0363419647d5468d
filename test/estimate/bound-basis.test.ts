import { describe, expect, test } from "vitest";
import { finish, unitSquare } from "../support/runs.js";

const coarse = (spec) =>
  finish({
    domain: unitSquare(2),
    method: { certify: true },
    control: spec.endTime ? { steps: 2, level: 0 } : { level: 0 },
    ...spec,
  });
const held = (dirichlet, on = "bottom") => ({ boundary: [{ on, dirichlet }] });

describe("the basis of a bound", () => {
  test.each([
    [{ source: (x) => x }, "source"],
    [{ source: "(x^2 + y^2)^(-0.4)" }, "source"],
    [{ source: 1, diffusion: (x) => 1 + x }, "diffusion"],
    [{ initial: (x) => x, endTime: 1 }, "initial"],
    [held("sqrt(x)"), "boundary[0].dirichlet"],
    [
      {
        source: 1,
        boundary: [{ on: "bottom", robin: { coefficient: "1 - 2000*exp(-((x - 0.31)/0.001)^2)", ambient: 0 } }],
      },
      "boundary[0].robin.coefficient",
    ],
  ])("is sampled for %o, with a warning", (spec, key) => {
    const { guaranteed, guaranteedBasis, warnings } = coarse(spec);
    expect(guaranteed).toBeGreaterThan(0);
    expect(guaranteedBasis).toBe("sampled");
    expect(warnings.filter((warning) => warning.startsWith(`${key}: could only be sampled`))).toHaveLength(1);
  });

  test.each([
    { ...held("t > 0.3 ? 1 : 0", "all"), endTime: 1 },
    { ...held("min(1, t/0.3) * x", "all"), endTime: 1 },
    { source: "1/(t^2 - t + 1)", endTime: 1, control: { steps: 1, level: 0 } },
    { source: "max(0, x - 0.3) ? 1 : 0" },
    held("abs(x - 0.7) < 0.03 ? 1 - abs(x - 0.7)/0.03 : 0"),
    { source: 1, boundary: [{ on: "bottom", robin: { coefficient: "sin(pi*x)", ambient: 0 } }] },
  ])("is enclosed for %j", (spec) => {
    expect(coarse(spec)).toMatchObject({ guaranteedBasis: "enclosed", warnings: [] });
  });

  test.each([
    held("max(0, x - 0.3) ? 1 : 0"),
    held("x ? 1 : 0", ["bottom", "left"]),
    held("min(x, 0.3) == 0.3 ? 1 : 0"),
    held("sign(min(x - 0.3, 0))"),
    held("(x > 0.3 ? 1 : 0) + 1e9*y"),
    { ...held("x*(1 + t) > 0 ? 1 : 0", ["bottom", "left"]), endTime: 1 },
  ])("is null for the hidden jump of %j", (spec) => {
    expect(coarse(spec)).toMatchObject({ guaranteedBasis: null, guaranteedReason: expect.stringMatching(/data jump/) });
  });

  test("a run fails if its error exceeds an enclosed bound, unless it is not compared", () => {
    const spec = { domain: unitSquare(2), exact: "x*y", source: 50, control: { maxError: "5%" } };
    expect(() => finish(spec)).toThrow(/exceeds the guaranteed bound.*fault of chronomesh/);
    expect(finish(spec, { error: false }).converged).toBe(true);
  });
});

describe("rough data cost little more than their size asks", () => {
  test.each([
    ["a step in time of the Dirichlet data", { ...held("t > 0.3 ? 1 : 0", "left"), endTime: 1 }, "30%", 3e4],
    ["a sigmoid along the boundary", held("1/(1 + exp(-(x - 0.3)/1e-3))", "all"), "5%", 5e3],
    ["a pulse of the diffusion", { source: 1, diffusion: "1 + 0.02*exp(-((t - 0.3)/1e-6)^2)", endTime: 1 }, "5%", 2e4],
    ["a round inclusion", { source: 1, diffusion: "x^2 + y^2 < 0.3 ? 10 : 1" }, "40%", 2e4],
  ])("%s", (_, spec, maxError, work) => {
    const result = finish({ domain: unitSquare(2), ...spec, control: { maxError, maxDofs: 2e4, maxSteps: 500 } });
    expect(result).toMatchObject({ converged: true, guaranteedBasis: "enclosed" });
    expect(result.work).toBeLessThan(work);
  });
});

test("a ramp of the Dirichlet data that is narrower than rounding costs as much as the jump", () => {
  const boundOf = (dirichlet) => coarse({ ...held(dirichlet, "all"), endTime: 1 }).guaranteed;
  expect(boundOf("min(1, max(0, (t - 0.3) * 1e16))") / boundOf("t > 0.3 ? 1 : 0")).toBeCloseTo(1, 6);
});
