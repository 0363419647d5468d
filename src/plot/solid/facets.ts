// What can be seen of a cut body, as flat polygons: its skin up to the cutting plane, and the section.
import { memo } from "../../base/memo.js";
import type { ReferenceCell } from "../../mesh/reference-cell.js";
import { subtreeSizes } from "../flags.js";
import { firstPixel, lastPixel } from "../view.js";
import type { Body } from "./body.js";
import { type Sight, seenAt } from "./sight.js";
import { dot, lengthOf, minus, type Vector } from "./vectors.js";

/** What `seenAt` gives, the height above the cutting plane in pixels, and the reference coordinates in the root and in the leaf. */
export type Spot = readonly number[];
export const [HEIGHT, IN_ROOT, IN_LEAF] = [3, 4, 7];
/** In place of a face's number. */
export const SECTION = -1;

export interface Facet {
  readonly root: number;
  readonly leaf: number;
  readonly face: number;
  /** Counter-clockwise in the window. */
  readonly spots: readonly Spot[];
  /** Those of the leaf. */
  readonly corners: readonly Spot[];
}

/** In pixels: how far a facet may stray from a curved cell, and how far it reaches so that rounding opens no crack. */
export const [TOLERANCE, OVERLAP] = [0.4, 1e-4];
/** The plane sinks by this share of the body, so that one along the cells' faces cuts those that stay. */
const SINKING = 1e-10;

/** For each child, a bit for each face that lies on its parent's. */
const outlinesOf = memo(({ siblings }: ReferenceCell) =>
  siblings.map((own) => own.reduce((bits, sibling, face) => (sibling ? bits : bits | (1 << face)), 0)),
);

function crossing(a: Spot, b: Spot): Spot {
  const share = a[HEIGHT] / (a[HEIGHT] - b[HEIGHT]);
  return a.map((own, k) => own + share * (b[k] - own));
}

const isAbove = (spot: Spot): boolean => spot[HEIGHT] > 0;

function meanOf(spots: readonly Spot[], among: readonly number[]): number[] {
  const mean = spots[among[0]].slice();
  for (let i = 1; i < among.length; i++) for (let k = 0; k < mean.length; k++) mean[k] += spots[among[i]][k];
  for (let k = 0; k < mean.length; k++) mean[k] /= among.length;
  return mean;
}

/** Twice the area in the window; negative if they run clockwise. */
export const turnOf = (a: Spot, b: Spot, c: Spot): number =>
  (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);

class Walk {
  readonly facets: Facet[] = [];
  private readonly sizes: Int32Array;
  private readonly outlines: readonly number[];
  private readonly offset: number;
  private readonly seesSection: boolean;
  private root = 0;
  private leaf = 0;
  private corners: readonly Spot[] = [];

  constructor(
    private readonly body: Body,
    private readonly flags: Uint8Array,
    private readonly sight: Sight,
    private readonly withSkin: boolean,
  ) {
    const { plane, axes } = sight;
    const { box } = body.ground;
    this.sizes = subtreeSizes(flags, body.cell.children.length);
    this.outlines = outlinesOf(body.cell);
    this.offset = (plane?.offset ?? 0) - SINKING * lengthOf(minus(box.slice(3), box));
    this.seesSection = plane !== undefined && dot(plane.normal, axes[2]) > 0;
  }

  run(): Facet[] {
    const { body, sight, sizes } = this;
    const { vertices, cell, ground } = body;
    const heights = new Float64Array(vertices.length / 3).map((_, k) =>
      this.heightOf([vertices[3 * k], vertices[3 * k + 1], vertices[3 * k + 2]]),
    );
    for (let root = 0, node = 0, at = 0; root < body.count; node += sizes[node], root++) {
      const [skin, slack] = [this.withSkin ? body.skin[root] : 0, body.slack[root] * sight.scale];
      let [low, high] = [Infinity, -Infinity];
      for (const end = at + cell.corners.length; at < end; at++) {
        low = Math.min(low, heights[ground.corners[at]]);
        high = Math.max(high, heights[ground.corners[at]]);
      }
      if (!this.shows(low, high, skin, slack)) {
        this.skip(node);
        continue;
      }
      this.root = root;
      const corners = cell.corners.map((corner) => this.spotAt(corner, corner));
      this.descend(node, corners, skin, slack);
    }
    return this.facets;
  }

  private heightOf(place: Vector): number {
    const { plane, scale } = this.sight;
    return plane ? (dot(plane.normal, place) - this.offset) * scale : -1;
  }

