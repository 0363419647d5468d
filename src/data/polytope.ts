// Convex segments, polygons and polyhedra in reference coordinates, and their parts on one side of a plane.
import type { Coordinates, ReferenceCell } from "../mesh/reference-cell.js";

export interface Polytope {
  readonly dimension: number;
  /** Ascending on a segment, and counter-clockwise on a polygon. They may have further coordinates, which are 0. */
  readonly corners: readonly Coordinates[];
  /**
   * Of a polyhedron: three neighbours for each corner, which a cut keeps true whatever the rounding (Powell and Abel, J. Comput.
   * Phys. 297, 2015). A walk round a face that arrives from one of them leaves for the next.
   */
  readonly links?: readonly number[];
}

export const padded = (point: Coordinates, length: number): Coordinates =>
  point.length === length ? point : Array.from({ length }, (_, axis) => point[axis] ?? 0);

export function polytopeOf({ dimension, corners: given, faces }: ReferenceCell, coordinates: number): Polytope {
  const corners = given.map((corner) => padded(corner, coordinates));
  if (dimension < 3) return { dimension, corners };
  const links = corners.flatMap((_, own) => {
    const turns = faces.flatMap((face) => {
      const k = face.indexOf(own);
      return k < 0 ? [] : [[face.at(k - 1) as number, face[(k + 1) % face.length]]];
    });
    const [first, second] = turns[0];
    return [first, second, (turns.find(([from]) => from === second) as number[])[1]];
  });
  return { dimension, corners, links };
}

/** Where in `links` a walk leaves a corner at which it arrived from another. */
function exitOf(links: readonly number[], corner: number, from: number): number {
  return 3 * corner + (links[3 * corner] === from ? 1 : links[3 * corner + 1] === from ? 2 : 0);
}

/** Where an affine function with these values at the corners vanishes, between two of them. */
function crossing(corners: readonly Coordinates[], values: readonly number[], i: number, j: number): Coordinates {
  const share = values[i] / (values[i] - values[j]);
  const from = corners[i];
  const to = corners[j];
  const x = from[0] + share * (to[0] - from[0]);
  const y = from[1] + share * (to[1] - from[1]);
  return from.length === 2 ? [x, y] : [x, y, from[2] + share * (to[2] - from[2])];
}

/** The part where an affine function is not positive. */
export function clip(polytope: Polytope, excess: (point: Coordinates) => number): Polytope {
  const { dimension, corners, links } = polytope;
  const values: number[] = [];
  let isWhole = true;
  let isEmpty = true;
  for (const corner of corners) {
    const value = excess(corner);
    values.push(value);
    isWhole &&= value <= 0;
    isEmpty &&= !(value < 0);
  }
  if (isWhole) return polytope;
  if (isEmpty) return { dimension, corners: [] };
  if (links) return clipPolyhedron(corners, links, values);
  if (dimension === 1)
    return { dimension, corners: corners.with(values[0] > 0 ? 0 : 1, crossing(corners, values, 0, 1)) };
  const kept: Coordinates[] = [];
  for (let i = 0; i < corners.length; i++) {
    const next = (i + 1) % corners.length;
    if (values[i] <= 0) kept.push(corners[i]);
    if (Math.sign(values[i]) * Math.sign(values[next]) < 0) kept.push(crossing(corners, values, i, next));
  }
  return { dimension, corners: kept };
}

function clipPolyhedron(given: readonly Coordinates[], old: readonly number[], values: readonly number[]): Polytope {
  const corners: Coordinates[] = [];
  const indices = given.map((corner, i) => (values[i] <= 0 ? corners.push(corner) - 1 : -1));
  const kept = corners.length;
  const links = Array<number>(3 * kept).fill(0);
  for (let i = 0; i < given.length; i++) {
    for (let k = 0, own = indices[i]; own >= 0 && k < 3; k++) {
      const other = old[3 * i + k];
      links[3 * own + k] = indices[other] >= 0 ? indices[other] : corners.push(crossing(given, values, i, other)) - 1;
      if (indices[other] < 0) links.push(own, 0, 0);
    }
  }
  // Each new corner is joined to the one at which its face comes back to the plane.
  for (let start = kept; start < corners.length; start++) {
    let [from, at] = [start, links[3 * start]];
    while (at < kept) [from, at] = [at, links[exitOf(links, at, from)]];
    links[3 * at + 1] = start;
    links[3 * start + 2] = at;
  }
  return { dimension: 3, corners, links };
}

