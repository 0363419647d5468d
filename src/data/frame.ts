// A cell, a boundary face or a line on one as the image of a reference shape.

import { memo } from "../base/memo.js";
import type { Box, Direction } from "../formula/enclosure/enclosure.js";
import { CellMap } from "../mesh/cell-map.js";
import { bendWithin } from "../mesh/curved-solid.js";
import type { Coordinates, ReferenceCell } from "../mesh/reference-cell.js";
import type { RootMesh } from "../mesh/root-mesh.js";
import { SEGMENT_CELL } from "../mesh/shapes.js";
import { CUBE, SIMPLEX } from "../mesh/topology.js";
import { FrameShape } from "./frame-shape.js";
import { boundsOf, type Polytope, padded } from "./polytope.js";

/** From a time to a later one, or to the same. */
export type Span = readonly [number, number];

/** Places and times that differ by less than this share are the same, as far as the sides of a jump go. */
export const ROUNDING = 16 * Number.EPSILON;

/** How far rounding can move a jump near a time. It stays above 0, so that a search ends. */
export const timeRounding = (t: number): number => ROUNDING * (t + 1e-100);

const roundingOf = (coordinates: readonly number[]): number => ROUNDING * Math.max(...coordinates.map(Math.abs));

const evenDensities = memo((roots: RootMesh) =>
  Float64Array.from(roots.shape, (_, root) => roots.content(root) / roots.referenceCell(root).volume),
);

/** The data on a weighted root are covered with this constant in place of its density. The bound makes up for that. */
export const evenDensity = (roots: RootMesh, root: number): number => evenDensities(roots)[root];

/** The straight map through the vertices of a face or an edge, as that of a cell pressed flat. A coordinate that they share is exact. */
function flatMap({ topology, vertices, dimension }: RootMesh, own: readonly number[]): CellMap {
  const isCube = own.length === 4;
  const corners = Int32Array.from({ length: topology.mostCorners }, (_, k) => own[isCube ? k % 4 : k] ?? own[0]);
  const shape = Uint8Array.of(isCube ? CUBE : SIMPLEX);
  return new CellMap(dimension).setRoot(
    { topology, vertices, corners, shape, bends: undefined, axisymmetric: false },
    0,
  );
}

/** Likewise on a side: the density of the straight face through its corners, at its centre. In the plane that is its chord. */
export function evenLength(roots: RootMesh, side: number): number {
  const map = flatMap(roots, roots.verticesOfSide(side));
  const centre = padded(roots.faceCell.centre, roots.dimension);
  return Math.hypot(...centre.map((_, axis) => map.cofactor(axis, roots.dimension - 1, centre)));
}

const extentOf = memo((roots: RootMesh) => Math.max(...roots.extents()));

function leverageOf(roots: RootMesh, density: number, dimension: number): number {
  return roots.dimension === 2 ? 1 : Math.sqrt(extentOf(roots) / density ** (1 / dimension));
}

export class Frame {
  #simplexBends: number[][] | undefined;
  /** The greatest density, and by what share of that it varies. Only on a plane quad does it. */
  readonly greatestDensity: number;
  readonly twist: number = 0;
  private readonly isTwisted: boolean;
  private lengths: readonly number[] | undefined;

  /**
   * `rounding` is how far that can move a jump in space. `even` is given for a constant density. `leverage` is no part of a
   * proof: a norm on the reference shape costs about so many times as much as a mass, which in a solid grows as cells shrink.
   */
  private constructor(
    readonly shape: FrameShape,
    readonly map: CellMap,
    readonly rounding: number,
    private readonly even?: number,
    readonly leverage = 1,
  ) {
    const origin = even ?? map.determinant(shape.outline.corners[0]);
    this.greatestDensity = origin;
    this.isTwisted = map.isTwisted;
    if (even !== undefined || !this.isTwisted) return;
    const [along, up] = shape.axes.map((corner) => map.determinant(corner) - origin);
    this.greatestDensity = origin + Math.max(along, 0) + Math.max(up, 0);
    this.twist = (Math.abs(along) + Math.abs(up)) / this.greatestDensity || 0;
  }

  /** The one of a formula that does not vary in space. */
  static readonly NOWHERE = new Frame(FrameShape.of(SEGMENT_CELL)(2), new CellMap(2), 0, 0);

  static ofRoot(roots: RootMesh, root: number): Frame {
    const [{ dimension }, map] = [roots, roots.map(root)];
    const density = evenDensity(roots, root);
    return new Frame(
      FrameShape.of(roots.referenceCell(root))(dimension),
      map,
      roundingOf(roots.boundingBox(root, root + 1)),
      map.isWeighted || dimension > 2 ? density : undefined,
      leverageOf(roots, density, dimension),
    );
  }

