// What is proved of a source whose jump moves over one cell, against sums over a fine grid.
import { expect, test } from "vitest";
import { Frame } from "../../src/data/frame.js";
import { partition } from "../../src/data/pieces.js";
import { project } from "../../src/data/projection.js";
import { withDrift } from "../../src/data/sweep.js";
import { Enclosure } from "../../src/formula/enclosure/enclosure.js";
import { Formulas } from "../../src/formula/index.js";
import { Roots } from "../../src/mesh/roots.js";

const CELLS = {
  square: [0, 0, 1, 0, 1, 1, 0, 1],
  "twisted quad": [0, 0, 1.2, 0.1, 0.8, 0.9, -0.1, 1],
  triangle: [0, 0, 1.3, 0.1, 0.2, 1.2],
};
const SOURCES = [
  "x + 0.31*y < 0.3 + 0.2*t ? 3 : -1",
  "x + 0.17*y > 0.25 - 0.4*t ? 1 : 0",
  "abs(x - 0.3 - 0.1*t) < 0.21 && abs(y + 0.13*x - 0.4 + 0.07*t) < 0.17 ? 1 : 0",
  "hypot(x - 0.3 - 0.1*t, y - 0.1*t^2) < 0.4 ? 1 : 0",
  "floor(3*(x + 0.11*y) - 0.3*t)",
];

function integralOver(frame, formula, t) {
  const n = 500;
  let total = 0;
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) {
      const eta = (j + 0.5) / n;
      const width = frame.area === 1 ? 1 : 1 - eta;
      const xi = (width * (i + ((0.618 * j) % 1))) / n;
      total += width * frame.density([xi, eta]) * formula.at(frame.point([xi, eta]), t);
    }
  }
  return total / n ** 2;
}

test.each(Object.keys(CELLS).flatMap((cell) => SOURCES.map((source) => [cell, source])))(
  "on a %s, the heat of %s is followed in time",
  (cell, source) => {
    const vertices = CELLS[cell].flatMap((x, i) => (i % 2 ? [] : [[x, CELLS[cell][i + 1]]]));
    const frame = Frame.ofRoot(Roots.fromCells(vertices, [[...vertices.keys()]]), 0);
    const formula = new Formulas().parse(source, "source");
    const enclosure = new Enclosure(formula.graph, formula.node);
    const { pieces } = partition(enclosure, frame, [0, 1], true);
    const fixed = project(formula, 0.5, frame, pieces, 2);
    const { drift, mass } = withDrift(fixed, enclosure, frame, [0, 1], pieces);
    for (const t of [0, 0.23, 0.8, 1]) {
      expect(Math.abs(integralOver(frame, formula, t) - fixed.integral - drift.at(t))).toBeLessThan(mass + 1e-4);
      expect(Math.abs(drift.at(t))).toBeLessThanOrEqual(drift.most * (1 + 1e-12));
    }
    // A curved jump keeps the strip between its planes.
    expect(mass).toBeLessThan(source.includes("hypot") ? fixed.mass : fixed.mass / 2);
  },
);
