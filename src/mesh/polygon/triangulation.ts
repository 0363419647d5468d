import { incircle, orient2d } from "robust-predicates";
import type { Point } from "./frame.js";

export const NONE = -1;

export const next = (edge: number): number => (edge % 3 === 2 ? edge - 2 : edge + 1);
export const previous = (edge: number): number => (edge % 3 === 0 ? edge + 2 : edge - 1);
export const triangleOf = (edge: number): number => Math.floor(edge / 3);

/** The triangles that a new point replaces, and the half-edges around them. */
export interface Cavity {
  readonly triangles: number[];
  readonly rim: number[];
}

/** A constrained Delaunay triangulation that takes new points. Triangle t has the half-edges 3t to 3t + 2, counter-clockwise. */
export class Triangulation {
  readonly x: number[] = [];
  readonly y: number[] = [];
  /** For each half-edge: the vertex it leaves, the half-edge across it, and the segment it lies on. */
  readonly start: number[] = [];
  readonly twin: number[] = [];
  readonly segment: number[] = [];
  /** For each triangle, the face of the arrangement that it lies in. */
  readonly face: number[] = [];
  private readonly spokeTo: number[] = [];

  get count(): number {
    return this.face.length;
  }

  addVertex(x: number, y: number): number {
    this.spokeTo.push(NONE);
    this.x.push(x);
    return this.y.push(y) - 1;
  }

  point(vertex: number): Point {
    return [this.x[vertex], this.y[vertex]];
  }

  end(edge: number): number {
    return this.start[next(edge)];
  }

  distance(a: number, b: number): number {
    return Math.sqrt((this.x[a] - this.x[b]) ** 2 + (this.y[a] - this.y[b]) ** 2);
  }

  length(edge: number): number {
    return this.distance(this.start[edge], this.end(edge));
  }

  area(triangle: number): number {
    const apex = this.start[3 * triangle + 2];
    return this.turn(3 * triangle, this.x[apex], this.y[apex]) / 2;
  }

  /** Positive if the point lies on the half-edge's own side. The sign is exact. */
  turn(edge: number, x: number, y: number): number {
    const a = this.start[edge];
    const b = this.end(edge);
    return -orient2d(this.x[a], this.y[a], this.x[b], this.y[b], x, y);
  }

  /** Grows from the seeds over every triangle whose circumcircle holds the point, crossing no segment. */
  cavity(seeds: readonly number[], x: number, y: number): Cavity {
    const triangles = new Set(seeds);
    const rim: number[] = [];
    for (const triangle of triangles) {
      for (let edge = 3 * triangle; edge < 3 * triangle + 3; edge++) {
        const beyond = triangleOf(this.twin[edge]);
        const isOpen = this.segment[edge] === NONE && (triangles.has(beyond) || this.encircles(beyond, x, y));
        if (isOpen) triangles.add(beyond);
        else rim.push(edge);
      }
    }
    return { triangles: [...triangles], rim };
  }

  /** Replaces a cavity by the fan about a vertex. Returns the fan's triangles. */
  fill({ triangles, rim }: Cavity, vertex: number): number[] {
    const { start, twin, segment, face, spokeTo } = this;
    const walls = rim.map((edge) => [start[edge], this.end(edge), twin[edge], segment[edge], face[triangleOf(edge)]]);
    const fan = walls.map(([from, to, across, along, inside], k) => {
      const triangle = triangles[k] ?? this.count;
      const edge = 3 * triangle;
      face[triangle] = inside;
      this.setEdge(edge, from, across, along);
      this.setEdge(edge + 1, to, NONE, NONE);
      this.setEdge(edge + 2, vertex, NONE, NONE);
      spokeTo[from] = edge + 2;
      return triangle;
    });
    for (const triangle of fan) {
      const inward = 3 * triangle + 1;
      this.setEdge(inward, start[inward], spokeTo[start[inward]], NONE);
    }
    for (const [from] of walls) spokeTo[from] = NONE;
    return fan;
  }

  /** Puts a vertex on the segment under a half-edge. Returns the new triangles. */
  split(edge: number, vertex: number): number[] {
    const { start, twin, segment } = this;
    const [ends, along] = [[start[edge], this.end(edge)], segment[edge]];
    const halves = twin[edge] === NONE ? [edge] : [edge, twin[edge]];
    const { triangles, rim } = this.cavity(halves.map(triangleOf), this.x[vertex], this.y[vertex]);
    const fan = this.fill({ triangles, rim: rim.filter((wall) => !halves.includes(wall)) }, vertex);
    for (const triangle of fan) {
      if (ends.includes(start[3 * triangle + 1])) segment[3 * triangle + 1] = along;
      if (ends.includes(start[3 * triangle])) segment[3 * triangle + 2] = along;
    }
    return fan;
  }

  private setEdge(edge: number, start: number, twin: number, segment: number): void {
    this.start[edge] = start;
    this.twin[edge] = twin;
    this.segment[edge] = segment;
    if (twin !== NONE) this.twin[twin] = edge;
  }

  private encircles(triangle: number, px: number, py: number): boolean {
    const { x, y, start } = this;
    const a = start[3 * triangle];
    const b = start[3 * triangle + 1];
    const c = start[3 * triangle + 2];
    return incircle(x[a], y[a], x[b], y[b], x[c], y[c], px, py) > 0;
  }
}