  static ofSide(roots: RootMesh, side: number): Frame {
    const { topology, dimension } = roots;
    const [root, face, vertices] = [topology.cellOfSide(side), topology.faceOfSide(side), roots.verticesOfSide(side)];
    const [cell, map, density] = [roots.referenceCell(root), flatMap(roots, vertices), evenLength(roots, side)];
    if (roots.isCurved(side)) map.compose(roots.map(root), CellMap.ofAffine(cell.faceMaps[face]));
    const rounding = roundingOf(vertices.flatMap((vertex) => roots.vertex(vertex)));
    return new Frame(FrameShape.ofFaces(cell)[face], map, rounding, density, leverageOf(roots, density, dimension - 1));
  }

  /** The straight line between two vertices. */
  static ofEdge(roots: RootMesh, ends: readonly number[]): Frame {
    const rounding = roundingOf(ends.flatMap((vertex) => roots.vertex(vertex)));
    return new Frame(FrameShape.of(SEGMENT_CELL)(roots.dimension), flatMap(roots, ends), rounding, 0);
  }

  /** The bounding box of all roots. */
  static around(roots: RootMesh): Frame {
    const [{ dimension, topology }, box] = [roots, roots.boundingBox()];
    const shape = FrameShape.of(topology.shapes[CUBE])(dimension);
    const columns = shape.axes.map((unit) => unit.map((own, axis) => own * (box[dimension + axis] - box[axis])));
    return new Frame(shape, CellMap.ofAffine({ origin: box.slice(0, dimension), columns }), roundingOf(box));
  }

  get cell(): ReferenceCell {
    return this.shape.cell;
  }

  get dimension(): number {
    return this.shape.cell.dimension;
  }

  get outline(): Polytope {
    return this.shape.outline;
  }

  /** That of the reference shape. */
  get area(): number {
    return this.shape.cell.volume;
  }

  get childCount(): number {
    return this.shape.children.length;
  }

  child(k: number): Frame {
    const { shape, even, leverage } = this;
    const map = new CellMap(this.map.dimension).compose(this.map, shape.childMaps[k]);
    const growth = map.dimension === 2 ? 1 : Math.SQRT2;
    return new Frame(shape, map, this.rounding, even && even / this.childCount, growth * leverage);
  }

  /** The line between two of its points. In a twisted frame it must run along an axis. */
  line(from: Coordinates, to: Coordinates): Frame {
    const inner = CellMap.ofAffine({ origin: from, columns: [to.map((own, axis) => own - from[axis])] });
    const map = new CellMap(from.length).compose(this.map, inner);
    return new Frame(FrameShape.of(SEGMENT_CELL)(from.length), map, this.rounding, 0);
  }

  point(reference: Coordinates): number[] {
    return this.map.point(padded(reference, this.map.dimension));
  }

  density(point: Coordinates): number {
    return this.twist === 0 ? this.greatestDensity : this.map.determinant(point);
  }

  /** The image of a vector at a point. */
  tangent(vector: Coordinates, point: Coordinates): number[] {
    return point.map((_, axis) => this.slope(axis, vector, point));
  }

  /** Of the image of one reference axis. */
  length(along: number): number {
    this.lengths ??= this.shape.axes.map((axis) => Math.hypot(...this.tangent(axis, this.outline.corners[0])));
    return this.lengths[along];
  }

  /** A box that holds the image of the hull of some points over a span. */
  box(points: readonly Coordinates[], [from, to]: Span): Box {
    const { map } = this;
    const { dimension, bend } = map;
    const corners = this.governing(points);
    const size = bend ? this.sizeOf(corners) : 0;
    const [low, high]: number[][] = [[], []];
    for (let axis = 0; axis < dimension; axis++) {
      let [least, greatest] = [Infinity, -Infinity];
      for (const corner of corners) {
        const coordinate = map.coordinate(axis, corner);
        if (coordinate < least) least = coordinate;
        if (coordinate > greatest) greatest = coordinate;
      }
      const slack = bend ? ((bend.bounds[axis][2] ?? 0) * dimension * size ** 2) / 4 : 0;
      const sharp = Math.min(slack, this.cornerError(axis, 0));
      low.push(least - sharp);
      high.push(greatest + sharp);
    }
    low.push(from);
    high.push(to);
    return { low, high };
  }

  /** The direction in which time runs through a span. */
  alongSpan([from, to]: Span): Box {
    const direction = [...this.outline.corners[0], to - from];
    return { low: direction, high: direction };
  }

