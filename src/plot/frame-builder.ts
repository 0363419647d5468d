// From the engine's fields to frames of a bounded size.

import type { IndicatorName } from "../estimate/indicator.js";
import { forEachOverlap } from "../mesh/leaves.js";
import type { Mesh } from "../mesh/mesh.js";
import { planeMesh } from "../mesh/mesh.js";
import type { Roots } from "../mesh/roots.js";
import { CHILDREN, SHAPES } from "../mesh/shapes.js";
import { cellOfSide, faceOfSide, SIDES_PER_CELL, sideOf } from "../mesh/sides.js";
import { NONE } from "../mesh/tree.js";
import { Element, largestSize } from "../space/element.js";
import type { Field } from "../space/field.js";
import { packCurves } from "./curves.js";
import {
  bytesOf,
  COARSENED,
  type Frame,
  type Ground,
  INDICATOR_GROUPS,
  LEVEL_MASK,
  lattice,
  REFINED,
} from "./frame.js";
import { FrameWriter } from "./frame-writer.js";
import { type StandIn, standInFor } from "./stand-in.js";

/** A step, or a field alone. */
export interface Subject {
  readonly field: Field;
  readonly previous?: Field;
  readonly local?: Readonly<Record<IndicatorName, Float64Array>>;
}

const GROUPS = INDICATOR_GROUPS.length;

export class FrameBuilder {
  readonly ground: Ground;
  private readonly standIn: StandIn | undefined;

  constructor(roots: Roots, mostRoots: number) {
    const { vertices, corners } = roots;
    // Vertices that no cell uses would take room as well.
    const tooLarge = roots.count > mostRoots || vertices.length > 4 * mostRoots;
    this.standIn = tooLarge ? standInFor(roots, mostRoots / 2) : undefined;
    this.ground = this.standIn?.ground ?? {
      vertices,
      corners,
      box: roots.boundingBox(),
      standIn: false,
      curves: packCurves(roots),
    };
  }

  /** To fit `bytes`, it lowers the degree to 2, then merges cells, then lowers the degree to 1. It never merges roots. */
  frame(subject: Subject, bytes: number): Frame {
    if (this.standIn) return sketchStandIn(subject, this.standIn);
    const { mesh } = subject.field;
    const { roots } = mesh;
    const layoutOf = (splits: number, degree: number) => ({
      nodes: roots.count + CHILDREN * splits,
      leaves: roots.count + 3 * splits,
      stride: largestSize(roots, degree),
    });
    let { degree } = subject.field;
    while (degree > 2 && bytesOf(layoutOf((mesh.cellCount - roots.count) / 3, degree)) > bytes) degree--;
    if (bytesOf(layoutOf(0, degree)) > bytes) degree = 1;
    const { split, count } = chooseSplits(planeMesh(mesh), (splits) => bytesOf(layoutOf(splits, degree)) <= bytes);
    const writer = new FrameWriter(layoutOf(count, degree), degree);
    writeTree(subject, split, degree, writer);
    return writer.finish();
  }
}

/** Peels the finest layers off the tree until it fits, the shallow ones first: a corner keeps its depth. */
function chooseSplits({ tree, level, cellOf }: Mesh, fits: (splits: number) => boolean) {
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
  const sizes = SHAPES.map((_, shape) => lattice(shape, degree).length);
  const leafOf = new Int32Array(cellCount).fill(-1);
  let [nodes, leaf] = [0, 0];
  const visit = (node: number): void => {
    writer.parts.flags[nodes++] = Number(split(node));
    if (split(node)) {
      for (let k = 0; k < 4; k++) visit(tree.firstChild[node] + k);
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

/** The field at a lattice point of any node. That point is a lattice point of one of the node's cells, too. */
function sampler({ mesh, degree: ownDegree, coefficients, stride }: Field, degree: number) {
  const { firstChild, shape } = mesh.tree;
  const tables = SHAPES.map(({ childAt, childMaps }, own) => {
    const points = lattice(own, degree);
    return points.map(([i, j]) => {
      const child = childAt([i / degree, j / degree]);
      const [[xi, eta], [[scale]]] = [childMaps[child].origin, childMaps[child].columns];
      const inChild = points.findIndex(([a, b]) => xi * degree + scale * a === i && eta * degree + scale * b === j);
      return { child, inChild, basis: Float64Array.from(Element.of(own, ownDegree).values([i / degree, j / degree])) };
    });
  });
  return (node: number, point: number): number => {
    const table = tables[shape[node]];
    let [at, entry] = [node, table[point]];
    for (; firstChild[at] !== NONE; entry = table[entry.inChild]) at = firstChild[at] + entry.child;
    const { basis } = entry;
    let value = 0;
    for (let i = 0, from = stride * mesh.cellOf[at]; i < basis.length; i++) value += basis[i] * coefficients[from + i];
    return value;
  };
}

const joinMarks = (a: number, b: number): number => ((a | b) & ~LEVEL_MASK) | Math.max(a & LEVEL_MASK, b & LEVEL_MASK);

/** Each target takes the greatest level and indicators among its cells, and all their changes. */
function gatherCells({ field, previous, local }: Subject, to: Int32Array, marks: Uint8Array, squares: Float64Array) {
  const { level } = field.mesh;
  forEachOverlap((previous ?? field).mesh, field.mesh, (oldBegin, oldEnd, begin, end) => {
    const change = end - begin > 1 ? REFINED : oldEnd - oldBegin > 1 ? COARSENED : 0;
    for (let cell = begin; cell < end; cell++) marks[to[cell]] = joinMarks(marks[to[cell]], level[cell] | change);
  });
  if (!local) return;
  INDICATOR_GROUPS.forEach(({ names }, group) => {
    const terms = names.map((name) => local[name]);
    for (let cell = 0; cell < to.length; cell++) {
      let square = 0;
      for (const term of terms) square += term[cell];
      if (square > squares[GROUPS * to[cell] + group]) squares[GROUPS * to[cell] + group] = square;
    }
  });
}
