import { expect, test } from "vitest";
import { parseProblem } from "../../src/formats/parse-problem.js";
import { defineProblem } from "../../src/problem/index.js";
import type { ProblemSpec } from "../../src/problem/spec.js";
import { planStudy } from "../../src/study/plan.js";
import { problemWith, refusalOf, SQUARE } from "./harness.js";

const TEMPERATURE = "cannot depend on the temperature";
const UNIT = "leave the unit out";

// biome-ignore format: a table
test.each([
  ["1 + 0.01*T", TEMPERATURE], ["u^4", TEMPERATURE], ["2*Temp", TEMPERATURE], ["T(x, y)", TEMPERATURE],
  ["293 K", UNIT], ["20 °C", UNIT], ["20℃", UNIT], ["45 W/(m*K)", UNIT], ["1.5 [W/mK]", UNIT], ["20 (°C)", UNIT],
  ["5*mm", UNIT], ["(1 + x) kW", UNIT], ["1 h", "this is 3600"], ["5min", "this is 300"], ["5%", "0.05"],
  ["2 d", 'a product needs "*"'], ["2 min(x, y)", 'a product needs "*"'], ["10 000", "between thousands"],
  ["xy", '"x*y"'], ["2*pix", '"pi*x"'], ["dxt", '"d*x*t"'], ["sinx", '"sin(x)"'], ["xexp(y)", '"x*exp(…)"'], ["x2", '"x^2"'],
  ["T0", '"define"'], ["x0", '"define"'], ["time", "the time is t"], ["z", "plane"],
  ["x>1 and y<1", '"&&"'], ["(x>1) OR (y<1)", '"||"'], ["not x", '"!"'], ["AND(x, y)", '"&&"'], ["x .and. y", '"&&"'],
  ["x.^2", "x^2"], ["x .* y", "x*2"], ["x <> 1", '"!="'], ["x ~= 1", '"!="'], ["x =< 1", '"<="'], ["t mod 2", "mod(a, b)"],
  ["if(x>1, 1, 0)", "c ? a : b"], ["IF(x>1, 1, 0)", "c ? a : b"], ["max(x; y)", "commas"], ["heaviside(x)", "c ? a : b"], ["H(x)", "c ? a : b"],
  ["1 if x > 1 else 0", "c ? a : b"], ["if x > 1 then 1 else 0", "c ? a : b"], ["clamp(x, 0, 1)", "min(max("],
])("the formula %s gets the hint %s", (source, hint) => {
  expect(refusalOf(() => problemWith({ source, define: { d: 1 } })).message).toContain(hint);
});

const side = (keys: object) => ({ boundary: [{ on: "left", ...keys }] });

test.each<[object, string]>([
  [{ conductivity: 1 }, 'did you mean "diffusion"?'],
  [{ Thermal_Conductivty: 1 }, 'did you mean "diffusion"?'],
  [{ regions: { a: { where: 1, k: 1 } } }, 'did you mean "diffusion"?'],
  [{ density: 1 }, 'did you mean "capacity"? It is the density times'],
  [{ temperature: 1 }, 'did you mean "initial"?'],
  [{ perfusion: 1 }, 'did you mean "reaction"? It is κ'],
  [{ regions: { a: { where: 1, decay: 1 } } }, 'did you mean "reaction"?'],
  [{ kappa: 1 }, 'the κ of a term κu is "reaction"'],
  [{ cylindrical: true }, 'did you mean "axisymmetric"?'],
  [{ convection: 1 }, 'did you mean "robin" under "boundary"?'],
  [{ dt: 1 }, 'did you mean "maxStep" under "control"?'],
  [side({ temperature: 1 }), 'did you mean "dirichlet"?'],
  [side({ flux: 1 }), 'did you mean "neumann"?'],
  [side({ convection: 1 }), 'did you mean "robin"?'],
  [side({ type: "neumann" }), "Write the kind as the key"],
  [side({ emissivity: 1 }), "the equation is linear"],
  [side({ robin: { h: 1, ambient: 1 } }), 'did you mean "coefficient"?'],
  [side({ robin: { coefficient: 1, temperature: 1 } }), 'did you mean "ambient"?'],
  [side({ on: "left, right", neumann: 0 }), "[left, right]"],
  [side({ on: "left and top", neumann: 0 }), "[left, top]"],
  [{ domain: { rectangle: "0, 0, 1, 1" } }, "square brackets"],
  [{ endTime: "1 h" }, UNIT],
  [{ control: { maxStep: 1e-9 } }, "control.maxStep: reaching an endTime of 1 by 1e-9 takes 1,000,000,000 steps"],
  [{ control: { maxStep: 0.5, maxSteps: 2 }, breakpoints: [0.1] }, "takes 3 steps, and maxSteps is 2"],
  [{ control: { maxSteps: 2 }, output: { times: [0.1, 0.2] } }, "output times alone take 3 steps"],
  [{ control: { maxError: "1e-16%" } }, "below the rounding"],
])("%j gets the hint %s", (keys, hint) => {
  expect(refusalOf(() => problemWith(keys)).message).toContain(hint);
});

test("a goal that can just be met is taken", () => {
  expect(problemWith({ control: { maxStep: 1e-5 } }).control.maxStep).toBe(1e-5);
});

test("a list without its brackets inside { } gets them", async () => {
  await expect(parseProblem("boundary: [{on: left, right, neumann: 0}]")).rejects.toThrow("on: [left, right]");
});

test("values in another letter case, and an empty name, are taken", async () => {
  const text = `name:
domain: { rectangle: [0, 0, 1, 1], shape: Triangle }
exact: SIN(x)
boundary: [{ name: , on: [LEFT, Top], dirichlet: Exact }]
method: { scheme: NonSymmetric, penalty: Auto, certify: "TRUE" }
control: { tolerance: 1, marking: MAXIMUM }`;
  const problem = defineProblem(await parseProblem(text));
  expect(problem).toMatchObject({
    name: undefined,
    domain: { roots: { count: 2 } },
    method: { scheme: "nonsymmetric", penalty: "auto", certify: true },
    control: { marking: "maximum" },
  });
  expect(problem.conditions.find(({ kind }) => kind === "dirichlet")?.value.at([1, 0], 0)).toBe(Math.sin(1));
  const study = { name: null, problem: "smooth", vary: { level: [0, 1] }, show: ["Error"] };
  expect(planStudy(study, "file")).toMatchObject({ name: "file", series: [{ show: ["error"] }] });
});

test.each<[object, number]>([
  [{ initial: 20 }, 1],
  [{ initial: "x" }, 1],
  [{ initial: () => 20 }, 1],
  [{ regions: { a: { where: "x < 0.5", initial: 5 } } }, 1],
  [{ initial: "1e6*sin(pi*x)*sin(pi*y)" }, 0],
  [{ initial: "exp(-30*((x - 0.5)^2 + (y - 0.5)^2))" }, 0],
  [{ initial: 20, boundary: [{ on: "all", dirichlet: 0 }] }, 0],
  [{ exact: 20 }, 0],
])("with %j, sides held at 0 by default get %i warning", (keys, count) => {
  const { warnings } = defineProblem({ domain: SQUARE, endTime: 1, ...keys } as ProblemSpec);
  expect(warnings).toEqual(Array(count).fill(expect.stringMatching(/initial: is .*held at 0/)));
});
