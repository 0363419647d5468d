// The sharp edges of a body. They outline it, and stand for the part that the cut has taken away.
import { memo } from "../../base/memo.js";
import { meanOf } from "../../mesh/reference-cell.js";
import { between, clip, type Point } from "../view.js";
import type { Body } from "./body.js";
import type { SolidRaster } from "./raster.js";
import { type Sight, seenAt } from "./sight.js";
import { dot, type Vector } from "./vectors.js";

/** Two faces meet in a crease if their normals differ by more than 35°. */
const SMOOTH = Math.cos((35 * Math.PI) / 180);
/** In pixels: how far a piece may stray from a curve, and how far a crease may lie behind the skin and still show. */
const [TOLERANCE, BEHIND] = [0.25, 3];
const MOST_PIECES = 256;
/** A crease that passes before the body must not be taken for a line on it. */
const FAINT = 0.3;

interface Crease {
  readonly root: number;
  /** Reference coordinates in it. */
  readonly from: Vector;
  readonly to: Vector;
}

const creasesOf = memo((body: Body): Crease[] => {
  const { cell, skin, vertices, ground } = body;
  const open = new Map<number, Vector>();
  const creases: Crease[] = [];
  // The skin of a stand-in is crumpled.
  for (let root = 0; root < body.count && !ground.standIn; root++) {
    for (let face = 0; skin[root] >> face; face++) {
      if (!((skin[root] >> face) & 1)) continue;
      const [ring, corners] = [cell.faces[face], body.cornersOf(root)];
      for (const [k, a] of ring.entries()) {
        const b = ring[(k + 1) % ring.length];
        const [from, to] = [cell.corners[a], cell.corners[b]];
        const key = Math.min(corners[a], corners[b]) * vertices.length + Math.max(corners[a], corners[b]);
        const [normal, other] = [body.normal(root, face, meanOf([from, to])), open.get(key)];
        if (!other) open.set(key, normal);
        else if (dot(normal, other) < SMOOTH) creases.push({ root, from, to });
      }
    }
  }
  return creases;
});

/** Calls back with each pixel that a visible crease touches, and the share of it that the line covers. */
export function traceCreases(
  body: Body,
  { width, height, buffer }: SolidRaster,
  sight: Sight,
  lineWidth: number,
  touch: (pixel: number, cover: number) => void,
): void {
  const reach = lineWidth / 2 + 0.5;
  const trace = (a: Vector, b: Vector): void => {
    const ends = [a, b].map(([x, y]): Point => [x, y]);
    const shares = clip(ends[0], ends[1], [0, 0, width, 0, width, height, 0, height], 4);
    if (!shares) return;
    const along = Number(Math.abs(b[1] - a[1]) > Math.abs(b[0] - a[0]));
    const slant = Math.abs(b[along] - a[along]) / Math.hypot(b[0] - a[0], b[1] - a[1]);
    const [start, end] = shares.map((share) => between(ends[0], ends[1], share)[along]).sort((p, q) => p - q);
    for (let step = Math.ceil(start - 0.5); step + 0.5 < end; step++) {
      const share = (step + 0.5 - a[along]) / (b[along] - a[along]);
      const [middle, depth] = [1 - along, 2].map((k) => a[k] + share * (b[k] - a[k]));
      for (let across = Math.floor(middle - reach); across <= middle + reach; across++) {
        const [column, row] = along ? [across, step] : [step, across];
        const [pixel, cover] = [(height - 1 - row) * width + column, reach - slant * Math.abs(across + 0.5 - middle)];
        const behind = (buffer.depths[pixel] - depth) / (BEHIND * reach);
        if (cover > 0 && column >= 0 && column < width && behind < 1)
          touch(pixel, Math.min(1, cover) * (behind < -1 && behind > -Infinity ? FAINT : 1));
      }
    }
  };
  for (const { root, from, to } of creasesOf(body)) {
    const pieces = Math.min(MOST_PIECES, Math.ceil(Math.sqrt((body.slack[root] * sight.scale) / TOLERANCE)) || 1);
    const at = (k: number): Vector =>
      seenAt(sight, body.map(root).point(from.map((own, axis) => own + (k / pieces) * (to[axis] - own))));
    for (let k = 0; k < pieces; k++) trace(at(k), at(k + 1));
  }
}
