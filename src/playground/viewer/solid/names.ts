// What is written on the picture of a solid: its boundaries and regions, each where most of it is in view, and the axes.
import { memo } from "../../../base/memo.js";
import type { Tags } from "../../../plot/outlines.js";
import type { Body } from "../../../plot/solid/body.js";
import { type Facet, SECTION } from "../../../plot/solid/facets.js";
import type { SolidRaster } from "../../../plot/solid/raster.js";
import type { Vector } from "../../../plot/solid/vectors.js";
import { pixels } from "../../../plot/text.js";
import type { Point, View } from "../../../plot/view.js";
import type { Labels } from "../labels.js";

/** In CSS pixels: the grid on which names look for room, and the length of an axis. */
const [SPACING, ARM] = [5, 22];
/** A name tries every few of its best places. */
const [TRIES, APART] = [400, 7];
/** Regions are numbered on from here, after the boundaries. */
const REGIONS = 256;

const bitCount = (bits: number): number => (bits ? (bits & 1) + bitCount(bits >> 1) : 0);

/** For each root, the faces of the skin that come before its own. */
const startsOf = memo(({ skin }: Body) => {
  const starts = new Int32Array(skin.length);
  for (let root = 1; root < skin.length; root++) starts[root] = starts[root - 1] + bitCount(skin[root - 1]);
  return starts;
});

/** For each facet: its boundary, or else its region. */
export const tagsOf = (body: Body, { boundaryOf, regionOf }: Tags, facets: readonly Facet[]): Int32Array =>
  Int32Array.from(facets, ({ root, face }) => {
    const side = face === SECTION ? -1 : startsOf(body)[root] + bitCount(body.skin[root] & ((1 << face) - 1));
    return boundaryOf[side] || REGIONS + (regionOf[root] ?? 0);
  });

export function placeNames(
  tags: Tags,
  ofFacets: Int32Array,
  raster: SolidRaster,
  density: number,
  labels: Labels,
): void {
  const step = SPACING * density;
  const [columns, rows] = [Math.floor(raster.width / step), Math.floor(raster.height / step)];
  const pointOf = (at: number): Point => [((at % columns) + 0.5) * SPACING, (Math.floor(at / columns) + 0.5) * SPACING];
  const grid = new Int32Array(columns * rows).map((_, at) => {
    const [column, row] = pointOf(at).map((own) => Math.floor(own * density));
    return ofFacets[raster.buffer.owners[row * raster.width + column]] ?? 0;
  });
  // How far each point is from the rim of its part. Room to the sides counts half, since a name needs more of it.
  const room = new Float64Array(grid.length).fill(Infinity);
  for (const way of [1, -1]) {
    for (let at = way > 0 ? 0 : grid.length - 1; at >= 0 && at < grid.length; at += way) {
      const from = (other: number): number => (grid[other] === grid[at] ? room[other] : 0);
      room[at] = Math.min(room[at], from(at - way) + 0.5, from(at - way * columns) + 1);
    }
  }
  const nameOf = (tag: number): string | undefined =>
    tag < REGIONS ? tags.boundaries[tag - 1] : tags.regions[tag - REGIONS - 1];
  const places = new Map<number, number[]>();
  for (const at of [...grid.keys()].filter((own) => nameOf(grid[own])).sort((a, b) => room[b] - room[a]))
    if (!places.get(grid[at])?.push(at)) places.set(grid[at], [at]);
  // The smallest have the least choice.
  for (const [tag, best] of [...places].reverse()) {
    const tried = best.slice(0, TRIES).filter((at, i) => i % APART === 0 && 2 * room[at] >= room[best[0]]);
    if (best.length > 3)
      tried.some((at) => labels.place(nameOf(tag) ?? "", tag < REGIONS ? "boundary" : "region", pointOf(at)));
  }
}

/** In the lower right corner. */
export function drawAxes([right, up]: readonly Vector[], { width, height }: View, labels: Labels): string {
  const middle: Point = [width - ARM - 20, height - ARM - 18];
  labels.reserve(middle, ARM + 12, ARM + 12);
  const arms = ["x", "y", "z"].map((name, axis) => {
    const length = Math.hypot(right[axis], up[axis]);
    const at = (far: number): number[] => [middle[0] + far * right[axis], middle[1] - far * up[axis]].map(pixels);
    if (length < 0.15) return "";
    const text = `<text class="off" transform="translate(${at(ARM + 8 / length)})">${name}</text>`;
    return `<path d="M${middle} ${at(ARM)}" stroke="var(--soft)" stroke-width="1.5" stroke-linecap="round"/>${text}`;
  });
  return `<g class="axes">${arms.join("")}</g>`;
}
