// Evaluates a frame's polynomials at the centre of every pixel. Nothing is interpolated, so jumps between cells show.
import { SHAPES } from "../mesh/shapes.js";
import type { Conductor } from "./conduction.js";
import type { Frame, Ground } from "./frame.js";
import { clamped, Surface } from "./surface.js";
import { firstPixel, forEachPatch, lastPixel, overlapOf, type Patch, type View } from "./view.js";

/** One entry per pixel, in rows from the top. */
export class Raster {
  /** −1 outside the domain. */
  readonly leaves: Int32Array;
  readonly values: Float64Array;
  /** How much of the pixel a mesh line covers, up to 255. */
  readonly lines: Uint8Array;
  /** x and y of the flux, if the last drawing was given a conductor. */
  flux = new Float64Array(0);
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
  draw(ground: Ground, frame: Frame, view: View, lineWidth: number, conductor?: Conductor): void {
    const [surface, overlap] = [new Surface(frame, view), overlapOf(ground, view)];
    const room = conductor ? 2 * this.leaves.length : 0;
    if (this.flux.length !== room) this.flux = new Float64Array(room);
    this.leaves.fill(-1);
    forEachPatch(ground, surface.parts.flags, view, (patch) => {
      surface.enter(patch);
      this.fill(patch, surface, lineWidth, overlap, conductor);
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
    const count = SHAPES[shape].corners.length;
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

  private fill(patch: Patch, surface: Surface, lineWidth: number, overlap: number, conductor?: Conductor): void {
    const { width, height, edges, leaves, values, lines, flux } = this;
    const { map, corners: p, leaf } = patch;
    const area = map[2] * map[5] - map[3] * map[4];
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
        const cover = reach - Math.min(d0 + edges[0] * x, d1 + edges[3] * x, d2 + edges[6] * x, d3 + edges[9] * x);
        leaves[start + column] = leaf;
        values[start + column] = surface.value(column + 0.5, row + 0.5);
        if (conductor) surface.flux(conductor, flux, 2 * (start + column));
        lines[start + column] = strength * clamped(cover);
      }
    }
  }
}
