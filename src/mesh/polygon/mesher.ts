import { describePlace, InputError } from "../../base/errors.js";
import { firstFolded } from "../blend.js";
import { MAX_COORDINATE, MAX_ROOTS, MIN_EDGE } from "../root-checks.js";
import { centre } from "../root-geometry.js";
import { Roots } from "../roots.js";
import { SIDES_PER_CELL, sideOf } from "../sides.js";
import type { Arc } from "./arc.js";
import { Arrangement, MAX_POLYGON_POINTS, type Owner, type Ring, type Segment } from "./arrangement.js";
import { bendOntoArcs } from "./bending.js";
import { Chords } from "./chords.js";
import { type Faces, TOO_THIN, triangulateDomain } from "./faces.js";
import { Frame, GRID, type Point, RESOLUTION, separation, turn } from "./frame.js";
import { arcsOf, Network } from "./network.js";
import { polarCells } from "./polar.js";
import { Refinement } from "./refinement.js";
import { NONE, next, previous, type Triangulation, triangleOf } from "./triangulation.js";

/** Refinement leaves about this many cells in a square whose side is the size. */
const CELLS_PER_SQUARE = 5;
/** Farther from the origin, in its own extents, a polygon has too few digits left. */
const MAX_OFFSET = 1e8;
/** A region that misses a side by this part of the extent was typed with four digits, and is meant to meet it. */
const TYPED = 2 ** -13;
/** With this many cells beyond what the points and the size call for, users should learn why. */
const CROWD = 5000;
/** Each round halves the chords that are too long. One to three are usual. */
const MAX_ROUNDS = 16;

export interface Drawing {
  readonly outline: Ring;
  readonly holes: readonly Ring[];
  readonly regions: readonly Ring[];
  /** The longest edge allowed. */
  readonly size: { readonly value: number | undefined; readonly key: string };
}

export interface PolygonMesh {
  readonly roots: Roots;
  /** The pieces into which the polygons cut the domain, each with the regions that it lies in. */
  readonly patches: readonly { readonly roots: number[]; readonly regions: readonly number[] }[];
  /** Each side on the boundary, with its ring (0 the outline, then the holes) and the side of that ring. */
  readonly boundary: readonly { readonly side: number; readonly owner: Owner }[];
  readonly warnings: readonly string[];
}

export interface Additions {
  /** Lines of two points, and single points on a side or line, that the mesh takes in. */
  readonly marks?: readonly Ring["points"][];
  /** Arcs and circles that it takes in. */
  readonly arcs?: readonly Arc[];
  /** The limit on cells. */
  readonly most?: number;
  readonly resolution?: number;
}

export const hasArcs = ({ circle, sweeps }: Ring): boolean => circle !== undefined || (sweeps?.some(Boolean) ?? false);

/** A polygon that is near enough to a ring to measure it by. */
export const roughly = (ring: Ring): Ring =>
  hasArcs(ring) ? { points: arcsOf(ring).flatMap((arc) => arc.samples().slice(0, -1)), key: ring.key } : ring;

/** The rings are the outline, the holes, the regions and the marks, in this order. */
interface Task {
  readonly drawing: Drawing;
  readonly frame: Frame;
  readonly rings: readonly Ring[];
  readonly tolerance: number;
  readonly reach: (ring: number) => number;
  readonly most: number;
}

export function meshPolygon(
  drawing: Drawing,
  { marks = [], arcs = [], most = MAX_ROOTS, resolution = RESOLUTION }: Additions = {},
): PolygonMesh {
  const { outline, holes, regions, size } = drawing;
  checkPoints([outline, ...holes, ...regions].map(roughly));
  const frame = frameOf(roughly(outline), holes.map(roughly));
  const clipped = ({ points, key }: Ring): Ring => ({ points: frame.clip(points), key });
  const rings = [outline, ...holes, ...regions.map((ring) => (hasArcs(ring) ? ring : clipped(ring)))];
  const [tolerance, reach] = [resolution * frame.extent, regionReach(rings.map(roughly), frame)];
  const isRegion = (ring: number): boolean => ring > holes.length && ring <= holes.length + regions.length;
  // A ring that goes to a point and back winds about nothing.
  for (const points of marks) rings.push({ points, key: outline.key });
  for (const { ends, curvature, length, circle } of arcs) {
    const sweeps = [curvature * length, -curvature * length];
    rings.push({ ...(ends ? { points: ends, sweeps } : { points: [], circle }), key: outline.key });
  }
  const task = {
    drawing,
    frame,
    rings,
    tolerance,
    reach: (ring: number) => (isRegion(ring) ? reach : tolerance),
    most,
  };
  if (!rings.some(hasArcs)) return meshStraight(task);
  const isPlain = marks.length === 0 && size.value === undefined;
  const polar = isPlain ? polarCells(outline, holes, rings.slice(holes.length + 1), reach) : undefined;
  if (!polar) return meshCurved(task);
  const { roots, boundary } = polar.cells.toRoots();
  const patchOf = polar.cells.cells.map(({ patch }) => patch);
  return { roots, boundary, patches: patchesOf(patchOf, polar.regionsOf), warnings: roots.warnings };
}

