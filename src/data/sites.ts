// The cells or the boundary faces of a mesh, each with the patch of its datum.

import { memo } from "../base/memo.js";
import type { Forest } from "../mesh/forest.js";
import { cellsEnd, rootSideOf } from "../mesh/leaves.js";
import { NONE } from "../mesh/tree.js";
import { Frame, type Span } from "./frame.js";
import { Patch, type Subject } from "./patch.js";

export interface Sites {
  readonly mesh: Forest;
  readonly count: number;
  /** For faces, the side of each; undefined for cells. */
  readonly sides: Int32Array | undefined;
}

export const cellsOf = memo((mesh: Forest): Sites => ({ mesh, count: mesh.cellCount, sides: undefined }));

export const boundaryFacesOf = memo((mesh: Forest): Sites => {
  const { left, boundaryCount } = mesh.faces;
  return { mesh, count: boundaryCount, sides: left.subarray(0, boundaryCount) };
});

/** The root that a cell lies in, or the side of a root that a face lies on. */
export function topOf({ mesh, sides }: Sites, site: number): number {
  return sides ? rootSideOf(mesh, sides[site]) : mesh.root[site];
}

/** Beyond this many, a tree forgets its patches. A field that stays keeps more, or each span would subdivide it anew. */
const KEPT_PATCHES = { count: 40_000, perStayingSite: 4 };

/** The patches of one formula, made as they are asked for. It is used for cells or for faces, not both. */
export class PatchTree {
  private readonly tops = new Map<number, Patch>();

  constructor(readonly subject: Subject) {}

  top({ mesh: { roots }, sides, count }: Sites, top: number): Patch {
    const forSites = this.subject.endTime === 0 ? KEPT_PATCHES.perStayingSite * count : 0;
    if (this.subject.made > KEPT_PATCHES.count + roots.corners.length + forSites) {
      this.tops.clear();
      this.subject.made = 0;
    }
    let patch = this.tops.get(top);
    if (!patch) {
      patch = new Patch(this.subject, sides ? Frame.ofSide(roots, top) : Frame.ofRoot(roots, top));
      this.tops.set(top, patch);
    }
    return patch;
  }
}

/** A patch that lies `depth` levels above the sites from `begin` to before `end`. */
export interface Run {
  readonly patch: Patch;
  readonly depth: number;
  readonly begin: number;
  readonly end: number;
}

/** For each node, how many levels down its nearest cell is. */
const shallowestOf = memo(({ tree: { count, firstChild }, topology }: Forest): Uint8Array => {
  const levels = new Uint8Array(count);
  for (let node = count - 1; node >= 0; node--) {
    const first = firstChild[node];
    if (first === NONE) continue;
    levels[node] = 1 + levels[first];
    for (let k = 1; k < topology.children; k++) levels[node] = Math.min(levels[node], 1 + levels[first + k]);
  }
  return levels;
});

const faceOnSide = memo(
  ({ sides = new Int32Array() }: Sites) => new Map(Array.from(sides, (side, face) => [side, face])),
);

/** For each site that has a tree, the largest patch around it that holds the span and `suffices`, or else its own. */
export function coverWithPatches(
  sites: Sites,
  span: Span,
  treeOf: (top: number) => PatchTree | undefined,
  suffices: (patch: Patch, depth: number) => boolean,
): Run[] {
  const { mesh, sides } = sites;
  const { tree, cellOf, level, roots, topology } = mesh;
  const shallowest = shallowestOf(mesh);
  const runs: Run[] = [];
  const childOf = (node: number, top: number, k: number): number =>
    sides
      ? topology.cellOfSide(tree.subside(topology.sideOf(node, topology.faceOfSide(top)), k))
      : tree.firstChild[node] + k;
  const take = (patch: Patch, node: number, top: number, own: number): void => {
    if (sides && cellOf[node] === NONE)
      for (let k = 0; k < topology.subfaces; k++) take(patch, childOf(node, top, k), top, own);
    else if (sides) {
      const begin = faceOnSide(sites).get(topology.sideOf(cellOf[node], topology.faceOfSide(top))) as number;
      runs.push({ patch, depth: level[cellOf[node]] - own, begin, end: begin + 1 });
    } else {
      let first = node;
      while (cellOf[first] === NONE) first = tree.firstChild[first];
      for (let begin = cellOf[first], end = begin, last = cellsEnd(mesh, node); begin < last; begin = end) {
        while (end < last && level[end] === level[begin]) end++;
        runs.push({ patch, depth: level[begin] - own, begin, end });
      }
    }
  };
  const visit = (given: Patch, node: number, top: number, own: number): void => {
    let patch = given;
    let serves = suffices(patch, shallowest[node]);
    while (!serves && patch.isTooLongFor(span)) {
      patch = patch.shorter(span);
      serves = suffices(patch, shallowest[node]);
    }
    if (serves || cellOf[node] !== NONE) take(patch, node, top, own);
    else for (let k = 0; k < patch.frame.childCount; k++) visit(patch.child(k), childOf(node, top, k), top, own + 1);
  };
  for (const top of sides ? boundarySidesOf(roots) : roots.shape.keys()) {
    const patch = treeOf(top)?.top(sites, top);
    if (patch) visit(patch, sides ? topology.cellOfSide(top) : top, top, 0);
  }
  return runs;
}

const boundarySidesOf = memo((roots: Forest["roots"]) => roots.boundarySides());

/** A slab's bounds serve a span if polynomials in time leave this share of its range. */
const RESOLVED = 1e-7;

/** The run of each site, with a patch over the span itself. A site's own patch goes through `sharpen` unless it `suffices`. */
export function runsBySite(
  sites: Sites,
  span: Span,
  treeOf: (top: number) => PatchTree | undefined,
  suffices: (patch: Patch, depth: number) => boolean,
  sharpen: (patch: Patch) => Patch,
): (Run | undefined)[] {
  const bySite = Array<Run | undefined>(sites.count).fill(undefined);
  for (const run of coverWithPatches(sites, span, treeOf, suffices)) {
    const scaled = run.depth > 0 || suffices(run.patch, 0) ? run.patch.within(span) : undefined;
    // A jump or pulse at another time of the slab would spoil the bounds for this span.
    let patch =
      scaled && scaled.timeError(scaled.subject.timeOrder) <= RESOLVED * scaled.radius ? scaled : run.patch.over(span);
    if (run.depth === 0 && patch !== scaled) patch = sharpen(patch);
    bySite.fill({ patch, depth: run.depth, begin: run.begin, end: run.end }, run.begin, run.end);
  }
  return bySite;
}
