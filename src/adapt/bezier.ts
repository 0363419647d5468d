// A cell's polynomial as a Bézier patch on the unit square or cube. Its control values enclose it, and those at the corners lie on it.
import { inverse, Matrix } from "ml-matrix";
import type { Heap, Scope } from "../base/heap.js";
import { memo } from "../base/memo.js";
import { BlockMatrix } from "../linear/block-matrix.js";
import { KroneckerPower } from "../linear/kronecker.js";
import type { UpdatingOperator } from "../linear/operator.js";
import { ProductMap } from "../linear/product-map.js";
import { even } from "../linear/vectors.js";
import type { Coordinates, ReferenceCell } from "../mesh/reference-cell.js";
import { blockOf, Element, shapesOf } from "../space/element.js";
import type { Field } from "../space/field.js";
import { collapse, grid } from "../space/quadrature.js";

/** A simplex is the cube collapsed, which keeps the degree along each axis. */
export const referencePoint = ({ isSimplex }: ReferenceCell, point: Coordinates): Coordinates =>
  isSimplex ? collapse(point) : point;

const binomial = (n: number, k: number): number => (k === 0 ? 1 : (binomial(n - 1, k - 1) * n) / k);

/** From a cell's coefficients to its (p + 1)ᵈ control values, in which the first axis runs fastest: a matrix along each axis, or one in all. */
const factorsOf = memo((element: Element): number[][][] => {
  const { cell, degree } = element;
  const line = Array.from({ length: degree + 1 }, (_, i) => i / degree);
  const fit = inverse(line.map((s) => line.map((_, k) => binomial(degree, k) * s ** k * (1 - s) ** (degree - k))));
  if (cell.isSimplex) {
    const values = grid(cell.centre.map(() => line)).map((point) => element.values(collapse(point)));
    return [power(fit, cell.dimension).mmul(new Matrix(values)).to2DArray()];
  }
  return Array(cell.dimension).fill(fit.mmul(new Matrix(line.map((s) => element.line.values([s])))).to2DArray());
});

const power = (factor: Matrix, axes: number): Matrix =>
  axes === 1 ? factor : power(factor, axes - 1).kroneckerProduct(factor);

const conversionOf = memo((element: Element) => new ProductMap(factorsOf(element)));

const rowsOf = memo((element: Element) =>
  power(new Matrix(factorsOf(element)[0]), factorsOf(element).length).to2DArray(),
);

/** The conversion of as many cells as `shapes` will hold the shapes of. */
function conversionFor(scope: Scope, { degree, stride: width, mesh }: Field, shapes: Int32Array): UpdatingOperator {
  const elements = shapesOf(mesh.roots).map((shape) => Element.of(mesh.topology.shapes[shape], degree));
  if (elements[0].isFactored)
    return new KroneckerPower(scope, factorsOf(elements[0])[0], mesh.dimension).repeated(shapes.length);
  const height = even((degree + 1) ** mesh.dimension);
  const blocks = scope.f64(mesh.topology.shapes.length * height * width);
  for (const element of elements) {
    const rows = rowsOf(element);
    blocks.set(
      blockOf(height, width, (k, i) => rows[k]?.[i]),
      element.shape * height * width,
    );
  }
  return new BlockMatrix(scope, { rows: shapes.length, height, width, xStride: width, blockOf: shapes }, blocks);
}

/** For each cell a value that a function does not exceed there, and the first cell with the highest. */
export interface Hull {
  readonly ceilings: Float64Array;
  readonly first: number;
}

/** Cells go through the heap this many at a time, so that they stay in the cache and claim no memory. */
const BATCH = 512;

/** The hulls of −U and of U. */
export function hullsOf(heap: Heap, field: Field): [Hull, Hull] {
  const { cellCount, shape } = field.mesh;
  const count = (field.degree + 1) ** field.mesh.dimension;
  const [height, width] = [even(count), field.stride];
  const [depths, heights] = [new Float64Array(cellCount), new Float64Array(cellCount)];
  let [deepest, highest] = [0, 0];
  heap.temporarily((scope) => {
    const rows = Math.min(BATCH, cellCount);
    const [shapes, batch, controls] = [scope.i32(rows), scope.f64(rows * width), scope.f64(rows * height)];
    const matrix = conversionFor(scope, field, shapes);
    for (let begin = 0; begin < cellCount; begin += rows) {
      const end = Math.min(begin + rows, cellCount);
      shapes.set(shape.subarray(begin, end));
      batch.set(field.coefficients.subarray(begin * width, end * width));
      matrix.apply(controls, batch);
      for (let cell = begin, at = 0; cell < end; cell++, at += height) {
        let low = controls[at];
        let high = low;
        for (let k = at + 1; k < at + count; k++) {
          low = Math.min(low, controls[k]);
          high = Math.max(high, controls[k]);
        }
        depths[cell] = -low;
        heights[cell] = high;
        if (-low > depths[deepest]) deepest = cell;
        if (high > heights[highest]) highest = cell;
      }
    }
  });
  return [
    { ceilings: depths, first: deepest },
    { ceilings: heights, first: highest },
  ];
}

