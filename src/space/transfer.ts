// Carrying a field from one mesh of a forest to another.

import { InputError } from "../base/errors.js";
import { memo } from "../base/memo.js";
import { CellMap, childMapsOf } from "../mesh/cell-map.js";
import type { Forest } from "../mesh/forest.js";
import { ancestor, forEachOverlap } from "../mesh/leaves.js";
import { setToNode } from "../mesh/mapping.js";
import type { Coordinates } from "../mesh/reference-cell.js";
import { MAX_LEVEL, NONE } from "../mesh/tree.js";
import { massesOf, momentsOf, withMoments } from "./cell-projection.js";
import { type Element, isOrthogonalOn } from "./element.js";
import { Field } from "./field.js";

/** One polynomial and one map per level, for walks down the tree. */
const roomOf = memo(({ size, cell: { dimension } }: Element) => ({
  work: Array.from({ length: MAX_LEVEL + 2 }, () => new Float64Array(size)),
  maps: Array.from({ length: MAX_LEVEL + 2 }, () => new CellMap(dimension)),
  unit: CellMap.identity(dimension),
}));

function toChild(out: Float64Array, to: number, element: Element, child: number, x: Float64Array, from: number): void {
  const own = element.children()[child].spread.apply(x, from);
  for (let i = 0; i < own.length; i++) out[to + i] = own[i];
}

/** Writes the polynomial at `x[from]` to every cell of `target` below a node. */
function spread(target: Field, element: Element, node: number, x: Float64Array, from: number, depth: number): void {
  const { tree, cellOf } = target.mesh;
  const { work } = roomOf(element);
  for (let k = 0, child = tree.firstChild[node]; k < element.cell.children.length; k++, child++) {
    if (cellOf[child] === NONE) {
      toChild(work[depth], 0, element, k, x, from);
      spread(target, element, child, work[depth], 0, depth + 1);
    } else toChild(target.coefficients, cellOf[child] * target.stride, element, k, x, from);
  }
}

/** Leaves the L² projection of the field below a split node, whose map is `maps[depth]`, in `work[depth]`. */
function project(field: Field, element: Element, node: number, depth: number): Float64Array {
  const { tree, cellOf } = field.mesh;
  const { size } = element;
  const { work, maps } = roomOf(element);
  const sum = work[depth].fill(0, 0, size);
  const dense = !isOrthogonalOn(element.shape, maps[depth]);
  for (let k = 0, child = tree.firstChild[node]; k < element.cell.children.length; k++, child++) {
    const own = maps[depth + 1].compose(maps[depth], childMapsOf(element.cell)[k]);
    const split = cellOf[child] === NONE;
    const x = split ? project(field, element, child, depth + 1) : field.coefficients;
    const from = split ? 0 : cellOf[child] * field.stride;
    const part = element.children()[k].gather.apply(momentsOf(element, own, x, from));
    for (let j = 0; j < size; j++) sum[j] += part[j];
  }
  if (dense) sum.set(withMoments(element, maps[depth], sum));
  else for (let j = 0, masses = massesOf(element, maps[depth]); j < size; j++) sum[j] /= masses[j];
  return sum;
}

/** The value at a point of a node; where several cells meet, the mean over the children there. */
function meanValue(field: Field, node: number, point: Coordinates): number {
  const { tree, cellOf } = field.mesh;
  if (cellOf[node] !== NONE) return field.jetIn(cellOf[node], point, 0)[0];
  const shape = tree.topology.shapes[tree.shape[node]];
  const values = shape.inverseChildMaps.flatMap((map, k) => {
    const inChild = map.apply(point);
    return shape.excess(inChild) < 1e-12 ? [meanValue(field, tree.firstChild[node] + k, inChild)] : [];
  });
  return values.reduce((sum, value) => sum + value) / values.length;
}

function interpolate(field: Field, { nodes, fromNodes, size }: Element, node: number): Float64Array {
  const values = nodes.map((point) => meanValue(field, node, point));
  return Float64Array.from(values, (_, i) =>
    values.reduce((sum, value, j) => sum + fromNodes[j * size + i] * value, 0),
  );
}

/**
 * The field on another mesh of its forest. Where cells were split it stays exactly the same function. Where they were
 * merged it is projected in L², which keeps its integral, or interpolated at the Lagrange nodes.
 */
export function transfer<M extends Forest>(
  field: Field<M>,
  mesh: M,
  kind: "projection" | "interpolation" = "projection",
): Field<M> {
  if (kind !== "projection" && kind !== "interpolation")
    throw new InputError(`must be "projection" or "interpolation", but is ${kind}`, "kind");
  return mesh === field.mesh ? field : transferInto(Field.of(mesh, field.degree), field, kind);
}

/** Like `transfer`, into a field whose padding is zero. */
export function transferInto<M extends Forest>(
  target: Field<M>,
  field: Field,
  kind: "projection" | "interpolation" = "projection",
): Field<M> {
  const { stride, coefficients, mesh: old } = field;
  const { mesh } = target;
  // Cells that stay are copied in runs.
  let [runFrom, runTo, runLength] = [0, 0, 0];
  const flush = (): void => {
    if (runLength > 0)
      target.coefficients.set(coefficients.subarray(runFrom * stride, (runFrom + runLength) * stride), runTo * stride);
  };
  forEachOverlap(old, mesh, (oldBegin, oldEnd, begin, end) => {
    const deeper = mesh.level[begin] - old.level[oldBegin];
    if (deeper === 0) {
      runLength++;
      return;
    }
    flush();
    runFrom = oldEnd;
    runTo = end;
    runLength = 0;
    const element = field.element(oldBegin);
    if (deeper > 0) {
      spread(target, element, ancestor(mesh, begin, deeper), coefficients, oldBegin * stride, 0);
      return;
    }
    const node = ancestor(old, oldBegin, -deeper);
    setToNode(roomOf(element).maps[0], old.tree, node);
    const merged = kind === "projection" ? project(field, element, node, 0) : interpolate(field, element, node);
    for (let i = 0; i < element.size; i++) target.coefficients[begin * stride + i] = merged[i];
  });
  flush();
  return target;
}

/** ‖v − Πv‖² for the projection Π that would merge the family of cells from `first` on. On weighted cells it is a near value. */
export function mergingLoss(field: Field, first: number): number {
  const { tree, nodeOf } = field.mesh;
  const element = field.element(first);
  const parent = tree.parent[nodeOf[first]];
  const { work, maps, unit } = roomOf(element);
  setToNode(maps[0], tree, parent);
  // An even density spares the dense solve.
  const density = maps[0].isWeighted ? maps[0].density(element.cell.centre) : 1;
  if (maps[0].isWeighted) maps[0].compose(unit, unit);
  const merged = project(field, element, parent, 0);
  let loss = 0;
  for (let k = 0; k < element.cell.children.length; k++) {
    const own = maps[1].compose(maps[0], childMapsOf(element.cell)[k]);
    toChild(work[1], 0, element, k, merged, 0);
    for (let i = 0, masses = massesOf(element, own); i < element.size; i++)
      loss += masses[i] * (work[1][i] - field.coefficients[(first + k) * field.stride + i]) ** 2;
  }
  return density * loss;
}
