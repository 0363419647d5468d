import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../src/base/errors.js";
import { meshQuality } from "../../src/mesh/quality.js";
import { Roots } from "../../src/mesh/roots.js";
import { type Point, type PolygonSpec, polygonDomain } from "../../src/problem/polygon-domain.js";
import { box, circle, type Drawing, expectFaithful, mapped, starDrawings, wildDrawings } from "../mesh/drawings.js";
import { measures } from "../mesh/measures.js";

const ring = (...values: number[]): Point[] => values.flatMap((x, k): Point[] => (k % 2 ? [] : [[x, values[k + 1]]]));
const L_SHAPE = ring(0, 0, 2, 0, 2, 1, 1, 1, 1, 2, 0, 2);
const SQUARE = box(0, 0, 2, 2);
const wedge = (degrees: number): Point[] => [[0, 0], [2, 0], ...circle(0, 0, 1.6, 1, (degrees * Math.PI) / 180)];
const measured = (spec: PolygonSpec) => measures(polygonDomain(spec));

describe("cells", () => {
  test("are as few as the angles allow", () => {
    expect([SQUARE, L_SHAPE].map((polygon) => polygonDomain({ polygon }).roots.count)).toEqual([2, 4]);
    expect(polygonDomain({ polygon: SQUARE, holes: [box(1, 1, 1.0001, 1.0001)] }).roots.count).toBeLessThan(100);
  });

  test("come near the size and do not pass it", () => {
    const { maxEdge, minEdge } = meshQuality(polygonDomain({ polygon: L_SHAPE, size: 0.1 }).roots);
    expect(maxEdge).toBeLessThan(0.1 + 1e-9);
    expect(minEdge).toBeGreaterThan(0.04);
  });

  test.each([0.001, 0.1, 1, 5, 19, 20, 21, 25, 45])("fill a corner of %f°", (degrees) => {
    for (const drawing of [
      { polygon: wedge(degrees) },
      { polygon: box(-0.5, -1, 2.5, 2), regions: { a: wedge(degrees) } },
    ]) {
      const domain = polygonDomain(drawing);
      expectFaithful(drawing, domain);
      expect(meshQuality(domain.roots).minAngle).toBeGreaterThan(0.99 * Math.min(degrees, 20));
      expect(domain.roots.count).toBeLessThan(1000);
    }
  });

  test("are thin only at the tip of a spike", () => {
    const { roots } = polygonDomain({ polygon: ring(0, 0, 2, 0, 2, 0.1), size: 1 });
    const tip = roots.find([1e-6, 1e-8])?.root ?? -1;
    const rest = [...roots.shape.keys()]
      .filter((root) => root !== tip)
      .flatMap((root) => [...roots.corners.subarray(4 * root, 4 * root + 4)]);
    expect(meshQuality(Roots.fromArrays(roots.vertices, rest)).minAngle).toBeGreaterThan(20);
  });

  test("are the same in any units", () => {
    const drawing: Drawing = {
      polygon: L_SHAPE,
      holes: [circle(0.5, 0.5, 0.2, 12)],
      regions: { a: box(0, 1.3, 3, 3) },
      size: 0.25,
    };
    const { roots } = polygonDomain(drawing);
    for (const [scale, shift] of [
      [1e-6, 0],
      [25.4, -3],
      [1e6, 0],
      [1e-3, 1e4],
    ]) {
      const other = polygonDomain(mapped(drawing, scale, shift)).roots;
      expect(other.corners).toEqual(roots.corners);
      expect(
        Math.max(...other.vertices.map((value, k) => Math.abs(value / scale - shift - roots.vertices[k]))),
      ).toBeLessThan(1e-10);
    }
    expect(measured(mapped(drawing, 1, 5e6)).area).toBeCloseTo(2.88, 7);
  });

  test("open a slit where the outline runs back along itself", () => {
    const domain = polygonDomain({ polygon: ring(0, 0, 1, 0, 1, 1, -1, 1, -1, -1, 1, -1, 1, 0), size: 0.4 });
    expect(measures(domain).boundaries).toMatchObject({ outer: 10, side0: 1, side6: 1 });
    const upper = domain.roots.find([0.5 + 1e-3, 1e-6])?.root;
    expect([...(domain.boundaries.get("side0") ?? [])].map((side) => side >> 2)).toContain(upper);
    expect(domain.warnings).toEqual([expect.stringContaining("slit")]);
  });
});

describe("names", () => {
  test("follow the user's points either way round, with closing and collinear points", () => {
    const clockwise = ring(0, 0, 0, 1, 3, 1, 3, 0, 1, 0, 0, 0);
    const defaults = { outer: 8, side0: 1, side1: 3, side2: 1, side3: 2, side4: 1 };
    const expected = { ends: 2, foot: 2, ...defaults };
    expect(measured({ polygon: clockwise, sides: ["ends", null, "ends", "foot", null] }).boundaries).toEqual(expected);
    expect(measured({ polygon: clockwise, sides: { ends: [0, 2], foot: 3 } }).boundaries).toEqual(expected);
    expect(measured({ polygon: [...clockwise].reverse(), sides: { outer: 1 } }).boundaries.outer).toBe(2);
  });

  test("cover holes, also those that touch", () => {
    const [pipe, notch] = [box(0.5, 0.5, 1, 1), box(1, 0, 1.5, 0.5)];
    expect(measured({ polygon: SQUARE, holes: [pipe, notch] })).toMatchObject({
      area: 3.5,
      boundaries: { hole0: 2, hole1: 1.5, holes: 3.5, outer: 7.5, side0: 1.5 },
    });
    expect(measured({ polygon: SQUARE, holes: { pipe } }).boundaries).toMatchObject({ pipe: 2, holes: 2 });
  });
});

