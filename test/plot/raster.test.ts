import { describe, expect, test } from "vitest";
import { Mesh, Roots } from "../../src/mesh/index.js";
import { COARSENED, indicatorValue, LEVEL_MASK, partsOf, REFINED } from "../../src/plot/frame.js";
import { FrameBuilder } from "../../src/plot/frame-builder.js";
import { Raster } from "../../src/plot/raster.js";
import { deepestPoint, wholeView } from "../../src/plot/view.js";
import { Field } from "../../src/space/field.js";
import { randomMarks, randomMesh, randomRoots, seeded } from "../support/meshes.js";
import { localIndicators } from "../support/steps.js";

const SIZE = 40;

/** Each pixel with its place in the domain, its leaf and its value. */
function pixelsOf(ground, frame, view = wholeView(ground, SIZE, SIZE, 0.3)) {
  const raster = new Raster(SIZE, SIZE);
  raster.draw(ground, frame, view, 1);
  return Array.from(raster.leaves, (leaf, at) => {
    const [dx, dy] = [(at % SIZE) + 0.5 - SIZE / 2, SIZE / 2 - Math.floor(at / SIZE) - 0.5].map((d) => d / view.scale);
    return { x: ground.box[0] + view.x + dx, y: ground.box[1] + view.y + dy, dx, dy, leaf, value: raster.values[at] };
  });
}

const worst = (pixels, miss) => Math.max(...pixels.map((pixel) => Math.abs(miss(pixel))));

function sketch(subject, bytes = 1e9, mostRoots = 1e6) {
  const builder = new FrameBuilder(subject.field.mesh.roots, mostRoots);
  return [builder.ground, builder.frame(subject, bytes)] as const;
}

/** Split down to level 40 around the corner (3, 1). */
const cornerMesh = (shape, level = 0) =>
  Mesh.uniform(Roots.rectangle([2, 0, 3, 1], 1, 1, shape)).adaptTo(
    (cell) => cell.level < level || (cell.level < 40 && Math.hypot(3 - cell.x, 1 - cell.y) < 2 ** (1 - cell.level)),
  ).mesh;

describe("a picture", () => {
  test.each([1, 2, 3, 4, 5, 6])("shows a polynomial of degree %i on triangles and twisted quads", (degree) => {
    const random = seeded(degree);
    const mesh = randomMesh(random, randomRoots(random, { n: 2, shake: 0.6 }), 2);
    const exact = (x, y) => (x - 0.7 * y) ** degree + x * y ** (degree - 1);
    const pixels = pixelsOf(...sketch({ field: Field.project(mesh, degree, exact) }));
    expect(pixels.every(({ leaf }) => leaf >= 0)).toBe(true);
    expect(worst(pixels, ({ x, y, value }) => value - exact(x, y))).toBeLessThan(3e-5);
  });

  test("leaves out what is not in the domain", () => {
    // biome-ignore format: coordinates read best in a row
    const roots = Roots.fromCells([[0, 0], [1, 0], [0, 0.93]], [[0, 1, 2]]);
    const pixels = pixelsOf(...sketch({ field: Field.of(Mesh.uniform(roots, 2), 1) }));
    const clear = pixels.filter(({ x, y }) => Math.abs(x + y / 0.93 - 1) > 0.003 && Math.abs(y) > 0.003);
    expect(clear.filter(({ x, y, leaf }) => leaf >= 0 !== (y > 0 && x + y / 0.93 < 1))).toEqual([]);
  });

  test.each(["triangle", "quad"])("is sharp 40 levels into a corner of %ss, away from the origin", (shape) => {
    const mesh = cornerMesh(shape);
    const [ground, frame] = sketch({ field: Field.project(mesh, 2, (x, y) => 20 + 1e3 * (x - 3 + 2 * (y - 1))) });
    const { x, y, level } = deepestPoint(ground, partsOf(frame, frame.data).flags);
    expect([x, y, level]).toEqual([1, 1, 40]);
    const pixels = pixelsOf(ground, frame, { width: SIZE, height: SIZE, x, y, scale: 2 ** 43 });
    expect(pixels.filter(({ dx, dy, leaf }) => leaf >= 0 !== (dx < 0 && dy < 0))).toEqual([]);
    const inside = pixels.filter(({ leaf }) => leaf >= 0);
    expect(mesh.level[inside[SIZE / 2 - 1].leaf]).toBe(40);
    // The values span 7e-9 here.
    expect(worst(inside, ({ dx, dy, value }) => value - 20 - 1e3 * (dx + 2 * dy))).toBeLessThan(1e-10);
  });

  test.each([1e-200, 1e200])("keeps values of size %d", (size) => {
    const field = Field.project(Mesh.uniform(Roots.rectangle([0, 0, 1, 1])), 1, (x) => size * x);
    expect(worst(pixelsOf(...sketch({ field })), ({ x, value }) => value / size - x)).toBeLessThan(1e-4);
  });
});

describe("a frame", () => {
  test("marks each cell's level, its change and its indicator", () => {
    const random = seeded(5);
    const old = randomMesh(random, randomRoots(random), 4);
    const { mesh } = old.adapt(randomMarks(random, old));
    const local = localIndicators(mesh, (cell) => 10 ** -(cell % 9));
    const [, frame] = sketch({ field: Field.of(mesh, 1), previous: Field.of(old, 1), local });
    const { marks, indicators } = partsOf(frame, frame.data);
    const expected = Array.from(mesh.level, (level, cell) => {
      const before = old.level[old.locate(...mesh.point(cell, 0.31, 0.32)).cell];
      return level + (before < level ? REFINED : before > level ? COARSENED : 0);
    });
    expect([...marks]).toEqual(expected);
    expect(new Set(expected.map((mark) => mark & ~LEVEL_MASK)).size).toBe(3);
    const ratios = expected.map(
      (_, cell) => indicatorValue(indicators[4 * cell + 1], frame.peaks[1]) / Math.sqrt(local.oscillation[cell]),
    );
    expect(worst(ratios, (ratio) => ratio - 1)).toBeLessThan(0.05);
  });

  test("merges cells to fit, and keeps the solution and the depth of a corner", () => {
    const mesh = cornerMesh("triangle", 6);
    const exact = (x, y) => x * y;
    const [ground, frame] = sketch({ field: Field.project(mesh, 3, exact) }, 40_000);
    expect(frame.data.length).toBeLessThanOrEqual(40_000);
    expect(frame.leaves).toBeLessThan(mesh.cellCount / 4);
    expect(frame.degree).toBe(2);
    expect(deepestPoint(ground, partsOf(frame, frame.data).flags).level).toBe(40);
    expect(worst(pixelsOf(ground, frame), ({ x, y, value }) => value - exact(x, y))).toBeLessThan(1e-4);
  });

  test("stands in for too many roots with a net that covers them", () => {
    const field = Field.project(Mesh.uniform(randomRoots(seeded(2), { n: 40 })), 1, (x, y) => x - 3 * y);
    const [ground, frame] = sketch({ field }, 1e9, 800);
    expect(ground.standIn).toBe(true);
    expect(frame.leaves).toBeLessThanOrEqual(400);
    const pixels = pixelsOf(ground, frame).filter(({ x, y }) => Math.max(Math.abs(x - 0.5), Math.abs(y - 0.5)) < 0.47);
    expect(pixels.every(({ leaf }) => leaf >= 0)).toBe(true);
    expect(worst(pixels, ({ x, y, value }) => value - x + 3 * y)).toBeLessThan(1e-4);
  });
});
