// A cell's polynomial as a Bézier patch on the unit square. Its control values enclose it, and those at the corners lie on it.
import { inverse, Matrix } from "ml-matrix";
import type { Heap } from "../base/heap.js";
import { BlockMatrix } from "../linear/block-matrix.js";
import { even } from "../linear/vectors.js";
import { SHAPES, TRIANGLE } from "../mesh/shapes.js";
import { MAX_DEGREE, type Point } from "../space/basis.js";
import { blockOf, Element } from "../space/element.js";
import type { Field } from "../space/field.js";

/** A triangle is the square with its upper side collapsed, which keeps the degree in each of s and t. */
export const referencePoint = (shape: number, s: number, t: number): Point => [shape === TRIANGLE ? s * (1 - t) : s, t];

const binomial = (n: number, k: number): number => (k === 0 ? 1 : (binomial(n - 1, k - 1) * n) / k);

/** From a cell's coefficients to its (p + 1)² control values, in which s runs fastest: a column-major block for each shape. */
interface Conversion {
  readonly count: number;
  readonly height: number;
  readonly width: number;
  readonly blocks: Float64Array;
}

const known = new Map<number, Conversion>();

function conversionFor({ degree, stride: width }: Field): Conversion {
  const key = width * (MAX_DEGREE + 1) + degree;
  let conversion = known.get(key);
  if (!conversion) {
    const count = (degree + 1) ** 2;
    const height = even(count);
    const line = Array.from({ length: degree + 1 }, (_, i) => i / degree);
    const fit = inverse(line.map((s) => line.map((_, k) => binomial(degree, k) * s ** k * (1 - s) ** (degree - k))));
    const blocks = new Float64Array(SHAPES.length * height * width);
    for (let shape = 0; shape < SHAPES.length; shape++) {
      const element = Element.of(shape, degree);
      const values = line.flatMap((t) => line.map((s) => element.values(referencePoint(shape, s, t))));
      const rows = fit.kroneckerProduct(fit).mmul(new Matrix(values)).to2DArray();
      blocks.set(
        blockOf(height, width, (k, i) => rows[k]?.[i]),
        shape * height * width,
      );
    }
    conversion = { count, height, width, blocks };
    known.set(key, conversion);
  }
  return conversion;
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
  const { count, height, width, blocks } = conversionFor(field);
  const [depths, heights] = [new Float64Array(cellCount), new Float64Array(cellCount)];
  let [deepest, highest] = [0, 0];
  heap.temporarily((scope) => {
    const rows = Math.min(BATCH, cellCount);
    const [shapes, batch, controls] = [scope.i32(rows), scope.f64(rows * width), scope.f64(rows * height)];
    const matrix = new BlockMatrix(
      scope,
      { rows, height, width, xStride: width, blockOf: shapes },
      scope.copyF64(blocks),
    );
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

/** The part of a cell's patch over [s, s + width] × [t, t + height], after `depth` halvings. */
export interface Patch {
  readonly depth: number;
  s: number;
  t: number;
  width: number;
  height: number;
  readonly controls: number[];
  /** The greatest of them. */
  ceiling: number;
}

/** The greatest second difference of the control values along one axis. */
function bend(controls: readonly number[], order: number, along: number, across: number): number {
  let most = 0;
  for (let row = 0; row < order; row++) {
    for (let k = 1, at = row * across + along; k < order - 1; k++, at += along) {
      most = Math.max(most, Math.abs(controls[at - along] - 2 * controls[at] + controls[at + along]));
    }
  }
  return most;
}

function place(patch: Patch, s: number, t: number, width: number, height: number): Patch {
  const { controls } = patch;
  patch.s = s;
  patch.t = t;
  patch.width = width;
  patch.height = height;
  let ceiling = controls[0];
  for (let k = 1; k < controls.length; k++) if (controls[k] > ceiling) ceiling = controls[k];
  patch.ceiling = ceiling;
  return patch;
}

/** The patches of a search that goes depth first. Each is overwritten by the next of its depth. */
export class Patches {
  private readonly conversion: Conversion;
  private readonly pairs: [Patch, Patch][] = [];

  constructor(readonly field: Field) {
    this.conversion = conversionFor(field);
  }

  /** Of `sign` · U on a cell. */
  whole(cell: number, sign: number): Patch {
    const { count, height, width, blocks } = this.conversion;
    const { coefficients, mesh } = this.field;
    const block = mesh.shape[cell] * height * width;
    const patch = this.pairAt(0)[0];
    for (let k = 0; k < count; k++) {
      let sum = 0;
      for (let i = 0; i < width; i++) sum += blocks[block + i * height + k] * coefficients[cell * width + i];
      patch.controls[k] = sign * sum;
    }
    return place(patch, 0, 0, 1, 1);
  }

  /** De Casteljau's two halves, cut across the axis along which the patch bends most. */
  halve({ depth, s, t, width, height, controls }: Patch): [Patch, Patch] {
    const order = this.field.degree + 1;
    const inS = bend(controls, order, 1, order) >= bend(controls, order, order, 1);
    const along = inS ? 1 : order;
    const pair = this.pairAt(depth + 1);
    const low = pair[0].controls;
    const high = pair[1].controls;
    for (let k = 0; k < controls.length; k++) high[k] = controls[k];
    for (let row = 0; row < order; row++) {
      const start = inS ? row * order : row;
      for (let level = 0; level < order; level++) {
        low[start + level * along] = high[start];
        for (let k = level + 1, at = start; k < order; k++, at += along) high[at] = (high[at] + high[at + along]) / 2;
      }
    }
    if (inS) width /= 2;
    else height /= 2;
    place(pair[0], s, t, width, height);
    place(pair[1], inS ? s + width : s, inS ? t : t + height, width, height);
    return pair;
  }

  private pairAt(depth: number): [Patch, Patch] {
    this.pairs[depth] ??= [this.blank(depth), this.blank(depth)];
    return this.pairs[depth];
  }

  private blank(depth: number): Patch {
    const controls = new Array<number>(this.conversion.count).fill(Number.NaN);
    return { depth, s: 0, t: 0, width: 1, height: 1, controls, ceiling: Number.NaN };
  }
}
