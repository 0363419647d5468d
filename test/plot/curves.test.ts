import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { readGmsh } from "../../src/formats/gmsh/index.js";
import { Bend } from "../../src/mesh/bend.js";
import { Mesh, Roots } from "../../src/mesh/index.js";
import { Polynomial } from "../../src/mesh/polynomial.js";
import { conductorOf } from "../../src/plot/conduction.js";
import { bendsOf } from "../../src/plot/curves.js";
import { FrameBuilder } from "../../src/plot/frame-builder.js";
import { meshSvg } from "../../src/plot/mesh-svg.js";
import { profileOf } from "../../src/plot/profile.js";
import { Raster } from "../../src/plot/raster.js";
import { parseScene, sceneOf, sceneText } from "../../src/plot/scene.js";
import { type View, wholeView } from "../../src/plot/view.js";
import { defineProblem } from "../../src/problem/define-problem.js";
import { Field } from "../../src/space/field.js";

// Between the radii 1 and 2, to about 1e-6, in triangles above and quads below.
const problem = defineProblem({ domain: readGmsh(readFileSync("fixtures/gmsh/ring-5.msh")), diffusion: 3 });
const { roots } = problem.domain;
const exact = (x: number, y: number): number => x * x - y;
const field = Field.project(Mesh.uniform(roots, 1), 6, exact);
const builder = new FrameBuilder(roots, 1e6);
const scene = parseScene(sceneText(sceneOf(problem, builder.ground, [builder.frame({ field }, 1e9)])));
const { ground, frames, conduction } = scene;

function pixelsOf(view: View) {
  const raster = new Raster(view.width, view.height);
  raster.draw(ground, frames[0], view, 1, conductorOf(conduction, ground, 0));
  return Array.from(raster.leaves, (leaf, at) => {
    const x = ground.box[0] + view.x + ((at % view.width) + 0.5 - view.width / 2) / view.scale;
    const y = ground.box[1] + view.y + (view.height / 2 - Math.floor(at / view.width) - 0.5) / view.scale;
    const depth = view.scale * (0.5 - Math.abs(Math.hypot(x, y) - 1.5));
    return {
      x,
      y,
      depth,
      leaf,
      value: raster.values[at],
      line: raster.lines[at],
      flux: raster.flux.subarray(2 * at, 2 * at + 2),
    };
  });
}

describe("a picture of a ring", () => {
  test.each<[string, View]>([
    ["whole", wholeView(ground, 200, 200, 3)],
    ["close to the bore", { width: 100, height: 100, x: 2 + Math.cos(1), y: 2 + Math.sin(1), scale: 1e4 }],
    ["close to the skin", { width: 100, height: 100, x: 2 + 2 * Math.cos(4), y: 2 + 2 * Math.sin(4), scale: 1e3 }],
  ])("is round to half a pixel, without cracks, and has the right values and flux: %s", (_, view) => {
    const pixels = pixelsOf(view);
    expect(pixels.filter(({ depth, leaf }) => (leaf < 0 ? depth > 0.05 : depth < -0.5))).toEqual([]);
    const inside = pixels.filter(({ leaf }) => leaf >= 0);
    const worst = (miss: (pixel: (typeof inside)[0]) => number) =>
      inside.reduce((most, pixel) => Math.max(most, miss(pixel)), 0);
    expect(inside.length).toBeGreaterThan(4000);
    expect(worst(({ x, y, value }) => Math.abs(value - exact(x, y)))).toBeLessThan(2 / view.scale + 1e-4);
    expect(worst(({ x, flux }) => Math.hypot(flux[0] + 6 * x, flux[1] - 3))).toBeLessThan(0.1);
  });

  test("has lines on the edges of its cells, and not between the pieces that they are drawn in", () => {
    const view = wholeView(ground, 160, 160, 3);
    const pixels = pixelsOf(view).filter(({ leaf }, at) => leaf >= 0 && at % 3 === 0);
    expect(pixels.filter(({ depth, line }) => depth < 0.4 && line === 0)).toEqual([]);
    const isNearEdge = ({ x, y, leaf }) =>
      [0, 1, 2, 3, 4, 5, 6, 7].some(
        (k) =>
          field.mesh.locate(x + (2 * Math.cos(0.785 * k)) / view.scale, y + (2 * Math.sin(0.785 * k)) / view.scale)
            ?.cell !== leaf,
      );
    expect(pixels.filter((pixel) => pixel.line > 0 && !isNearEdge(pixel))).toEqual([]);
  });

  test("is cut where the circles are", () => {
    const { distances, values } = profileOf(ground, frames[0], [-1, 1.4], [5, 1.4]);
    const gap = values.indexOf(null);
    const [outer, inner] = [Math.sqrt(4 - 0.36), 0.8];
    expect(values.lastIndexOf(null)).toBe(gap);
    expect([0, gap - 1, gap + 1, -1].map((i) => distances.at(i) - 3)).toEqual(
      [-outer, -inner, inner, outer].map((x) => expect.closeTo(x, 4)),
    );
    for (const [i, s] of distances.entries()) if (i !== gap) expect(values[i]).toBeCloseTo(exact(s - 3, -0.6), 3);
  });

  test("has round outlines", () => {
    for (const [k, { paths }] of scene.boundaries.entries()) {
      const [path] = paths;
      const radii = path.slice(1).map(([x, y], i) => Math.hypot(x + path[i][0], y + path[i][1]) / 2);
      expect(Math.max(...radii.map((r) => Math.abs(r - k - 1)))).toBeLessThan(1e-4);
    }
    expect(scene.boundaries).toHaveLength(2);
  });

  test("has round mesh lines as SVG", () => {
    const [, path] = /<path d="([^"]*)" fill="none"/.exec(meshSvg(field, { size: 400 }));
    const segments = [...path.matchAll(/M(\S+) (\S+) (\S+) ([^M]+)/g)].map((found) => found.slice(1).map(Number));
    const onSkin = segments.filter(
      ([a, b, c, d]) => Math.abs(Math.hypot((a + c) / 2 - 300, (b + d) / 2 - 300) - 300) < 0.3,
    );
    expect(onSkin.reduce((sum, [a, b, c, d]) => sum + Math.hypot(c - a, d - b), 0) / (600 * Math.PI)).toBeCloseTo(1, 2);
  });
});

test("too many curves for a page lose their smallest terms, by no more than is allowed for", () => {
  const series = new Polynomial([Array.from({ length: 30 }, (_, i) => 1e-3 * 0.3 ** i)]);
  const bend = new Bend([series, series]);
  const many = Roots.rectangle([0, 0, 1, 1], 60).with({ bends: Array(3600).fill(bend) });
  const { ground } = new FrameBuilder(many, 1e6);
  const miss = Math.abs(bendsOf(ground).get(3599).shifts[1].at([1, 0]) - 1e-3 / 0.7);
  expect(ground.curves.bends.byteLength).toBeLessThan(1.5e6);
  expect(miss).toBeGreaterThan(1e-14);
  expect(miss).toBeLessThan(1.01 * ground.curves.error);
  expect(ground.curves.error).toBeLessThan(1e-8);
});