  /** The directions that hold the images of the hull of some vectors, at the points of a part of the frame. */
  direction(vectors: readonly Coordinates[], within = this.outline): Direction {
    const { dimension, bend } = this.map;
    const { corners } = this.outline;
    if (!bend && !this.isTwisted) return this.images(vectors);
    // In the plane a twist is linear. It is small on all but the roots, so that a part gains little from its own corners.
    const places = dimension > 2 ? this.governing(within.corners) : bend ? within.corners : corners;
    const size = bend ? Math.max(...vectors.map((vector) => this.sizeOf([corners[0], vector]))) : 0;
    const [low, high]: number[][] = [[], []];
    for (let axis = 0; axis < dimension; axis++) {
      let [least, greatest] = [Infinity, -Infinity];
      for (const vector of vectors) {
        for (const place of places) {
          const slope = this.slope(axis, vector, place);
          if (slope < least) least = slope;
          if (slope > greatest) greatest = slope;
        }
      }
      // A slope's second coefficient is three times the third of the bend.
      const slack = bend ? (3 * (bend.bounds[axis][3] ?? 0) * size * dimension * this.sizeOf(places) ** 2) / 4 : 0;
      const sharp = Math.min(slack, this.cornerError(axis, 1));
      low.push(least - sharp);
      high.push(greatest + sharp);
    }
    if (this.simplexBends) return { low: [...low, 0], high: [...high, 0], bends: this.simplexBends };
    low.push(0);
    high.push(0);
    const bends = bend?.bounds.map((taylor) => taylor.map((bound, k) => bound * size ** k));
    if (dimension > 2 && this.isTwisted) return { low, high, bends: this.withTwist(vectors, bends) };
    return bends ? { low, high, bends } : { low, high };
  }

  /** The same with their opposites. */
  eitherWay(vectors: readonly Coordinates[]): Direction {
    const own = this.direction(vectors);
    const high = Array.from(own.high, (most, axis) => Math.max(most, -own.low[axis]));
    return { ...own, low: high.map((most) => 0 - most), high };
  }

  /** A trilinear map keeps the lines along an axis straight, and makes cubics of the others. */
  private withTwist(vectors: readonly Coordinates[], bends: number[][] = [[], [], []]): number[][] {
    const { low, high } = boundsOf(vectors);
    const [a, b, c] = high.map((most, axis) => Math.max(most, -low[axis]));
    if (a * b + a * c + b * c === 0) return bends;
    return bends.map(([, , second = 0, third = 0, ...rest], axis) => {
      const [ab, ac, bc, abc] = [3, 5, 6, 7].map((product) => Math.abs(this.map.term(product, axis)));
      const twist = (ab + abc) * a * b + (ac + abc) * a * c + (bc + abc) * b * c;
      return [0, 0, second + twist, third + abc * a * b * c, ...rest];
    });
  }

  /** Under an affine map. */
  private images(vectors: readonly Coordinates[]): Direction {
    const { map } = this;
    const [low, high]: number[][] = [[], []];
    for (let axis = 0; axis < map.dimension; axis++) {
      let [least, greatest] = [Infinity, -Infinity];
      for (const vector of vectors) {
        let sum = 0;
        for (let along = 0; along < vector.length; along++) sum += vector[along] * map.term(1 << along, axis);
        if (sum < least) least = sum;
        if (sum > greatest) greatest = sum;
      }
      low.push(least);
      high.push(greatest);
    }
    low.push(0);
    high.push(0);
    return { low, high };
  }

  private slope(axis: number, vector: Coordinates, point: Coordinates): number {
    let sum = 0;
    for (let along = 0; along < vector.length; along++)
      if (vector[along] !== 0) sum += vector[along] * this.map.derivative(axis, along, point);
    return sum;
  }

  /** On a curved tetrahedron or its face: the Taylor bounds of the bend, along any segment of the frame or of a descendant. */
  private get simplexBends(): number[][] | undefined {
    const [{ map }, { cell, edges, lines }] = [this, this.shape];
    if (map.bend && map.dimension === 3 && cell.isSimplex && cell.dimension > 1)
      this.#simplexBends ??= bendWithin(map.bend, map.place.columns, edges ?? lines.flat());
    return this.#simplexBends;
  }

  /** There, how far a coordinate or its slope is from its interpolant at any points of the frame. */
  private cornerError(axis: number, derivatives: 0 | 1): number {
    const taylor = this.simplexBends?.[axis];
    return taylor ? (9 / 16) * (derivatives ? 3 * (taylor[3] ?? 0) : (taylor[2] ?? 0)) : Infinity;
  }

  /** Points at which the straight map is extreme over the hull of some. A twist bends slanted edges, but not those of a box. */
  private governing(points: readonly Coordinates[]): readonly Coordinates[] {
    if (!this.isTwisted || points.length === 1 || points === this.outline.corners) return points;
    const { low, high } = boundsOf(points);
    return this.outline.corners.map((corner) => corner.map((end, axis) => (end ? high[axis] : low[axis])));
  }

  /** The greatest extent of some points along the root's reference axes. */
  private sizeOf(points: readonly Coordinates[]): number {
    const { low, high } = boundsOf(points.map((point) => this.map.inRoot(point)));
    return Math.max(...high.map((most, axis) => most - low[axis]));
  }
}
