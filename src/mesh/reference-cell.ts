// What differs between shapes, in any dimension. A cell is given by its corners, faces and children; the rest follows.

/** One number per dimension. */
export type Coordinates = readonly number[];

/** Which part of a cell's face a face of the mesh covers: all of it, or else 1 + the subface. */
export const WHOLE = 0;

/** p ↦ origin + Σ p[d] · columns[d] */
export class AffineMap {
  constructor(
    readonly origin: Coordinates,
    readonly columns: readonly Coordinates[],
  ) {}

  apply(point: Coordinates): number[] {
    return this.origin.map((start, axis) =>
      this.columns.reduce((sum, column, d) => sum + point[d] * column[axis], start),
    );
  }

  /** Of a map within one space, by Gauss–Jordan elimination, which is exact for the maps of children. */
  inverse(): AffineMap {
    const n = this.origin.length;
    const rows = this.columns.map((column, d) => [...column, ...column.map((_, axis) => (axis === d ? 1 : 0))]);
    for (let d = 0; d < n; d++) {
      const [pivot] = rows.splice(d + rows.slice(d).findIndex((row) => row[d] !== 0), 1);
      const unit = pivot.map((entry) => entry / pivot[d]);
      for (const [i, row] of rows.entries()) rows[i] = row.map((entry, k) => entry - row[d] * unit[k]);
      rows.splice(d, 0, unit);
    }
    const columns = rows.map((row) => row.slice(n));
    const shift = new AffineMap(Array(n).fill(0), columns).apply(this.origin);
    return new AffineMap(
      shift.map((entry) => 0 - entry),
      columns,
    );
  }
}

export interface CellDefinition {
  readonly name: string;
  /** Of the unit cube or the unit simplex, starting at the origin. */
  readonly corners: readonly Coordinates[];
  /** The shape of all faces, and the corners of each in the order of that shape's own. */
  readonly faceCell?: ReferenceCell;
  readonly faces: readonly (readonly number[])[];
  /** The points that splitting adds, each the mean of some corners, those of the edges first. They are numbered on from the corners. */
  readonly midpoints: readonly (readonly number[])[];
  /** The corners of each child, among the corners and midpoints. */
  readonly children: readonly (readonly number[])[];
  /** The child that holds a point. It settles ties, so that a point on a face always reads the same cell. */
  childAt(point: Coordinates): number;
}

export interface ChildFace {
  readonly child: number;
  readonly face: number;
}

export const meanOf = (points: readonly Coordinates[]): number[] =>
  points[0].map((_, axis) => points.reduce((sum, point) => sum + point[axis], 0) / points.length);
export const areSame = (a: Coordinates, b: Coordinates): boolean => a.every((x, axis) => Math.abs(x - b[axis]) < 1e-12);
const permutationsOf = <T>(list: readonly T[]): T[][] =>
  list.length === 0
    ? [[]]
    : list.flatMap((first, i) => permutationsOf(list.toSpliced(i, 1)).map((rest) => [first, ...rest]));

/** Only the segment lacks a `faceCell`, and nothing asks for its faces. */
export interface ReferenceCell extends CellDefinition {
  readonly faceCell: ReferenceCell;
}

// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: the constructor assigns the whole definition
export class ReferenceCell {
  readonly dimension: number;
  readonly isSimplex: boolean;
  readonly volume: number;
  /** The corners of a solid's edges. In the plane there are none but the faces. */
  readonly edges: readonly (readonly number[])[];
  readonly centre: Coordinates;
  /** From each child's reference coordinates to this cell's, and back. */
  readonly childMaps: readonly AffineMap[];
  readonly inverseChildMaps: readonly AffineMap[];
  /** From the face cell onto each face. */
  readonly faceMaps: readonly AffineMap[];
  /** For each face, the children's faces that lie on it, in the order of the face cell's children. */
  readonly subfaces: readonly (readonly ChildFace[])[];
  /** For each child and each of its faces, the sibling across it; undefined on the parent's outline. */
  readonly siblings: readonly (readonly (ChildFace | undefined)[])[];
  #orientations: readonly AffineMap[] | undefined;

