// A frame's polynomials, one leaf at a time, at places in a window.
import { SHAPES } from "../mesh/shapes.js";
import type { Conductor } from "./conduction.js";
import { type Frame, type FrameParts, lattice, partsOf, VALUE_CODES } from "./frame.js";
import { Patch } from "./patch.js";
import type { View } from "./view.js";

/** Within 0 to 1, also if it is NaN. */
export function clamped(share: number): number {
  if (share > 1) return 1;
  if (share > 0) return share;
  return 0;
}

export class Surface {
  readonly parts: FrameParts;
  private readonly toPowers: Float64Array[];
  /** The coefficient of ξⁱηʲ in the current leaf is at i + (degree + 1) j. */
  private readonly powers: Float64Array;
  private patch = new Patch();
  private leaf = -1;
  /** Of a curved patch, once the flux has been asked for. */
  private readonly jacobians = new Float64Array(16);
  private hasJacobians = false;
  /** Of the last place that was asked for: x and y in the window, ξ and η in the patch, and ξ and η in the leaf. */
  private readonly place = new Float64Array(6);

  constructor(
    private readonly frame: Frame,
    private readonly view: View,
  ) {
    this.parts = partsOf(frame, frame.data);
    this.toPowers = SHAPES.map((_, shape) => powersOfLattice(shape, frame.degree));
    this.powers = new Float64Array((frame.degree + 1) ** 2);
  }

  enter(patch: Patch): void {
    const { leaf, shape } = patch;
    this.patch = patch;
    this.hasJacobians = false;
    if (leaf === this.leaf) return;
    this.leaf = leaf;
    const { powers } = this;
    const { ranges, values } = this.parts;
    const { stride, unit } = this.frame;
    const matrix = this.toPowers[shape];
    const size = matrix.length / powers.length;
    const scale = (unit * ranges[2 * leaf + 1]) / VALUE_CODES;
    for (let power = 0; power < powers.length; power++) {
      let sum = 0;
      for (let k = 0; k < size; k++) sum += matrix[power * size + k] * values[stride * leaf + k];
      powers[power] = scale * sum;
    }
    powers[0] += unit * ranges[2 * leaf];
  }

  /** At a place of the current patch, in pixels with y upwards. */
  value(column: number, row: number): number {
    const { powers, place } = this;
    const { map, inLeaf } = this.patch;
    const { degree } = this.frame;
    const x = column - map[0];
    const y = row - map[1];
    const area = map[2] * map[5] - map[3] * map[4];
    let xi = (x * map[5] - y * map[4]) / area;
    let eta = (y * map[2] - x * map[3]) / area;
    if (Math.abs(map[6]) + Math.abs(map[7]) > 1e-3) {
      // On a twisted quad η solves a quadratic, at the root where the Jacobian is positive.
      const square = map[6] * map[5] - map[7] * map[4];
      const linear = x * map[7] - y * map[6] + area;
      const root = Math.sqrt(Math.max(0, linear * linear + 4 * square * eta * area));
      eta = linear > 0 ? (2 * eta * area) / (linear + root) : (root - linear) / (2 * square);
      const ux = map[2] + map[6] * eta;
      const uy = map[3] + map[7] * eta;
      xi = ((x - map[4] * eta) * ux + (y - map[5] * eta) * uy) / (ux * ux + uy * uy);
    }
    place[0] = column;
    place[1] = row;
    place[2] = clamped(xi);
    place[3] = clamped(eta);
    xi = place[4] = clamped(inLeaf[0] + inLeaf[2] * xi);
    eta = place[5] = clamped(inLeaf[1] + inLeaf[3] * eta);
    let value = 0;
    for (let at = powers.length - 1; at >= 0; ) {
      let inner = powers[at--];
      for (let i = 0; i < degree; i++) inner = inner * xi + powers[at--];
      value = value * eta + inner;
    }
    return value;
  }

  /** Writes −a∇U at the place of the last `value` to `out[to]` and the entry after it. */
  flux(conductor: Conductor, out: Float64Array, to: number): void {
    const { powers, place, view } = this;
    const { inLeaf, root } = this.patch;
    const { degree } = this.frame;
    const xi = place[4];
    const eta = place[5];
    let value = 0;
    let dXi = 0;
    let dEta = 0;
    for (let at = powers.length - 1; at >= 0; ) {
      let inner = powers[at--];
      let slope = 0;
      for (let i = 0; i < degree; i++) {
        slope = slope * xi + inner;
        inner = inner * xi + powers[at--];
      }
      dEta = dEta * eta + value;
      dXi = dXi * eta + slope;
      value = value * eta + inner;
    }
    const ax = this.derivative(0) / inLeaf[2];
    const ay = this.derivative(1) / inLeaf[2];
    const bx = this.derivative(2) / inLeaf[3];
    const by = this.derivative(3) / inLeaf[3];
    const scale = view.scale / (ax * by - ay * bx);
    const dx = scale * (by * dXi - ay * dEta);
    const dy = scale * (ax * dEta - bx * dXi);
    const x = view.x + (place[0] - view.width / 2) / view.scale;
    const a = conductor(root, x, view.y + (place[1] - view.height / 2) / view.scale);
    out[to] = -(a[0] * dx + a[1] * dy);
    out[to + 1] = -(a[1] * dx + a[2] * dy);
  }

  /** ax, ay, bx or by of the patch's Jacobian at the last place. */
  private derivative(k: number): number {
    const { patch, place, jacobians: at } = this;
    if (!patch.bend) return patch.map[2 + k] + patch.map[6 + (k & 1)] * place[3 - (k >> 1)];
    if (!this.hasJacobians) patch.jacobians(patch.bend, at);
    this.hasJacobians = true;
    const low = at[k] + place[2] * (at[4 + k] - at[k]);
    return low + place[3] * (at[8 + k] + place[2] * (at[12 + k] - at[8 + k]) - low);
  }
}

/**
 * From values at the lattice to coefficients of powers, by Newton's series Σ ΔⁱΔʲf · C(degree ξ, i) · C(degree η, j).
 * A row per power.
 */
function powersOfLattice(shape: number, degree: number): Float64Array {
  const points = lattice(shape, degree);
  const binomials = [[1]];
  for (let i = 1; i <= degree; i++) {
    const last = binomials[i - 1];
    binomials.push([...last, 0].map((own, power) => (degree * (last[power - 1] ?? 0) - (i - 1) * own) / i));
  }
  const difference = (i: number, k: number): number =>
    k > i ? 0 : k === i ? 1 : (-difference(i, k + 1) * (k + 1)) / (i - k);
  const matrix = new Float64Array((degree + 1) ** 2 * points.length);
  points.forEach(([k, l], column) => {
    for (const [i, j] of points) {
      const weight = difference(i, k) * difference(j, l);
      for (let a = 0; a <= i; a++) {
        for (let b = 0; b <= j; b++) {
          matrix[(a + (degree + 1) * b) * points.length + column] += weight * binomials[i][a] * binomials[j][b];
        }
      }
    }
  });
  return matrix;
}
