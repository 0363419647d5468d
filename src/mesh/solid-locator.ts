import { BoxTree } from "./box-tree.js";
import type { Coordinates, ReferenceCell } from "./reference-cell.js";
import { longestEdge, rounding } from "./root-geometry.js";
import { ON_CURVE, ON_EDGE } from "./root-locator.js";
import type { RootMesh, RootPoint } from "./root-mesh.js";
import { solidThickness } from "./solid-geometry.js";

/** Finds the root of a solid that holds a point, by Newton's method in those whose boxes do. */
export class SolidLocator {
  private readonly index: BoxTree;

  constructor(private readonly roots: RootMesh) {
    const boxes = new Float64Array(6 * roots.count);
    for (let root = 0; root < roots.count; root++) {
      const box = roots.boundingBox(root, root + 1);
      const margin =
        (ON_EDGE + ON_CURVE) * (box[3] - box[0] + box[4] - box[1] + box[5] - box[2]) + rounding(roots, root);
      for (let k = 0; k < 6; k++) boxes[6 * root + k] = box[k] + (k < 3 ? -margin : margin);
    }
    this.index = new BoxTree(3, boxes);
  }

  /** The roots that may hold a place. */
  near(place: Coordinates): number[] {
    return this.index.search(place);
  }

  /** How far a place lies outside a root, in its reference coordinates. */
  excess(root: number, place: Coordinates): number {
    const shape = this.roots.referenceCell(root);
    const point = this.roots.map(root).invert(place, shape.centre);
    return point ? shape.excess(point) : Infinity;
  }

  locate(place: Coordinates): RootPoint | undefined {
    const { roots } = this;
    const [near, shape] = [this.near(place), roots.referenceCell(0)];
    const found = this.deepest(near, place, shape.centre);
    if (found) return found;
    // From the centre of a bent cell, Newton's method may stray.
    const bent = near.filter((root) => !roots.map(root).isAffine);
    for (const map of bent.length > 0 ? shape.childMaps : []) {
      const again = this.deepest(bent, place, map.apply(shape.centre));
      if (again) return again;
    }
    return undefined;
  }

  private deepest(candidates: readonly number[], place: Coordinates, guess: Coordinates): RootPoint | undefined {
    const { roots } = this;
    const shape = roots.referenceCell(0);
    let [best, least]: [RootPoint | undefined, number] = [undefined, Infinity];
    for (const root of candidates) {
      const point = roots.map(root).invert(place, guess);
      const excess = point ? shape.excess(point) : Infinity;
      if (point && excess < 0) return { root, point };
      if (point && excess < least && (excess <= ON_EDGE || excess <= this.slack(root)))
        [best, least] = [{ root, point: clamped(point, shape) }, excess];
    }
    return best;
  }

  private slack(root: number): number {
    const { roots } = this;
    const onCurve = roots.bends?.[root] ? ON_CURVE * longestEdge(roots, root) : 0;
    return ON_EDGE + (rounding(roots, root) + onCurve) / solidThickness(roots, root);
  }
}

function clamped(point: Coordinates, { isSimplex }: ReferenceCell): number[] {
  let room = 1;
  return point.map((own) => {
    const kept = Math.max(0, Math.min(room, own));
    if (isSimplex) room -= kept;
    return kept;
  });
}
