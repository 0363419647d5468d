// Evaluates a frame's polynomials at the centre of every pixel. Nothing is interpolated, so jumps between cells show.
import { SHAPES } from "../mesh/shapes.js";
import { type Frame, type Ground, lattice, partsOf, VALUE_CODES } from "./frame.js";
import { firstPixel, forEachPatch, lastPixel, overlapOf, type Patch, type View } from "./view.js";

/** Within 0 to 1, also if it is NaN. */
function clamped(share: number): number {
  if (share > 1) return 1;
  if (share > 0) return share;
  return 0;
}

/** One entry per pixel, in rows from the top. */
export class Raster {
  /** −1 outside the domain. */
  readonly leaves: Int32Array;
  readonly values: Float64Array;
  /** How much of the pixel a mesh line covers, up to 255. */
  readonly lines: Uint8Array;
  /** The coefficient of ξⁱηʲ in the current leaf is at i + (degree + 1) j. */
  private powers = new Float64Array(0);
  /** Per edge: the distance from it, as factors of x, y and 1, from the leaf's first corner. */
  private readonly edges = new Float64Array(12);

  constructor(
    readonly width: number,
    readonly height: number,
  ) {
    this.leaves = new Int32Array(width * height);
    this.values = new Float64Array(width * height);
    this.lines = new Uint8Array(width * height);
  }

  /** `lineWidth` is in pixels. */
  draw(ground: Ground, frame: Frame, view: View, lineWidth: number): void {
    const { ranges, values, flags } = partsOf(frame, frame.data);
    const { degree, stride, unit } = frame;
    const toPowers = SHAPES.map((_, shape) => powersOfLattice(shape, degree));
    const powers = new Float64Array((degree + 1) ** 2);
    const overlap = overlapOf(ground, view);
    this.powers = powers;
    this.leaves.fill(-1);
    forEachPatch(ground, flags, view, (patch) => {
      const { leaf } = patch;
      const matrix = toPowers[patch.shape];
      const size = matrix.length / powers.length;
      const scale = (unit * ranges[2 * leaf + 1]) / VALUE_CODES;
      for (let power = 0; power < powers.length; power++) {
        let sum = 0;
        for (let k = 0; k < size; k++) sum += matrix[power * size + k] * values[stride * leaf + k];
        powers[power] = scale * sum;
      }
      powers[0] += unit * ranges[2 * leaf];
      this.fill(patch, degree, lineWidth, overlap);
    });
  }

  /** The least and the greatest value in the window; the first is greater if it is empty. */
  range(): [number, number] {
    const { leaves, values } = this;
    let [low, high] = [Infinity, -Infinity];
    for (let at = 0; at < leaves.length; at++) {
      if (leaves[at] < 0) continue;
      if (values[at] < low) low = values[at];
      if (values[at] > high) high = values[at];
    }
    return [low, high];
  }

  /** Returns the longest edge. A triangle's last edge is repeated. */
  private findEdges({ corners, shape }: Patch): number {
    const count = SHAPES[shape].corners;
    let longest = 0;
    for (let edge = 0; edge < 4; edge++) {
      const from = 2 * Math.min(edge, count - 1);
      const to = (from + 2) % (2 * count);
      const dx = corners[to] - corners[from];
      const dy = corners[to + 1] - corners[from + 1];
      const length = Math.sqrt(dx * dx + dy * dy);
      this.edges[3 * edge] = -dy / length;
      this.edges[3 * edge + 1] = dx / length;
      this.edges[3 * edge + 2] = (dy * (corners[from] - corners[0]) - dx * (corners[from + 1] - corners[1])) / length;
      longest = Math.max(longest, length);
    }
    return longest;
  }

  private fill(patch: Patch, degree: number, lineWidth: number, overlap: number): void {
    const { width, height, edges, powers, leaves, values, lines } = this;
    const { map, corners: p, leaf } = patch;
    const ax = map[2];
    const ay = map[3];
    const bx = map[4];
    const by = map[5];
    const cx = map[6];
    const cy = map[7];
    const area = ax * by - ay * bx;
    const twisted = Math.abs(cx) + Math.abs(cy) > 1e-3;
    // Lines fade on small cells, which they would hide.
    const strength = 255 * Math.min(1, 0.4 + area / this.findEdges(patch) / (14 * lineWidth));
    const reach = lineWidth / 2 + 0.5;
    const lastRow = lastPixel(Math.max(p[1], p[3], p[5], p[7]) + overlap, height);
    for (let row = firstPixel(Math.min(p[1], p[3], p[5], p[7]) - overlap); row <= lastRow; row++) {
      const y = row + 0.5 - map[1];
      let from = Math.min(p[0], p[2], p[4], p[6]) - overlap;
      let to = Math.max(p[0], p[2], p[4], p[6]) + overlap;
      for (let at = 0; at < 12; at += 3) {
        const crossing = map[0] - (edges[at + 1] * y + edges[at + 2] + overlap) / edges[at];
        if (edges[at] > 0 && crossing > from) from = crossing;
        else if (edges[at] < 0 && crossing < to) to = crossing;
      }
      const d0 = edges[1] * y + edges[2];
      const d1 = edges[4] * y + edges[5];
      const d2 = edges[7] * y + edges[8];
      const d3 = edges[10] * y + edges[11];
      const last = lastPixel(to, width);
      const start = (height - 1 - row) * width;
      for (let column = firstPixel(from); column <= last; column++) {
        const x = column + 0.5 - map[0];
        let xi = (x * by - y * bx) / area;
        let eta = (y * ax - x * ay) / area;
        if (twisted) {
          // η solves a quadratic, at the root where the Jacobian is positive.
          const square = cx * by - cy * bx;
          const linear = x * cy - y * cx + area;
          const root = Math.sqrt(Math.max(0, linear * linear + 4 * square * eta * area));
          eta = linear > 0 ? (2 * eta * area) / (linear + root) : (root - linear) / (2 * square);
          const ux = ax + cx * eta;
          const uy = ay + cy * eta;
          xi = ((x - bx * eta) * ux + (y - by * eta) * uy) / (ux * ux + uy * uy);
        }
        xi = clamped(xi);
        eta = clamped(eta);
        let value = 0;
        for (let at = powers.length - 1; at >= 0; ) {
          let inner = powers[at--];
          for (let i = 0; i < degree; i++) inner = inner * xi + powers[at--];
          value = value * eta + inner;
        }
        const cover = reach - Math.min(d0 + edges[0] * x, d1 + edges[3] * x, d2 + edges[6] * x, d3 + edges[9] * x);
        leaves[start + column] = leaf;
        values[start + column] = value;
        lines[start + column] = strength * clamped(cover);
      }
    }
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
