// Random drawings for the polygon mesher, and checks of a mesh that use only the drawing.
import fc from "fast-check";
import { expect } from "vitest";
import type { Point } from "../../src/problem/polygon-domain.js";
import type { Domain } from "../../src/problem/problem.js";
import { areaOf } from "./measures.js";

export interface Drawing {
  polygon: Point[];
  holes?: Point[][];
  regions?: Record<string, Point[]>;
  size?: number;
}

// biome-ignore format: one line
export const box = (x0: number, y0: number, x1: number, y1: number): Point[] => [[x0, y0], [x1, y0], [x1, y1], [x0, y1]];

export const circle = (x: number, y: number, radius: number, count: number, phase = 0): Point[] =>
  Array.from({ length: count }, (_, k) => phase + (2 * Math.PI * k) / count).map((angle) => [
    x + radius * Math.cos(angle),
    y + radius * Math.sin(angle),
  ]);

export function mapped(
  { polygon, holes = [], regions = {}, size }: Drawing,
  scale: number,
  shift = 0,
  angle = 0,
): Drawing {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const move = (ring: Point[]): Point[] =>
    ring.map(([x, y]) => [scale * (shift + cos * x - sin * y), scale * (shift + sin * x + cos * y)]);
  const moved = Object.fromEntries(Object.entries(regions).map(([name, ring]) => [name, move(ring)]));
  return { polygon: move(polygon), holes: holes.map(move), regions: moved, size: size && size * scale };
}

const between = (low: number, high: number, steps = 1_000_003) =>
  fc.noBias(fc.integer({ min: 0, max: steps })).map((k) => low + ((high - low) * k) / steps);
const size = fc.option(between(0.15, 1), { nil: undefined, freq: 2 });
const named = (rings: Point[][]) => Object.fromEntries(rings.map((ring, k) => [`r${k}`, ring]));
const eitherWay = (rings: fc.Arbitrary<Point[]>) =>
  fc.tuple(rings, fc.boolean()).map(([ring, back]) => (back ? [...ring].reverse() : ring));

/** Every point of these sees the origin, so they never cross themselves or the disc of radius 0.05. */
const star = fc
  .array(fc.tuple(between(0, 0.99), between(0.2, 1)), { minLength: 5, maxLength: 30 })
  .map((spikes) =>
    spikes.map(([part, radius], k) => circle(0, 0, radius, 1, (2 * Math.PI * (k + part)) / spikes.length)[0]),
  );
const place = fc.tuple(between(-0.12, 0.12), between(-0.12, 0.12));
const loose = fc.array(fc.tuple(between(-1.5, 1.5), between(-1.5, 1.5)), { minLength: 3, maxLength: 3 });
/** On a coarse grid, sides overlap, touch and pass through corners all the time. */
const gridPoint = fc.tuple(between(-1, 1, 6), between(-1, 1, 6));
const gridRing = fc.oneof(
  fc.array(gridPoint, { minLength: 3, maxLength: 5 }),
  fc.tuple(gridPoint, gridPoint).map(([a, b]) => box(...a, ...b)),
);
const shaken = (rings: fc.Arbitrary<Point[]>) =>
  fc
    .tuple(rings, between(-9, -5.5), between(0, 100))
    .map(([ring, power, phase]) => ring.map(([x, y], k) => circle(x, y, 10 ** power, 1, phase * (k + 1))[0]));
const onGrid = (rings: fc.Arbitrary<Point[]>): fc.Arbitrary<Drawing> =>
  fc.record({
    polygon: eitherWay(fc.oneof(rings, fc.constant(box(-1, -1, 1, 1)))),
    holes: fc.array(rings, { maxLength: 1 }),
    regions: fc.array(rings, { maxLength: 3 }).map(named),
    size,
  });

/** Always valid. */
export const starDrawings: fc.Arbitrary<Drawing> = fc.record({
  polygon: eitherWay(star),
  holes: fc.array(eitherWay(star.map((polygon) => mapped({ polygon }, 0.03).polygon)), { maxLength: 1 }),
  regions: fc
    .array(eitherWay(place.map(([x, y]) => circle(x, y, 0.5, 3 + (Math.abs(1e6 * x) & 3), y * 50))), { maxLength: 2 })
    .map(named),
  size,
});
export const wildDrawings: fc.Arbitrary<Drawing> = fc
  .tuple(
    fc.oneof(
      onGrid(gridRing),
      onGrid(shaken(gridRing)),
      fc.record({ polygon: star, regions: fc.array(loose, { maxLength: 4 }).map(named), size }),
    ),
    fc.oneof(fc.constant(0), between(0, 7)),
  )
  .map(([drawing, angle]) => mapped(drawing, 1, 0, angle));

