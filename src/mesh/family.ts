// How the sides of a split cell meet each other, and those of its neighbours, in flat tables.

import { memo } from "../base/memo.js";
import { areSame, type ChildFace, type Coordinates, type ReferenceCell } from "./reference-cell.js";
import { NONE } from "./sides.js";
import type { Topology } from "./topology.js";

/** No symmetry of a face leaves this point in place. */
const PROBE = [0.15, 0.35];

/** The orientation of a face of this shape for which `holds` is true of the turned probe. */
function orientationWith({ faceCell }: ReferenceCell, holds: (turned: Coordinates) => boolean): number {
  return faceCell.orientations.findIndex((map) => holds(map.apply(PROBE)));
}

const inParent = (shape: ReferenceCell, { child, face }: ChildFace, point: Coordinates): Coordinates =>
  shape.childMaps[child].apply(shape.facePoint(face, point));

/** From the frame of the child's face on a subface to the subface's own. */
function twistOf(shape: ReferenceCell, face: number, subface: number) {
  const place = inParent(shape, shape.subfaces[face][subface], PROBE);
  const isThere = (turned: Coordinates): boolean => areSame(shape.facePoint(face, turned, 0, 1 + subface), place);
  return shape.faceCell.orientations[orientationWith(shape, isThere)];
}

/** The sides of a family are consecutive, so the tables count from its first. Each holds one shape after another. */
export class FamilyTables {
  static readonly of = memo((topology: Topology) => new FamilyTables(topology));
  /** For each shape, the sides inside a family, as triples: a side, the one across it, and how that sees it. */
  readonly siblings: readonly Int32Array[];
  /** For each side of a family, the subface that it lies on. */
  readonly subfaceOf: Int32Array;
  /** For each face of the parent and each subface, the side on it. */
  readonly subsides: Int32Array;
  /** For each of those and each orientation of the parent's face: the subface as the cell across numbers it, and how that cell sees it. */
  readonly facing: Int32Array;
  readonly hanging: Int32Array;
  /** Likewise indexed: from how a parent sees a face on one of its subfaces, to how its child there does. */
  readonly inChild: Int32Array;
  /** For each orientation, that of the opposite view. */
  readonly inverses: Int32Array;

  private constructor(topology: Topology) {
    const { shapes, children, subfaces, sidesPerCell, mostOrientations } = topology;
    const tableOf = (width: number, entry: (shape: ReferenceCell, index: number) => number): Int32Array =>
      Int32Array.from({ length: shapes.length * width }, (_, k) => entry(shapes[Math.floor(k / width)], k % width));
    const inFamily = (own: ChildFace | undefined): number => (own ? topology.sideOf(own.child, own.face) : NONE);
    this.siblings = shapes.map((shape) =>
      Int32Array.from(
        shape.siblings.flatMap((list, child) =>
          list.flatMap((across, face) => {
            if (!across) return [];
            const place = inParent(shape, { child, face }, PROBE);
            const seen = orientationWith(shape, (turned) => areSame(inParent(shape, across, turned), place));
            return [inFamily({ child, face }), inFamily(across), seen];
          }),
        ),
      ),
    );
    this.subfaceOf = tableOf(
      children * sidesPerCell,
      (shape, side) =>
        shape.subfaces[topology.faceOfSide(side)]?.findIndex(({ child }) => child === topology.cellOfSide(side)) ??
        NONE,
    );
    this.subsides = tableOf(sidesPerCell * subfaces, (shape, k) => inFamily(shape.subfaces.flat()[k]));
    const views = shapes.flatMap((shape) =>
      Array.from({ length: sidesPerCell * subfaces }, (_, k) => {
        const [{ orientations, childMaps, inverseChildMaps }, subface] = [shape.faceCell, k % subfaces];
        const twist = k < shape.faces.length * subfaces && twistOf(shape, Math.floor(k / subfaces), subface);
        return Array.from({ length: mostOrientations }, (_, o) => {
          if (!twist || !orientations[o]) return [NONE, NONE, NONE];
          const seen = orientations[o].apply(childMaps[subface].apply(twist.apply(PROBE)));
          const facing = shape.faceCell.childAt(seen);
          return [
            facing,
            orientationWith(shape, (turned) => areSame(turned, inverseChildMaps[facing].apply(seen))),
            orientationWith(shape, (turned) => areSame(twist.apply(turned), orientations[o].apply(PROBE))),
          ];
        });
      }).flat(),
    );
    [this.facing, this.hanging, this.inChild] = [0, 1, 2].map((k) => Int32Array.from(views, (view) => view[k]));
    this.inverses = tableOf(mostOrientations, (shape, o) => {
      const map = shape.faceCell.orientations[o];
      return map ? orientationWith(shape, (turned) => areSame(map.apply(turned), PROBE)) : NONE;
    });
  }
}
