// Evaluates a frame's polynomials at the centre of every pixel. Nothing is interpolated, so jumps between cells show.
import { SHAPES } from "../mesh/shapes.js";
import type { Conductor } from "./conduction.js";
import type { Frame, Ground } from "./frame.js";
import type { Patch } from "./patch.js";
import { clamped, lineStrength, Pixels } from "./pixels.js";
import { Surface } from "./surface.js";
import { firstPixel, forEachPatch, lastPixel, overlapOf, type View } from "./view.js";

export class Raster extends Pixels {
  /** Per edge: the distance from it, as factors of x, y and 1, from the patch's first corner. */
  private readonly edges = new Float64Array(12);
  /** The same for the edges of the leaf, on which the mesh is drawn. */
  private readonly rims = new Float64Array(12);

  /** `lineWidth` is in pixels. */
  draw(ground: Ground, frame: Frame, view: View, lineWidth: number, conductor?: Conductor): void {
    const [surface, overlap] = [new Surface(frame, view), overlapOf(ground, view)];
    this.clear(conductor !== undefined);
    forEachPatch(ground, surface.parts.flags, view, (patch) => {
      surface.enter(patch);
      this.fill(patch, surface, lineWidth, overlap + patch.slack, conductor);
    });
  }

  /** Returns the leaf's least width. A triangle's last edge is repeated. */
  private findEdges(patch: Patch): number {
    const { corners, shape, map } = patch;
    const { edges, rims } = this;
    const area = map[2] * map[5] - map[3] * map[4];
    const count = SHAPES[shape].corners.length;
    let narrowest = Infinity;
    for (let edge = 0; edge < 4; edge++) {
      const from = 2 * Math.min(edge, count - 1);
      const to = (from + 2) % (2 * count);
      const dx = corners[to] - corners[from];
      const dy = corners[to + 1] - corners[from + 1];
      const length = Math.sqrt(dx * dx + dy * dy);
      edges[3 * edge] = -dy / length;
      edges[3 * edge + 1] = dx / length;
      edges[3 * edge + 2] = (dy * (corners[from] - corners[0]) - dx * (corners[from + 1] - corners[1])) / length;
      const across = patch.widthAcross(from / 2);
      const width = area / length / Math.abs(across);
      for (let at = 3 * edge; at < 3 * edge + 3; at++) rims[at] = across < 0 ? -edges[at] : edges[at];
      rims[3 * edge + 2] += patch.inset(from / 2) * width;
      narrowest = Math.min(narrowest, width);
    }
    return narrowest;
  }

  private fill(patch: Patch, surface: Surface, lineWidth: number, overlap: number, conductor?: Conductor): void {
    const { width, height, edges, rims, leaves, values, lines, flux } = this;
    const { map, corners: p, leaf } = patch;
    const strength = lineStrength(this.findEdges(patch), lineWidth);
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
      const d0 = rims[1] * y + rims[2];
      const d1 = rims[4] * y + rims[5];
      const d2 = rims[7] * y + rims[8];
      const d3 = rims[10] * y + rims[11];
      const last = lastPixel(to, width);
      const start = (height - 1 - row) * width;
      for (let column = firstPixel(from); column <= last; column++) {
        const x = column + 0.5 - map[0];
        const cover = reach - Math.min(d0 + rims[0] * x, d1 + rims[3] * x, d2 + rims[6] * x, d3 + rims[9] * x);
        leaves[start + column] = leaf;
        values[start + column] = surface.value(column + 0.5, row + 0.5);
        if (conductor) surface.flux(conductor, flux, 2 * (start + column));
        lines[start + column] = strength * clamped(cover);
      }
    }
  }
}
