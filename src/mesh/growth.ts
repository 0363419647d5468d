// The ways to grow a tree. Each splits only what it wants; `Tree.split` adds the fewest splits that keep it 1-irregular.

import { InputError } from "../base/errors.js";
import type { Leaves } from "./leaves.js";
import type { Roots } from "./roots.js";
import { CHILDREN, DIMENSION, MOST_CORNERS, SHAPES } from "./shapes.js";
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

/** For each shape and child, the weights of the parent's corners at each of the child's. */
const CORNER_WEIGHTS = SHAPES.map((shape) =>
  shape.childMaps.map((map) =>
    Float64Array.from(
      shape.corners.flatMap((corner) => [...shape.cornerWeights(map.apply(corner)), 0].slice(0, MOST_CORNERS)),
    ),
  ),
);

/** From the roots down, splits a cell while the rule says so. Cells split only for balance are not asked. */
export function growFromRule(roots: Roots, rule: SplitRule, expectedNodes: number): Tree {
  const tree = new Tree(roots, expectedNodes);
  const stack = Array.from({ length: MAX_LEVEL + 1 }, (_, level) => {
    return { root: 0, level, cornerCount: 0, corners: new Float64Array(DIMENSION * MOST_CORNERS), x: 0.5, y: 0.5 };
  });
  const visit = (node: number, level: number, root: number, count: number, children: readonly Float64Array[]): void => {
    const cell = stack[level];
    const { corners } = cell;
    let x = 0;
    let y = 0;
    for (let i = 0; i < count; i++) {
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
    const child = stack[level + 1].corners;
    for (let k = 0; k < CHILDREN; k++) {
      const weights = children[k];
      for (let i = 0; i < count; i++) {
        const a = weights[4 * i];
        const b = weights[4 * i + 1];
        const c = weights[4 * i + 2];
        const d = weights[4 * i + 3];
        child[2 * i] = a * corners[0] + b * corners[2] + c * corners[4] + d * corners[6];
        child[2 * i + 1] = a * corners[1] + b * corners[3] + c * corners[5] + d * corners[7];
      }
      visit(first + k, level + 1, root, count, children);
    }
  };
  for (let root = 0; root < roots.count; root++) {
    for (let i = 0; i < DIMENSION * roots.cornerCount(root); i++)
      stack[0].corners[i] = roots.vertices[DIMENSION * roots.corners[sideOf(root, i >> 1)] + (i & 1)];
    visit(root, 0, root, roots.cornerCount(root), CORNER_WEIGHTS[roots.shape[root]]);
  }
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
