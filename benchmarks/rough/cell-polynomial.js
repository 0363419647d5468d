// A cell's polynomial in monomials, read once through `valueIn`, since the truth needs it at very many points.
import { gaussRule } from "./quadrature.js";

/** The bilinear or affine map of a cell, from its corners. */
export class CellMap {
  constructor(corners) {
    const [o, p, q] = [corners[0], corners[1], corners.at(-1)];
    const twist = (k) => (corners.length === 4 ? corners[2][k] - p[k] - q[k] + o[k] : 0);
    this.terms = Float64Array.from([0, 1].flatMap((k) => [o[k], p[k] - o[k], q[k] - o[k], twist(k)]));
  }

  point(xi, eta) {
    const m = this.terms;
    return [0, 4].map((k) => m[k] + m[k + 1] * xi + (m[k + 2] + m[k + 3] * xi) * eta);
  }

  /** Sets `xi` and `eta` of a point, and their derivatives, by Newton's method. */
  invert(x, y) {
    const m = this.terms;
    this.xi = this.eta = 0.5;
    for (let turn = 0, step = 1; turn < 20 && step > 1e-9; turn++) {
      const { xi, eta } = this;
      const det = (m[1] + m[3] * eta) * (m[6] + m[7] * xi) - (m[2] + m[3] * xi) * (m[5] + m[7] * eta);
      this.xiX = (m[6] + m[7] * xi) / det;
      this.xiY = -(m[2] + m[3] * xi) / det;
      this.etaX = -(m[5] + m[7] * eta) / det;
      this.etaY = (m[1] + m[3] * eta) / det;
      const dx = x - m[0] - m[1] * xi - (m[2] + m[3] * xi) * eta;
      const dy = y - m[4] - m[5] * xi - (m[6] + m[7] * xi) * eta;
      this.xi += this.xiX * dx + this.xiY * dy;
      this.eta += this.etaX * dx + this.etaY * dy;
      step = Math.abs(this.xi - xi) + Math.abs(this.eta - eta);
    }
    return this;
  }
}

/** The coefficients of the polynomial through values at nodes. */
export function monomials(nodes, values) {
  const c = [...values];
  const last = c.length - 1;
  for (let k = 0; k < last; k++)
    for (let i = last; i > k; i--) c[i] = (c[i] - c[i - 1]) / (nodes[i] - nodes[i - k - 1]);
  for (let k = last - 1; k >= 0; k--) for (let i = k; i < last; i++) c[i] -= nodes[k] * c[i + 1];
  return c;
}

export class CellPolynomial {
  /** The field on the cell of `map`, which lies in its cell `holder`, whose map is `holderMap`. */
  constructor(field, holder, holderMap, map) {
    const nodes = gaussRule(field.degree + 1).map(([node]) => node);
    const value = (xi, eta) => {
      const at = holderMap.invert(...map.point(xi, eta));
      return field.valueIn(holder, at.xi, at.eta);
    };
    const rows = nodes.map((eta) =>
      monomials(
        nodes,
        nodes.map((xi) => value(xi, eta)),
      ),
    );
    this.coefficients = nodes.map((_, i) =>
      monomials(
        nodes,
        rows.map((row) => row[i]),
      ),
    );
  }

  /** Sets `value`, `dx` and `dy` at the point that the map last inverted. */
  read({ xi, eta, xiX, xiY, etaX, etaY }) {
    let value = 0;
    let dXi = 0;
    let dEta = 0;
    for (let i = this.coefficients.length - 1; i >= 0; i--) {
      const row = this.coefficients[i];
      let inner = 0;
      let slope = 0;
      for (let j = row.length - 1; j >= 0; j--) {
        slope = slope * eta + inner;
        inner = inner * eta + row[j];
      }
      dXi = dXi * xi + value;
      value = value * xi + inner;
      dEta = dEta * xi + slope;
    }
    this.value = value;
    this.dx = dXi * xiX + dEta * etaX;
    this.dy = dXi * xiY + dEta * etaY;
    return this;
  }
}
