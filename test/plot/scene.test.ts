import { describe, expect, test } from "vitest";
import { Mesh } from "../../src/mesh/index.js";
import { conductorOf } from "../../src/plot/conduction.js";
import { FrameBuilder } from "../../src/plot/frame-builder.js";
import { profileOf } from "../../src/plot/profile.js";
import { Raster } from "../../src/plot/raster.js";
import { parseScene, sceneOf, sceneText } from "../../src/plot/scene.js";
import { wholeView } from "../../src/plot/view.js";
import { defineProblem } from "../../src/problem/define-problem.js";
import { exampleSpec } from "../../src/problem/examples/index.js";
import { Field } from "../../src/space/field.js";

/** As a report's script gets it. */
function sceneWith(spec, value = (_x, _y) => 0, level = 1) {
  const problem = defineProblem(spec);
  const builder = new FrameBuilder(problem.domain.roots, 1e6);
  const field = Field.project(Mesh.uniform(problem.domain.roots, level), 2, value);
  return parseScene(sceneText(sceneOf(problem, builder.ground, [builder.frame({ field }, 1e9)])));
}

// biome-ignore format: coordinates read best in a row
const box = (x0, y0, x1, y1) => [[x0, y0], [x1, y0], [x1, y1], [x0, y1]];

describe("the flux", () => {
  test("is −a∇u at every pixel of twisted quads and triangles, with a tensor that varies and follows a table", () => {
    // biome-ignore format: coordinates read best in a row
    const spec = {
      domain: { vertices: [[2, 1], [3, 1], [4, 1], [2, 2], [3.3, 2.4], [4, 2]], cells: [[0, 1, 4, 3], [1, 2, 4], [2, 5, 4]] },
      tables: { k: { points: [[0, 1], [1, 2], [1, 5], [3, 9]] } },
      diffusion: [["k(t) + x", "y/4"], ["y/4", 2]],
      endTime: 3,
    };
    const { ground, frames, conduction } = sceneWith(spec, (x, y) => x * x - 3 * x * y);
    const [view, raster] = [wholeView(ground, 30, 30, 0), new Raster(30, 30)];
    // biome-ignore format: a table
    for (const [t, k] of [[0.5, 1.5], [1, 2], [2, 7]]) {
      raster.draw(ground, frames[0], view, 1, conductorOf(conduction, ground, t));
      const misses = [...raster.leaves].flatMap((leaf, at) => {
        const [x, y] = [3 + ((at % 30) - 14.5) / view.scale, 1.7 + (14.5 - Math.floor(at / 30)) / view.scale];
        const [dx, dy] = [2 * x - 3 * y, -3 * x];
        const miss = Math.hypot(raster.flux[2 * at] + (k + x) * dx + (y / 4) * dy, raster.flux[2 * at + 1] + (y / 4) * dx + 2 * dy);
        return leaf < 0 ? [] : [miss];
      });
      expect(misses.length).toBeGreaterThan(400);
      expect(Math.max(...misses)).toBeLessThan(0.01);
    }
  });

  test("is the same through both layers of a wall", () => {
    const steady = (x) => (x < 0.2 ? x / 1.7 : 0.2 / 1.7 + (x - 0.2) / 0.04);
    const { ground, frames, conduction } = sceneWith(exampleSpec("two-material-wall"), steady);
    const { values } = profileOf(ground, frames[0], [0, 0.03], [0.3, 0.08], conductorOf(conduction, ground, 0));
    expect(values.length).toBeGreaterThan(400);
    for (const value of values) expect(value).toBeCloseTo(1, 3);
  });
});

describe("a cut", () => {
  const HOLED = { domain: { polygon: box(0, 0, 4, 2), holes: [box(1, 0.5, 2, 1.5)] } };

  test("leaves a gap at a hole, and nothing outside", () => {
    const { ground, frames } = sceneWith(HOLED, (x, y) => x * x + y);
    const { distances, values } = profileOf(ground, frames[0], [-1, 0.9], [5, 0.9]);
    const gap = values.indexOf(null);
    expect(values.lastIndexOf(null)).toBe(gap);
    const ends = [0, gap - 1, gap + 1, -1].map((i) => distances.at(i));
    expect(ends).toEqual([1, 2, 3, 5].map((distance) => expect.closeTo(distance, 4)));
    for (const [i, s] of distances.entries()) if (i !== gap) expect(values[i]).toBeCloseTo((s - 1) ** 2 + 0.9, 3);
  });

  test.each([0, 0.5, 1])("along the edges at y = %d is whole, and shows a jump where it is", (y) => {
    const { ground, frames } = sceneWith({ domain: { rectangle: [0, 0, 1, 1] } }, (x) => Number(x > 0.25), 3);
    const { distances, values } = profileOf(ground, frames[0], [1, y], [0, y]);
    const jump = values.findIndex((value) => value < 0.5);
    expect(values).not.toContain(null);
    const places = [0, jump - 1, jump, -1].map((i) => distances.at(i));
    expect(places).toEqual([0, 0.75, 0.75, 1].map((distance) => expect.closeTo(distance, 5)));
  });
});

describe("the outlines", () => {
  test("of the wall are its two faces and the joint, each one straight line", () => {
    const joint = expect.closeTo(0.2, 14);
    const { boundaries, regions } = sceneWith(exampleSpec("two-material-wall"));
    // biome-ignore format: coordinates read best in a row
    expect([...boundaries, ...regions].map(({ name, paths }) => [name, paths])).toEqual([
      ["outside", [[[0.3, 0], [0.3, 0.1]]]],
      ["inside", [[[0, 0.1], [0, 0]]]],
      ["concrete", [[[joint, 0], [joint, 0.1]]]],
      ["insulation", [[[joint, 0.1], [joint, 0]]]],
    ]);
  });

  test("put a ring's name on the ring", () => {
    const domain = { rectangle: [-2, -2, 2, 2], divisions: 4 };
    const [{ spots, paths }] = sceneWith({ domain, regions: { ring: { where: "max(abs(x), abs(y)) > 1" } } }).regions;
    expect(Math.min(...spots.map((spot) => Math.max(...spot.map(Math.abs))))).toBeGreaterThanOrEqual(1);
    expect(paths).toHaveLength(1);
  });

  test("of a large chequerboard are left out, and that is said", () => {
    const regions = { black: { where: "mod(floor(x) + floor(y), 2) == 0" } };
    const scene = sceneWith({ domain: { rectangle: [0, 0, 64, 64], divisions: 64 }, regions }, undefined, 0);
    expect([scene.sketched, scene.regions[0].paths, scene.boundaries[0].paths.length]).toEqual([true, [], 1]);
  });
});