function triangulate({ drawing: { outline, holes, size }, frame, rings, tolerance, reach, most }: Task) {
  const arrangement = new Arrangement(rings, tolerance, reach);
  const faces = triangulateDomain(arrangement, frame, rings, holes.length);
  const { mesh, windings } = faces;
  const expected = expectedCells(size, frame, mesh);
  const refinement = new Refinement(mesh, arrangement, frame, frame.unitLength(size.value ?? Infinity));
  refinement.run(outline.key, most);

  const boundary = openBoundary(faces, arrangement.segments, holes.length);
  const points: Point[] = [];
  const corners = numberCorners(mesh, (vertex) => points.push(refinement.points[vertex]) - 1);
  const regionsOf = windings.map((around) =>
    [...around.keys()].map((ring) => ring - holes.length - 1).filter((region) => region >= 0),
  );
  const warnings: string[] = [];
  if (mesh.count > 2 * expected + 20 * arrangement.points.length + CROWD) {
    // Nearly all vertices crowd there, so any from the middle of the list will do.
    const place = describePlace(...refinement.points[refinement.points.length >> 1]);
    warnings.push(`a narrow part near ${place} takes ${mesh.count} cells; should its sides coincide?`);
  }
  return { arrangement, mesh, points, corners, boundary, regionsOf, warnings };
}

function meshStraight(task: Task): PolygonMesh {
  const { arrangement, mesh, points, corners, boundary, regionsOf, warnings } = triangulate(task);
  const roots = Roots.fromArrays(points.flat(), corners);
  const moved = describeSnap(arrangement.snap, task.rings);
  return {
    roots,
    patches: patchesOf(mesh.face, regionsOf),
    boundary,
    warnings: [...roots.warnings, ...moved, ...warnings],
  };
}

/** Meshes the chords of the arcs, and again with shorter ones wherever a cell would suffer from following its arc. */
function meshCurved(task: Task): PolygonMesh {
  const { drawing, frame, rings, tolerance, reach } = task;
  const network = new Network(rings, tolerance, reach);
  // Whatever is to meet has met, so the chords are taken as they are.
  const fine = Math.max(tolerance / 64, 16 * GRID * frame.extent);
  const size = (drawing.size.value ?? Infinity) + 4 * GRID * frame.extent;
  const chords = new Chords(network, frame, size, 2 * fine, drawing.outline.key);
  for (let round = 0; ; round++) {
    const traced = rings.map((_, ring) => chords.trace(ring));
    const polygons = traced.map(({ points }, ring) => ({
      points: frame.clip(points),
      key: rings[ring].key,
    }));
    const flat = triangulate({ ...task, rings: polygons, tolerance: fine, reach: () => fine });
    const indexOf = new Map(traced.flatMap(({ points }) => points.map((point, k) => [point, k] as const)));
    const legOf = ({ ring, side }: Owner): number => indexOf.get(polygons[ring].points[side]) ?? NONE;
    const ownerOf = new Map(
      flat.boundary.map(({ side, owner }) => [side, { ...owner, side: traced[owner.ring].sides[legOf(owner)] }]),
    );
    const triangles = flat.mesh.face.map((patch, triangle) => ({
      patch,
      sides: [0, 1, 2].map((face) => {
        const [side, segment] = [sideOf(triangle, face), flat.mesh.segment[3 * triangle + face]];
        const owner = segment === NONE ? undefined : flat.arrangement.segments[segment].owners[0];
        const chord = owner && traced[owner.ring].chords[legOf(owner)];
        return { vertex: flat.corners[side], chord, owner: ownerOf.get(side) };
      }),
    }));
    const { cells, tooLong } = bendOntoArcs({ points: flat.points, triangles }, chords, size);
    if (tooLong.size > 0) {
      if (round === MAX_ROUNDS) throw chords.refusal(chords.points[[...tooLong][0].from]);
      chords.halve(tooLong);
      continue;
    }
    const { roots, boundary } = cells.toRoots();
    const folded = firstFolded(roots);
    if (folded >= 0) throw chords.refusal(centre(roots, folded));
    const patchOf = cells.cells.map(({ patch }) => patch);
    const warnings = [...roots.warnings, ...describeSnap(network.snap, rings), ...flat.warnings];
    return { roots, patches: patchesOf(patchOf, flat.regionsOf), boundary, warnings };
  }
}

function patchesOf(patchOf: readonly number[], regionsOf: readonly (readonly number[])[]): PolygonMesh["patches"] {
  const patches = regionsOf.map((regions) => ({ roots: [] as number[], regions }));
  for (const [root, patch] of patchOf.entries()) patches[patch].roots.push(root);
  return patches.filter(({ roots }) => roots.length > 0);
}

function describeSnap(snap: Arrangement["snap"], rings: readonly Ring[]): string[] {
  if (!snap) return [];
  const { ring, point, distance } = snap;
  return [
    `${rings[ring].key}: moved by ${distance.toPrecision(2)} to meet another polygon at ${describePlace(...point)}`,
  ];
}

