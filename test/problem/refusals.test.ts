import { expect, test } from "vitest";
import { problemWith, refusalOf } from "./harness.js";

const steady = { endTime: undefined };
// biome-ignore format: coordinates read best in a row
const islands = { vertices: [[0, 0], [1, 0], [0, 1], [3, 0], [6, 0], [3, 3]], cells: [[0, 1, 2], [3, 4, 5]] };
const halves = (left: object, other: object, where = "x > 0.5") => ({
  regions: { a: { where: "x < 0.5", ...left }, b: { where, ...other } },
});

// biome-ignore format: a table
const CASES: [object, string, string][] = [
  [{ version: 2, novelty: 1 }, "version", "upgrade chronomesh"],
  [{ version: 0 }, "version", "whole number"],
  [{ difusion: 2 }, "", 'did you mean "diffusion"'],
  [{ domain: undefined, Domain: {} }, "", 'did you mean "domain"'],
  [{ degree: 2 }, "", 'belongs under "method"'],
  [{ control: { endTime: 1 } }, "control", "belongs at the top level"],
  [{ control: { tolerence: 1 } }, "control", 'did you mean "tolerance"'],
  [{ method: { scheme: "symetric" } }, "method.scheme", 'did you mean "symmetric"'],
  [{ method: { penalty: "automatic" } }, "method.penalty", '"auto"'],
  [{ constructor: 1 }, "", 'unknown key "constructor"'],
  [JSON.parse('{"define": {"__proto__": {"a": 1}}}'), "define", "__proto__"],
  [{ endTime: null }, "endTime", "found nothing"],
  [{ endTime: 0 }, "endTime", "positive"],
  [{ endTime: "0,5" }, "endTime", "decimal comma"],
  [{ control: { maxError: "2,5%" } }, "control.maxError", "decimal comma"],
  [{ control: { maxError: "5e-324%" } }, "control.maxError", "positive"],
  [{ source: "1/0" }, "source", "finite"],
  [{ source: Number.NaN }, "source", "finite"],
  [{ capacity: "1+x" }, "capacity", "must be a constant"],
  [{ capacity: "" }, "capacity", "empty"],
  [{ domain: undefined }, "domain", "is missing"],
  [{ domain: {} }, "domain", "needs one of"],
  [{ domain: { rectangle: [0, 0, 1, 1], gmsh: "a" } }, "domain", "conflict"],
  [{ domain: { rectangle: [0, 0, 1, 1], size: 1 } }, "domain.size", 'goes with "polygon"'],
  [{ domain: { rectangle: [0, 1, 0, 1] } }, "domain.rectangle", "x0 < x1"],
  [{ domain: { rectangle: [0, 0, 1, 5, 1] } }, "domain.rectangle", "decimal comma"],
  [{ domain: { rectangle: [0, 0, 1, 1], divisions: [1e6, 1e6] } }, "domain.divisions", "limit"],
  [{ domain: { ...islands, cells: [[0, 1, 6]] } }, "domain.cells[0]", "no vertex 6"],
  [{ domain: { ...islands, cells: [[0, 1, 3]] } }, "domain.cells", "flat"],
  [{ domain: { polygon: [[0, 0], [1, 1], [1, 0], [0, 1]] } }, "domain.polygon", "cross"],
  [{ domain: { gmsh: "part.msh" } }, "domain.gmsh", "readGmsh"],
  [{ diffusion: -1 }, "diffusion", "positive"],
  [{ diffusion: [[1, 2], [2, 1]] }, "diffusion", "eigenvalue"],
  [{ diffusion: [[1, 1], [1, 1]] }, "diffusion", "eigenvalue"],
  [{ diffusion: [[1e-20, 1e-21], [0, 1e-20]] }, "diffusion", "above the diagonal"],
  [{ diffusion: [["1+x", 0], [0, 0]] }, "diffusion", "diagonal has 0"],
  [{ diffusion: [[1, 0], [0]] }, "diffusion[1]", "a row of two"],
  [{ exact: () => 1 }, "exact", 'needs "source"'],
  [{ regions: { steel: {} } }, "regions", "the domain has none"],
  [{ regions: { a: { where: "x > 2" } } }, "regions.a.where", "selects nothing"],
  [halves({ capacity: 1 }, { capacity: 2 }, "y > 0.5"), "regions.b.capacity", '"a" and "b" overlap at (0.25, 0.75)'],
  [halves({ exact: "x" }, {}), "exact", 'the region "b" has none'],
  [{ boundary: { on: "left" } }, "boundary", "a list of conditions"],
  [{ boundary: [{ on: "rigth", neumann: 0 }] }, "boundary[0].on", 'did you mean "right"'],
  [{ boundary: [{ on: "toString", neumann: 0 }] }, "boundary[0].on", "unknown boundary"],
  [{ boundary: [{ on: "left" }] }, "boundary[0]", "needs one of"],
  [{ boundary: [{ neumann: 0 }] }, "boundary[0]", 'needs "on" or "where"'],
  [{ boundary: [{ on: "left", neumann: 0, dirichlet: 0 }] }, "boundary[0]", "conflict"],
  [{ boundary: [{ on: "left", dirichlet: "exact" }] }, "boundary[0].dirichlet", "does not give"],
  [{ boundary: [{ where: "x == 0.6", neumann: 0 }] }, "boundary[0].where", "selects nothing"],
  [{ boundary: [{ where: "x < t", neumann: 0 }] }, "boundary[0].where", "not t"],
  [{ boundary: [{ on: "top", robin: { coefficient: 1 } }] }, "boundary[0].robin.ambient", "is missing"],
  [{ boundary: [{ on: "top", robin: { coefficient: -1, ambient: 0 } }] }, "boundary[0].robin.coefficient", "negative"],
  [{ ...steady, boundary: [] }, "boundary", "only Neumann"],
  [{ ...steady, boundary: [{ on: "all", robin: { coefficient: 0, ambient: 1 } }] }, "boundary", "only Neumann"],
  [{ ...steady, domain: islands, boundary: [{ where: "x == 0", dirichlet: 0 }] }, "boundary", "part around (4, 1)"],
  [{ method: { degree: 7 } }, "method.degree", "from 1 to 6"],
  [{ method: { degree: 3, quadrature: 5 } }, "method.quadrature", "at least 6"],
  [{ method: { quadrature: 41 } }, "method.quadrature", "40"],
  [{ method: { solverTolerance: 1 } }, "method.solverTolerance", "below 1"],
  [{ control: { tolerance: 1, maxError: 1 } }, "control", "conflict"],
  [{ control: { tolerance: 1, level: 1 } }, "control", "conflict"],
  [{ control: { level: 1 } }, "control.steps", "is missing"],
  [{ control: { steps: 10, maxSteps: 5 } }, "control.steps", "conflict"],
  [{ control: { steps: 2, maxStep: 0.1 } }, "control.steps", "conflict"],
  [{ control: { steps: 1, level: 20 } }, "control.level", "unknowns; the limit is 5,000,000"],
  [{ control: { maxDofs: 6e7 } }, "control.maxDofs", "50,000,000"],
  [{ control: { maxLevel: 46 } }, "control.maxLevel", "45"],
  [{ breakpoints: [0.5, 2] }, "breakpoints[1]", "outside the run"],
  [{ output: { times: [-1] } }, "output.times[0]", "outside the run"],
  [{ ...steady, output: { times: [1] } }, "output.times", "steady"],
  [{ output: { times: [1], every: 2 } }, "output", "conflict"],
  [{ output: { probes: [[1, 1], [1.01, 0]] } }, "output.probes[1]", "outside the domain"],
  [{ output: { probes: [0.5, 0.5] } }, "output.probes[0]", "a point [x, y]"],
];

test.each(CASES)("refuses %j", (keys, key, cause) => {
  const error = refusalOf(() => problemWith(keys));
  expect(error.message).toContain(cause);
  expect(error.key ?? "").toBe(key);
});
