/** A symmetric pattern given by elements: the `width` unknowns of each are coupled. −1 stands for no unknown. */
export interface ElementPattern {
  readonly elements: Int32Array;
  readonly width: number;
  readonly dimension: number;
  /** The coordinates of each unknown, which guide the ordering. */
  readonly points: Float64Array;
}

/** Unknowns that are eliminated together, and the later ones that they are coupled to. */
export interface Front {
  /** The pivots first; all in the order of elimination. */
  readonly rows: Int32Array;
  readonly pivots: number;
  /** How many of the fronts just before it hand it their Schur complements. */
  readonly children: number;
  /** The elements whose first unknown to go is one of the pivots. */
  readonly elements: number[];
}

const LEAF_SIZE = 24;

/** For each unknown, the elements that it is in, as compressed rows. */
function incidence({ elements, width, dimension, points }: ElementPattern): { start: Int32Array; list: Int32Array } {
  const start = new Int32Array(points.length / dimension + 2);
  for (const unknown of elements) if (unknown >= 0) start[unknown + 2]++;
  for (let i = 2; i < start.length; i++) start[i] += start[i - 1];
  const list = new Int32Array(elements.length);
  elements.forEach((unknown, slot) => {
    if (unknown >= 0) list[start[unknown + 1]++] = Math.floor(slot / width);
  });
  return { start, list };
}

/** Nested dissection by coordinates. Returns the fronts with children before their parent. */
export function dissect(pattern: ElementPattern): Front[] {
  const { elements, width, dimension, points } = pattern;
  const { start, list } = incidence(pattern);
  const total = points.length / dimension;
  const position = new Int32Array(total);
  const marks = new Int32Array(total);
  const groups: { unknowns: number[]; children: number }[] = [];
  let stamp = 0;
  let eliminated = 0;

  const touchesMarked = (unknown: number): boolean => {
    for (let k = start[unknown]; k < start[unknown + 1]; k++) {
      for (let slot = width * list[k]; slot < width * (list[k] + 1); slot++) {
        if (elements[slot] >= 0 && marks[elements[slot]] === stamp) return true;
      }
    }
    return false;
  };
  const cut = (sorted: number[]): number[] => {
    const half = sorted.length >> 1;
    stamp++;
    for (let i = half; i < sorted.length; i++) marks[sorted[i]] = stamp;
    return sorted.slice(0, half).filter(touchesMarked);
  };
  /** All lists hold the same unknowns, each sorted along one axis. */
  const divide = (lists: number[][]): void => {
    let unknowns = lists[0];
    let children = 0;
    if (unknowns.length > LEAF_SIZE) {
      const separators = lists.map(cut);
      const axis = separators.reduce((best, { length }, own) => (length < separators[best].length ? own : best), 0);
      unknowns = separators[axis];
      const first = stamp + 1;
      stamp += 2;
      lists[axis].forEach((unknown, i, all) => {
        marks[unknown] = i < all.length >> 1 ? first : first + 1;
      });
      for (const unknown of unknowns) marks[unknown] = 0;
      const halves = [first, first + 1].map((mark) => lists.map((sorted) => sorted.filter((i) => marks[i] === mark)));
      for (const half of halves) divide(half);
      children = 2;
    }
    for (const unknown of unknowns) position[unknown] = eliminated++;
    groups.push({ unknowns, children });
  };
  const used = Array.from({ length: total }, (_, i) => i).filter((i) => start[i + 1] > start[i]);
  divide(
    Array.from({ length: dimension }, (_, axis) =>
      used.toSorted((a, b) => points[dimension * a + axis] - points[dimension * b + axis]),
    ),
  );

  const taken = new Uint8Array(elements.length / width);
  const waiting: Int32Array[] = [];
  return groups.map(({ unknowns, children }) => {
    const later: number[] = [];
    const own: number[] = [];
    const include = (unknown: number): void => {
      if (unknown < 0 || marks[unknown] === stamp) return;
      marks[unknown] = stamp;
      later.push(unknown);
    };
    stamp++;
    for (const unknown of unknowns) marks[unknown] = stamp;
    for (const unknown of unknowns) {
      for (const element of list.subarray(start[unknown], start[unknown + 1])) {
        if (taken[element]) continue;
        taken[element] = 1;
        own.push(element);
        for (let k = 0; k < width; k++) include(elements[width * element + k]);
      }
    }
    for (const rows of waiting.splice(waiting.length - children)) rows.forEach(include);
    const rows = Int32Array.from([...unknowns, ...later.sort((a, b) => position[a] - position[b])]);
    waiting.push(rows.subarray(unknowns.length));
    return { rows, pivots: unknowns.length, children, elements: own };
  });
}
