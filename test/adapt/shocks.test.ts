import { describe, expect, test } from "vitest";
import { run } from "../../src/index.js";
import { endsOf } from "../../src/mesh/fitting/features.js";
import { defineProblem } from "../../src/problem/index.js";
import { gauss } from "../../src/space/quadrature.js";
import { finish } from "../support/runs.js";

const WALL = { domain: { rectangle: [0, 0, 1, 0.2] }, boundary: [{ on: "left", dirichlet: 1 }], endTime: 0.3 };

/** ∂ₓu behind that wall, by images. */
function slope(x, t) {
  let sum = 0;
  for (let n = -5; n <= 5; n++) sum -= (-1) ** n * Math.exp(-((x - 2 * n) ** 2) / (4 * t));
  return sum / Math.sqrt(Math.PI * t);
}

describe.each([0, 1, 2, 3])("a wall that is suddenly heated, at q = %i", (timeDegree) => {
  test("takes few cells, stays in its range, and has a bound above the error of its gradient", () => {
    const goal = timeDegree === 0 ? 0.1 : 0.02;
    const running = run({ ...WALL, method: { timeDegree }, control: { maxError: `${100 * goal}%` } });
    let steps = [];
    for (const step of running) steps = step.index === 1 ? [step] : [...steps, step];
    const { points, weights } = gauss(6);
    let [square, least, most] = [0, 0, 1];
    for (const step of steps) {
      for (const [j, s] of points.entries()) {
        // The first step has an integrable singularity at its start.
        const [l, density] = step.index === 1 ? [s * s, 2 * s] : [s, 1];
        const t = step.t - (1 - l) * step.tau;
        const field = step.at(t);
        for (let cell = 0; cell < field.mesh.cellCount; cell++) {
          const [[x0, y0], , [x1, y1]] = field.mesh.corners(cell);
          for (const [i, r] of points.entries()) {
            const [x, y, h] = [x0 + r * (x1 - x0), (y0 + y1) / 2, 1e-3 * (x1 - x0)];
            const [before, after] = [field.at(x - h, y), field.at(x + h, y)];
            square +=
              step.tau *
              weights[j] *
              density *
              weights[i] *
              field.mesh.area(cell) *
              ((after - before) / (2 * h) - slope(x, t)) ** 2;
            if (t > 1e-4 * WALL.endTime) [least, most] = [Math.min(least, before), Math.max(most, before)];
          }
        }
      }
    }
    const { converged, guaranteed, guaranteedBasis } = running.finish();
    expect([converged, guaranteedBasis]).toEqual([true, "enclosed"]);
    expect(guaranteed / Math.sqrt(square)).toBeGreaterThan(1);
    expect(guaranteed / Math.sqrt(square)).toBeLessThan(3);
    expect(Math.max(...steps.map(({ cells }) => cells))).toBeLessThan(400);
    expect(Math.max(-least, most - 1)).toBeLessThan(0.005);
  });
});

describe("layers", () => {
  // biome-ignore format: coordinates read best in a row
  const L_SHAPE = {
    polygon: [[0, 0], [2, 0], [2, 1], [1, 1], [1, 2], [0, 2]],
    sides: { bottom: 0, notch: [2, 3] },
    holes: { pipe: [[0.3, 0.3], [0.6, 0.35], [0.4, 0.6]] },
    regions: { wool: [[1.5, -1], [3, -1], [3, 2], [1.5, 2]] },
  };
  const lengthOf = ({ domain: { roots, boundaries } }, name) =>
    [...boundaries.get(name)].reduce((sum, side) => {
      const [[a, b], [c, d]] = endsOf(roots, side);
      return sum + Math.hypot(c - a, d - b);
    }, 0);
  const thinnest = ({ domain: { roots } }) => Math.min(...Array.from(roots.shape, (_, root) => roots.area(root)));

  test.each(["bottom", "notch", "pipe", "all"])("on %s keep the regions and the boundaries of a polygon", (on) => {
    const spec = { domain: L_SHAPE, initial: 1, boundary: [{ on, dirichlet: 0 }], endTime: 0.1 };
    const [layered, plain] = [defineProblem(spec), defineProblem(spec, true)];
    const { roots, regions } = layered.domain;
    expect(thinnest(layered)).toBeLessThan(1e-3 * thinnest(plain));
    expect([...regions.get("wool")].reduce((sum, root) => sum + roots.area(root), 0)).toBeCloseTo(0.5, 12);
    for (const name of ["bottom", "notch", "pipe"])
      expect(lengthOf(layered, name)).toBeCloseTo(lengthOf(plain, name), 12);
  });

  test.each([
    ["data that agree", { initial: 1 }],
    ["a tolerance", { control: { tolerance: 1 } }],
    ["prescribed steps", { control: { steps: 3 } }],
    ["maxLevel 0", { control: { maxLevel: 0 } }],
    ["a soft Robin side", { boundary: [{ on: "left", robin: { coefficient: 1, ambient: 1 } }] }],
  ])("are left out under %s", (_, keys) => {
    const spec = { ...WALL, ...keys };
    expect(defineProblem(spec).domain.roots.count).toBe(defineProblem(spec, true).domain.roots.count);
  });

  test.each([
    ["a later leap", "t < 0.1 ? 0 : 1", 1e-4],
    ["a leap of a plain function at a breakpoint", (_x, _y, t) => (t < 0.1 ? 0 : 1), 1e-4],
    ["a fast swing", "sin(1e5*t)", 1e-3],
  ])("come with %s", (_, dirichlet, area) => {
    expect(
      thinnest(defineProblem({ ...WALL, breakpoints: [0.1], boundary: [{ on: "left", dirichlet }] })),
    ).toBeLessThan(area);
  });
});

test.each([2, 3])(
  "on cells 10,000 times as long as wide, with hanging ends, the bound is tight at degree %i",
  (degree) => {
    const xs = [0, 1e-4, 4e-4, 2e-3, 0.01, 0.05, 0.25, 1];
    const vertices = [0, 0.5, 1].flatMap((y) => xs.map((x) => [x * (1 + 0.3 * y * (1 - x)), y]));
    const cells = [0, 8].flatMap((row) =>
      xs.slice(1).map((_, k) => [k, k + 1, k + 9, k + 8].map((vertex) => vertex + row)),
    );
    const { guaranteed, error } = finish({
      domain: { vertices, cells },
      exact: "sin(2*t) * sin(pi*x) * cos(3*y)",
      endTime: 1,
      method: { degree, timeDegree: 1, certify: true },
      control: { steps: 4, level: "y < 0.5 ? 2 : 1" },
    });
    expect(guaranteed / error).toBeGreaterThan(1);
    expect(guaranteed / error).toBeLessThan(2);
  },
);
