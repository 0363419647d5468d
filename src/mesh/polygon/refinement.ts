/*
 * Delaunay refinement after Ruppert, with Üngör's off-centres. It departs from both in splitting a segment only when
 * a bad triangle asks for it, so that a mesh that is good already stays as it is.
 */
import FastPriorityQueue from "fastpriorityqueue";
import { InputError } from "../../base/errors.js";
import type { Arrangement } from "./arrangement.js";
import { Corners, DEGREE, MIN_ANGLE } from "./corners.js";
import { between, type Frame, GRID, type Point } from "./frame.js";
import { NONE, previous, type Triangulation } from "./triangulation.js";

/** An off-centre sees the shortest edge under this angle. */
const OFF_CENTRE = MIN_ANGLE + 1 * DEGREE;
/** Below this an edge is lost in the grid. Not refining there makes the end certain. */
const SHORTEST = 64 * GRID;

interface Task {
  /** The triangle's shortest edge, and its corners when it was queued. */
  readonly edge: number;
  readonly from: number;
  readonly to: number;
  readonly apex: number;
  /** Negative for triangles that are too large, largest first; then thin ones, smallest first. */
  readonly rank: number;
}

export class Refinement {
  /** Each vertex in the user's units. Points on a segment are placed in those units, so that it stays straight. */
  readonly points: Point[];
  private readonly corners: Corners;
  private readonly queue = new FastPriorityQueue<Task>((a, b) => a.rank < b.rank);
  private readonly longest: number;

  /** `size` is the longest edge allowed, in unit coordinates. */
  constructor(
    private readonly mesh: Triangulation,
    arrangement: Arrangement,
    private readonly frame: Frame,
    size: number,
  ) {
    this.points = [...arrangement.points];
    this.corners = new Corners(mesh, arrangement.segments, size);
    this.longest = size + 2 * GRID;
  }

  run(key: string, most: number): void {
    const { mesh, queue } = this;
    for (let triangle = 0; triangle < mesh.count; triangle++) this.inspect(triangle);
    for (let task = queue.poll(); task; task = queue.poll()) {
      if (!this.isCurrent(task)) continue;
      for (const triangle of this.improve(task)) this.inspect(triangle);
      if (this.isCurrent(task)) queue.add(task);
      if (mesh.count <= most) continue;
      const place = this.frame.describe(...mesh.point(task.from));
      const cause = task.rank < 0 ? "of this size" : `with good angles in the narrow part near ${place}`;
      throw new InputError(`a mesh ${cause} needs more cells than the limit of ${most}`, key);
    }
  }

  private isCurrent({ edge, from, to, apex }: Task): boolean {
    const { mesh } = this;
    return mesh.start[edge] === from && mesh.end(edge) === to && mesh.start[previous(edge)] === apex;
  }

  private inspect(triangle: number): void {
    const { mesh } = this;
    let [edge, shortest, longest, product] = [NONE, Infinity, 0, 1];
    for (let side = 3 * triangle; side < 3 * triangle + 3; side++) {
      const length = mesh.length(side);
      if (length < shortest) [edge, shortest] = [side, length];
      longest = Math.max(longest, length);
      product *= length;
    }
    const isLarge = longest > this.longest;
    const isThin = 2 * mesh.area(triangle) * shortest < Math.sin(MIN_ANGLE) * product;
    if (!isLarge && (!isThin || shortest < SHORTEST || this.corners.excuses(edge))) return;
    const rank = isLarge ? -longest : shortest;
    this.queue.add({ edge, from: mesh.start[edge], to: mesh.end(edge), apex: mesh.start[previous(edge)], rank });
  }

  /** Adds the point that removes a triangle, or splits the segment that stands in its way. */
  private improve(task: Task): number[] {
    const { mesh } = this;
    const [x, y] = this.target(task);
    const cavity = mesh.cavity([Math.floor(task.edge / 3)], x, y);
    let obstacle = NONE;
    for (const edge of cavity.rim) {
      if (mesh.segment[edge] === NONE || !this.obstructs(edge, x, y)) continue;
      if (obstacle === NONE || mesh.length(edge) > mesh.length(obstacle)) obstacle = edge;
    }
    if (obstacle !== NONE) return this.split(obstacle);
    this.points.push(this.frame.fromUnit(x, y));
    return mesh.fill(cavity, mesh.addVertex(x, y));
  }

  /** The circumcentre or, for a thin triangle, the nearer point that just makes a good one on its shortest edge. */
  private target({ edge, from, to, apex, rank }: Task): Point {
    const { x, y } = this.mesh;
    const dot = (x[from] - x[apex]) * (x[to] - x[apex]) + (y[from] - y[apex]) * (y[to] - y[apex]);
    const centre = dot / this.mesh.turn(edge, x[apex], y[apex]) / 2;
    const height = rank < 0 ? centre : Math.min(centre, 0.5 / Math.tan(OFF_CENTRE / 2));
    return [(x[from] + x[to]) / 2 - height * (y[to] - y[from]), (y[from] + y[to]) / 2 + height * (x[to] - x[from])];
  }

  /** Whether the point lies beyond the edge or in its diametral circle. */
  private obstructs(edge: number, px: number, py: number): boolean {
    const { mesh } = this;
    const [a, b] = [mesh.start[edge], mesh.end(edge)];
    return (
      mesh.turn(edge, px, py) <= 0 || (mesh.x[a] - px) * (mesh.x[b] - px) + (mesh.y[a] - py) * (mesh.y[b] - py) < 0
    );
  }

  private split(edge: number): number[] {
    const { mesh, points } = this;
    const [a, b] = [mesh.start[edge], mesh.end(edge)];
    const pieces = Math.max(2, Math.ceil(mesh.length(edge) / this.longest));
    const part = this.corners.shell(edge) ?? Math.floor(pieces / 2) / pieces;
    const vertex = mesh.addVertex(...between(mesh.point(a), mesh.point(b), part));
    points.push(between(points[a], points[b], part));
    this.corners.addLeg(vertex, mesh.segment[edge]);
    return mesh.split(edge, vertex);
  }
}
