// Seeded drawings with arcs, and checks of their meshes that use only the drawing.
import { InputError } from "../../src/base/errors.js";
import type { Roots } from "../../src/mesh/roots.js";
import { SHAPES } from "../../src/mesh/shapes.js";
import type { Outline } from "../../src/problem/outline.js";
import { type Point, type PolygonSpec, polygonDomain } from "../../src/problem/polygon-domain.js";
import type { Domain } from "../../src/problem/problem.js";

export interface ArcDrawing extends PolygonSpec {
  readonly holes: readonly Outline[];
  readonly regions: Readonly<Record<string, Outline>>;
}

export const KINDS = ["bulging", "grid", "touching", "narrow", "crossing"] as const;

const polar = (radius: number, angle: number, [x, y]: Point = [0, 0]): Point => [
  x + radius * Math.cos(angle),
  y + radius * Math.sin(angle),
];
const disc = ([x, y]: Point, radius: number): Outline => ({ circle: [x, y, radius] });
// biome-ignore format: one line
const SQUARE: Point[] = [[-1, -1], [1, -1], [1, 1], [-1, 1]];

/** Those of the kinds `touching`, `narrow` and `crossing` are always valid. */
export function arcDrawing(kind: (typeof KINDS)[number], seed: number): ArcDrawing {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  const within = (low: number, high: number): number => {
    state = (state + 0x6d2b79f5) | 0;
    const mixed = Math.imul(state ^ (state >>> 15), state | 1);
    return low + ((high - low) * ((mixed ^ (mixed >>> 13)) >>> 0)) / 2 ** 32;
  };
  const pick = <T>(...options: T[]): T => options[Math.floor(within(0, options.length))];
  const some = <T>(most: number, make: () => T): T[] => Array.from({ length: Math.floor(within(0, most + 1)) }, make);
  const named = (outlines: Outline[]) => Object.fromEntries(outlines.map((outline, k) => [`r${k}`, outline]));
  const bulging = (points: Point[], bulge: () => number): Outline =>
    points.flatMap(([x, y], k) => {
      const [[nextX, nextY], share] = [points[(k + 1) % points.length], bulge()];
      const arc: Point = [(x + nextX) / 2 + share * (nextY - y), (y + nextY) / 2 - share * (nextX - x)];
      return share === 0 ? [[x, y] as Point] : [[x, y] as Point, { arc }];
    });
  const size = pick(undefined, undefined, undefined, within(0.2, 1));
  const angle = within(0, 7);
  if (kind === "bulging") {
    const count = pick(3, 4, 5, 7, 10);
    const points = Array.from({ length: count }, (_, k) =>
      polar(within(0.5, 1), angle + (2 * Math.PI * (k + within(0, 0.5))) / count),
    );
    return {
      polygon: bulging(pick(points, points.toReversed()), () => pick(0, within(-0.3, 0.5), 10 ** within(-9, -1))),
      holes: some(2, () => disc(polar(within(0, 0.3), within(0, 7)), 10 ** within(-4, -0.7))),
      regions: named(some(2, () => disc(polar(within(0, 0.4), within(0, 7)), within(0.2, 1)))),
      size,
    };
  }
  if (kind === "grid") {
    // On a coarse grid, circles and sides touch, coincide and pass through corners all the time.
    const node = (): Point => [pick(-1, -0.5, 0, 0.5, 1), pick(-1, -0.5, 0, 0.5, 1)];
    const round = (): Outline => disc(node(), pick(0.25, 0.5, 1, Math.SQRT1_2));
    const shape = (): Outline => {
      const [[x, y], side] = [node(), pick(0.5, 1)];
      const corners = SQUARE.map(([u, v]): Point => [x + (side * (u + 1)) / 2, y + (side * (v + 1)) / 2]);
      return bulging(corners, () => pick(0, 0, 0.5, -0.5, (Math.SQRT2 - 1) / 2, (1 - Math.SQRT2) / 2));
    };
    return {
      polygon: pick(SQUARE, disc([0, 0], 1)),
      holes: some(1, () => disc([pick(-0.5, 0, 0.5), pick(-0.5, 0)], pick(0.25, 0.5))),
      regions: named(some(3, () => pick(round, shape)())),
      size,
    };
  }
  if (kind === "crossing") {
    const through = (radius: number): Outline => disc(polar(radius * within(0.9, 1), within(0, 7)), radius);
    return {
      polygon: pick(SQUARE, disc([0, 0], 1)),
      holes: [disc(polar(within(0.2, 0.5), angle), 10 ** within(-5, -0.7))],
      regions: named([through(within(0.3, 1)), ...some(3, () => through(10 ** within(-0.5, 2)))]),
      size,
    };
  }
  const gap = kind === "touching" ? 0 : 10 ** within(-3.5, -1);
  const [radius, second] = [within(0.1, 0.6), within(0.05, 0.2)];
  const isRound = pick(true, false);
  const centre = isRound ? polar(1 - radius - gap, angle) : ([within(-0.3, 0.3), radius + gap - 1] as Point);
  const beside = polar(radius + second + gap, isRound ? angle + Math.PI : Math.PI / 2, centre);
  const circles = [disc(centre, radius), disc(beside, second)];
  const holes = pick(0, 1, 2);
  const polygon = isRound ? disc([0, 0], 1) : SQUARE;
  return { polygon, holes: circles.slice(0, holes), regions: named(circles.slice(holes)), size };
}

