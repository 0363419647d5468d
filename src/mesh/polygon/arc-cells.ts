// Cells whose edges may be circular arcs, on their way to becoming roots.
import { arcBulge, blend } from "../blend.js";
import { Roots } from "../roots.js";
import { sideOf } from "../sides.js";
import { alongArc, departure } from "./arc.js";
import type { Owner } from "./arrangement.js";
import { type Point, turn } from "./frame.js";

/** The cells around the tip of a horn shrink by this from each ring to the next. */
const SHRINKING = 0.5;
/** Edges that turn less than this are straight at the tip of a cusp. That moves them by 3e-10 of their radius. */
const BLUNT = 5e-5;
/** A cell's Jacobian should vary by no more than this factor. */
export const MILD = 2;
/** A cusp narrows fourfold within each ring. */
const IN_RINGS = 10;

interface Edge {
  readonly sweep: number;
  /** On the boundary. */
  readonly owner?: Owner;
}

export interface ArcCell {
  /** Counter-clockwise. */
  readonly ring: readonly number[];
  readonly patch: number;
}

const STRAIGHT: Edge = { sweep: 0 };

export class ArcCells {
  readonly cells: ArcCell[] = [];
  private readonly edges = new Map<string, Edge>();

  constructor(readonly points: Point[]) {}

  edge(from: number, to: number): Edge {
    return this.edges.get(`${from} ${to}`) ?? STRAIGHT;
  }

  /** Its twin curves with it. */
  setEdge(from: number, to: number, edge: Edge): void {
    this.edges.set(`${from} ${to}`, edge).set(`${to} ${from}`, { ...this.edge(to, from), sweep: -edge.sweep });
  }

  /** At each corner of a cell, nearly. */
  jacobians(ring: readonly number[]): number[] {
    return ring.map((vertex, k) => {
      const [a, b] = [ring[(k + 1) % ring.length], ring[(k + ring.length - 1) % ring.length]].map((other) =>
        departure(this.points[vertex], this.points[other], this.edge(vertex, other).sweep),
      );
      return turn([0, 0], a, b);
    });
  }

  isMild(ring: readonly number[], factor = MILD): boolean {
    const jacobians = this.jacobians(ring);
    return factor * Math.min(...jacobians) > Math.max(...jacobians);
  }

  /**
   * Where two sides touch, any smooth map of the cell between them has the Jacobian 0. So rings of quads close in on the
   * tip until the triangle there is mild, or so small that it may be straight. Returns whether all its cells will do.
   */
  closeIn(tip: number): boolean {
    const { cells, points } = this;
    const known = new Set(cells);
    let fan: ArcCell[] = [];
    for (let k = cells.length - 1; k >= 0; k--) {
      const { ring, patch } = cells[k];
      const at = ring.indexOf(tip);
      if (at < 0) continue;
      const [, next, ...rest] = [...ring.slice(at), ...ring.slice(0, at)];
      fan.push({ ring: [tip, next, rest[rest.length - 1]], patch });
      cells.splice(k, 1, ...(rest.length > 1 ? [{ ring: [next, ...rest], patch }] : []));
    }
    const inward = (end: number): Point => alongArc(points[tip], points[end], this.edge(tip, end).sweep, SHRINKING);
    for (;;) {
      const horns = fan.map(({ ring }) => ring).filter((ring) => !this.isMild(ring));
      if (horns.length === 0) break;
      // In a cusp the area falls with the cube. If faster, rounded input makes the sides cross just before the tip.
      const isSpent = ([, a, b]: readonly number[]): boolean =>
        Math.max(...[a, b].map((end) => Math.abs(this.edge(tip, end).sweep))) < BLUNT ||
        turn(points[tip], inward(a), inward(b)) < 0.6 * SHRINKING ** 3 * turn(points[tip], points[a], points[b]);
      const spent = horns.filter(isSpent);
      for (const end of spent.flatMap((ring) => ring.slice(1)))
        this.setEdge(tip, end, { ...this.edge(tip, end), sweep: 0 });
      if (spent.length > 0) continue;
      const ends = [...new Set(fan.flatMap(({ ring }) => ring.slice(1)))];
      const cuts = new Map(ends.map((end) => [end, this.divide(tip, end, inward(end))]));
      fan = fan.map(({ ring: [, a, b], patch }) => {
        const [nearA, nearB] = [a, b].map((end) => cuts.get(end) as number);
        cells.push({ ring: [nearA, a, b, nearB], patch });
        return { ring: [tip, nearA, nearB], patch };
      });
    }
    cells.push(...fan);
    return cells.every((cell) => known.has(cell) || (this.isConvex(cell.ring) && this.isMild(cell.ring, IN_RINGS)));
  }

  toRoots(): { roots: Roots; boundary: { side: number; owner: Owner }[] } {
    const { cells, points } = this;
    const boundary: { side: number; owner: Owner }[] = [];
    const bends = cells.map(({ ring }, root) =>
      blend(
        ring.map((from, face) => {
          const to = ring[(face + 1) % ring.length];
          const { sweep, owner } = this.edge(from, to);
          if (owner) boundary.push({ side: sideOf(root, face), owner });
          return arcBulge(points[from], points[to], sweep);
        }),
      ),
    );
    const rings = cells.map(({ ring }) => ring);
    return { roots: Roots.fromCells(points, rings).with({ bends }), boundary };
  }

  private isConvex(ring: readonly number[]): boolean {
    const corner = (k: number): Point => this.points[ring[k % ring.length]];
    return ring.every((_, k) => turn(corner(k), corner(k + 1), corner(k + 2)) > 0);
  }

  private divide(tip: number, end: number, at: Point): number {
    const vertex = this.points.push(at) - 1;
    const [out, back] = [this.edge(tip, end), this.edge(end, tip)];
    this.setEdge(tip, vertex, { ...out, sweep: SHRINKING * out.sweep });
    this.setEdge(vertex, end, { ...out, sweep: (1 - SHRINKING) * out.sweep });
    this.setEdge(vertex, tip, { ...back, sweep: SHRINKING * back.sweep });
    this.setEdge(end, vertex, { ...back, sweep: (1 - SHRINKING) * back.sweep });
    return vertex;
  }
}
