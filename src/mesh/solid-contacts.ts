/*
 * Finds the cells of a solid that overlap or meet without matching, from the boundary alone. As in `root-contacts.ts`, the
 * number of cells over a point is the boundary's winding number about it. So it is enough that the faces of the boundary neither
 * cross nor lie on each other, and that the middle of each is in no other cell.
 */

import { describePlace, InputError } from "../base/errors.js";
import { BoxTree } from "./box-tree.js";
import { type Coordinates, meanOf } from "./reference-cell.js";
import { type CellName, overlapError } from "./root-checks.js";
import { type Contacts, NARROW, slitWarning, TOUCHING } from "./root-contacts.js";
import { rounding } from "./root-geometry.js";
import type { RootMesh } from "./root-mesh.js";
import { pointBetween } from "./samples.js";
import { cornersOfSide, cross, dot, minus, norm, solidThickness, spanOf } from "./solid-geometry.js";
import type { SolidLocator } from "./solid-locator.js";

/** A face of the boundary. One that is warped lies within `warp` of the plane through its centre. */
class Facet {
  readonly root: number;
  readonly corners: readonly Coordinates[];
  readonly centre: Coordinates;
  readonly area: number;
  readonly normal: Coordinates;
  readonly warp: number;
  readonly thickness: number;
  readonly rounding: number;
  /** For each edge, the unit vector in the plane that leaves it inwards. */
  private readonly inwards: readonly Coordinates[];

  constructor(
    roots: RootMesh,
    readonly side: number,
  ) {
    const unit = (vector: Coordinates): number[] => vector.map((entry) => entry / norm(vector));
    this.root = roots.topology.cellOfSide(side);
    this.corners = cornersOfSide(roots, side);
    this.centre = meanOf(this.corners);
    this.area = norm(spanOf(this.corners)) / 2;
    this.normal = unit(spanOf(this.corners));
    this.warp = Math.abs(this.heightOf(this.corners[0]));
    this.thickness = solidThickness(roots, this.root);
    this.rounding = rounding(roots, this.root);
    this.inwards = this.corners.map((from, k) => unit(cross(this.normal, minus(this.after(k), from))));
  }

  get box(): number[] {
    const margin = NARROW * this.thickness + this.rounding;
    const along = [0, 1, 2].map((axis) => this.corners.map((corner) => corner[axis]));
    return [...along.map((own) => Math.min(...own) - margin), ...along.map((own) => Math.max(...own) + margin)];
  }

  heightOf(place: Coordinates): number {
    return dot(this.normal, minus(place, this.centre));
  }

  /** Whether all the places lie beyond one edge, as seen along the normal. */
  hasBeyondAnEdge(places: readonly Coordinates[], slack: number): boolean {
    return this.corners.some((from, k) => places.every((place) => dot(this.inwards[k], minus(place, from)) <= slack));
  }

  isPiercedBy(other: Facet, slack: number): boolean {
    const reach = this.warp + slack;
    return other.corners.some((from, k) => {
      const [start, end] = [this.heightOf(from), this.heightOf(other.after(k))];
      if (Math.min(start, end) >= -reach || Math.max(start, end) <= reach) return false;
      return [reach, -reach].every(
        (height) =>
          !this.hasBeyondAnEdge([pointBetween(from, other.after(k), (height - start) / (end - start))], slack),
      );
    });
  }

  private after(k: number): Coordinates {
    return this.corners[(k + 1) % this.corners.length];
  }
}

export function checkSolidContacts(roots: RootMesh, locator: SolidLocator, name: CellName): Contacts {
  const facets = Array.from(roots.boundarySides(), (side) => new Facet(roots, side));
  const boxes = facets.map(({ box }) => box);
  const index = new BoxTree(3, Float64Array.from(boxes.flat()));
  const slits: [number, number][] = [];
  let gap: string | undefined;
  const nonmatching = (facet: Facet, other: number): InputError =>
    new InputError(
      `nonmatching cells: the face of ${name(facet.root)} around ${describePlace(...facet.centre)} lies against ${name(other)}, which has no face with the same corners`,
    );
  for (const [k, own] of facets.entries()) {
    for (const j of index.search(boxes[k].slice(0, 3), boxes[k].slice(3))) {
      if (j <= k || facets[j].root === own.root) continue;
      const [small, large] = own.area < facets[j].area ? [own, facets[j]] : [facets[j], own];
      const thinner = Math.min(small.thickness, large.thickness);
      const slack = TOUCHING * thinner + small.rounding + large.rounding;
      const isFacing = dot(small.normal, large.normal) < 0;
      if (small.corners.every((corner) => large.corners.some((other) => norm(minus(corner, other)) <= slack))) {
        if (!isFacing) throw overlapError(roots, small.root, large.root, name);
        slits.push([own.side, facets[j].side]);
        continue;
      }
      const heights = small.corners.map((corner) => large.heightOf(corner));
      const [least, most] = [Math.min(...heights), Math.max(...heights)];
      if (Math.max(-least, most, large.warp) > NARROW * thinner + slack) {
        if (large.isPiercedBy(small, slack) || small.isPiercedBy(large, slack))
          throw overlapError(roots, small.root, large.root, name);
        continue;
      }
      if (large.hasBeyondAnEdge(small.corners, slack) || small.hasBeyondAnEdge(large.corners, slack)) continue;
      if (!isFacing || least < -slack - large.warp) throw overlapError(roots, small.root, large.root, name);
      if (most <= slack + large.warp) throw nonmatching(small, large.root);
      const face = `the face of ${name(small.root)} around ${describePlace(...small.centre)}`;
      gap ??= `${face} misses ${name(large.root)} by ${most.toPrecision(2)}; no heat crosses this gap`;
    }
  }
  const paired = new Set(slits.flat());
  let touching: InputError | undefined;
  for (const facet of facets) {
    for (const other of locator.near(facet.centre)) {
      const excess = other === facet.root ? Infinity : locator.excess(other, facet.centre);
      // No slack comes near this, and most cells are spared their measuring.
      if (excess > 0.01) continue;
      const thickness = solidThickness(roots, other);
      const slack = TOUCHING * Math.min(thickness, facet.thickness) + facet.rounding + rounding(roots, other);
      if (excess * thickness > slack || (excess * thickness >= -slack && paired.has(facet.side))) continue;
      const within = facet.centre.map((own, axis) => own - 100 * slack * facet.normal[axis]);
      if (excess * thickness < -slack || locator.excess(other, within) * thickness <= slack)
        throw overlapError(roots, facet.root, other, name);
      touching ??= nonmatching(facet, other);
    }
  }
  if (touching) throw touching;
  const more = slits.length > 1 ? ` and in ${slits.length - 1} more faces` : "";
  const slit = slits.slice(0, 1).map(([side]) => describePlace(...meanOf(cornersOfSide(roots, side))));
  return { slits, warnings: [...slit.map((place) => slitWarning(`around ${place}${more}`)), ...(gap ? [gap] : [])] };
}