/** Each side with the centre of its circle, by the textbook's formula, and the angle that it spans. */
function sidesOf(outline: Outline): { from: Point; to: Point; centre: Point; radius: number; angle: number }[] {
  if ("circle" in outline) {
    const [x, y, radius] = outline.circle;
    return [{ from: [x + radius, y], to: [x + radius, y], centre: [x, y], radius, angle: 2 * Math.PI }];
  }
  return outline.flatMap((from, k) => {
    if ("arc" in from) return [];
    const [next, to] = [outline[(k + 1) % outline.length], outline[(k + 2) % outline.length] as Point];
    if (!("arc" in next)) return [{ from, to: next, centre: from, radius: 0, angle: 0 }];
    const [bx, by, cx, cy] = [next.arc[0] - from[0], next.arc[1] - from[1], to[0] - from[0], to[1] - from[1]];
    const [d, b, c] = [2 * (bx * cy - by * cx), bx * bx + by * by, cx * cx + cy * cy];
    const [ux, uy] = [(cy * b - by * c) / d, (bx * c - cx * b) / d];
    const half = Math.atan2(Math.abs(c / 2), Math.sign(d) * (cx * uy - cy * ux));
    const centre: Point = [from[0] + ux, from[1] + uy];
    return [{ from, to, centre, radius: Math.hypot(ux, uy), angle: 2 * Math.sign(d) * half }];
  });
}

const lessSine = (x: number): number =>
  Math.abs(x) < 0.02 ? x ** 3 / 6 - x ** 5 / 120 + x ** 7 / 5040 : x - Math.sin(x);

export const enclosed = (outline: Outline): number =>
  Math.abs(
    sidesOf(outline).reduce(
      (sum, { from, to, radius, angle }) =>
        sum + (from[0] * to[1] - from[1] * to[0] + radius ** 2 * lessSine(angle)) / 2,
      0,
    ),
  );

export const perimeter = (outline: Outline): number =>
  sidesOf(outline).reduce(
    (sum, { from, to, radius, angle }) =>
      sum + (Math.abs(radius * angle) || Math.hypot(to[0] - from[0], to[1] - from[1])),
    0,
  );

/** By parity: that of the polygon of chords, and of each segment of a circle that holds the point. */
function contains(outline: Outline, [x, y]: Point): boolean {
  return sidesOf(outline).reduce((isInside, { from, to, centre, radius, angle }) => {
    const cross = (to[0] - from[0]) * (y - from[1]) - (to[1] - from[1]) * (x - from[0]);
    const isCrossed = from[1] > y !== to[1] > y && cross > 0 === to[1] > from[1];
    const isInSegment = Math.hypot(x - centre[0], y - centre[1]) < radius && cross * angle <= 0;
    return (isInside !== isCrossed) !== isInSegment;
  }, false);
}

