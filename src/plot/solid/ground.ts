// What a page is told of a solid's roots and names.
import type { RootMesh } from "../../mesh/root-mesh.js";
import type { Problem } from "../../problem/problem.js";
import { packCurves } from "../curves.js";
import { type Frame, type Ground, lattice } from "../frame.js";
import { gatherCells, type Subject, sampler } from "../frame-sampling.js";
import { FrameWriter } from "../frame-writer.js";
import { boundaryNames, LONGEST_NAME, MOST_NAMES, type Outlines } from "../outlines.js";
import type { Groundwork } from "../solid-pictures.js";
import { shorten } from "../text.js";
import { bytesOfNet, coarseNet, type Net, wholeNet } from "./net.js";
import { latticeCorners, spreadCell } from "./sketch.js";

/** The room of a ground, for each of the most roots that are asked for. A tetrahedron takes 25, and a hexahedron 60. */
const BYTES_PER_ROOT = 36;

const NETS = new WeakMap<Ground, Net>();

/** A curved face is sampled on a lattice of this many steps. */
const SAMPLES = 6;

/** The roots' own box errs outwards on curves, by a tenth on a coarse ball. */
function tightBox(roots: RootMesh, vertices: Float64Array): number[] {
  const { bends, topology } = roots;
  if (!bends) return roots.boundingBox();
  const box = [Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity];
  const include = (value: number, axis: number): void => {
    [box[axis], box[3 + axis]] = [Math.min(box[axis], value), Math.max(box[3 + axis], value)];
  };
  for (const [at, value] of vertices.entries()) include(value, at % 3);
  const points = lattice(roots.shape[0], SAMPLES).map((point) => point.map((i) => i / SAMPLES));
  const onFaces = roots.referenceCell(0).faceMaps.map((onto) => points.map((point) => onto.apply(point)));
  for (const side of roots.boundarySides()) {
    if (!bends[topology.cellOfSide(side)]) continue;
    const map = roots.map(topology.cellOfSide(side));
    for (const point of onFaces[topology.faceOfSide(side)]) map.point(point).forEach(include);
  }
  return box;
}

export function groundOf(roots: RootMesh, mostRoots: number): Groundwork {
  const room = BYTES_PER_ROOT * mostRoots;
  const whole = wholeNet(roots);
  const standIn = bytesOfNet(whole) > room;
  const net = standIn ? coarseNet(roots, (2 * room) / 3) : whole;
  const { sources, corners, skin } = net;
  const vertices = new Float64Array(3 * sources.length).map(
    (_, at) => roots.vertices[3 * sources[Math.floor(at / 3)] + (at % 3)],
  );
  const curves = standIn ? undefined : packCurves(roots, room - bytesOfNet(net));
  const ground = { vertices, corners, skin, box: tightBox(roots, vertices), standIn, curves };
  NETS.set(ground, net);
  return { ground, sketch: (subject) => sketchOn(net, subject) };
}

/** A vertex has the mean of the values that its roots have there, and the greatest level and indicators among their cells. */
function sketchOn({ sources, clusterOf }: Net, subject: Subject): Frame {
  const { roots, root } = subject.field.mesh;
  const [sample, points] = [sampler(subject.field, 1), latticeCorners(roots.referenceCell(0))];
  const writer = new FrameWriter({ nodes: 0, leaves: sources.length, stride: 1 }, 1);
  const ofRoots = {
    marks: new Uint8Array(roots.count),
    squares: new Float64Array((writer.squares.length / sources.length) * roots.count),
  };
  gatherCells(subject, root, ofRoots.marks, ofRoots.squares);
  const [ofVertices, counts] = [{ marks: writer.parts.marks, squares: writer.squares }, new Int32Array(sources.length)];
  for (let own = 0; own < roots.count; own++) {
    for (let k = 0; k < points.length; k++) {
      const vertex = roots.corners[roots.topology.sideOf(own, points[k])];
      const cluster = clusterOf[vertex];
      spreadCell(ofRoots, own, ofVertices, cluster);
      if (sources[cluster] === vertex)
        writer.values[cluster] += (sample(own, k) - writer.values[cluster]) / ++counts[cluster];
    }
  }
  return writer.finish();
}

/** For each of `count` items, 1 + the number of the smallest group that holds it, or 0. */
function smallestOf(groups: readonly (Int32Array | undefined)[], count: number): Uint8Array {
  const numbers = new Uint8Array(count);
  const largestFirst = [...groups.entries()].sort(([, a], [, b]) => (b?.length ?? 0) - (a?.length ?? 0));
  for (const [index, members = []] of largestFirst) for (const member of members) numbers[member] = index + 1;
  return numbers;
}

export function outlinesOf({ domain }: Problem, ground: Ground): Outlines {
  const { topology, count } = domain.roots;
  const { cells, skin } = NETS.get(ground) as Net;
  const all = [boundaryNames(domain), [...domain.regions.keys()]];
  const [boundaries, regions] = all.map((names) => names.slice(0, MOST_NAMES));
  const sides = boundaries.map((name) => domain.boundaries.get(name));
  const ofSides = smallestOf(sides, topology.sideOf(count, 0));
  const ofRoots = smallestOf([...domain.regions.values()].slice(0, MOST_NAMES), count);
  const boundaryOf: number[] = [];
  for (const [cell, root] of cells.entries())
    for (let face = 0; skin[cell] >> face; face++)
      if ((skin[cell] >> face) & 1) boundaryOf.push(ofSides[topology.sideOf(root, face)]);
  const short = (name: string): string => shorten(name, LONGEST_NAME);
  return {
    boundaries: [],
    regions: [],
    sketched: all.some(({ length }) => length > MOST_NAMES),
    tags: {
      boundaries: boundaries.map(short),
      regions: regions.map(short),
      boundaryOf: Uint8Array.from(boundaryOf),
      regionOf: Uint8Array.from(regions.length > 0 ? cells : [], (root) => ofRoots[root]),
    },
  };
}