function checkPoints(rings: readonly Ring[]): void {
  const total = rings.reduce((sum, { points }) => sum + points.length, 0);
  if (total > MAX_POLYGON_POINTS) {
    throw new InputError(`the polygons have ${total} points; the limit is ${MAX_POLYGON_POINTS}`, rings[0].key);
  }
  for (const { points, key } of rings) {
    if (points.length < 3) throw new InputError(`a polygon needs at least 3 points, not ${points.length}`, key);
    const bad = points.findIndex((point) => point.length !== 2 || !point.every((x) => Math.abs(x) <= MAX_COORDINATE));
    if (bad >= 0)
      throw new InputError(`point ${bad} must be two finite numbers, at most ${MAX_COORDINATE} in size`, key);
  }
}

function frameOf(outline: Ring, holes: readonly Ring[]): Frame {
  const frame = new Frame(outline.points);
  if (frame.extent * RESOLUTION < MIN_EDGE) throw new InputError(TOO_THIN, outline.key);
  if (Math.hypot(...frame.origin) > MAX_OFFSET * frame.extent) {
    throw new InputError("the polygon is too small for its distance from the origin; move it nearer", outline.key);
  }
  for (const { points, key } of holes) {
    const far = points.find((point) => !frame.isNear(point));
    if (far) throw new InputError(`the hole lies outside the polygon at ${describePlace(...far)}`, key);
  }
  return frame;
}

/** How far a region gives way to other polygons: never far against the finest thing that was drawn on purpose. */
function regionReach(rings: readonly Ring[], { extent }: Frame): number {
  let finest = Infinity;
  for (const { points } of rings) {
    let [area, perimeter] = [0, 0];
    points.forEach((point, k) => {
      const following = points[(k + 1) % points.length];
      const length = separation(point, following);
      if (length > RESOLUTION * extent) finest = Math.min(finest, length);
      area += turn(points[0], point, following) / 2;
      perimeter += length;
    });
    if (perimeter > 0) finest = Math.min(finest, (2 * Math.abs(area)) / perimeter);
  }
  return Math.max(RESOLUTION * extent, Math.min(TYPED * extent, finest / 128));
}

function expectedCells({ value, key }: Drawing["size"], frame: Frame, mesh: Triangulation): number {
  if (value === undefined) return 0;
  if (!(value > 0)) throw new InputError(`must be a positive number, not ${value}`, key);
  const size = value / frame.extent;
  const area = mesh.face.reduce((sum, _, triangle) => sum + mesh.area(triangle), 0);
  const length = mesh.segment.reduce((sum, segment, edge) => sum + (segment === NONE ? 0 : mesh.length(edge)), 0);
  const cells = Math.max((CELLS_PER_SQUARE * area) / size ** 2, length / size);
  if (cells > MAX_ROOTS) {
    throw new InputError(`${value} would give about ${cells.toPrecision(2)} cells; the limit is ${MAX_ROOTS}`, key);
  }
  return cells;
}

/** Finds the owner of each boundary side. Where the outline runs back along itself, this cuts the slit open. */
function openBoundary({ mesh, windings }: Faces, segments: readonly Segment[], holes: number): PolygonMesh["boundary"] {
  const sense = windings[mesh.face[0]].get(0) ?? 1;
  const boundary: { side: number; owner: Owner }[] = [];
  mesh.segment.forEach((segment, edge) => {
    if (segment === NONE) return;
    const { from, to, owners } = segments[segment];
    const [a, b] = [mesh.start[edge], mesh.end(edge)];
    const heading =
      (mesh.x[b] - mesh.x[a]) * (mesh.x[to] - mesh.x[from]) + (mesh.y[b] - mesh.y[a]) * (mesh.y[to] - mesh.y[from]);
    const owner =
      owners.find(({ ring, direction }) => ring === 0 && direction * sense * heading > 0) ??
      owners.find(({ ring }) => ring <= holes);
    if (!owner) return;
    mesh.twin[edge] = NONE;
    boundary.push({ side: sideOf(triangleOf(edge), edge % 3), owner });
  });
  return boundary;
}

/** The corners as `Roots` takes them. Each fan of triangles about a point gets a vertex, so a slit has two faces. */
function numberCorners(mesh: Triangulation, newVertex: (vertex: number) => number): Int32Array {
  const corners = new Int32Array(SIDES_PER_CELL * mesh.count).fill(NONE);
  const slot = (edge: number): number => edge + triangleOf(edge);
  mesh.start.forEach((point, first) => {
    if (corners[slot(first)] !== NONE) return;
    const vertex = newVertex(point);
    for (let edge = first; edge !== NONE && corners[slot(edge)] === NONE; edge = mesh.twin[previous(edge)]) {
      corners[slot(edge)] = vertex;
    }
    for (
      let edge = mesh.twin[first];
      edge !== NONE && corners[slot(next(edge))] === NONE;
      edge = mesh.twin[next(edge)]
    ) {
      corners[slot(next(edge))] = vertex;
    }
  });
  return corners;
}
