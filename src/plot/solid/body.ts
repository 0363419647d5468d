// The roots of a solid as a page knows them. Places are measured from the lowest corner of the ground's box.
import { memo } from "../../base/memo.js";
import { Bend } from "../../mesh/bend.js";
import { CellMap, type RootShapes } from "../../mesh/cell-map.js";
import type { Coordinates, ReferenceCell } from "../../mesh/reference-cell.js";
import { SOLID } from "../../mesh/solid-shapes.js";
import { CUBE, SIMPLEX } from "../../mesh/topology.js";
import { shiftsOf } from "../curves.js";
import { type Ground, lattice } from "../frame.js";
import { AXIS_VECTORS, combined, duals, lengthOf, minus, unit, type Vector } from "./vectors.js";

/** A bend is sampled on a lattice of this many steps, and taken to be this much larger in between and in parts. */
const [SAMPLES, MARGIN] = [4, 1.5];
/** The products of two or three reference coordinates. */
const TWISTS = [3, 5, 6, 7];

export class Body {
  readonly count: number;
  readonly shape: number;
  readonly cell: ReferenceCell;
  readonly vertices: Float64Array;
  /** For each root, a bit for each face that lies on the boundary. */
  readonly skin: Uint8Array;
  /** For each root, how far it strays from an affine map. That of a part falls fourfold with each split. */
  readonly slack: Float64Array;
  /** Whether cracks may open between the flat pieces that it is drawn in. */
  readonly isRough: boolean;
  /** Places on the boundary that come close to spanning its convex hull. */
  readonly hull: Vector[] = [];
  private readonly shapes: RootShapes;
  private readonly own = new CellMap(3);
  private entered = -1;

  constructor(readonly ground: Ground) {
    const { box, corners } = ground;
    this.skin = ground.skin as Uint8Array;
    this.count = this.skin.length;
    const width = corners.length / this.count;
    this.shape = width === 4 ? SIMPLEX : CUBE;
    this.cell = SOLID.shapes[this.shape];
    this.vertices = ground.vertices.map((own, at) => own - box[at % 3]);
    const padded = new Int32Array(SOLID.sideOf(this.count, 0));
    for (let at = 0; at < corners.length; at++) padded[SOLID.sideOf(Math.floor(at / width), at % width)] = corners[at];
    const bends: Bend[] = [];
    for (const [root, shifts] of shiftsOf(ground)) bends[root] = new Bend(shifts);
    const shape = new Uint8Array(this.count).fill(this.shape);
    this.shapes = { topology: SOLID, vertices: this.vertices, corners: padded, shape, bends, axisymmetric: false };
    const samples = lattice(this.shape, SAMPLES, 3).map((point) => point.map((i) => i / SAMPLES));
    this.slack = new Float64Array(this.count).map((_, root) =>
      ground.standIn || (this.cell.isSimplex && !bends[root]) ? 0 : slackOf(this.map(root), samples),
    );
    this.isRough = ground.standIn || this.slack.some((own) => own > 0);
    const onSkin = new Set<number>();
    for (let root = 0; root < this.count; root++) {
      if (!this.skin[root]) continue;
      for (const vertex of this.cornersOf(root)) onSkin.add(vertex);
      if (bends[root]) this.hull.push(...samples.map((point) => this.map(root).point(point)));
    }
    for (const vertex of onSkin) this.hull.push([...this.vertices.subarray(3 * vertex, 3 * vertex + 3)]);
  }

  cornersOf(root: number): Int32Array {
    const width = this.cell.corners.length;
    return this.ground.corners.subarray(width * root, width * (root + 1));
  }

  /** One object serves all roots in turn. */
  map(root: number): CellMap {
    if (root !== this.entered) this.own.setRoot(this.shapes, root);
    this.entered = root;
    return this.own;
  }

  /** The gradients of the reference coordinates of a part whose `axes` are given in those of its root. */
  gradients(root: number, point: Coordinates, axes = AXIS_VECTORS): number[][] {
    const map = this.map(root);
    const columns = [0, 1, 2].map((along) => [0, 1, 2].map((axis) => map.derivative(axis, along, point)));
    return duals(axes.map((axis) => combined(columns, axis)));
  }

  normal(root: number, face: number, point: Coordinates): Vector {
    return unit(combined(this.gradients(root, point), this.cell.faceNormal(face)));
  }

  /** The least and the greatest of `measure` on the hull. */
  span(measure: (place: Vector) => number): [number, number] {
    let [low, high] = [Infinity, -Infinity];
    for (const place of this.hull) {
      const own = measure(place);
      if (own < low) low = own;
      if (own > high) high = own;
    }
    return [low, high];
  }
}

function slackOf(map: CellMap, samples: readonly Coordinates[]): number {
  const twist = TWISTS.reduce((sum, product) => sum + lengthOf([0, 1, 2].map((axis) => map.term(product, axis))), 0);
  const shifts = map.bend?.shifts;
  if (!shifts) return twist;
  const shiftAt = (point: Coordinates): number[] => shifts.map((shift) => shift.at(point));
  return twist + MARGIN * Math.max(...samples.map((point) => lengthOf(minus(shiftAt(point), shiftAt(samples[0])))));
}

export const bodyOf = memo((ground: Ground) => new Body(ground));
