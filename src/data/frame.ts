// A cell or a boundary face as the image of a reference shape. A face is a square that is mapped flat.

import { memo } from "../base/memo.js";
import type { Box, Direction } from "../formula/enclosure/enclosure.js";
import type { Bend } from "../mesh/bend.js";
import { CellMap } from "../mesh/cell-map.js";
import { chordLength } from "../mesh/root-geometry.js";
import type { RootMesh } from "../mesh/root-mesh.js";
import { planeRoots } from "../mesh/roots.js";
import { QUAD, SEGMENT_CELL, SHAPES, TRIANGLE } from "../mesh/shapes.js";
import { cellOfSide, faceOfSide } from "../mesh/sides.js";
import type { Point } from "../space/basis.js";

export const SEGMENT = SHAPES.length;
/** By `Frame.shape`. */
export const FRAME_CELLS = [...SHAPES, SEGMENT_CELL];
const CHILDREN_OF = FRAME_CELLS.map(({ childMaps }) =>
  childMaps.map(({ origin, columns }) => CellMap.ofAffine({ origin: [origin[0], origin[1] ?? 0], columns })),
);
const ORIGIN = [0, 0];

/** From a time to a later one, or to the same. */
export type Span = readonly [number, number];
/** Convex and counter-clockwise, in reference coordinates. */
export type Polygon = readonly Point[];

/** Places and times that differ by less than this share are the same, as far as the sides of a jump go. */
const ROUNDING = 16 * Number.EPSILON;

/** How far rounding can move a jump near a time. It stays above 0, so that a search ends. */
export const timeRounding = (t: number): number => ROUNDING * (t + 1e-100);

const evenDensities = memo((roots: RootMesh) =>
  Float64Array.from(roots.shape, (shape, root) => roots.content(root) / SHAPES[shape].volume),
);

/** The data on a curved or revolved root are covered with this constant in place of its density. The bound makes up for that. */
export const evenDensity = (roots: RootMesh, root: number): number => evenDensities(roots)[root];

/** Likewise on a side: the length of its chord. */
export const evenLength = chordLength;

export class Frame {
  /** The greatest Jacobian determinant or the length, and by what share of that the determinant varies. */
  readonly greatestDensity: number;
  readonly twist: number;

  /** `rounding` is how far that can move a jump in space. `even` is given for a constant density. */
  private constructor(
    readonly shape: number,
    readonly map: CellMap,
    readonly rounding: number,
    private readonly even?: number,
  ) {
    const origin = this.density(0, 0);
    const [along, up] = [this.density(1, 0) - origin, this.density(0, 1) - origin];
    this.greatestDensity = origin + Math.max(along, 0) + Math.max(up, 0);
    this.twist = (Math.abs(along) + Math.abs(up)) / this.greatestDensity || 0;
  }

  /** The one of a formula that does not vary in space. */
  static readonly NOWHERE = new Frame(SEGMENT, new CellMap(2), 0);

  static ofRoot(roots: RootMesh, root: number): Frame {
    const map = new CellMap(2).setRoot(roots, root);
    const rounding = ROUNDING * Math.max(...roots.boundingBox(root, root + 1).map(Math.abs));
    return new Frame(roots.shape[root], map, rounding, map.isWeighted ? evenDensity(roots, root) : undefined);
  }

  static ofSide(roots: RootMesh, side: number): Frame {
    const { vertices } = roots;
    const [from, to] = [2 * roots.corners[side], 2 * planeRoots(roots).sideEnd(side)];
    const ends = [vertices[from], vertices[from + 1], vertices[to], vertices[to + 1]];
    const map = CellMap.ofAffine({ origin: ends.slice(0, 2), columns: [[ends[2] - ends[0], ends[3] - ends[1]]] });
    const rounding = ROUNDING * Math.max(...ends.map(Math.abs));
    if (!roots.isCurved(side)) return new Frame(SEGMENT, map, rounding);
    const line = CellMap.ofAffine(SHAPES[roots.shape[cellOfSide(side)]].faceMaps[faceOfSide(side)]);
    return new Frame(
      SEGMENT,
      map.compose(roots.map(cellOfSide(side)), line),
      rounding,
      evenLength(planeRoots(roots), side),
    );
  }

  static ofBox([x0, y0, x1, y1]: readonly number[]): Frame {
    const size = Math.max(-x0, -y0, x1, y1);
    const columns = [x1 - x0, y1 - y0].map((length, d) => ORIGIN.map((_, axis) => (axis === d ? length : 0)));
    return new Frame(QUAD, CellMap.ofAffine({ origin: [x0, y0], columns }), ROUNDING * size);
  }

  get dimension(): number {
    return FRAME_CELLS[this.shape].dimension;
  }

