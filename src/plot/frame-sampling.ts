// What a frame takes from the engine's fields and steps.
import { memo } from "../base/memo.js";
import type { IndicatorName } from "../estimate/indicator.js";
import { forEachOverlap } from "../mesh/leaves.js";
import { NONE } from "../mesh/tree.js";
import { Element, shapesOf } from "../space/element.js";
import type { Field } from "../space/field.js";
import { COARSENED, INDICATOR_GROUPS, joinMarks, lattice, REFINED } from "./frame.js";

/** A step, or a field alone. */
export interface Subject {
  readonly field: Field;
  readonly previous?: Field;
  readonly local?: Readonly<Record<IndicatorName, Float64Array>>;
}

const GROUPS = INDICATOR_GROUPS.length;

/** Of a lattice point: the child that holds it, its number there, and the basis functions' values. */
interface Entry {
  readonly child: number;
  readonly inChild: number;
  readonly basis: Float64Array;
}

/** By the degree of the lattice. */
const known = memo((_: Element): Entry[][] => []);

function tableOf(element: Element, degree: number): Entry[] {
  const { cell, shape } = element;
  const points = lattice(shape, degree, cell.dimension);
  const numbers = new Map(points.map((point, k) => [String(point), k]));
  return points.map((whole) => {
    const point = whole.map((i) => i / degree);
    const child = cell.childAt(point);
    const within = cell.inverseChildMaps[child].apply(point).map((own) => Math.round(own * degree));
    return { child, inChild: numbers.get(String(within)) as number, basis: Float64Array.from(element.values(point)) };
  });
}

/** The field at a lattice point of any node. That point is a lattice point of one of the node's cells, too. */
export function sampler({ mesh, degree: ownDegree, coefficients, stride }: Field, degree: number) {
  const { firstChild, shape } = mesh.tree;
  const tables: Entry[][] = [];
  for (const own of shapesOf(mesh.roots)) {
    const element = Element.of(mesh.topology.shapes[own], ownDegree);
    tables[own] = known(element)[degree] ??= tableOf(element, degree);
  }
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

/** Each target takes the greatest level and indicators among its cells, and all their changes. */
export function gatherCells(
  { field, previous, local }: Subject,
  to: Int32Array,
  marks: Uint8Array,
  squares: Float64Array,
) {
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
