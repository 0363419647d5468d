// Triangulates an arrangement, finds which rings lie around each face, and keeps the faces of the domain.
import Constrainautor from "@kninnug/constrainautor";
import { Delaunay } from "d3-delaunay";
import { InputError } from "../../base/errors.js";
import type { Arrangement, Ring } from "./arrangement.js";
import type { Frame } from "./frame.js";
import { NONE, Triangulation, triangleOf } from "./triangulation.js";

/** These keep every segment off the convex hull, where collinear points trouble both libraries. */
const FAR_CORNERS = [-3, -3.1, 4.2, -3, 4, 4.3, -3.4, 4];

/** The rings that wind about a face, each with its winding number. */
export type Windings = ReadonlyMap<number, number>;

export interface Faces {
  readonly mesh: Triangulation;
  readonly windings: readonly Windings[];
}

/** Ring 0 is the outline, and the next `holes` rings are holes. */
export function triangulateDomain(
  arrangement: Arrangement,
  frame: Frame,
  rings: readonly Ring[],
  holes: number,
): Faces {
  const mesh = triangulate(arrangement, frame);
  const { windings, samples } = labelFaces(mesh, arrangement);
  const senses = new Map<number, number>();
  const isKept = windings.map((around, face) => {
    const refuse = (ring: number, cause: string): never => {
      const corners = mesh.start.slice(3 * samples[face], 3 * samples[face] + 3);
      const mean = (values: number[]): number => corners.reduce((sum, vertex) => sum + values[vertex] / 3, 0);
      throw new InputError(`${cause} near ${frame.describe(mean(mesh.x), mean(mesh.y))}`, rings[ring].key);
    };
    for (const [ring, winding] of around) {
      if (!senses.has(ring)) senses.set(ring, Math.sign(winding));
      if (senses.get(ring) !== winding) refuse(ring, "the polygon crosses itself");
    }
    const [hole, second] = [...around.keys()].filter((ring) => ring > 0 && ring <= holes).sort((a, b) => a - b);
    if (hole !== undefined && !around.has(0)) refuse(hole, "the hole lies outside the polygon");
    if (second !== undefined) refuse(second, `the hole overlaps ${rings[hole].key}`);
    return around.has(0) && hole === undefined;
  });
  for (let ring = 0; ring <= holes; ring++) {
    if (!senses.has(ring)) throw new InputError(TOO_THIN, rings[ring].key);
  }
  if (!isKept.includes(true)) throw new InputError("the holes leave nothing of the polygon", rings[0].key);
  return { mesh: keepFaces(mesh, isKept), windings };
}

export const TOO_THIN = "the polygon has no area, or is thinner than a millionth of the domain";

function triangulate({ points, segments }: Arrangement, frame: Frame): Triangulation {
  const mesh = new Triangulation();
  for (const point of points) mesh.addVertex(...frame.toUnit(point));
  // The libraries count counter-clockwise with y pointing down.
  const coords = Float64Array.from([...mesh.x.flatMap((x, vertex) => [x, 1 - mesh.y[vertex]]), ...FAR_CORNERS]);
  const { triangles, halfedges, hull } = new Delaunay(coords);
  const constrainer = new Constrainautor({ coords, triangles, halfedges, hull });
  // d3-delaunay's circle test is not exact; the constrainer's is.
  constrainer.delaunify(true);
  for (const { from, to } of segments) constrainer.constrainOne(from, to);
  constrainer.delaunify(true);
  triangles.forEach((vertex, edge) => {
    mesh.start.push(vertex);
    mesh.twin.push(halfedges[edge]);
    mesh.segment.push(NONE);
    if (edge % 3 === 0) mesh.face.push(NONE);
  });
  const key = (a: number, b: number): number => Math.min(a, b) * coords.length + Math.max(a, b);
  const segmentBetween = new Map(segments.map(({ from, to }, index) => [key(from, to), index]));
  mesh.start.forEach((from, edge) => {
    mesh.segment[edge] = segmentBetween.get(key(from, mesh.end(edge))) ?? NONE;
  });
  return mesh;
}

/** Floods the faces from the outside in. Returns their windings and a triangle of each. */
function labelFaces(mesh: Triangulation, { segments }: Arrangement): { windings: Windings[]; samples: number[] } {
  const windings: Windings[] = [];
  const samples: number[] = [];
  const flood = (first: number, around: Windings): void => {
    const face = windings.push(around) - 1;
    samples.push(first);
    mesh.face[first] = face;
    const reached = [first];
    for (const triangle of reached) {
      for (let edge = 3 * triangle; edge < 3 * triangle + 3; edge++) {
        const beyond = triangleOf(mesh.twin[edge]);
        if (mesh.twin[edge] === NONE || mesh.face[beyond] !== NONE) continue;
        if (mesh.segment[edge] !== NONE) exits.push(edge);
        else {
          mesh.face[beyond] = face;
          reached.push(beyond);
        }
      }
    }
  };
  const exits: number[] = [];
  flood(triangleOf(mesh.twin.indexOf(NONE)), new Map());
  for (const edge of exits) {
    const beyond = triangleOf(mesh.twin[edge]);
    if (mesh.face[beyond] !== NONE) continue;
    const { from, owners } = segments[mesh.segment[edge]];
    const around = new Map(windings[mesh.face[triangleOf(edge)]]);
    for (const { ring, direction } of owners) {
      const winding = (around.get(ring) ?? 0) + (mesh.start[edge] === from ? -direction : direction);
      if (winding === 0) around.delete(ring);
      else around.set(ring, winding);
    }
    flood(beyond, around);
  }
  return { windings, samples };
}

function keepFaces(all: Triangulation, isKept: readonly boolean[]): Triangulation {
  const mesh = new Triangulation();
  for (let vertex = 0; vertex < all.x.length; vertex++) mesh.addVertex(...all.point(vertex));
  const renumbered = all.face.map((face) => (isKept[face] ? mesh.face.push(face) - 1 : NONE));
  all.start.forEach((vertex, edge) => {
    if (renumbered[triangleOf(edge)] === NONE) return;
    const beyond = renumbered[triangleOf(all.twin[edge])];
    mesh.start.push(vertex);
    mesh.twin.push(beyond === NONE ? NONE : 3 * beyond + (all.twin[edge] % 3));
    mesh.segment.push(all.segment[edge]);
  });
  return mesh;
}