  get outline(): Polygon {
    return SHAPES[this.shape === TRIANGLE ? TRIANGLE : QUAD].corners as Polygon;
  }

  /** The middle of the square, which is collapsed for a triangle. */
  get centre(): Point {
    return [this.shape === TRIANGLE ? 0.25 : 0.5, 0.5];
  }

  /** That of the reference shape. */
  get area(): number {
    return FRAME_CELLS[this.shape].volume;
  }

  get childCount(): number {
    return CHILDREN_OF[this.shape].length;
  }

  child(k: number): Frame {
    const map = new CellMap(2).compose(this.map, CHILDREN_OF[this.shape][k]);
    return new Frame(this.shape, map, this.rounding, this.even && this.even / this.childCount);
  }

  point(xi: number, eta: number): [number, number] {
    return this.map.point([xi, eta]) as [number, number];
  }

  /** The Jacobian's determinant, or the length of a face. */
  density(xi: number, eta: number): number {
    return this.even ?? (this.shape === SEGMENT ? this.length(0) : this.map.determinant([xi, eta]));
  }

  /** Of the image of one reference axis. */
  length(along: number): number {
    return Math.hypot(this.map.derivative(0, along, ORIGIN), this.map.derivative(1, along, ORIGIN));
  }

  /** A box that holds the image of a polygon over a span. */
  box(polygon: Polygon, [from, to]: Span): Box {
    const { map } = this;
    const [low, high] = [
      [Infinity, Infinity, from],
      [-Infinity, -Infinity, to],
    ];
    // A twist bends slanted edges, but not those of a rectangle.
    const corners = map.twist(0) === 0 && map.twist(1) === 0 ? polygon : boundingRectangle(polygon);
    for (const corner of corners) {
      for (let axis = 0; axis < 2; axis++) {
        const coordinate = map.coordinate(axis, corner);
        if (coordinate < low[axis]) low[axis] = coordinate;
        if (coordinate > high[axis]) high[axis] = coordinate;
      }
    }
    for (let axis = 0; map.bend && axis < 2; axis++) {
      const slack = ((map.bend.bounds[axis][2] ?? 0) * this.sizeOf(corners) ** 2) / 2;
      low[axis] -= slack;
      high[axis] += slack;
    }
    return { low, high };
  }

  /** The directions in which a reference coordinate runs. `collapsed` takes a triangle as a square whose top is a point. */
  direction(axis: number, collapsed = false, within = this.outline): Direction {
    const { map } = this;
    const fans = collapsed && this.shape === TRIANGLE && axis === 1;
    if (map.bend && axis < this.dimension) return this.curvedDirection(map.bend, axis, fans, within);
    const turn = fans ? [-map.derivative(0, 0, ORIGIN), -map.derivative(1, 0, ORIGIN)] : [map.twist(0), map.twist(1)];
    const [x, y] = [map.derivative(0, axis, ORIGIN), map.derivative(1, axis, ORIGIN)];
    return {
      low: [x + Math.min(turn[0], 0), y + Math.min(turn[1], 0), 0],
      high: [x + Math.max(turn[0], 0), y + Math.max(turn[1], 0), 0],
    };
  }

  private curvedDirection({ bounds }: Bend, along: number, fans: boolean, polygon: Polygon): Direction {
    const [{ map }, size] = [this, this.sizeOf(this.outline)];
    const ranges = bounds.map((taylor, axis) => {
      const slopes = polygon.flatMap((corner) => {
        const own = map.derivative(axis, along, corner);
        return fans ? [own, own - map.derivative(axis, 0, corner)] : own;
      });
      // A slope's second coefficient is three times the third of the bend, and on a quad a twist is linear.
      const slack = (3 * (taylor[3] ?? 0) * size * this.sizeOf(polygon) ** 2) / 2;
      return [Math.min(...slopes) - slack, Math.max(...slopes) + slack];
    });
    return {
      low: [ranges[0][0], ranges[1][0], 0],
      high: [ranges[0][1], ranges[1][1], 0],
      bends: bounds.map((taylor) => taylor.map((bound, k) => bound * size ** k)),
    };
  }

  /** The greatest extent of a polygon along the root's reference axes. */
  private sizeOf(polygon: Polygon): number {
    const [low, , high] = boundingRectangle(polygon.map((corner) => this.map.inRoot(corner) as Point));
    return Math.max(high[0] - low[0], high[1] - low[1]);
  }
}

export function boundingRectangle(polygon: Polygon): Polygon {
  let [left, bottom, right, top] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [xi, eta] of polygon) {
    left = Math.min(left, xi);
    right = Math.max(right, xi);
    bottom = Math.min(bottom, eta);
    top = Math.max(top, eta);
  }
  return [
    [left, bottom],
    [right, bottom],
    [right, top],
    [left, top],
  ];
}
