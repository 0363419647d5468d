// From the engine's fields to frames of a bounded size.

import type { Forest } from "../mesh/forest.js";
import type { RootMesh } from "../mesh/root-mesh.js";
import { planeRoots, type Roots } from "../mesh/roots.js";
import { cellOfSide, faceOfSide, SIDES_PER_CELL, sideOf } from "../mesh/sides.js";
import { NONE } from "../mesh/tree.js";
import { largestSize } from "../space/element.js";
import { packCurves } from "./curves.js";
import { bytesOf, type Frame, type Ground, INDICATOR_GROUPS, joinMarks, lattice } from "./frame.js";
import { gatherCells, type Subject, sampler } from "./frame-sampling.js";
import { FrameWriter } from "./frame-writer.js";
import { type Groundwork, solidPictures } from "./solid-pictures.js";
import { type StandIn, standInFor } from "./stand-in.js";

const GROUPS = INDICATOR_GROUPS.length;

function planeGround(roots: Roots, mostRoots: number): Groundwork {
  const { vertices, corners } = roots;
  // Vertices that no cell uses would take room as well.
  if (roots.count <= mostRoots && vertices.length <= 4 * mostRoots)
    return { ground: { vertices, corners, box: roots.boundingBox(), standIn: false, curves: packCurves(roots) } };
  const standIn = standInFor(roots, mostRoots / 2);
  return { ground: standIn.ground, sketch: (subject) => sketchStandIn(subject, standIn) };
}

export class FrameBuilder {
  readonly ground: Ground;
  private readonly sketch: Groundwork["sketch"];

  constructor(roots: RootMesh, mostRoots: number) {
    ({ ground: this.ground, sketch: this.sketch } =
      roots.dimension === 2 ? planeGround(planeRoots(roots), mostRoots) : solidPictures().groundOf(roots, mostRoots));
  }

  /**
   * To fit `bytes`, it lowers the degree to 2, then merges cells, then lowers the degree to 1. It never merges roots, but of a
   * solid it may keep only the values at their vertices.
   */
  frame(subject: Subject, bytes: number): Frame {
    const { mesh } = subject.field;
    const { roots } = mesh;
    const { children } = mesh.topology;
    const layoutOf = (splits: number, degree: number) => ({
      nodes: roots.count + children * splits,
      leaves: roots.count + (children - 1) * splits,
      stride: largestSize(roots, degree),
    });
    if (this.sketch && (this.ground.standIn || bytesOf(layoutOf(0, 1)) > bytes)) return this.sketch(subject);
    let { degree } = subject.field;
    while (degree > 2 && bytesOf(layoutOf((mesh.cellCount - roots.count) / (children - 1), degree)) > bytes) degree--;
    if (bytesOf(layoutOf(0, degree)) > bytes) degree = 1;
    const { split, count } = chooseSplits(mesh, (splits) => bytesOf(layoutOf(splits, degree)) <= bytes);
    const writer = new FrameWriter(layoutOf(count, degree), degree);
    writeTree(subject, split, degree, writer);
    return writer.finish();
  }
}

/** Peels the finest layers off the tree until it fits, the shallow ones first: a corner keeps its depth. */
function chooseSplits({ tree, level, cellOf }: Forest, fits: (splits: number) => boolean) {
  const [height, deepest] = [new Uint8Array(tree.count), new Uint8Array(tree.count)];
  const rank = (node: number): number => 8 * height[node] + deepest[node];
  const tally = new Int32Array(512);
  for (let node = tree.count - 1; node >= 0; node--) {
    if (cellOf[node] === NONE) tally[rank(node)]++;
    else deepest[node] = level[cellOf[node]];
    if (node < tree.roots.count) continue;
    const parent = tree.parent[node];
    height[parent] = Math.max(height[parent], height[node] + 1);
    deepest[parent] = Math.max(deepest[parent], deepest[node]);
  }
  let [least, count] = [tally.length, 0];
  while (least > 0 && fits(count + tally[least - 1])) count += tally[--least];
  return { split: (node: number): boolean => height[node] > 0 && rank(node) >= least, count };
}

function writeTree(subject: Subject, split: (node: number) => boolean, degree: number, writer: FrameWriter): void {
  const { tree, cellOf, cellCount } = subject.field.mesh;
  const sample = sampler(subject.field, degree);
  const stride = largestSize(tree.roots, degree);
  const { shapes, children, dimension } = tree.topology;
  const sizes = shapes.map((_, shape) => lattice(shape, degree, dimension).length);
  const leafOf = new Int32Array(cellCount).fill(-1);
  let [nodes, leaf] = [0, 0];
  const visit = (node: number): void => {
    writer.parts.flags[nodes++] = Number(split(node));
    if (split(node)) {
      for (let k = 0; k < children; k++) visit(tree.firstChild[node] + k);
      return;
    }
    const size = sizes[tree.shape[node]];
    for (let k = 0; k < stride; k++) writer.values[stride * leaf + k] = sample(node, k < size ? k : 0);
    let first = node;
    while (cellOf[first] === NONE) first = tree.firstChild[first];
    leafOf[cellOf[first]] = leaf++;
  };
  for (let root = 0; root < tree.roots.count; root++) visit(root);
  for (let cell = 1; cell < cellCount; cell++) if (leafOf[cell] < 0) leafOf[cell] = leafOf[cell - 1];
  gatherCells(subject, leafOf, writer.parts.marks, writer.squares);
}

function sketchStandIn(subject: Subject, { ground, sides, clusterOf }: StandIn): Frame {
  const { roots, root } = subject.field.mesh;
  const sample = sampler(subject.field, 1);
  // The lattice runs in rows, and the corners run round.
  const values = Float64Array.from(sides, (side) =>
    sample(
      cellOfSide(side),
      roots.cornerCount(cellOfSide(side)) === 4 ? [0, 1, 3, 2][faceOfSide(side)] : faceOfSide(side),
    ),
  );
  const [marks, squares] = [new Uint8Array(sides.length), new Float64Array(GROUPS * sides.length)];
  gatherCells(
    subject,
    root.map((own) => clusterOf[roots.corners[sideOf(own, 0)]]),
    marks,
    squares,
  );
  const leaves = ground.corners.length / SIDES_PER_CELL;
  const writer = new FrameWriter({ nodes: leaves, leaves, stride: 3 }, 1);
  ground.corners.forEach((vertex, side) => {
    if (vertex < 0) return;
    const leaf = cellOfSide(side);
    writer.values[side - leaf] = values[vertex];
    writer.parts.marks[leaf] = joinMarks(writer.parts.marks[leaf], marks[vertex]);
    for (let group = 0, at = GROUPS * leaf; group < GROUPS; group++, at++) {
      writer.squares[at] = Math.max(writer.squares[at], squares[GROUPS * vertex + group]);
    }
  });
  return writer.finish();
}
