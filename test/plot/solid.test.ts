import { describe, expect, test } from "vitest";
import { LineSampler } from "../../src/formats/results/lines.js";
import { uniformForest } from "../../src/mesh/mesh.js";
import { conductorOf } from "../../src/plot/conduction.js";
import { isSketch, LEVEL_MASK, partsOf } from "../../src/plot/frame.js";
import { FrameBuilder } from "../../src/plot/frame-builder.js";
import { parseScene, sceneOf, sceneText } from "../../src/plot/scene.js";
import { bodyOf } from "../../src/plot/solid/body.js";
import { SECTION } from "../../src/plot/solid/facets.js";
import { bestAxis, focusOf } from "../../src/plot/solid/first-cut.js";
import { SOLID_PICTURES } from "../../src/plot/solid/index.js";
import { solidProfile } from "../../src/plot/solid/profile.js";
import { SolidRaster } from "../../src/plot/solid/raster.js";
import { axesOf, FIRST_BEARING, middleOf, placeOf } from "../../src/plot/solid/sight.js";
import { fleshedOut } from "../../src/plot/solid/sketch.js";
import { dot, minus, unit } from "../../src/plot/solid/vectors.js";
import { provideSolidPictures } from "../../src/plot/solid-pictures.js";
import { defineProblem } from "../../src/problem/define-problem.js";
import { Field } from "../../src/space/field.js";
import { solidMesh } from "../formats/gmsh-solids.js";
import { seeded } from "../support/meshes.js";

provideSolidPictures(SOLID_PICTURES);

const SHAPES = ["hexahedron", "tetrahedron"];
const cube = (shape, divisions = 1, more = {}) =>
  defineProblem({ domain: { box: [1, 2, 3, 2, 3, 4], shape, divisions }, ...more });

/** As a report's script gets it. */
function seen(problem, field, { mostRoots = 1e6, bytes = 1e9 } = {}) {
  const builder = new FrameBuilder(field.mesh.roots, mostRoots);
  const scene = parseScene(sceneText(sceneOf(problem, builder.ground, [builder.frame({ field }, bytes)])));
  const body = bodyOf(scene.ground);
  return { ...scene, body, frame: fleshedOut(body, scene.frames[0]) };
}

/** Every pixel: the ray through it, and what it sees. Places are those of the problem. */
function shoot({ body, frame, ground }, { size = 24, reach = 1.8, plane, conductor, bearing = FIRST_BEARING }) {
  const axes = axesOf(bearing);
  const [x, y] = axes.map((axis) => dot(axis, middleOf(body)));
  const cut = plane && { normal: plane.normal, offset: plane.offset - dot(plane.normal, ground.box) };
  const sight = { width: size, height: size, x, y, scale: size / reach, axes, plane: cut };
  const raster = new SolidRaster(size, size);
  raster.draw(body, frame, sight, 1, conductor);
  const own = (place) => place?.map((value, k) => value + ground.box[k]);
  return Array.from(raster.leaves, (leaf, at) => ({
    leaf,
    ray: own(placeOf(sight, [(at % size) + 0.5, size - Math.floor(at / size) - 0.5, 0])),
    place: own(raster.placeAt(sight, at)),
    isCut: raster.facets[raster.buffer.owners[at]]?.face === SECTION,
    value: raster.values[at],
    line: raster.lines[at],
    flux: [0, 1, 2].map((k) => axes.reduce((sum, axis, along) => sum + raster.flux[3 * at + along] * axis[k], 0)),
  }));
}

const EYE = axesOf(FIRST_BEARING)[2];

/** Where a ray first meets the cube below a plane, coming from the eye. */
function firstHit(ray, plane) {
  const walls = [0, 1, 2].flatMap((k) =>
    [1, -1].map((sign) => ({ normal: [0, 0, 0].with(k, sign), offset: sign * (k + 1.5) + 0.5 })),
  );
  let [near, far] = [Infinity, -Infinity];
  for (const { normal, offset } of plane ? [...walls, plane] : walls) {
    const along = (offset - dot(normal, ray)) / dot(normal, EYE);
    if (dot(normal, EYE) > 0) near = Math.min(near, along);
    else far = Math.max(far, along);
  }
  return near > far ? ray.map((own, k) => own + near * EYE[k]) : undefined;
}

