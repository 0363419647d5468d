// The reference shape of a cell or a face, with the way that the forest splits it.
import { memo, memoByNumber } from "../base/memo.js";
import { CellMap } from "../mesh/cell-map.js";
import { AffineMap, areSame, type Coordinates, type ReferenceCell } from "../mesh/reference-cell.js";
import { type Polytope, padded, polytopeOf } from "./polytope.js";

const minus = (a: Coordinates, b: Coordinates): Coordinates => a.map((own, axis) => own - b[axis]);

function after(outer: AffineMap, inner: AffineMap): AffineMap {
  const linear = new AffineMap(minus(outer.origin, outer.origin), outer.columns);
  return new AffineMap(
    outer.apply(inner.origin),
    inner.columns.map((column) => linear.apply(column)),
  );
}

/** The edges of a simplex and of all its descendants, each at the simplex's size and with one of its signs. */
function edgesOf({ corners }: ReferenceCell, children: readonly AffineMap[]): Coordinates[] {
  const edges = corners.flatMap((corner, k) => corners.slice(0, k).map((other) => minus(corner, other)));
  for (const edge of edges) {
    for (const child of children) {
      const image = minus(child.apply(edge), child.origin).map((own) => 2 * own);
      const opposite = image.map((own) => -own);
      if (!edges.some((known) => areSame(known, image) || areSame(known, opposite))) edges.push(image);
    }
  }
  return edges;
}

export class FrameShape {
  /** Of a cell, or with more `coordinates` of something that splits like one. */
  static readonly of = memo((cell: ReferenceCell) =>
    memoByNumber((coordinates: number) => new FrameShape(cell, cell.childMaps, coordinates)),
  );

  /** For each face of a cell. A child has the coordinates of the face of the cell's child, in which its rule is laid out. */
  static readonly ofFaces = memo(({ faceCell, faceMaps, subfaces, childMaps, dimension }: ReferenceCell) =>
    faceMaps.map((onto, face) => {
      const children = subfaces[face].map(({ child }, k) => {
        const wanted = after(childMaps[child], onto);
        const turned = faceCell.orientations.map((turn) => after(faceCell.childMaps[k], turn));
        return turned.find((map) =>
          faceCell.corners.every((corner) => areSame(onto.apply(map.apply(corner)), wanted.apply(corner))),
        ) as AffineMap;
      });
      return new FrameShape(faceCell, children, dimension);
    }),
  );

  /** These have all the coordinates of the domain, like the vectors below. Those that a face lacks are 0. */
  readonly outline: Polytope;
  readonly childMaps: readonly CellMap[];
  readonly axes: readonly Coordinates[];
  /** The middle of the cube, which is collapsed for a simplex. */
  readonly centre: Coordinates;
  /** For each axis of that cube, vectors whose hull holds the lines along it. */
  readonly lines: readonly (readonly Coordinates[])[];
  /** On a tetrahedron and its faces, whose children are turned: vectors whose hull, with their opposites, holds every line of a descendant. */
  readonly edges: readonly Coordinates[] | undefined;

  private constructor(
    readonly cell: ReferenceCell,
    readonly children: readonly AffineMap[],
    coordinates: number,
  ) {
    const { dimension, isSimplex } = cell;
    const full = (point: Coordinates): Coordinates => padded(point, coordinates);
    const axes = cell.centre.map((_, along) => cell.corners[0].with(along, 1));
    this.outline = polytopeOf(cell, coordinates);
    this.childMaps = children.map(({ origin, columns }) =>
      CellMap.ofAffine({ origin: full(origin), columns: columns.map(full) }),
    );
    this.axes = axes.map(full);
    this.centre = full(axes.map((_, along) => (isSimplex ? 2 ** (along - dimension) : 0.5)));
    this.lines = this.axes.map((own, along) => [
      own,
      ...this.axes.slice(0, isSimplex ? along : 0).map((other) => minus(own, other)),
    ]);
    this.edges = isSimplex && dimension > 1 && coordinates === 3 ? edgesOf(cell, children).map(full) : undefined;
  }
}
