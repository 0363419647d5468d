/** Numbers the distinct sets of vertices that it is given, in whatever order they are listed. A hash table on typed arrays. */
export class VertexSets {
  private count = 0;
  /** Each sorted, and padded in front with −1. The one being sought stands last. */
  private readonly sets: Int32Array;
  private readonly slots: Int32Array;

  constructor(
    most: number,
    private readonly width: number,
  ) {
    this.sets = new Int32Array(width * (most + 1));
    this.slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * most + 2))).fill(-1);
  }

  add(vertices: ArrayLike<number>): number {
    const slot = this.slotOf(vertices);
    if (this.slots[slot] < 0) this.slots[slot] = this.count++;
    return this.slots[slot];
  }

  /** −1 if it was never added. */
  find(vertices: ArrayLike<number>): number {
    return this.slots[this.slotOf(vertices)];
  }

  private slotOf(vertices: ArrayLike<number>): number {
    const { sets, slots, width } = this;
    const first = width * this.count;
    for (let k = 0; k < width; k++) {
      const vertex = k < vertices.length ? vertices[k] : -1;
      let at = first + k;
      for (; at > first && sets[at - 1] > vertex; at--) sets[at] = sets[at - 1];
      sets[at] = vertex;
    }
    let hash = 0;
    for (let k = 0; k < width; k++) hash = Math.imul(hash ^ (hash >>> 15) ^ sets[first + k], 0x9e3779b1);
    for (let slot = hash ^ (hash >>> 15); ; slot++) {
      slot &= slots.length - 1;
      let same = 0;
      while (slots[slot] >= 0 && same < width && sets[width * slots[slot] + same] === sets[first + same]) same++;
      if (slots[slot] < 0 || same === width) return slot;
    }
  }
}
