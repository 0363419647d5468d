// The map and the polynomial of a solid's cell in monomials, read once through `corners` and `valueIn`.
import { monomials } from "./cell-polynomial.js";
import { gaussRule } from "./quadrature.js";
import { cross, dot } from "./solid-quadrature.js";

/** A function of three coordinates that is a polynomial of at most this degree in each. */
export class Monomials {
  constructor(degree, valueAt) {
    const nodes = gaussRule(degree + 1).map(([node]) => node);
    const n = nodes.length;
    const digits = (i) => [i % n, Math.floor(i / n) % n, Math.floor(i / n ** 2)];
    const terms = Float64Array.from({ length: n ** 3 }, (_, i) => valueAt(digits(i).map((k) => nodes[k])));
    for (const [axis, step] of [1, n, n * n].entries()) {
      for (let first = 0; first < terms.length; first++) {
        if (digits(first)[axis] > 0) continue;
        const line = nodes.map((_, k) => terms[first + step * k]);
        for (const [k, own] of monomials(nodes, line).entries()) terms[first + step * k] = own;
      }
    }
    Object.assign(this, { n, terms, value: 0, slopes: [0, 0, 0] });
  }

  /** Sets `value` and `slopes`. */
  read([a, b, c]) {
    const { n, terms, slopes } = this;
    let [value, dA, dB, dC, i] = [0, 0, 0, 0, terms.length];
    while (i > 0) {
      let [sheet, sheetA, sheetB] = [0, 0, 0];
      for (let row = 0; row < n; row++) {
        let [line, lineA] = [0, 0];
        for (let k = 0; k < n; k++) {
          lineA = lineA * a + line;
          line = line * a + terms[--i];
        }
        sheetB = sheetB * b + sheet;
        sheet = sheet * b + line;
        sheetA = sheetA * b + lineA;
      }
      dC = dC * c + value;
      value = value * c + sheet;
      dA = dA * c + sheetA;
      dB = dB * c + sheetB;
    }
    slopes[0] = dA;
    slopes[1] = dB;
    slopes[2] = dC;
    this.value = value;
    return this;
  }
}

const lists = (text) => text.split(" ").map((word) => Array.from(word, Number));
/** By the number of corners: the faces, and the corners as those of a block. */
const FACES = { 4: lists("123 032 013 021"), 8: lists("0473 1265 0154 3762 0321 4567") };
const BLOCK = { 4: lists("01223333")[0], 8: lists("01324576")[0] };
const CUBE = lists("000 100 110 010 001 101 111 011");

export class SolidMap {
  constructor(corners) {
    const weightsAt = (point) =>
      corners.length === 4
        ? [1 - point[0] - point[1] - point[2], ...point]
        : CUBE.map((own) => point.reduce((weight, s, axis) => weight * (own[axis] ? s : 1 - s), 1));
    this.axes = [0, 1, 2].map(
      (axis) =>
        new Monomials(1, (point) =>
          dot(
            weightsAt(point),
            corners.map((own) => own[axis]),
          ),
        ),
    );
    this.isAffine = this.axes.every(({ terms }) => [3, 5, 6, 7].every((k) => Math.abs(terms[k]) < 1e-13));
    this.faces = FACES[corners.length].map((list) => list.map((k) => corners[k]));
    this.block = BLOCK[corners.length].map((k) => corners[k]);
  }

  point(reference) {
    return this.axes.map((own) => own.read(reference).value);
  }

  /** The reference coordinates of a place, by Newton's method. Sets `rows`, the gradient of each. */
  invert(X, Y, Z) {
    const point = [0.3, 0.3, 0.3];
    for (let turn = 0, step = 1; turn < (this.isAffine ? 1 : 20) && step > 1e-9; turn++) {
      const [x, y, z] = this.axes;
      const gap = [X - x.read(point).value, Y - y.read(point).value, Z - z.read(point).value];
      if (!this.isAffine || !this.rows) {
        const [a, b, c] = [0, 1, 2].map((along) => this.axes.map(({ slopes }) => slopes[along]));
        this.rows = [cross(b, c), cross(c, a), cross(a, b)].map((row) => row.map((own) => own / dot(a, cross(b, c))));
      }
      step = 0;
      for (let k = 0; k < 3; k++) {
        const change = this.rows[k][0] * gap[0] + this.rows[k][1] * gap[1] + this.rows[k][2] * gap[2];
        point[k] += change;
        step += Math.abs(change);
      }
    }
    return point;
  }
}
