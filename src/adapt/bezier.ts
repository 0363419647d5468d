// A cell's polynomial as a Bézier patch on the unit square. Its control values enclose it, and those at the corners lie on it.
import { inverse, Matrix } from "ml-matrix";
import { TRIANGLE } from "../mesh/shapes.js";
import type { Point } from "../space/basis.js";
import type { Element } from "../space/element.js";

/** A triangle is the square with its upper side collapsed, which keeps the degree in each of s and t. */
export const referencePoint = (shape: number, s: number, t: number): Point => [shape === TRIANGLE ? s * (1 - t) : s, t];

const binomial = (n: number, k: number): number => (k === 0 ? 1 : (binomial(n - 1, k - 1) * n) / k);

const known = new Map<Element, Float64Array>();

/** From a cell's coefficients to its (p + 1)² control values, with a row for each; s runs fastest. */
export function controlMatrix(element: Element): Float64Array {
  let matrix = known.get(element);
  if (!matrix) {
    const { shape, degree } = element;
    const line = Array.from({ length: degree + 1 }, (_, i) => i / degree);
    const bernstein = line.map((s) => line.map((_, k) => binomial(degree, k) * s ** k * (1 - s) ** (degree - k)));
    const fit = inverse(bernstein);
    const values = line.flatMap((t) => line.map((s) => element.values(...referencePoint(shape, s, t))));
    matrix = Float64Array.from(fit.kroneckerProduct(fit).mmul(new Matrix(values)).to1DArray());
    known.set(element, matrix);
  }
  return matrix;
}

/** The part of a cell's patch over [s, s + width] × [t, t + height]. */
export interface Patch {
  readonly s: number;
  readonly t: number;
  readonly width: number;
  readonly height: number;
  readonly controls: readonly number[];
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

/** De Casteljau's two halves, cut across the axis along which the patch bends most. */
export function halve({ s, t, width, height, controls }: Patch, degree: number): [Patch, Patch] {
  const order = degree + 1;
  const inS = bend(controls, order, 1, order) >= bend(controls, order, order, 1);
  const along = inS ? 1 : order;
  const first = controls.slice();
  const second = controls.slice();
  for (let row = 0; row < order; row++) {
    const start = inS ? row * order : row;
    for (let level = 1; level < order; level++) {
      for (let k = level, at = start; k < order; k++, at += along) second[at] = (second[at] + second[at + along]) / 2;
      first[start + level * along] = second[start];
    }
  }
  if (inS) width /= 2;
  else height /= 2;
  return [
    { s, t, width, height, controls: first },
    { s: inS ? s + width : s, t: inS ? t : t + height, width, height, controls: second },
  ];
}
