import type { Scope } from "../base/heap.js";
import type { Datum, Sampler } from "../problem/problem.js";
import type { Points, Space } from "../space/space.js";

/**
 * Samples data that differ from item to item (cells or faces), each only at its own points, since a formula need
 * not make sense outside its region. Item i takes `data[pieceOf[i]]`, or 0 where that is undefined. All items have
 * the same number of points.
 */
export function bindPiecewise(
  scope: Scope,
  data: readonly (Datum | undefined)[],
  pieceOf: Int32Array,
  points: () => Points,
): Sampler {
  const distinct = [...new Set(data)];
  if (distinct.length === 1) {
    const [datum] = distinct;
    if (datum && datum.constant === undefined) return datum.bind(scope, points());
    return (_, out) => out.fill(datum?.constant ?? 0);
  }
  const { kernels } = scope;
  const axes = points();
  const size = axes[0].length / pieceOf.length;
  const groupOf = data.map((datum) => distinct.indexOf(datum));
  const members = distinct.map((): number[] => []);
  pieceOf.forEach((piece, item) => {
    members[groupOf[piece]].push(item);
  });
  const groups = distinct.flatMap((datum, group) => {
    if (!datum || datum.constant === 0 || members[group].length === 0) return [];
    // Samplers want an even number of points.
    const items = scope.copyI32(
      (size * members[group].length) % 2 ? [...members[group], members[group][0]] : members[group],
    );
    const length = size * items.length;
    const ownPoints = axes.map((all) => {
      const own = scope.f64(length);
      kernels.moveItems(items.length, { size, from: items, values: all, out: own });
      return own;
    });
    return [{ items, sample: datum.bind(scope, ownPoints) }];
  });
  return (t, out) => {
    scope.clear(out);
    for (const { items, sample } of groups) {
      scope.heap.temporarily((temporary) => {
        const values = temporary.f64(size * items.length);
        sample(t, values);
        kernels.moveItems(items.length, { size, values, to: items, out });
      });
    }
  };
}

/** Enough points to share between threads, and few enough to stay in the cache. */
const RUN_POINTS = 2 ** 18 + 2 ** 12;

/** Like `bindPiecewise` at the points of all cells. On a large mesh those take much memory, so where it can, it makes them a run at a time. */
export function bindCells(space: Space, data: readonly (Datum | undefined)[], pieceOf: Int32Array): Sampler {
  const { scope, cellCount, tables } = space;
  const [datum] = data;
  const runs = Math.floor((cellCount * tables.points) / RUN_POINTS);
  if (runs < 2 || !datum?.variesInSpace || datum.keepsValues || data.some((other) => other !== datum)) {
    return bindPiecewise(scope, data, pieceOf, () => space.points);
  }
  return (t, out) => {
    for (let run = 0; run < runs; run++) {
      const [first, end] = [run, run + 1].map((k) => Math.floor((k * cellCount) / runs));
      scope.heap.temporarily((work) => {
        const points = space.cellPoints(work, first, end - first);
        datum.bind(work, points)(t, out.subarray(first * tables.points, end * tables.points));
      });
    }
  };
}
