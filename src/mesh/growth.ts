// The ways to grow a tree. Each splits only what it wants; `Tree.split` adds the fewest splits that keep it 1-irregular.

import { InputError, requireWhole } from "../base/errors.js";
import { memo } from "../base/memo.js";
import type { Leaves } from "./leaves.js";
import type { ReferenceCell } from "./reference-cell.js";
import type { RootMesh } from "./root-mesh.js";
import { MAX_LEVEL, NONE, Tree } from "./tree.js";

/** A cell that may be split. One object serves all calls of a rule, so copy what you keep. */
export interface Candidate {
  readonly root: number;
  readonly level: number;
  readonly cornerCount: number;
  /** x, y of each corner, counter-clockwise; in a solid x, y, z of each, in VTK's order. */
  readonly corners: Float64Array;
  /** The mean of the corners. In the plane z is 0. */
  readonly x: number;
  readonly y: number;
  readonly z: number;
}

export type SplitRule = (cell: Candidate) => boolean;

const tooDeep = (): InputError => new InputError(`a cell of level ${MAX_LEVEL} cannot be split: that is the deepest`);

/** Each cell moves by its mark, in levels. A family merges only if all of it asks to. */
export function growFromMarks(mesh: Leaves, marks: ArrayLike<number>): Tree {
  const old = mesh.tree;
  const { children } = old.topology;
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
    for (let k = 0; k < children; k++) {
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
  const { children } = a.topology;
  const tree = new Tree(a.roots, Math.ceil((children * cells) / (children - 1)));
  const visit = (firstInA: number, firstInB: number, node: number): void => {
    const first = tree.split(node);
    for (let k = 0; k < children; k++) {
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
const splitOf = memo(({ corners, midpoints, children }: ReferenceCell) => ({
  count: corners.length,
  midpoints: Uint8Array.from(midpoints.flatMap((among) => [among.length, ...among])),
  children: Int32Array.from(children.flat()),
}));
type Split = ReturnType<typeof splitOf>;

/** Writes the corners, then the midpoints. */
function listPoints(d: number, points: Float64Array, corners: Float64Array, { count, midpoints }: Split): void {
  for (let i = 0; i < d * count; i++) points[i] = corners[i];
  for (let at = 0, point = d * count; at < midpoints.length; point += d) {
    const among = midpoints[at++];
    let x = 0;
    let y = 0;
    let z = 0;
    for (const end = at + among; at < end; at++) {
      const corner = d * midpoints[at];
      x += points[corner];
      y += points[corner + 1];
      if (d === 3) z += points[corner + 2];
    }
    const share = 1 / among;
    points[point] = x * share;
    points[point + 1] = y * share;
    if (d === 3) points[point + 2] = z * share;
  }
}

/** From the roots down, splits a cell while the rule says so. Cells split only for balance are not asked. */
export function growFromRule(roots: RootMesh, rule: SplitRule, expectedNodes: number): Tree {
  const tree = new Tree(roots, expectedNodes);
  const { topology } = roots;
  const { dimension: d, children, mostCorners, mostPoints } = topology;
  /** One of each for every level that has been reached. */
  const stack: { -readonly [Key in keyof Candidate]: Candidate[Key] }[] = [];
  const pointsOn: Float64Array[] = [];
  const deepen = (): void => {
    const corners = new Float64Array(d * mostCorners);
    stack.push({ root: 0, level: stack.length, cornerCount: 0, corners, x: 0.5, y: 0.5, z: 0.5 });
    pointsOn.push(new Float64Array(d * mostPoints));
  };
  deepen();
  /** Asks about `nodes` cells from `first` on. Their corners are those among the `outer` points that `list` names, from `at` on. */
  const visit = (
    first: number,
    nodes: number,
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
    const isSolid = d === 3;
    cell.root = root;
    cell.cornerCount = count;
    for (let node = first, next = at; node < first + nodes; node++) {
      let x = 0;
      let y = 0;
      let z = 0;
      for (let to = 0, end = next + count; next < end; next++) {
        const point = d * list[next];
        x += corners[to++] = outer[point];
        y += corners[to++] = outer[point + 1];
        if (isSolid) z += corners[to++] = outer[point + 2];
      }
      cell.x = x / count;
      cell.y = y / count;
      cell.z = z / count;
      if (!rule(cell)) continue;
      if (level === MAX_LEVEL) throw tooDeep();
      if (level + 1 === stack.length) deepen();
      const child = tree.split(node);
      listPoints(d, pointsOn[level], corners, split);
      visit(child, children, level + 1, root, split, pointsOn[level], split.children, 0);
    }
  };
  for (let root = 0; root < roots.count; root++)
    visit(
      root,
      1,
      0,
      root,
      splitOf(roots.referenceCell(root)),
      roots.vertices,
      roots.corners,
      topology.sideOf(root, 0),
    );
  return tree;
}

export function growUniformly(roots: RootMesh, level: number): Tree {
  requireWhole(level, "level", 0, MAX_LEVEL);
  return level === 0 ? new Tree(roots) : growFromRule(roots, (cell) => cell.level < level, 0);
}

/** Whether each node is split, depth first: all that a mesh is beyond its roots. */
export function splitFlags(tree: Tree): Uint8Array {
  const flags = new Uint8Array(tree.count);
  const { children } = tree.topology;
  let next = 0;
  const visit = (node: number): void => {
    const first = tree.firstChild[node];
    flags[next++] = first === NONE ? 0 : 1;
    if (first !== NONE) for (let k = 0; k < children; k++) visit(first + k);
  };
  for (let root = 0; root < tree.roots.count; root++) visit(root);
  return flags;
}

export function growFromFlags(roots: RootMesh, flags: ArrayLike<number>): Tree {
  let next = 0;
  const tree = growFromRule(roots, () => flags[next++] === 1, flags.length);
  if (next !== flags.length || tree.count !== next) {
    throw new InputError("the split flags do not describe a 1-irregular mesh on these roots");
  }
  return tree;
}