  constructor(definition: CellDefinition) {
    Object.assign(this, definition);
    const { corners, faces, faceCell, midpoints, children } = definition;
    this.dimension = corners[0].length;
    this.isSimplex = corners.length === this.dimension + 1;
    this.volume = this.isSimplex && faceCell ? faceCell.volume / this.dimension : 1;
    this.edges = this.dimension === 3 ? midpoints.filter(({ length }) => length === 2) : [];
    this.centre = meanOf(corners);
    const points = [...corners, ...midpoints.map((list) => meanOf(list.map((k) => corners[k])))];
    this.childMaps = children.map((list) => this.mapOnto(list.map((k) => points[k])));
    this.inverseChildMaps = this.childMaps.map((map) => map.inverse());
    this.faceMaps = faceCell ? faces.map((list) => faceCell.mapOnto(list.map((k) => corners[k]))) : [];
    const centres = children.map((own) => faces.map((list) => meanOf(list.map((k) => points[own[k]]))));
    const facesAt = (centre: Coordinates): ChildFace[] =>
      centres.flatMap((list, child) => list.flatMap((own, face) => (areSame(own, centre) ? { child, face } : [])));
    this.subfaces = this.faceMaps.map(
      (onto) => faceCell?.childMaps.map((part) => facesAt(onto.apply(part.apply(faceCell.centre)))[0]) ?? [],
    );
    this.siblings = centres.map((list, own) =>
      list.map((centre) => facesAt(centre).find(({ child }) => child !== own)),
    );
  }

  /** The maps of the cell onto itself, the identity first: the ways in which two cells can meet in a face of this shape. */
  get orientations(): readonly AffineMap[] {
    this.#orientations ??= permutationsOf(this.corners).flatMap((images) => {
      const map = this.mapOnto(images);
      return this.corners.every((corner, k) => areSame(map.apply(corner), images[k])) ? map : [];
    });
    return this.#orientations;
  }

  /** Where a point of a face of the mesh lies in this cell, which sees it turned by `orientation` and as a `part` of its own `face`. */
  facePoint(face: number, point: Coordinates, orientation = 0, part = WHOLE): number[] {
    const turned = this.faceCell.orientations[orientation].apply(point);
    return this.faceMaps[face].apply(this.faceCell.childMaps[part - 1]?.apply(turned) ?? turned);
  }

  /** The outward normal of a face, as long as the face is large against the face cell. */
  faceNormal(face: number): number[] {
    const { origin, columns } = this.faceMaps[face];
    const middle = meanOf(this.faces[face].map((k) => this.corners[k]));
    const axis = origin.findIndex((_, d) => columns.every((column) => column[d] === 0));
    // A face is square to one axis, or else it is a simplex's slanted one.
    return origin.map((_, d) => (axis < 0 ? 1 : d === axis ? Math.sign(middle[d] - this.centre[d]) : 0));
  }

  /** The linear or multilinear function of each corner. */
  cornerWeights(point: Coordinates): number[] {
    if (this.isSimplex) return [point.reduce((rest, x) => rest - x, 1), ...point];
    return this.corners.map((corner) => point.reduce((weight, x, axis) => weight * (corner[axis] ? x : 1 - x), 1));
  }

  /** How far a point lies outside the cell; not positive inside. */
  excess(point: Coordinates): number {
    const greatest = this.isSimplex ? point.reduce((sum, x) => sum + x) : Math.max(...point);
    return Math.max(-Math.min(...point), greatest - 1);
  }

  /** The map that takes the origin and the corners on the axes to their `images`. */
  private mapOnto(images: readonly Coordinates[]): AffineMap {
    const onAxis = (d: number): number =>
      this.corners.findIndex((corner) => corner.every((x, axis) => x === (axis === d ? 1 : 0)));
    const columns = this.corners[0].map((_, d) => images[onAxis(d)].map((x, axis) => x - images[0][axis]));
    return new AffineMap(images[0], columns);
  }
}
