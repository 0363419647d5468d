// Cuts roots along lines, exactly and however close together these lie. The price is some thin cells.

import { between, footOn, type Point, separation, turn } from "../polygon/frame.js";
import { vertexAt } from "../root-geometry.js";
import { Roots } from "../roots.js";
import { COINCIDENT, constantAxis, type Features, magnitude, type Stretch } from "./features.js";
import { recurve } from "./recurve.js";

/** A piece with four corners is a quad if its Jacobian varies by less than this factor. */
const MAX_DISTORTION = 4;

/** Returns the same object if it follows the features already. Within a curved root, a cut curves with it. */
export function cutRoots(roots: Roots, { stretches, points }: Features): Roots {
  const cutter = new Cutter(roots);
  for (const { side, at } of points) cutter.divideSide(roots.corners[side], roots.sideEnd(side), at);
  for (const stretch of stretches) cutter.cut(stretch);
  return cutter.changed ? recurve(roots, cutter.finish()) : roots;
}

class Cutter {
  changed = false;
  private readonly points: Point[];
  /** Convex and counter-clockwise. An edge may since have been divided: see `outline`. */
  private readonly cells: number[][];
  private readonly given: ReadonlySet<number[]>;
  private readonly middles = new Map<string, number>();
  private readonly tolerance: number;

  constructor(roots: Roots) {
    this.points = Array.from({ length: roots.vertices.length / 2 }, (_, vertex) => vertexAt(roots, vertex));
    this.cells = Array.from({ length: roots.count }, (_, root) => [...roots.cornersOf(root)]);
    this.given = new Set(this.cells);
    this.tolerance = COINCIDENT * magnitude(roots);
  }

  divideSide(from: number, to: number, at: Point): void {
    const { points } = this;
    const path = [...this.path(from, to), to];
    if (path.some((vertex) => separation(points[vertex], at) <= this.tolerance)) return;
    const after = path.findIndex((vertex) => footOn(points[from], at, points[vertex]) > 1);
    this.divide(path[after - 1], path[after], at);
  }

  /** A cell that the stretch enters is cut all the way through. */
  cut(stretch: Stretch): void {
    const { points, cells, tolerance } = this;
    const [from, to] = stretch;
    const length = separation(from, to);
    const axis = constantAxis(stretch);
    const height = (vertex: number): number => turn(from, to, points[vertex]) / length;
    const sideOf = (vertex: number): number => (Math.abs(height(vertex)) <= tolerance ? 0 : Math.sign(height(vertex)));
    const crossing = (a: number, b: number): Point => {
      const point = between(points[a], points[b], height(a) / (height(a) - height(b)));
      return axis < 0 ? point : axis === 0 ? [from[0], point[1]] : [point[0], from[1]];
    };
    for (let cell = cells.length - 1; cell >= 0; cell--) {
      if (!cells[cell].some((v) => sideOf(v) > 0) || !cells[cell].some((v) => sideOf(v) < 0)) continue;
      const ring = this.outline(cell);
      const edges = ring.map((a, k) => [a, ring[(k + 1) % ring.length]]).filter(([a, b]) => sideOf(a) * sideOf(b) < 0);
      const chord = [...edges.map(([a, b]) => crossing(a, b)), ...ring.filter((v) => !sideOf(v)).map((v) => points[v])];
      const feet = chord.map((point) => footOn(from, to, point) * length);
      if (Math.max(...feet) <= tolerance || Math.min(...feet) >= length - tolerance) continue;
      for (const [k, [a, b]] of edges.entries()) this.divide(a, b, chord[k]);
      const whole = this.outline(cell);
      cells[cell] = whole.filter((vertex) => sideOf(vertex) >= 0);
      cells.push(whole.filter((vertex) => sideOf(vertex) <= 0));
      this.changed = true;
    }
  }

  finish(): Roots {
    const { points } = this;
    const cells = this.cells.flatMap((original, cell) => {
      const ring = this.outline(cell);
      const isUncut = ring.length === original.length && this.given.has(original);
      return isUncut || isGoodQuad(ring.map((vertex) => points[vertex])) ? [ring] : triangulate(ring, points);
    });
    return Roots.fromCells(points, cells);
  }

  private divide(a: number, b: number, at: Point): void {
    const vertex = this.points.push(at) - 1;
    this.middles.set(`${a} ${b}`, vertex).set(`${b} ${a}`, vertex);
    this.changed = true;
  }

  /** The vertices on an edge, without its end. */
  private path(from: number, to: number): number[] {
    const middle = this.middles.get(`${from} ${to}`);
    return middle === undefined ? [from] : [...this.path(from, middle), ...this.path(middle, to)];
  }

  private outline(cell: number): number[] {
    return this.cells[cell].flatMap((vertex, k, all) => this.path(vertex, all[(k + 1) % all.length]));
  }
}

export function isGoodQuad(ring: readonly Point[]): boolean {
  const turns = ring.map((point, k) => turn(point, ring[(k + 1) % ring.length], ring[(k + 2) % ring.length]));
  return ring.length === 4 && MAX_DISTORTION * Math.min(...turns) > Math.max(...turns);
}

/** Of a convex polygon, with the fewest angles near 180°. Those harm the solution, and small ones do not. */
export function triangulate(ring: readonly number[], points: readonly Point[]): number[][] {
  const cost = (...corners: number[]): number => {
    const [a, b, c] = corners.map((k) => points[ring[k]]);
    const [short, middle] = [separation(a, b), separation(b, c), separation(c, a)].sort((p, q) => p - q);
    return (short * middle) / Math.max(0, turn(a, b, c));
  };
  // The least cost of the part from corner i to corner j, and the apex over its chord.
  const best = ring.map(() => ring.map(() => ({ cost: 0, apex: -1 })));
  for (let span = 2; span < ring.length; span++) {
    for (let i = 0, j = span; j < ring.length; i++, j++) {
      for (let apex = i + 1; apex < j; apex++) {
        const total = best[i][apex].cost + best[apex][j].cost + cost(i, apex, j);
        if (apex === i + 1 || total < best[i][j].cost) best[i][j] = { cost: total, apex };
      }
    }
  }
  const within = (i: number, j: number): number[][] => {
    const { apex } = best[i][j];
    return apex < 0 ? [] : [[ring[i], ring[apex], ring[j]], ...within(i, apex), ...within(apex, j)];
  };
  return within(0, ring.length - 1);
}