export const areaOf = (roots: Roots, members: Iterable<number> = roots.shape.keys()): number =>
  [...members].reduce((sum, root) => sum + roots.area(root), 0);

export const lengthOf = (roots: Roots, sides: Iterable<number> = roots.boundarySides()): number =>
  [...sides].reduce((sum, side) => sum + roots.curve(side).length, 0);

/** The first fold, or gap between two neighbours. */
export function flawOf(roots: Roots): string | undefined {
  const extent = Math.max(...roots.boundingBox().map(Math.abs));
  for (let root = 0; root < roots.count; root++) {
    if (!(roots.map(root).polynomials().determinant.least(SHAPES[roots.shape[root]]) > 0)) return `root ${root} folds`;
    for (const side of roots.bends?.[root] ? roots.sidesOf(root) : []) {
      const across = roots.neighbours[side];
      if (across < 0) continue;
      const [[x, y], [otherX, otherY]] = [roots.curve(side).point(0.3), roots.curve(across).point(0.7)];
      if (Math.hypot(x - otherX, y - otherY) > 1e-14 * extent) return `a gap opens at ${x}, ${y}`;
    }
  }
  return undefined;
}

/** Whether two sides leave a corner so nearly together that they may cross by less than the mesher's resolution. */
function nearlyFolds(outline: Outline): boolean {
  const headings = sidesOf(outline).map(({ from, to, angle }) =>
    [-1, 1].map((end) => Math.atan2(to[1] - from[1], to[0] - from[0]) + (end * angle) / 2),
  );
  return headings.some(([, last], k) => Math.cos(last - headings[(k + 1) % headings.length][0]) < -Math.cos(3e-3));
}

function faultOf({ polygon, holes, regions }: ArcDrawing, domain: Domain): string | undefined {
  const { roots } = domain;
  const allowed = nearlyFolds(polygon) ? 1e-8 : 1e-12;
  const area = holes.reduce((left, hole) => left - enclosed(hole), enclosed(polygon));
  if (!(Math.abs(areaOf(roots) / area - 1) < allowed)) return `the area is ${areaOf(roots)}, not ${area}`;
  const length = [polygon, ...holes].reduce((sum, outline) => sum + perimeter(outline), 0);
  if (!(Math.abs(lengthOf(roots) / length - 1) < allowed))
    return `the boundary is ${lengthOf(roots)} long, not ${length}`;
  const regionOf = new Map(
    [...domain.regions].flatMap(([name, members]) => Array.from(members, (root) => [root, name])),
  );
  // A region may have been moved, by its own account.
  const isExact = !nearlyFolds(polygon) && !domain.warnings.some((warning) => warning.includes("moved by"));
  for (let root = 0; isExact && root < roots.count; root++) {
    // The straight tip of a cusp is thinner than the distance by which it misses its arc.
    if (roots.area(root) < 1e-12) continue;
    const point = roots.map(root).point([0.37, 0.29]);
    if (!contains(polygon, point) || holes.some((hole) => contains(hole, point))) return `${point} is outside`;
    const [around, own] = [Object.keys(regions).filter((name) => contains(regions[name], point)), regionOf.get(root)];
    if (own === undefined ? around.length > 0 : !around.includes(own)) return `${point} is in the wrong region`;
  }
  return flawOf(roots);
}

/** A refusal is a fault unless it names a place, or the region that misses the domain. */
export function tryDrawing(drawing: ArcDrawing): { roots?: Roots; refusal?: string; fault?: string } {
  try {
    const domain = polygonDomain(drawing);
    return { roots: domain.roots, fault: faultOf(drawing, domain) };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const isPlaced = /\(\S+, \S+\)|regions\.r\d: the region covers no part/.test(error.message);
    return { refusal: error.message, fault: isPlaced ? undefined : error.message };
  }
}