const SLANT = unit([0.3, -1, 0.5]);
const PLANES = {
  "a slanted plane": { normal: SLANT, offset: dot(SLANT, [1.4, 2.5, 3.5]) },
  "a plane along faces": { normal: [0, -1, 0], offset: -2.5 },
  "a plane that faces away": { normal: [0, 1, 0], offset: 2.3 },
  "no plane": undefined,
};

describe.each(SHAPES)("of a %s", (shape) => {
  const problem = cube(shape);
  const coarse = uniformForest(problem.domain.roots, 1);
  const { mesh } = coarse.adapt(Array.from(coarse.level, (_, cell) => Number(cell % 5 === 1)));

  test.each(Object.keys(PLANES))("each pixel is its own cell's polynomial at the first point in sight: %s", (name) => {
    const field = Field.of(mesh, 3);
    field.coefficients.set(field.coefficients.map(seeded(3)));
    const picture = seen(problem, field);
    const { low, high } = picture.frame;
    const pixels = shoot(picture, { plane: PLANES[name] });
    expect(pixels.filter(({ place }) => place).length).toBeGreaterThan(100);
    for (const { ray, place, leaf, value } of pixels) {
      const hit = firstHit(ray, PLANES[name]);
      expect(place === undefined).toBe(hit === undefined);
      if (!hit) continue;
      expect(Math.hypot(...minus(place, hit))).toBeLessThan(1e-8);
      const { cell, point } = mesh.find(hit.map((own, k) => own - 1e-8 * EYE[k]));
      expect(leaf).toBe(cell);
      expect(Math.abs(value - field.valueIn(cell, ...point))).toBeLessThan(1e-4 * (high - low));
    }
  });

  test("the flux is −a∇u, with a tensor that varies", () => {
    // biome-ignore format: a matrix
    const varying = cube(shape, 1, { diffusion: [["2 + z", 0.5, 0.25], [0.5, 3, "x/8"], [0.25, "x/8", 4]] });
    const picture = seen(
      varying,
      Field.project(mesh, 2, (x, y, z) => x * x - y * z),
    );
    const conductor = conductorOf(picture.conduction, picture.ground, 0);
    const pixels = shoot(picture, { plane: PLANES["a slanted plane"], conductor }).filter(({ place }) => place);
    expect(pixels.length).toBeGreaterThan(100);
    for (const { place, flux } of pixels) {
      const [x, y, z] = place;
      // biome-ignore format: a matrix
      const exact = [[2 + z, 0.5, 0.25], [0.5, 3, x / 8], [0.25, x / 8, 4]].map((row) => -dot(row, [2 * x, -z, -y]));
      expect(Math.hypot(...minus(flux, exact))).toBeLessThan(0.01);
    }
  });

  test("a line is plotted inside, along an edge and beyond the body", () => {
    const { body, frame } = seen(
      problem,
      Field.project(mesh, 2, (x, y, z) => x * x - y * z),
    );
    // biome-ignore format: a table
    for (const [from, to] of [[[0.1, 0, 0.2], [0.9, 1, 0.7]], [[0, 0, 0], [0, 0, 1]], [[1, 0, 1], [1, 1, 1]], [[-1, 0.5, 0.5], [1, 0.5, 0.5]]]) {
      const { values } = solidProfile(body, frame, from, to);
      const misses = values.map((value, i) => {
        const [x, y, z] = from.map((own, k) => k + 1 + own + (i / (values.length - 1)) * (to[k] - own));
        return x < 1 ? Number(value !== null) : Math.abs(value - x * x + y * z);
      });
      expect(Math.max(...misses)).toBeLessThan(1e-3);
    }
  });

  test.each([
    ["merged cells", 1, 2, { bytes: 1700 }],
    ["values at the vertices", 4, 0, { bytes: 1500 }],
    ["a coarser net", 9, 0, { mostRoots: 400 }],
  ])("%s still fill the body with a linear solution", (how, divisions, level, limits) => {
    const own = cube(shape, divisions);
    const field = Field.project(uniformForest(own.domain.roots, level), 1, (x, y, z) => x + 2 * y - z);
    const picture = seen(own, field, limits);
    const [{ leaves, data }] = picture.frames;
    expect([picture.ground.standIn, isSketch(picture.frames[0])]).toEqual([how === "a coarser net", level === 0]);
    expect(level === 0 || leaves < field.mesh.cellCount).toBe(true);
    expect(data.length).toBeLessThanOrEqual(limits.bytes ?? 3000);
    expect(partsOf(picture.frame, picture.frame.data).marks.every((mark) => (mark & LEVEL_MASK) === level)).toBe(true);
    for (const { ray, place, value } of shoot(picture, { plane: PLANES["a slanted plane"] })) {
      const hit = firstHit(ray, PLANES["a slanted plane"]);
      expect(place === undefined).toBe(hit === undefined);
      if (hit) expect(value).toBeCloseTo(hit[0] + 2 * hit[1] - hit[2], 3);
    }
  });
});

