// Carrying a field from one mesh of a forest to another.
import { InputError } from "../base/errors.js";
import { ancestor, forEachOverlap } from "../mesh/change.js";
import { jacobian, MAP_SIZE, writeRootMap } from "../mesh/geometry.js";
import type { Mesh } from "../mesh/mesh.js";
import { SHAPES } from "../mesh/shapes.js";
import { MAX_LEVEL, NONE, type Tree } from "../mesh/tree.js";
import type { Element } from "./element.js";
import { Field } from "./field.js";

/** A node's Jacobian as a + bξ + cη, up to a factor that depends only on its level. */
type Density = readonly [number, number, number];

/** One polynomial per level, for walks down the tree. */
const work = Array.from({ length: MAX_LEVEL + 2 }, () => new Float64Array(64));
const rootMap = new Float64Array(MAP_SIZE);

function childDensity(density: Density, shape: number, child: number): Density {
  if (density[1] === 0 && density[2] === 0) return density;
  const [xi, eta, scale] = SHAPES[shape].children[child];
  return [density[0] + density[1] * xi + density[2] * eta, density[1] * scale, density[2] * scale];
}

function densityOf(tree: Tree, node: number): Density {
  if (tree.parent[node] !== NONE)
    return childDensity(densityOf(tree, tree.parent[node]), tree.shape[node], tree.childIndex(node));
  writeRootMap(tree.roots, node, rootMap);
  const origin = jacobian(rootMap, 0, 0, 0);
  return [origin, jacobian(rootMap, 0, 1, 0) - origin, jacobian(rootMap, 0, 0, 1) - origin];
}

const weightAt = (density: Density, { massPoints }: Element, i: number): number =>
  density[0] + density[1] * massPoints[i][0] + density[2] * massPoints[i][1];

function toChild(out: Float64Array, to: number, element: Element, child: number, x: Float64Array, from: number): void {
  const { size } = element;
  const block = element.toChild[child];
  for (let i = 0; i < size; i++) {
    let sum = 0;
    for (let j = 0; j < size; j++) sum += block[j * size + i] * x[from + j];
    out[to + i] = sum;
  }
}

/** Writes the polynomial at `x[from]` to every cell of `target` below a node. */
function spread(target: Field, element: Element, node: number, x: Float64Array, from: number, depth: number): void {
  const { tree, cellOf } = target.mesh;
  for (let k = 0, child = tree.firstChild[node]; k < 4; k++, child++) {
    if (cellOf[child] === NONE) {
      toChild(work[depth], 0, element, k, x, from);
      spread(target, element, child, work[depth], 0, depth + 1);
    } else toChild(target.coefficients, cellOf[child] * target.stride, element, k, x, from);
  }
}

/** Leaves the L² projection of the field below a split node in `work[depth]`. */
function project(field: Field, element: Element, node: number, density: Density, depth: number): Float64Array {
  const { tree, cellOf } = field.mesh;
  const { size } = element;
  const sum = work[depth].fill(0, 0, size);
  for (let k = 0, child = tree.firstChild[node]; k < 4; k++, child++) {
    const own = childDensity(density, element.shape, k);
    const split = cellOf[child] === NONE;
    const x = split ? project(field, element, child, own, depth + 1) : field.coefficients;
    const from = split ? 0 : cellOf[child] * field.stride;
    const block = element.toChild[k];
    for (let i = 0; i < size; i++) {
      const moment = x[from + i] * weightAt(own, element, i);
      for (let j = 0; j < size; j++) sum[j] += block[j * size + i] * moment;
    }
  }
  for (let j = 0; j < size; j++) sum[j] /= 4 * weightAt(density, element, j);
  return sum;
}

/** The value at a point of a node; where several cells meet, the mean over the children there. */
function meanValue(field: Field, node: number, xi: number, eta: number): number {
  const { tree, cellOf } = field.mesh;
  if (cellOf[node] !== NONE) return field.valueIn(cellOf[node], xi, eta);
  const shape = SHAPES[tree.shape[node]];
  const values = shape.children.flatMap(([xi0, eta0, scale], k) => {
    const [u, v] = [(xi - xi0) / scale, (eta - eta0) / scale];
    return shape.excess(u, v) < 1e-12 ? [meanValue(field, tree.firstChild[node] + k, u, v)] : [];
  });
  return values.reduce((sum, value) => sum + value) / values.length;
}

function interpolate(field: Field, { nodes, fromNodes, size }: Element, node: number): Float64Array {
  const values = nodes.map(([xi, eta]) => meanValue(field, node, xi, eta));
  return Float64Array.from(values, (_, i) =>
    values.reduce((sum, value, j) => sum + fromNodes[j * size + i] * value, 0),
  );
}

/**
 * The field on another mesh of its forest. Where cells were split it stays exactly the same function. Where they were
 * merged it is projected in L², which keeps its integral, or interpolated at the Lagrange nodes.
 */
export function transfer(field: Field, mesh: Mesh, kind: "projection" | "interpolation" = "projection"): Field {
  if (kind !== "projection" && kind !== "interpolation")
    throw new InputError(`must be "projection" or "interpolation", but is ${kind}`, "kind");
  return mesh === field.mesh ? field : transferInto(Field.of(mesh, field.degree), field, kind);
}

/** Like `transfer`, into a field whose padding is zero. */
export function transferInto(target: Field, field: Field, kind: "projection" | "interpolation" = "projection"): Field {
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
    const merged =
      kind === "projection"
        ? project(field, element, node, densityOf(old.tree, node), 0)
        : interpolate(field, element, node);
    for (let i = 0; i < element.size; i++) target.coefficients[begin * stride + i] = merged[i];
  });
  flush();
  return target;
}

/** ‖v − Πv‖² for the projection Π that would merge the family of four cells from `first` on. */
export function mergingLoss(field: Field, first: number): number {
  const { tree, nodeOf, level, shape } = field.mesh;
  const element = field.element(first);
  const parent = tree.parent[nodeOf[first]];
  const density = densityOf(tree, parent);
  const merged = project(field, element, parent, density, 0);
  let loss = 0;
  for (let k = 0; k < 4; k++) {
    const own = childDensity(density, shape[first], k);
    toChild(work[1], 0, element, k, merged, 0);
    for (let i = 0; i < element.size; i++) {
      loss += weightAt(own, element, i) * (work[1][i] - field.coefficients[(first + k) * field.stride + i]) ** 2;
    }
  }
  return loss / 4 ** level[first];
}
