// The ways to grow a tree. Each splits only what it wants; `Tree.split` adds the fewest splits that keep it 1-irregular.
import { InputError } from "../base/errors.js";
import type { Mesh } from "./mesh.js";
import type { Roots } from "./roots.js";
import { QUAD } from "./shapes.js";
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
export function growFromMarks(mesh: Mesh, marks: ArrayLike<number>): Tree {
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
  const tree = new Tree(old.roots, old.count + (old.count >> 2));
  const visit = (oldNode: number, node: number, level: number): void => {
    const first = tree.split(node);
    const oldFirst = old.firstChild[oldNode];
    for (let k = 0; k < 4; k++) {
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
  const tree = new Tree(a.roots, Math.ceil((4 * cells) / 3));
  const visit = (firstInA: number, firstInB: number, node: number): void => {
    const first = tree.split(node);
    for (let k = 0; k < 4; k++) {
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

/** From the roots down, splits a cell while the rule says so. Cells split only for balance are not asked. */
export function growFromRule(roots: Roots, rule: SplitRule, expectedNodes: number): Tree {
  const tree = new Tree(roots, expectedNodes);
  const stack = Array.from({ length: MAX_LEVEL + 1 }, (_, level) => {
    return { root: 0, level, cornerCount: 0, corners: new Float64Array(8), x: 0.5, y: 0.5 };
  });
  const visit = (node: number, level: number, root: number, count: number): void => {
    const cell = stack[level];
    const { corners } = cell;
    cell.root = root;
    cell.cornerCount = count;
    cell.x = (corners[0] + corners[2] + corners[4] + (count === 4 ? corners[6] : 0)) / count;
    cell.y = (corners[1] + corners[3] + corners[5] + (count === 4 ? corners[7] : 0)) / count;
    if (!rule(cell)) return;
    if (level === MAX_LEVEL) throw tooDeep();
    const first = tree.split(node);
    for (let k = 0; k < 4; k++) {
      (count === 4 ? quadChild : triangleChild)(corners, k, stack[level + 1].corners);
      visit(first + k, level + 1, root, count);
    }
  };
  for (let root = 0; root < roots.count; root++) {
    const count = roots.shape[root] === QUAD ? 4 : 3;
    for (let i = 0; i < 2 * count; i++) {
      stack[0].corners[i] = roots.vertices[2 * roots.corners[4 * root + (i >> 1)] + (i & 1)];
    }
    visit(root, 0, root, count);
  }
  return tree;
}

function quadChild(parent: Float64Array, k: number, child: Float64Array): void {
  const x = parent[2 * k];
  const y = parent[2 * k + 1];
  for (let i = 0; i < 8; i += 2) {
    child[i] = (parent[i] + x) / 2;
    child[i + 1] = (parent[i + 1] + y) / 2;
  }
  const opposite = (2 * k + 4) & 7;
  child[opposite] = (parent[0] + parent[2] + parent[4] + parent[6]) / 4;
  child[opposite + 1] = (parent[1] + parent[3] + parent[5] + parent[7]) / 4;
}

function triangleChild(parent: Float64Array, k: number, child: Float64Array): void {
  for (let i = 0; i < 6; i++) {
    child[i] = k < 3 ? (parent[i] + parent[2 * k + (i & 1)]) / 2 : (parent[(i + 2) % 6] + parent[(i + 4) % 6]) / 2;
  }
}

/** Whether each node is split, depth first: all that a mesh is beyond its roots. */
export function splitFlags(tree: Tree): Uint8Array {
  const flags = new Uint8Array(tree.count);
  let next = 0;
  const visit = (node: number): void => {
    const first = tree.firstChild[node];
    flags[next++] = first === NONE ? 0 : 1;
    if (first !== NONE) for (let k = 0; k < 4; k++) visit(first + k);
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
