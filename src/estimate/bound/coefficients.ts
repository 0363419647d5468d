// The extremes of the diffusion and of the Robin coefficient over a span: enclosed where they can be, else sampled.
import type { Scope } from "../../base/heap.js";
import type { Discretisation } from "../../scheme/discretisation.js";
import type { Span } from "./spans.js";

export interface Coefficients {
  /** a♭ and a♯ of each cell. */
  readonly flat: Float64Array;
  readonly sharp: Float64Array;
  /** The least and greatest k of each boundary face. */
  readonly leastRobin: Float64Array;
  readonly mostRobin: Float64Array;
}

export function coefficientsOver(scope: Scope, on: Discretisation, { data, samples }: Span): Coefficients {
  const { cellCount, boundaryCount, tables } = on.space;
  const diffusions = (on.setting.diffusionVariesInTime ? samples : [samples[0]]).map(({ t }) =>
    on.diffusionAt(scope, t),
  );
  let [{ flat, sharp }] = diffusions;
  if (data.diffusion || diffusions.length > 1) {
    [flat, sharp] = [scope.f64(cellCount), scope.f64(cellCount)];
    for (let cell = 0; cell < cellCount; cell++) {
      const range = data.diffusion?.encloses(cell) ? data.diffusion : undefined;
      flat[cell] = range?.flat[cell] ?? Math.min(...diffusions.map((seen) => seen.flat[cell]));
      sharp[cell] = range?.sharp[cell] ?? Math.max(...diffusions.map((seen) => seen.sharp[cell]));
    }
  }
  const [leastRobin, mostRobin] = [new Float64Array(boundaryCount), new Float64Array(boundaryCount)];
  on.boundary.kinds.forEach((kind, face) => {
    if (kind !== "robin") return;
    const patch = data.robin[face]?.patch;
    let [least, most] = patch && patch.radius < Infinity ? [Math.max(0, patch.low), patch.high] : [Infinity, 0];
    for (const { robin } of samples) {
      for (let point = face * tables.facePoints; point < (face + 1) * tables.facePoints; point++) {
        least = Math.min(least, robin[point]);
        most = Math.max(most, robin[point]);
      }
    }
    leastRobin[face] = least;
    mostRobin[face] = most;
  });
  return { flat, sharp, leastRobin, mostRobin };
}

/** The kernels' `Tensor` of a floor below a, which is a itself on the cells where it is not enclosed; 0 if that is all. */
export function floorAt(scope: Scope, on: Discretisation, { data: { diffusion } }: Span, t: number): Int32Array | 0 {
  if (!diffusion) return 0;
  const { cellCount, tables } = on.space;
  const { points } = tables;
  const { entries, slotOf } = on.diffusionAt(scope, t);
  const [xx, xy, yy] = [entries.xx, entries.xy, entries.yy].map((own, k) => {
    const values = on.space.atPoints(scope);
    for (let cell = 0; cell < cellCount; cell++) {
      const [floor, first] = [diffusion.floor[3 * cell + k], (slotOf ? slotOf[cell] : cell) * points];
      for (let q = 0; q < points; q++) values[cell * points + q] = Number.isNaN(floor) ? own[first + q] : floor;
    }
    return values;
  });
  return scope.record({ slotOf: 0, xx, xy, yy });
}
