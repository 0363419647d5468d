// The cells or the boundary faces of a mesh, each with the patch of its datum.
import { memo } from "../base/memo.js";
import type { Mesh } from "../mesh/mesh.js";
import { SHAPES } from "../mesh/shapes.js";
import { MAX_LEVEL, NONE } from "../mesh/tree.js";
import { Frame } from "./frame.js";
import { Patch, type Subject } from "./patch.js";

export interface Sites {
  readonly mesh: Mesh;
  readonly count: number;
  /** For faces, the side of each; undefined for cells. */
  readonly sides: Int32Array | undefined;
}

export const cellsOf = memo((mesh: Mesh): Sites => ({ mesh, count: mesh.cellCount, sides: undefined }));

export const boundaryFacesOf = memo((mesh: Mesh): Sites => {
  const { left, boundaryCount } = mesh.faces;
  return { mesh, count: boundaryCount, sides: left.subarray(0, boundaryCount) };
});

/** The root that a cell lies in, or the side of a root that a face lies on. */
export function topOf({ mesh, sides }: Sites, site: number): number {
  return sides ? 4 * mesh.root[sides[site] >> 2] + (sides[site] & 3) : mesh.root[site];
}

/** The patches of one formula over one span, made as they are asked for. It is used for cells or for faces, not both. */
export class PatchTree {
  private readonly tops = new Map<number, Patch>();

  constructor(readonly subject: Subject) {}

  top({ mesh: { roots }, sides }: Sites, top: number): Patch {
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
  end: number;
}

const path = new Uint8Array(MAX_LEVEL + 1);

/** For each site that has a tree, the largest patch around it that `suffices`, or else its own. */
export function coverWithPatches(
  sites: Sites,
  treeOf: (top: number) => PatchTree | undefined,
  suffices: (patch: Patch, depth: number) => boolean,
): Run[] {
  const { mesh, sides } = sites;
  const { tree, nodeOf, level } = mesh;
  const runs: Run[] = [];
  /** The run of the last site, and the node of its patch. */
  let [run, runNode]: [Run | undefined, number] = [undefined, NONE];
  for (let site = 0; site < sites.count; site++) {
    const cell = sides ? sides[site] >> 2 : site;
    const top = topOf(sites, site);
    if (run && run.depth > 0 && run.end === site && top === topOf(sites, site - 1)) {
      let node = nodeOf[cell];
      for (let up = 0; up < run.depth && node !== NONE; up++) node = tree.parent[node];
      if (node === runNode) {
        run.end++;
        continue;
      }
    }
    let patch = treeOf(top)?.top(sites, top);
    if (!patch) continue;
    for (let depth = 0, node = nodeOf[cell]; depth < level[cell]; depth++, node = tree.parent[node]) {
      const child = tree.childIndex(node);
      const { corners } = SHAPES[mesh.shape[cell]];
      path[depth] = sides ? (child + corners - (top & 3)) % corners : child;
    }
    let depth = level[cell];
    while (depth > 0 && !suffices(patch, depth)) patch = patch.child(path[--depth]);
    runNode = nodeOf[cell];
    for (let up = 0; up < depth; up++) runNode = tree.parent[runNode];
    run = { patch, depth, begin: site, end: site + 1 };
    runs.push(run);
  }
  return runs;
}

/** The run of each site. */
export function runsBySite(count: number, runs: readonly Run[]): (Run | undefined)[] {
  const bySite = Array<Run | undefined>(count).fill(undefined);
  for (const run of runs) bySite.fill(run, run.begin, run.end);
  return bySite;
}
