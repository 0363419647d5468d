// Walks of a frame's tree, which is 1 for each split node and 0 for each leaf, depth first.
import type { ReferenceCell } from "../mesh/reference-cell.js";

export function subtreeSizes(flags: Uint8Array, children: number): Int32Array {
  const sizes = new Int32Array(flags.length);
  for (let node = flags.length - 1; node >= 0; node--) {
    let end = node + 1;
    if (flags[node]) for (let k = 0; k < children; k++) end += sizes[end];
    sizes[node] = end - node;
  }
  return sizes;
}

export interface DeepestLeaf {
  readonly root: number;
  readonly level: number;
  /** In the root's reference coordinates. */
  readonly corners: readonly (readonly number[])[];
  /** The one of them that it has clung to longest. */
  readonly corner: number;
}

export function deepestLeaf(flags: Uint8Array, cellOf: (root: number) => ReferenceCell): DeepestLeaf {
  const path: number[] = [];
  let [node, best, found] = [0, -Infinity, { root: 0, path, corner: 0 }];
  const descend = (root: number, corner: number, clung: number): void => {
    const { children, corners } = cellOf(root);
    if (flags[node++]) {
      for (let k = 0; k < children.length; k++) {
        path.push(k);
        descend(root, k % corners.length, k < corners.length ? (k === corner ? clung + 1 : 1) : 0);
        path.pop();
      }
    } else if (path.length + clung / 64 > best) {
      [best, found] = [path.length + clung / 64, { root, path: [...path], corner }];
    }
  };
  for (let root = 0; node < flags.length; root++) descend(root, 0, 0);
  const { corners, childMaps } = cellOf(found.root);
  const inRoot = corners.map((own) => found.path.reduceRight((point, k) => childMaps[k].apply(point), own));
  return { root: found.root, level: found.path.length, corners: inRoot, corner: found.corner };
}
