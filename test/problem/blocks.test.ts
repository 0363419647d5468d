import { describe, expect, test } from "vitest";
import { defineProblem } from "../../src/problem/index.js";
import { seeded } from "../support/meshes.js";
import { finish } from "../support/runs.js";
import { planesOf, refusalOf, sizesOf } from "./harness.js";

describe.each([2, 3])("blocks in %i dimensions", (dimension) => {
  /** A rectangle, drawn out to a depth of 1 in a solid. */
  const block = (x0, y0, x1, y1, keys = {}) => ({
    box: dimension === 2 ? [x0, y0, x1, y1] : [x0, y0, 0, x1, y1, 1],
    ...keys,
  });
  const [low, high] = dimension === 2 ? ["bottom", "top"] : ["front", "back"];
  const problemOf = (...blocks) => defineProblem({ domain: { blocks } });
  const [UNIT, VOID] = [block(0, 0, 1, 1), { void: true }];

  test("put at each point the last block that holds it", () => {
    const random = seeded(dimension);
    for (const shape of dimension === 2 ? ["quad", "triangle"] : ["hexahedron", "tetrahedron"]) {
      const blocks = [0.9, 0.6, 0.45, 0.3].map((size, k) => {
        const from = Array.from({ length: dimension }, () => Math.floor(10 * (1.1 - size) * random()) / 10);
        return { box: [...from, ...from.map((own) => own + size)], ...(k === 2 ? VOID : { region: `r${k}` }) };
      });
      const { roots, regions } = defineProblem({ domain: { blocks, shape } }).domain;
      const places = Array.from({ length: 200 }, () => Array.from({ length: dimension }, random));
      const holds = ({ box }, place) => place.every((own, axis) => box[axis] < own && own < box[dimension + axis]);
      const regionOf = (root) => [...regions].find(([, members]) => members.includes(root))?.[0];
      expect(places.map((place) => regionOf(roots.find(place)?.root))).toEqual(
        places.map((place) => blocks.findLast((own) => holds(own, place))?.region),
      );
    }
  });

  test("name the sides of what the voids leave", () => {
    const { domain, warnings } = problemOf(UNIT, block(0.5, 0.75, 9, 9, VOID), block(-1, -1, 0.25, 2, VOID));
    expect(sizesOf(domain).boundaries).toMatchObject({ left: 1, right: 0.75, [low]: 0.75, [high]: 0.25 });
    expect(warnings).toEqual([]);
  });

  test("give a thin layer stretched cells, and solve the layered wall exactly", () => {
    const spec = {
      domain: { blocks: [UNIT, block(0, 0.4, 1, 0.40001, { region: "foil" })] },
      regions: { foil: { diffusion: 1e-5 } },
      boundary: [
        { on: low, dirichlet: 0 },
        { on: high, dirichlet: 1 },
      ],
      method: { degree: 1, solverTolerance: 1e-12 },
      control: { level: 0 },
      output: { probes: [[0.3, 0.2, 0.6].slice(0, dimension)] },
    };
    expect(defineProblem(spec).domain.roots.count).toBe(3);
    expect(finish(spec).probes[0]).toBeCloseTo(0.2 / 1.99999, 8);
  });

  test("are graded towards the end of a thin layer, unless divisions are given", () => {
    const blocks = [UNIT, block(0, 0.5, 0.6, 0.501, { region: "foil" })];
    const [xs, ys] = planesOf(problemOf(...blocks));
    const gaps = (planes) => planes.slice(1).map((plane, k) => plane - planes[k]);
    for (const gap of gaps(xs).slice(xs.indexOf(0.6) - 1, xs.indexOf(0.6) + 1)) expect(gap).toBeLessThan(0.0021);
    for (const own of [gaps(xs), gaps(ys)]) {
      expect(own.length).toBeLessThan(12);
      expect(Math.max(...own.slice(1).map((gap, k) => Math.max(gap / own[k], own[k] / gap)))).toBeLessThanOrEqual(8);
    }
    expect(planesOf(defineProblem({ domain: { blocks, divisions: 2 } }))[0]).toEqual([0, 0.3, 0.6, 1]);
  });

  test("join planes that differ by rounding, drop those that part nothing, and warn of near misses", () => {
    const joined = problemOf(block(0, 0, 0.3, 1), block(0.1 + 0.2 + 1e-11, 0, 1, 1), block(0.5, 0.5, 0.50001, 0.7));
    expect([joined.domain.roots.count, joined.warnings]).toEqual([1, []]);
    const apart = problemOf(block(0, 0, 0.33333, 1), block("1/3", 0, 1, 1));
    expect(apart.domain.roots.components().count).toBe(2);
    expect(apart.warnings).toEqual([
      expect.stringMatching(/blocks\[1\]: has a face at x = 0.33333333.*no heat crosses/),
    ]);
  });

  test.each([0, 1].slice(0, dimension - 1))("pass no heat where they only touch (%i)", (lift) => {
    const second = dimension === 2 ? [1, 1, 2, 2] : [1, 1, lift, 2, 2, 1 + lift];
    const { probes, warnings, guaranteed } = finish({
      domain: { blocks: [UNIT, { box: second }] },
      boundary: [
        { on: "left", dirichlet: 0 },
        { on: "right", dirichlet: 5 },
      ],
      source: 2,
      control: { level: "x < 1 ? 1 : 0" },
      method: { solverTolerance: 1e-12, certify: true },
      output: { probes: [0.999, 1.001].map((own) => [own, own, lift ? own : 0.5].slice(0, dimension)) },
    });
    expect(probes).toEqual([expect.closeTo(1 - 1e-6, 8), expect.closeTo(6 - 1e-6, 8)]);
    expect(guaranteed).toBeLessThan(1e-6);
    expect(warnings).toEqual([expect.stringMatching(/touch only in.*no heat crosses/)]);
  });

  test("warn of blocks that do nothing", () => {
    expect(problemOf(block(0, 0, 0.5, 0.5, VOID), UNIT).warnings).toEqual([
      expect.stringMatching(/\[0\]: has no effect/),
    ]);
    expect(problemOf(block(0, 0, 0.5, 0.5), UNIT).warnings).toEqual([expect.stringMatching(/\[0\]: has no effect/)]);
  });

  // biome-ignore format: one case a row
  test.each<[object[], RegExp]>([
    [[], /at least one block/],
    [[{ ...UNIT, ...VOID }], /at least one block that is not void/],
    [[UNIT, { ...UNIT, ...VOID }], /leave nothing/],
    [[UNIT, block(0, 0, 0.5, 0.5, { ...VOID, region: "air" })], /blocks\[1\]: a void has no material/],
    [[block(0, 0, 0.5, 0.5, { region: "bar" }), UNIT], /blocks\[0\]: later blocks replace all of it/],
    [[UNIT, block(0, 0.5, 1, 0.5 + 1e-12, { region: "film" })], /blocks\[1\]: is only 1.0e-12 thick in y/],
    [[UNIT, block(1, 0, 0, 1)], /blocks\[1\].box.*x0 < x1/],
    [[UNIT, { box: dimension === 2 ? [0, 0, 0, 1, 1, 1] : [0, 0, 1, 1] }], /blocks\[1\].box/],
    [[{ ...UNIT, diffusion: 3 }], /blocks\[0\].*belongs under "regions"/],
    [[{ ...UNIT, material: "steel" }], /did you mean "region"\?/],
    [[UNIT, { region: "bar" }], /blocks\[1\].*box/],
    [[{ box: UNIT.box.map((end) => 1e40 * end) }], /domain.blocks.*at most 1e\+30/],
  ])("refuse %j", (blocks, message) => {
    expect(refusalOf(() => problemOf(...blocks)).message).toMatch(message);
  });
});
