// Finds the boxes that meet a given one, in any dimension. A box is its least coordinates, then its greatest.

/** A node with no more boxes than this is not split. */
const LEAF = 8;
/** So many boxes show where a node is best split. */
const SAMPLE = 32;

/** A bounding volume hierarchy. Each node halves the range of its boxes' centres along its longest axis. */
export class BoxTree {
  private readonly order: Int32Array;
  /** Depth first: for each node its box, its range in `order`, and the first node that is not below it. */
  private readonly bounds: number[] = [];
  private readonly firsts: number[] = [];
  private readonly ends: number[] = [];
  private readonly skips: number[] = [];

  /** Takes one box after another. */
  constructor(
    private readonly dimension: number,
    private readonly boxes: Float64Array,
  ) {
    this.order = new Int32Array(boxes.length / (2 * dimension)).map((_, k) => k);
    this.grow(0, this.order.length);
  }

  /** The boxes that meet the one from `low` to `high`, or that hold the point `low`. Ascending. */
  search(low: readonly number[], high = low): number[] {
    const { dimension, order, boxes, bounds, firsts, ends, skips } = this;
    const meets = (list: ArrayLike<number>, index: number): boolean => {
      for (let axis = 0, at = 2 * dimension * index; axis < dimension; axis++, at++)
        if (!(list[at] <= high[axis] && low[axis] <= list[at + dimension])) return false;
      return true;
    };
    const found: number[] = [];
    for (let node = 0; node < skips.length; ) {
      const isMet = meets(bounds, node);
      if (isMet && skips[node] === node + 1)
        for (let k = firsts[node]; k < ends[node]; k++) if (meets(boxes, order[k])) found.push(order[k]);
      node = isMet ? node + 1 : skips[node];
    }
    return found.sort((a, b) => a - b);
  }

  private grow(first: number, end: number): void {
    const { dimension: d, order, boxes, bounds, skips } = this;
    const node = skips.push(0) - 1;
    this.firsts.push(first);
    this.ends.push(end);
    for (let k = 0; k < 2 * d; k++) bounds.push(k < d ? Infinity : -Infinity);
    const cover = (list: ArrayLike<number>, index: number): void => {
      for (let to = 2 * d * node, at = 2 * d * index, last = at + d; at < last; to++, at++) {
        bounds[to] = Math.min(bounds[to], list[at]);
        bounds[to + d] = Math.max(bounds[to + d], list[at + d]);
      }
    };
    if (end - first <= LEAF) for (let k = first; k < end; k++) cover(boxes, order[k]);
    else {
      const middle = this.divide(first, end);
      this.grow(first, middle);
      this.grow(middle, end);
      cover(bounds, node + 1);
      cover(bounds, skips[node + 1]);
    }
    skips[node] = skips.length;
  }

  /** Sorts a range into two that are not empty, and returns where the second starts. */
  private divide(first: number, end: number): number {
    const { dimension: d, order, boxes } = this;
    let along = 0;
    let widest = 0;
    let cut = 0;
    const stride = 1 + Math.floor((end - first) / SAMPLE);
    for (let axis = 0; axis < d; axis++) {
      let least = Infinity;
      let most = -Infinity;
      for (let k = first; k < end; k += stride) {
        const twice = boxes[2 * d * order[k] + axis] + boxes[2 * d * order[k] + d + axis];
        if (twice < least) least = twice;
        if (twice > most) most = twice;
      }
      if (most - least <= widest) continue;
      along = axis;
      widest = most - least;
      cut = (least + most) / 2;
    }
    let middle = first;
    for (let k = first; k < end; k++) {
      const box = order[k];
      if (boxes[2 * d * box + along] + boxes[2 * d * box + d + along] >= cut) continue;
      order[k] = order[middle];
      order[middle++] = box;
    }
    return middle > first && middle < end ? middle : (first + end) >> 1;
  }
}
