// A site's Gauss rule, repeated on as many of its descendants as a narrow peak or a steep tail needs.
import type { Scope } from "../base/heap.js";
import type { Formula } from "../formula/index.js";
import { MAX_LEVEL } from "../mesh/tree.js";
import type { Patch } from "./patch.js";
import type { ShapeBasis } from "./shape-basis.js";

/** A site or one of its descendants, some levels down. */
export interface Subcell {
  patch: Patch;
  readonly depth: number;
  children: Subcell[] | undefined;
}

export function leavesOf(subcell: Subcell, leaves: Subcell[] = []): Subcell[] {
  if (!subcell.children) leaves.push(subcell);
  else for (const child of subcell.children) leavesOf(child, leaves);
  return leaves;
}

/** For each depth: the moments of v = f · density, and then ‖v‖². */
const sums = Array.from({ length: MAX_LEVEL + 1 }, () => new Float64Array(64));

/** Samples one formula on the leaves of many sites at once. */
export class CompositeRule {
  private readonly densities: Float64Array;
  private readonly values: Float64Array;
  private readonly evaluate: (t: number, out: Float64Array) => void;
  private next = 0;

  constructor(
    scope: Scope,
    formula: Formula,
    sites: readonly Subcell[],
    private readonly basisOf: (site: Subcell) => ShapeBasis,
  ) {
    const leaves = sites.flatMap((site) => leavesOf(site));
    const length = leaves.length * basisOf(sites[0]).points.length;
    const [x, y] = [scope.f64(length), scope.f64(length)];
    [this.densities, this.values] = [scope.f64(length), scope.f64(length)];
    let at = 0;
    for (const leaf of leaves) {
      const { frame } = leaf.patch;
      const { map } = frame;
      for (const point of basisOf(leaf).points) {
        const xi = point[0];
        const eta = point[1];
        x[at] = map[0] + (map[2] * xi + (map[4] + map[6] * xi) * eta);
        y[at] = map[1] + (map[3] * xi + (map[5] + map[7] * xi) * eta);
        this.densities[at++] = frame.twist === 0 ? frame.greatestDensity : frame.density(xi, eta);
      }
    }
    this.evaluate = formula.bind(scope, x, y);
  }

  /** Samples at time t. `integrate` then takes the sites in their order. */
  sample(t: number): void {
    this.evaluate(t, this.values);
    this.next = 0;
  }

  /** The moments of v on a site, followed by ‖v‖². They are overwritten by the next call. */
  integrate(subcell: Subcell, basis = this.basisOf(subcell)): Float64Array {
    const { size, weights, values, fromChild } = basis;
    const own = sums[subcell.depth];
    for (let i = 0; i <= size; i++) own[i] = 0;
    const { children } = subcell;
    for (let k = 0; children && k < children.length; k++) {
      const [child, block] = [this.integrate(children[k], basis), fromChild[k]];
      for (let i = 0; i < size; i++) {
        let moment = 0;
        for (let j = 0; j < size; j++) moment += block[i * size + j] * child[j];
        own[i] += moment;
      }
      own[size] += children.length * child[size];
    }
    for (let q = 0; !children && q < weights.length; q++, this.next++) {
      const v = this.values[this.next] * this.densities[this.next];
      const weighted = weights[q] * v;
      for (let i = 0; i < size; i++) own[i] += weighted * values[q * size + i];
      own[size] += weighted * v;
    }
    return own;
  }
}