/** Each runs counter-clockwise as seen from outside, and starts at its least corner. */
function facesOf(links: readonly number[]): number[][] {
  const faces: number[][] = [];
  const walked = Array<boolean>(links.length).fill(false);
  for (let first = 0; first < links.length; first++) {
    if (walked[first]) continue;
    const face: number[] = [];
    for (let link = first; !walked[link]; link = exitOf(links, links[link], face[face.length - 1])) {
      walked[link] = true;
      face.push(Math.floor(link / 3));
    }
    faces.push(face);
  }
  return faces;
}

/** The corners of simplices that tile it. */
export function simplicesOf({ dimension, corners, links }: Polytope): (readonly Coordinates[])[] {
  if (dimension === 1) return corners.length > 0 ? [corners] : [];
  const simplices: Coordinates[][] = [];
  if (!links) for (let i = 2; i < corners.length; i++) simplices.push([corners[0], corners[i - 1], corners[i]]);
  for (const face of links ? facesOf(links) : []) {
    for (let i = 2; face[0] !== 0 && i < face.length; i++)
      simplices.push([corners[0], corners[face[0]], corners[face[i - 1]], corners[face[i]]]);
  }
  return simplices;
}

const minor = (o: Coordinates, a: Coordinates, b: Coordinates, i: number, j: number): number =>
  (a[i] - o[i]) * (b[j] - o[j]) - (a[j] - o[j]) * (b[i] - o[i]);

/** Of the map from the unit simplex onto one with these corners. */
export function determinantOf(corners: readonly Coordinates[]): number {
  const o = corners[0];
  const a = corners[1];
  if (corners.length === 2) return a[0] - o[0];
  const b = corners[2];
  if (corners.length === 3) return minor(o, a, b, 0, 1);
  const c = corners[3];
  return (
    minor(o, a, b, 1, 2) * (c[0] - o[0]) + minor(o, a, b, 2, 0) * (c[1] - o[1]) + minor(o, a, b, 0, 1) * (c[2] - o[2])
  );
}

/** By dimension. */
export const UNIT_SIMPLEX = [1, 1, 1 / 2, 1 / 6];

export function volumeOf(polytope: Polytope): number {
  const { dimension, corners } = polytope;
  let sum = 0;
  if (dimension !== 2) for (const simplex of simplicesOf(polytope)) sum += determinantOf(simplex);
  else for (let i = 2; i < corners.length; i++) sum += minor(corners[0], corners[i - 1], corners[i], 0, 1);
  return sum * UNIT_SIMPLEX[dimension];
}

/** The mean of its corners. */
export function centreOf({ corners }: Polytope): Coordinates {
  const centre: number[] = [];
  for (let axis = 0; axis < corners[0].length; axis++) {
    let sum = 0;
    for (const corner of corners) sum += corner[axis];
    centre.push(sum / corners.length);
  }
  return centre;
}

/** The least and the greatest of each coordinate. */
export function boundsOf(points: readonly Coordinates[]): Record<"low" | "high", number[]> {
  const [low, high] = [[...points[0]], [...points[0]]];
  for (const point of points) {
    for (let axis = 0; axis < low.length; axis++) {
      if (point[axis] < low[axis]) low[axis] = point[axis];
      if (point[axis] > high[axis]) high[axis] = point[axis];
    }
  }
  return { low, high };
}

/** The volume that a polygon or a polyhedron gains by sliding along each of some vectors: for a unit one, its shadow. */
export function shadowsOf({ corners, links }: Polytope, vectors: readonly Coordinates[]): number[] {
  const shadows = vectors.map(() => 0);
  /** The normal is as long as the face is large. Each line meets two faces. */
  const add = (x: number, y: number, z: number): void => {
    for (let k = 0; k < vectors.length; k++)
      shadows[k] += Math.abs(x * vectors[k][0] + y * vectors[k][1] + (z && z * vectors[k][2])) / 2;
  };
  for (let i = 0; !links && i < corners.length; i++) {
    const next = corners[(i + 1) % corners.length];
    add(next[1] - corners[i][1], corners[i][0] - next[0], 0);
  }
  for (const face of links ? facesOf(links) : []) {
    for (let i = 2, o = corners[face[0]]; i < face.length; i++) {
      const a = corners[face[i - 1]];
      const b = corners[face[i]];
      add(minor(o, a, b, 1, 2) / 2, minor(o, a, b, 2, 0) / 2, minor(o, a, b, 0, 1) / 2);
    }
  }
  return shadows;
}
