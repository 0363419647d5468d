// A frame's polynomials, one leaf at a time, at places in a window.
import type { Conductor } from "./conduction.js";
import type { Frame, FrameParts } from "./frame.js";
import { LeafPolynomial } from "./leaf-polynomial.js";
import { Patch } from "./patch.js";
import { clamped } from "./pixels.js";
import type { View } from "./view.js";

export class Surface {
  readonly parts: FrameParts;
  private readonly polynomial: LeafPolynomial;
  private patch = new Patch();
  /** Of a curved patch, once the flux has been asked for. */
  private readonly jacobians = new Float64Array(16);
  private hasJacobians = false;
  /** Of the last place that was asked for: x and y in the window, ξ and η in the patch, and ξ and η in the leaf. */
  private readonly place = new Float64Array(6);

  constructor(
    frame: Frame,
    private readonly view: View,
  ) {
    this.polynomial = new LeafPolynomial(frame, 2);
    this.parts = this.polynomial.parts;
  }

  enter(patch: Patch): void {
    this.patch = patch;
    this.hasJacobians = false;
    this.polynomial.enter(patch.leaf, patch.shape);
  }

  /** At a place of the current patch, in pixels with y upwards. */
  value(column: number, row: number): number {
    const { place } = this;
    const { map, inLeaf } = this.patch;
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
    place[4] = clamped(inLeaf[0] + inLeaf[2] * xi);
    place[5] = clamped(inLeaf[1] + inLeaf[3] * eta);
    return this.polynomial.value(place[4], place[5], 0);
  }

  /** Writes −a∇U at the place of the last `value` to `out[to]` and the entry after it. */
  flux(conductor: Conductor, out: Float64Array, to: number): void {
    const { polynomial, place, view } = this;
    const { inLeaf, root } = this.patch;
    polynomial.differentiate(place[4], place[5], 0);
    const dXi = polynomial.slopes[0];
    const dEta = polynomial.slopes[1];
    const ax = this.derivative(0) / inLeaf[2];
    const ay = this.derivative(1) / inLeaf[2];
    const bx = this.derivative(2) / inLeaf[3];
    const by = this.derivative(3) / inLeaf[3];
    const scale = view.scale / (ax * by - ay * bx);
    const dx = scale * (by * dXi - ay * dEta);
    const dy = scale * (ax * dEta - bx * dXi);
    const x = view.x + (place[0] - view.width / 2) / view.scale;
    const a = conductor(root, x, view.y + (place[1] - view.height / 2) / view.scale, 0);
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