describe("regions", () => {
  test("share sides, nest, and are clipped", () => {
    const regions = {
      core: box(0.25, 0.25, 0.5, 0.5),
      left: box(-1e9, -1e9, 1, 1e9),
      low: box(1, 0, 2, 0.5),
      top: box(1, 1.5, 3, 3),
    };
    const domain = polygonDomain({ polygon: SQUARE, holes: [box(0.5, 1, 1.5, 1.25)], regions });
    expect(measures(domain).regions).toEqual({ core: 0.0625, left: 1.8125, low: 0.5, top: 0.5 });
    expect(domain.warnings).toEqual([]);
  });

  test("that overlap in part are reported", () => {
    const domain = polygonDomain({ polygon: SQUARE, regions: { a: box(0, 0, 1, 1), b: box(0.5, 0, 2, 1) } });
    expect(measures(domain).regions).toEqual({ a: 1, b: 1 });
    expect(domain.warnings).toEqual([expect.stringContaining('goes to "a"')]);
  });

  test("typed with four digits meet a slanted side and leave it straight", () => {
    const domain = polygonDomain({
      polygon: ring(0, 0, 3, 0, 0, 1),
      regions: { a: ring(0, 0, 1, 0, 1, 0.6666, 0, 1) },
    });
    expect(measures(domain).area).toBe(1.5);
    expect(domain.roots.count).toBeLessThan(10);
    expect(domain.warnings).toEqual([expect.stringMatching(/domain.regions.a: moved by 0.000063/)]);
  });

  test("that are thin on purpose are kept", () => {
    const domain = polygonDomain({ polygon: SQUARE, regions: { film: box(0, 0, 0.5, 1e-4) } });
    expect(measures(domain).regions).toEqual({ film: 5e-5 });
    expect(domain.warnings).toEqual([expect.stringMatching(/narrow part near/)]);
  });
});

// biome-ignore format: one case a row
test.each<[PolygonSpec, string]>([
  [{ polygon: ring(0, 0, 2, 2, 2, 0, 0, 2) }, "domain.polygon: the polygon crosses itself at (1, 1)"],
  [{ polygon: ring(0, 0, 1, 1, 2, 2, 2, 0, 1, 1, 0, 2) }, "domain.polygon: the polygon crosses itself"],
  [{ polygon: [...SQUARE, ...SQUARE] }, "domain.polygon: the polygon crosses itself"],
  [{ polygon: ring(0, 0, 1, 1, 3, 3) }, "domain.polygon: the polygon has no area"],
  [{ polygon: ring(1, 1, 1, 1, 1, 1) }, "domain.polygon: the polygon has no area"],
  [{ polygon: ring(0, 0, 1, 1) }, "domain.polygon: a polygon needs at least 3 points"],
  [{ polygon: ring(0, 0, 1, 0, Number.NaN, 1) }, "domain.polygon: point 2 must be two finite numbers"],
  [{ polygon: box(1e12, 0, 1e12 + 1, 1) }, "too small for its distance from the origin"],
  [{ polygon: circle(0, 0, 1, 100_001) }, "the limit is 100000"],
  [{ polygon: L_SHAPE, holes: [box(1.2, 1.2, 1.8, 1.8)] }, "domain.holes[0]: the hole lies outside"],
  [{ polygon: SQUARE, holes: { pipe: box(1, 1, 30, 1.5) } }, "domain.holes.pipe: the hole lies outside"],
  [{ polygon: SQUARE, holes: [box(0.2, 0.2, 1, 1), box(0.5, 0.5, 0.7, 0.7)] }, "domain.holes[1]: the hole overlaps domain.holes[0]"],
  [{ polygon: SQUARE, holes: [SQUARE] }, "the holes leave nothing"],
  [{ polygon: SQUARE, regions: { far: box(5, 5, 6, 6) } }, "domain.regions.far: the region covers no part"],
  [{ polygon: SQUARE, size: 1e-3 }, "domain.size: 0.001 would give about 2.0e+7 cells"],
  [{ polygon: SQUARE, size: 0 }, "domain.size: must be a positive number"],
  [{ polygon: SQUARE, sides: ["a"] }, "domain.sides: has 1 entries, but the polygon has 4 sides"],
  [{ polygon: SQUARE, sides: { a: 4 } }, "domain.sides.a: there is no side 4"],
])("refusal %#", (spec, message) => {
  expect(() => polygonDomain(spec)).toThrow(message);
});

describe("fuzzing", () => {
  test("valid drawings are meshed", () => {
    fc.assert(
      fc.property(starDrawings, (drawing) => expectFaithful(drawing, polygonDomain(drawing))),
      { seed: 1, numRuns: 60 },
    );
  });

  test("wild drawings are meshed or refused by key", () => {
    let meshed = 0;
    for (const drawing of fc.sample(wildDrawings, { seed: 1, numRuns: 200 })) {
      try {
        expectFaithful(drawing, polygonDomain(drawing));
        meshed++;
      } catch (error) {
        if (!(error instanceof InputError && error.key)) throw error;
      }
    }
    expect(meshed).toBeGreaterThan(70);
  });
});