const cross = (a: Point, b: Point, c: Point): number => (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
const sidesOf = (ring: Point[]): Point[][] => ring.map((point, k) => [point, ring[(k + 1) % ring.length]]);
const ringArea = (ring: Point[]): number =>
  Math.abs(sidesOf(ring).reduce((sum, [a, b]) => sum + cross(ring[0], a, b) / 2, 0));
const apart = (a: Point, b: Point): number => Math.hypot(b[0] - a[0], b[1] - a[1]);

function angleBetween([a, b]: Point[], [c, d]: Point[]): number {
  const angle = Math.atan2(b[1] - a[1], b[0] - a[0]) - Math.atan2(d[1] - c[1], d[0] - c[0]);
  return (Math.acos(Math.cos(angle)) * 180) / Math.PI;
}

function distanceTo([a, b]: Point[], point: Point): number {
  const foot = (point[0] - a[0]) * (b[0] - a[0]) + (point[1] - a[1]) * (b[1] - a[1]);
  const isBeside = foot > 0 && foot < apart(a, b) ** 2;
  return isBeside ? Math.abs(cross(a, b, point)) / apart(a, b) : Math.min(apart(a, point), apart(b, point));
}

const contains = (ring: Point[], point: Point): boolean =>
  sidesOf(ring).filter(([a, b]) => a[1] > point[1] !== b[1] > point[1] && cross(a, b, point) > 0 === b[1] > a[1])
    .length %
    2 ===
  1;

/** Takes a drawing of extent 2 to 3. */
export function expectFaithful({ polygon, holes = [], regions = {}, size }: Drawing, domain: Domain): void {
  const { roots } = domain;
  // How far the mesher may have moved a side, by its own account.
  const slack = domain.warnings.some((warning) => warning.includes("moved by")) ? 8e-4 : 6e-6;
  const sides = [polygon, ...holes, ...Object.values(regions)].flatMap(sidesOf).filter(([a, b]) => apart(a, b) > slack);
  const area = holes.reduce((left, hole) => left - ringArea(hole), ringArea(polygon));
  expect(Math.abs(areaOf(roots) - area)).toBeLessThan(1e-5);
  const regionOf = new Map([...domain.regions].flatMap(([name, cells]) => Array.from(cells, (root) => [root, name])));
  for (let root = 0; root < roots.count; root++) {
    const corners = Array.from(
      roots.corners.subarray(4 * root, 4 * root + 3),
      (vertex): Point => [roots.vertices[2 * vertex], roots.vertices[2 * vertex + 1]],
    );
    const fail = (cause: string): never => expect.fail(`the cell ${JSON.stringify(corners)} ${cause}`);
    if (sidesOf(corners).some(([a, b]) => apart(a, b) > (size ?? Infinity) + 1e-8)) fail("is too large");

    // Points near each corner show a cell that straddles a side.
    for (const corner of corners) {
      const [x, y] = [0, 1].map((axis) =>
        corners.reduce((sum, other) => sum + 0.02 * other[axis], 0.94 * corner[axis]),
      );
      if (sides.some((side) => distanceTo(side, [x, y]) < slack)) continue;
      if (!contains(polygon, [x, y]) || holes.some((hole) => contains(hole, [x, y]))) fail("is outside");
      const around = Object.keys(regions).filter((name) => contains(regions[name], [x, y]));
      const own = regionOf.get(root);
      if (own === undefined ? around.length > 0 : !around.includes(own)) fail("is in the wrong region");
    }

    const angles = corners.map((at, k) => angleBetween([at, corners[(k + 1) % 3]], [at, corners[(k + 2) % 3]]));
    if (Math.min(...angles) >= 20) continue;
    const touched = sides.filter((side) => corners.some((corner) => distanceTo(side, corner) < slack));
    const isInSharpCorner = touched.some((first, k) =>
      touched.slice(0, k).some((second) => {
        const isSharp = Math.abs(angleBetween(first, second) - 90) > 70 - 200 * slack;
        return (
          isSharp && corners.every((corner) => Math.min(distanceTo(first, corner), distanceTo(second, corner)) < slack)
        );
      }),
    );
    if (!isInSharpCorner) fail(`has the angles ${angles}`);
  }
}