test("the mesh on a section is where the plane meets the cells' faces", () => {
  const problem = cube("hexahedron", 2);
  const picture = seen(problem, Field.of(uniformForest(problem.domain.roots), 1));
  const view = { size: 41, reach: 1.025, plane: PLANES["a plane along faces"], bearing: { azimuth: 0, elevation: 0 } };
  const pixels = shoot(picture, view);
  for (const [at, { line }] of pixels.entries())
    expect(line > 100).toBe((at % 41) % 20 === 0 || Math.floor(at / 41) % 20 === 0);
});

test("a ball of few curved cells is round, without cracks, whole and cut", () => {
  const { roots } = solidMesh("ball");
  const coarse = uniformForest(roots);
  const { mesh } = coarse.adapt(Array.from(coarse.level, (_, cell) => Number(cell % 9 === 0)));
  const problem = cube("tetrahedron");
  const domain = { ...problem.domain, roots, boundaries: new Map() };
  const picture = seen({ ...problem, domain }, Field.of(mesh, 1));
  for (const side of picture.ground.box) expect(Math.abs(side)).toBeCloseTo(1, 1);
  for (const plane of [undefined, { normal: EYE, offset: 0.1 }]) {
    const pixels = shoot(picture, { size: 90, reach: 2.2, plane });
    // Straight cells would miss by a fifth of the radius.
    const wrong = pixels.filter(({ ray, place, isCut }) => {
      const apart = Math.sqrt(dot(ray, ray) - dot(ray, EYE) ** 2);
      if (!place) return apart < 0.95;
      return isCut ? apart > 1.02 : Math.abs(Math.hypot(...place) - 1) > 0.05;
    });
    expect(wrong).toEqual([]);
  }
});

test.each([0, 1, 2])("the first cut holds the axes along which the solution varies, and not %i", (axis) => {
  const problem = cube("hexahedron");
  const value = (...place) => place.reduce((sum, own, k) => (k === axis ? sum : sum + own), 0);
  const { body, frames } = seen(problem, Field.project(uniformForest(problem.domain.roots), 1, value));
  expect(bestAxis(body, frames, focusOf(body))).toBe(axis);
});

test("the table of a line has three coordinates", () => {
  // biome-ignore format: coordinates read best in a row
  const problem = cube("tetrahedron", 1, { output: { lines: { a: [[1, 2, 3], [2, 3, 4]] } } });
  const field = Field.project(uniformForest(problem.domain.roots), 1, (x, y, z) => x + y * 2 + z * 4);
  const row = Object.fromEntries(new LineSampler(problem).rows(0, field)[50]);
  expect(row).toMatchObject({ "x.a": 1.25, "y.a": 2.25, "z.a": 3.25, "distance.a": Math.sqrt(3) / 4 });
  expect(row["u.a"]).toBeCloseTo(18.75, 12);
});
