// Which facet is nearest at each pixel.
import { clamped } from "../pixels.js";
import { firstPixel, lastPixel } from "../view.js";
import { type Facet, OVERLAP, type Spot, turnOf } from "./facets.js";

/** In pixels. What lies this far behind the pixels on both its sides is seen through a crack. */
const CRACK = 6;

/** The largest triangle at a facet's first corner. What is known at its corners is spread over the facet as affine functions. */
export class Base {
  readonly spots: readonly Spot[];
  readonly turn: number = 0;

  constructor({ spots }: Facet) {
    this.spots = spots;
    for (let i = 1; i < spots.length; i++) {
      for (let j = i + 1; j < spots.length; j++) {
        const turn = turnOf(spots[0], spots[i], spots[j]);
        if (turn > this.turn) [this.turn, this.spots] = [turn, [spots[0], spots[i], spots[j]]];
      }
    }
  }

  /** Writes the function with these values at the corners: its value at the first, and its slopes along x and y. */
  spread(a: number, b: number, c: number, out: Float64Array, at: number): void {
    const [p, q, r] = this.spots;
    out[at] = a;
    out[at + 1] = ((b - a) * (r[1] - p[1]) - (c - a) * (q[1] - p[1])) / this.turn;
    out[at + 2] = ((c - a) * (q[0] - p[0]) - (b - a) * (r[0] - p[0])) / this.turn;
  }
}

export class DepthBuffer {
  /** For each pixel, in rows from the top: its facet or −1, and how near that is. */
  readonly owners: Int32Array;
  readonly depths: Float64Array;
  private readonly slope = new Float64Array(3);

  constructor(
    private readonly width: number,
    private readonly height: number,
  ) {
    this.owners = new Int32Array(width * height);
    this.depths = new Float64Array(width * height);
  }

  draw(facets: readonly Facet[]): void {
    this.owners.fill(-1);
    this.depths.fill(-Infinity);
    for (let index = 0; index < facets.length; index++) this.scan(facets[index], index);
  }

  /** Curved cells of different sizes are drawn in pieces that miss each other by a fraction of a pixel. */
  mend(): void {
    const { owners, depths, width } = this;
    for (const step of [1, width]) {
      for (let at = step; at < owners.length - step; at++) {
        const [before, after] = [depths[at - step], depths[at + step]];
        if (!(depths[at] + CRACK < Math.min(before, after))) continue;
        owners[at] = owners[at - step];
        depths[at] = before;
      }
    }
  }

  private scan(facet: Facet, index: number): void {
    const { width, height, owners, depths, slope } = this;
    const { spots } = facet;
    const base = new Base(facet);
    if (!(base.turn > 0)) return;
    base.spread(base.spots[0][2], base.spots[1][2], base.spots[2][2], slope, 0);
    let [bottom, top] = [Infinity, -Infinity];
    for (const spot of spots) [bottom, top] = [Math.min(bottom, spot[1]), Math.max(top, spot[1])];
    const [x0, y0] = spots[0];
    for (let row = firstPixel(bottom - OVERLAP), end = lastPixel(top + OVERLAP, height); row <= end; row++) {
      const y = row + 0.5;
      let from = Infinity;
      let to = -Infinity;
      for (let k = 0, a = spots[spots.length - 1]; k < spots.length; a = spots[k++]) {
        const b = spots[k];
        if (y + OVERLAP < Math.min(a[1], b[1]) || y - OVERLAP > Math.max(a[1], b[1])) continue;
        // An edge along the row counts with its end, and its start is the end of another.
        const x = Math.abs(b[1] - a[1]) < OVERLAP ? b[0] : a[0] + clamped((y - a[1]) / (b[1] - a[1])) * (b[0] - a[0]);
        if (x < from) from = x;
        if (x > to) to = x;
      }
      const start = (height - 1 - row) * width;
      const level = slope[0] + slope[2] * (y - y0);
      const rise = slope[1];
      for (let column = firstPixel(from - OVERLAP), last = lastPixel(to + OVERLAP, width); column <= last; column++) {
        const depth = level + rise * (column + 0.5 - x0);
        if (!(depth > depths[start + column])) continue;
        depths[start + column] = depth;
        owners[start + column] = index;
      }
    }
  }
}
