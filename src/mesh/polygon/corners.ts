/*
 * Sharp corners of the input, where plain Delaunay refinement never ends. Two rules stop it: the legs of a corner are
 * split at equal distances from it (Ruppert's concentric shells), and a thin triangle whose shortest edge is a rung
 * between the legs may stay (after Miller, Pav and Walkington, but only where no better triangle can be had).
 */
import type { Segment } from "./arrangement.js";
import { nearestOn, separation } from "./frame.js";
import { NONE, next, previous, type Triangulation } from "./triangulation.js";

export const DEGREE = Math.PI / 180;
const PROMISED_ANGLE = 20 * DEGREE;
/** A little more, so that rounding to the user's units cannot break the promise. */
export const MIN_ANGLE = PROMISED_ANGLE + 0.1 * DEGREE;
const SHARP = 60 * DEGREE;
/** A spike of the boundary blunter than this has good triangles right up to the one at its tip. */
const NEEDLE = 0.5 * DEGREE;
/** Refinement that comes this near a corner, as a part of the room around it, is running away. */
const RUNAWAY = 1 / 64;

export class Corners {
  /** The segments through each vertex that is on any. */
  private readonly legs = new Map<number, number[]>();
  /** For each sharp corner, its distance from the nearest other feature. */
  private readonly room = new Map<number, number>();
  private readonly inner = new Set<number>();

  constructor(
    private readonly mesh: Triangulation,
    private readonly segments: readonly Segment[],
    size: number,
  ) {
    mesh.segment.forEach((segment, edge) => {
      if (segment === NONE) return;
      if (mesh.twin[edge] !== NONE) this.inner.add(segment);
      if (mesh.twin[edge] > edge) return;
      this.addLeg(mesh.start[edge], segment);
      this.addLeg(mesh.end(edge), segment);
    });
    mesh.segment.forEach((segment, first) => {
      if (segment === NONE) return;
      let [edge, angle] = [first, 0];
      do {
        angle += this.angle(mesh.start[edge], mesh.end(edge), mesh.start[previous(edge)]);
        edge = mesh.twin[previous(edge)];
      } while (edge !== NONE && mesh.segment[edge] === NONE);
      if (angle < SHARP - 1e-6) this.room.set(mesh.start[first], size);
    });
    mesh.start.forEach((corner, edge) => {
      const room = this.room.get(corner);
      if (room === undefined) return;
      const [tip, a, b] = [corner, mesh.end(edge), mesh.start[previous(edge)]].map((vertex) => mesh.point(vertex));
      this.room.set(corner, Math.min(room, separation(tip, nearestOn(a, b, tip))));
    });
  }

  addLeg(vertex: number, segment: number): void {
    const legs = this.legs.get(vertex);
    if (legs) legs.push(segment);
    else this.legs.set(vertex, [segment]);
  }

  /** Where to split an edge on a leg, from 0 to 1: at the roundest binary distance from the corner in its middle third. */
  shell(edge: number): number | undefined {
    const { mesh } = this;
    const { from, to } = this.segments[mesh.segment[edge]];
    const sharp = [from, to].filter((corner) => this.room.has(corner));
    // With a corner at each end, the one whose other leg faces the edge counts, or else the nearer.
    const facing = sharp.filter((corner) => this.legTo(corner, mesh.start[previous(edge)]) !== undefined);
    const [radii] = (facing.length > 0 ? facing : sharp)
      .map((corner) => [mesh.distance(corner, mesh.start[edge]), mesh.distance(corner, mesh.end(edge))])
      .sort((a, b) => a[0] + a[1] - b[0] - b[1]);
    if (!radii) return undefined;
    const [start, end] = radii;
    for (let step = 1; ; step /= 2) {
      const part = (Math.round((start + end) / 2 / step) * step - start) / (end - start);
      if (Math.abs(part - 0.5) <= 0.17) return part;
    }
  }

  /** Whether the triangle with this shortest edge is as good as a sharp corner lets it be. */
  excuses(rung: number): boolean {
    const { mesh, segments } = this;
    const [p, q, apex] = [mesh.start[rung], mesh.end(rung), mesh.start[previous(rung)]];
    for (const first of this.legs.get(p) ?? []) {
      for (const corner of [segments[first].from, segments[first].to]) {
        const room = this.room.get(corner);
        if (room === undefined || corner === p || corner === q) continue;
        const second = this.legTo(corner, q);
        const angle = this.angle(corner, p, q);
        if (second === undefined || second === first || angle >= SHARP) continue;
        if (mesh.distance(corner, p) < RUNAWAY * room) return true;
        const isInWedge = this.legs.get(apex)?.some((leg) => leg === first || leg === second);
        if (angle >= MIN_ANGLE || !isInWedge || this.isBlunt(rung) || this.angle(apex, p, q) < 0.99 * angle) continue;
        const hasCellsBeyond = this.inner.has(first) || this.inner.has(second);
        if (apex === corner || angle < (hasCellsBeyond ? PROMISED_ANGLE - 1e-6 : NEEDLE)) return true;
      }
    }
    return false;
  }

  private legTo(corner: number, vertex: number): number | undefined {
    return this.legs.get(vertex)?.find((leg) => this.segments[leg].from === corner || this.segments[leg].to === corner);
  }

  /** A thin triangle harms the solution only through an angle near 180°. */
  private isBlunt(rung: number): boolean {
    const { start } = this.mesh;
    const [p, q, apex] = [start[rung], start[next(rung)], start[previous(rung)]];
    return Math.max(this.angle(p, q, apex), this.angle(q, p, apex)) > Math.PI - 2 * MIN_ANGLE;
  }

  private angle(at: number, a: number, b: number): number {
    const { x, y } = this.mesh;
    const [ax, ay, bx, by] = [x[a] - x[at], y[a] - y[at], x[b] - x[at], y[b] - y[at]];
    return Math.atan2(Math.abs(ax * by - ay * bx), ax * bx + ay * by);
  }
}
