// The ways to grow a tree. Each splits only what it wants; `Tree.split` adds the fewest splits that keep it 1-irregular.

import { InputError } from "../base/errors.js";
import type { Leaves } from "./leaves.js";
import type { Roots } from "./roots.js";
import { CHILDREN, DIMENSION, MOST_CORNERS, MOST_POINTS, SHAPES } from "./shapes.js";
import { sideOf } from "./sides.js";
import { MAX_LEVEL, NONE, Tree } from "./tree.js";

/** A cell that may be split. One object serves all calls of a rule, so copy what you keep. */
export interface Candidate {
  readonly root: number;
  readonly level: number;
  readonly cornerCount: number;
  /** x, y of each corner, counter-clockwise. */
  readonly corners: Float64Array;
  /** The mean of the corners. */
  readonly x: number;
  readonly y: number;
}

export type SplitRule = (cell: Candidate) => boolean;

const tooDeep = (): InputError => new InputError(`a cell of level ${MAX_LEVEL} cannot be split: that is the deepest`);

/** Each cell moves by its mark, in levels. A family merges only if all of it asks to. */
export function growFromMarks(mesh: Leaves, marks: ArrayLike<number>): Tree {
  const old = mesh.tree;
  const deepestWish = new Int8Array(old.count);
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    const wish = mesh.level[cell] + marks[cell];
    if (!Number.isInteger(wish)) throw new InputError(`mark ${cell} is ${marks[cell]}, not a whole number`);
    if (wish > MAX_LEVEL) throw tooDeep();
    deepestWish[mesh.nodeOf[cell]] = Math.max(wish, 0);
  }
  for (let node = old.count - 1; node >= old.roots.count; node--) {
    const parent = old.parent[node];
    if (deepestWish[node] > deepestWish[parent]) deepestWish[parent] = deepestWish[node];
  }
  const tree = new Tree(old.roots, Math.ceil(1.25 * old.count));
  const visit = (oldNode: number, node: number, level: number): void => {
    const first = tree.split(node);
    const oldFirst = old.firstChild[oldNode];
    for (let k = 0; k < CHILDREN; k++) {
      // Below an old leaf, the leaf's own wish goes on.
      const oldChild = oldFirst === NONE ? oldNode : oldFirst + k;
      if (deepestWish[oldChild] > level + 1) visit(oldChild, first + k, level + 1);
    }
  };
  for (let root = 0; root < old.roots.count; root++) if (deepestWish[root] > 0) visit(root, root, 0);
  return tree;
}

/** Splits wherever either tree does. Both are 1-irregular, so their union needs no further split. */
export function growUnion(a: Tree, b: Tree, cells: number): Tree {
  const tree = new Tree(a.roots, Math.ceil((CHILDREN * cells) / (CHILDREN - 1)));
  const visit = (firstInA: number, firstInB: number, node: number): void => {
    const first = tree.split(node);
    for (let k = 0; k < CHILDREN; k++) {
      const nextInA = firstInA === NONE ? NONE : a.firstChild[firstInA + k];
      const nextInB = firstInB === NONE ? NONE : b.firstChild[firstInB + k];
      if (nextInA !== NONE || nextInB !== NONE) visit(nextInA, nextInB, first + k);
    }
  };
  for (let root = 0; root < a.roots.count; root++) {
    if (a.firstChild[root] !== NONE || b.firstChild[root] !== NONE) visit(a.firstChild[root], b.firstChild[root], root);
  }
  return tree;
}

/** How a shape splits, in flat tables: each midpoint as a count and that many corners, and the points of each child. */
const SPLITS = SHAPES.map(({ corners, midpoints, children }) => ({
  count: corners.length,
  midpoints: Uint8Array.from(midpoints.flatMap((among) => [among.length, ...among])),
  children: Int32Array.from(children.flat()),
}));
type Split = (typeof SPLITS)[number];

/** Writes the corners, then the midpoints. */
function listPoints(points: Float64Array, corners: Float64Array, { count, midpoints }: Split): void {
  for (let i = 0; i < DIMENSION * count; i++) points[i] = corners[i];
  for (let at = 0, point = count; at < midpoints.length; point++) {
    const among = midpoints[at++];
    let x = 0;
    let y = 0;
    for (const end = at + among; at < end; at++) {
      x += points[2 * midpoints[at]];
      y += points[2 * midpoints[at] + 1];
    }
    points[2 * point] = x / among;
    points[2 * point + 1] = y / among;
  }
}

/** From the roots down, splits a cell while the rule says so. Cells split only for balance are not asked. */
export function growFromRule(roots: Roots, rule: SplitRule, expectedNodes: number): Tree {
  const tree = new Tree(roots, expectedNodes);
  const stack = Array.from({ length: MAX_LEVEL + 1 }, (_, level) => {
    return { root: 0, level, cornerCount: 0, corners: new Float64Array(DIMENSION * MOST_CORNERS), x: 0.5, y: 0.5 };
  });
  const pointsOn = stack.map(() => new Float64Array(DIMENSION * MOST_POINTS));
  /** The cell's corners are those among the `outer` points that `list` names, from `at` on. */
  const visit = (
    node: number,
    level: number,
    root: number,
    split: Split,
    outer: Float64Array,
    list: Int32Array,
    at: number,
  ): void => {
    const cell = stack[level];
    const { corners } = cell;
    const { count } = split;
    let x = 0;
    let y = 0;
    for (let i = 0; i < count; i++) {
      const point = list[at + i];
      corners[2 * i] = outer[2 * point];
      corners[2 * i + 1] = outer[2 * point + 1];
      x += corners[2 * i];
      y += corners[2 * i + 1];
    }
    cell.root = root;
    cell.cornerCount = count;
    cell.x = x / count;
    cell.y = y / count;
    if (!rule(cell)) return;
    if (level === MAX_LEVEL) throw tooDeep();
    const first = tree.split(node);
    const points = pointsOn[level];
    listPoints(points, corners, split);
    for (let k = 0; k < CHILDREN; k++) visit(first + k, level + 1, root, split, points, split.children, count * k);
  };
  for (let root = 0; root < roots.count; root++)
    visit(root, 0, root, SPLITS[roots.shape[root]], roots.vertices, roots.corners, sideOf(root, 0));
  return tree;
}

/** Whether each node is split, depth first: all that a mesh is beyond its roots. */
export function splitFlags(tree: Tree): Uint8Array {
  const flags = new Uint8Array(tree.count);
  let next = 0;
  const visit = (node: number): void => {
    const first = tree.firstChild[node];
    flags[next++] = first === NONE ? 0 : 1;
    if (first !== NONE) for (let k = 0; k < CHILDREN; k++) visit(first + k);
  };
  for (let root = 0; root < tree.roots.count; root++) visit(root);
  return flags;
}

export function growFromFlags(roots: Roots, flags: ArrayLike<number>): Tree {
  let next = 0;
  const tree = growFromRule(roots, () => flags[next++] === 1, flags.length);
  if (next !== flags.length || tree.count !== next) {
    throw new InputError("the split flags do not describe a 1-irregular mesh on these roots");
  }
  return tree;
}