  private spotAt(inRoot: Vector, inLeaf: Vector): Spot {
    const place = this.body.map(this.root).point(inRoot);
    const [x, y, z] = seenAt(this.sight, place);
    return [x, y, z, this.heightOf(place), inRoot[0], inRoot[1], inRoot[2], inLeaf[0], inLeaf[1], inLeaf[2]];
  }

  private shows(low: number, high: number, skin: number, slack: number): boolean {
    return low <= slack && (skin !== 0 || (this.seesSection && high > -slack));
  }

  /** Not if its box lies between the centres of the pixels. */
  private wants(corners: readonly Spot[], skin: number, slack: number): boolean {
    for (const k of [HEIGHT, 0, 1]) {
      let [low, high] = [Infinity, -Infinity];
      for (const corner of corners) {
        if (corner[k] < low) low = corner[k];
        if (corner[k] > high) high = corner[k];
      }
      const size = k ? this.sight.height : this.sight.width;
      const reach = slack + OVERLAP;
      if (k === HEIGHT ? !this.shows(low, high, skin, slack) : firstPixel(low - reach) > lastPixel(high + reach, size))
        return false;
    }
    return true;
  }

  private skip(node: number): void {
    this.leaf += this.sizes[node] - (this.sizes[node] - 1) / this.outlines.length;
  }

  private descend(node: number, corners: readonly Spot[], skin: number, slack: number): void {
    if (!this.wants(corners, skin, slack)) this.skip(node);
    else if (this.flags[node]) {
      let child = node + 1;
      for (const [k, own] of this.split(corners).entries()) {
        this.descend(child, own, skin & this.outlines[k], slack / 4);
        child += this.sizes[child];
      }
    } else {
      this.corners = corners.map((spot, k) => spot.slice(0, IN_LEAF).concat(this.body.cell.corners[k]));
      this.flatten(this.corners, skin, slack);
      this.leaf++;
    }
  }

  /** A straight map is linear along the lines that split it. */
  private split(corners: readonly Spot[]): Spot[][] {
    const { midpoints, children } = this.body.cell;
    const isBent = this.body.map(this.root).bend !== undefined;
    const spots = [...corners];
    for (const among of midpoints) {
      const mean = meanOf(corners, among);
      spots.push(isBent ? this.spotAt(mean.slice(IN_ROOT), mean.slice(IN_LEAF)) : mean);
    }
    return children.map((own) => own.map((k) => spots[k]));
  }

  /** Splits a piece of a leaf until it looks straight. */
  private flatten(corners: readonly Spot[], skin: number, slack: number): void {
    if (slack > TOLERANCE) {
      for (const [k, own] of this.split(corners).entries())
        if (this.wants(own, skin & this.outlines[k], slack / 4)) this.flatten(own, skin & this.outlines[k], slack / 4);
      return;
    }
    const { faces } = this.body.cell;
    for (let face = 0; skin >> face; face++) {
      if (!((skin >> face) & 1)) continue;
      const ring = faces[face].map((k) => corners[k]);
      if (turnOf(ring[0], ring[1], ring[2]) + (ring[3] ? turnOf(ring[0], ring[2], ring[3]) : 0) > 0)
        this.add(face, ring.some(isAbove) ? below(ring) : ring);
    }
    if (this.seesSection) this.add(SECTION, this.section(corners));
  }

  private section(corners: readonly Spot[]): Spot[] {
    const spots: Spot[] = [];
    for (const [a, b] of this.body.cell.edges)
      if (isAbove(corners[a]) !== isAbove(corners[b])) spots.push(crossing(corners[a], corners[b]));
    if (spots.length === 0) return spots;
    const [x, y] = meanOf(spots, [...spots.keys()]);
    const angle = (spot: Spot): number => Math.atan2(spot[1] - y, spot[0] - x);
    return spots.sort((a, b) => angle(a) - angle(b));
  }

  private add(face: number, spots: readonly Spot[]): void {
    if (spots.length >= 3) this.facets.push({ root: this.root, leaf: this.leaf, face, spots, corners: this.corners });
  }
}

/** The part of a polygon that the plane leaves. */
function below(ring: readonly Spot[]): Spot[] {
  const kept: Spot[] = [];
  for (const [k, spot] of ring.entries()) {
    const next = ring[(k + 1) % ring.length];
    if (!isAbove(spot)) kept.push(spot);
    if (isAbove(spot) !== isAbove(next)) kept.push(crossing(spot, next));
  }
  return kept;
}

/** Those that face the eye and reach into the window. */
export const facetsOf = (body: Body, flags: Uint8Array, sight: Sight, withSkin = true): Facet[] =>
  new Walk(body, flags, sight, withSkin).run();