/** The part of a cell's patch over a box, after `depth` halvings. */
export interface Patch {
  readonly depth: number;
  readonly origin: number[];
  readonly sizes: number[];
  readonly controls: number[];
  /** The greatest of them. */
  ceiling: number;
}

/** The greatest second difference of the control values along the lines that begin at `starts`. */
function bend(controls: readonly number[], order: number, along: number, starts: readonly number[]): number {
  let most = 0;
  for (const start of starts) {
    for (let k = 1, at = start + along; k < order - 1; k++, at += along) {
      most = Math.max(most, Math.abs(controls[at - along] - 2 * controls[at] + controls[at + along]));
    }
  }
  return most;
}

function withCeiling(patch: Patch): Patch {
  const { controls } = patch;
  let ceiling = controls[0];
  for (let k = 1; k < controls.length; k++) if (controls[k] > ceiling) ceiling = controls[k];
  patch.ceiling = ceiling;
  return patch;
}

/** The patches of a search that goes depth first. Each is overwritten by the next of its depth. */
export class Patches {
  /** The control value at each corner, whose number has a bit for each axis. */
  readonly corners: readonly number[];
  private readonly pairs: [Patch, Patch][] = [];
  /** For each axis, the step along it, and where the lines of control values along it begin. */
  private readonly lines: readonly { readonly along: number; readonly starts: readonly number[] }[];

  constructor(readonly field: Field) {
    const { degree, mesh } = field;
    const steps = Array.from({ length: mesh.dimension }, (_, axis) => (degree + 1) ** axis);
    const indicesOf = (lists: number[][]): number[] =>
      grid(lists).map((own) => own.reduce((sum, k, axis) => sum + k * steps[axis], 0));
    this.corners = indicesOf(steps.map(() => [0, degree]));
    this.lines = steps.map((along) => ({
      along,
      starts: indicesOf(steps.map((step) => (step === along ? [0] : [...Array(degree + 1).keys()]))),
    }));
  }

  /** Of `sign` · U on a cell. */
  whole(cell: number, sign: number): Patch {
    const { field } = this;
    const [patch, controls] = [
      this.pairAt(0)[0],
      conversionOf(field.element(cell)).apply(field.coefficients, cell * field.stride),
    ];
    for (let k = 0; k < controls.length; k++) patch.controls[k] = sign * controls[k];
    return withCeiling(patch);
  }

  /** De Casteljau's two halves, cut across the axis along which the patch bends most. */
  halve({ depth, origin, sizes, controls }: Patch): [Patch, Patch] {
    const order = this.field.degree + 1;
    const bends = this.lines.map(({ along, starts }) => bend(controls, order, along, starts));
    const cut = Math.max(0, bends.indexOf(Math.max(...bends)));
    const { along, starts } = this.lines[cut];
    const pair = this.pairAt(depth + 1);
    const low = pair[0].controls;
    const high = pair[1].controls;
    for (let k = 0; k < controls.length; k++) high[k] = controls[k];
    for (const start of starts) {
      for (let level = 0; level < order; level++) {
        low[start + level * along] = high[start];
        for (let k = level + 1, at = start; k < order; k++, at += along) high[at] = (high[at] + high[at + along]) / 2;
      }
    }
    for (const [k, half] of pair.entries()) {
      for (let axis = 0; axis < origin.length; axis++) {
        half.sizes[axis] = axis === cut ? sizes[axis] / 2 : sizes[axis];
        half.origin[axis] = origin[axis] + (axis === cut ? k * half.sizes[axis] : 0);
      }
      withCeiling(half);
    }
    return pair;
  }

  private pairAt(depth: number): [Patch, Patch] {
    this.pairs[depth] ??= [this.blank(depth), this.blank(depth)];
    return this.pairs[depth];
  }

  private blank(depth: number): Patch {
    const controls = new Array<number>((this.field.degree + 1) ** this.lines.length).fill(Number.NaN);
    return { depth, origin: this.lines.map(() => 0), sizes: this.lines.map(() => 1), controls, ceiling: Number.NaN };
  }
}
