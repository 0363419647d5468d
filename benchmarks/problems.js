import { readFileSync } from "node:fs";
import { path } from "./timing.js";

export const fixture = (name) => JSON.parse(readFileSync(path(`../fixtures/problems/${name}.json`), "utf8"));

export const bump = (tolerance, endTime = 1) => ({ ...fixture("moving-bump"), endTime, control: { tolerance } });

/** The start of the bump's turn, with the tolerance that takes about this many unknowns and steps. */
export function bumpOfSize(unknowns, steps) {
  const endTime = (steps * 20) / unknowns;
  return bump((1750 * Math.sqrt(endTime)) / unknowns, endTime);
}

/** The same in the unit cube, at degree 2. */
export function solidBumpOfSize(unknowns, steps) {
  const { define } = fixture("moving-bump");
  const error = unknowns ** (-2 / 3);
  const endTime = (steps * error) / 2;
  return {
    domain: { box: [0, 0, 0, 1, 1, 1], divisions: 4 },
    define,
    exact: "exp(-200*((x - cx)^2 + (y - cy)^2 + (z - 0.5)^2)) * 64*x*(1 - x)*y*(1 - y)*z*(1 - z)",
    endTime,
    method: { degree: 2 },
    control: { tolerance: 300 * Math.sqrt(endTime) * error, maxDofs: 5 * unknowns },
  };
}

/** The whole turn in 36 steps on about 20,000 cells, most of them new in every step, as the deal.II program has it. */
export const jumpingBump = {
  ...fixture("moving-bump"),
  control: { steps: 36, level: "hypot(x-cx, y-cy) < 0.137 ? 7 : hypot(x-cx, y-cy) < 0.2 ? 6 : 3" },
};

/** An n × n grid on the unit square with every inner vertex moved, so that no two cells are alike. */
export function shakenGrid(n, shape) {
  const shaken = (i, j, phase) => (i + (i % n && j % n ? 0.2 * Math.sin(12.9898 * i + 78.233 * j * j + phase) : 0)) / n;
  const vertices = [];
  const cells = [];
  for (let j = 0; j <= n; j++) {
    for (let i = 0; i <= n; i++) {
      vertices.push([shaken(i, j, 0), shaken(j, i, 1)]);
      const [a, b, c, d] = [0, 1, n + 2, n + 1].map((offset) => j * (n + 1) + i + offset);
      if (i < n && j < n)
        cells.push(
          ...(shape === "quad"
            ? [[a, b, c, d]]
            : [
                [a, b, c],
                [a, c, d],
              ]),
        );
    }
  }
  return { vertices, cells };
}
