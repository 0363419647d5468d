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

/** The kernels' `Tensor` of what multiplies the gradients in F and N, and of a floor below a; 0 if that is a itself. */
export type Tensors = readonly [Int32Array, Int32Array | 0];

/** The floor is a itself on the cells where that is not enclosed, and stands for a on those where it is rough. */
export function tensorsAt(scope: Scope, on: Discretisation, { data: { diffusion } }: Span, t: number): Tensors {
  const { entries, slotOf, record } = on.diffusionAt(scope, t);
  if (!diffusion) return [record, 0];
  const { cellCount, tables } = on.space;
  const { points } = tables;
  const withFloor = (isFloored: (cell: number) => boolean): Int32Array => {
    const [xx, xy, yy] = [entries.xx, entries.xy, entries.yy].map((own, k) => {
      const values = on.space.atPoints(scope);
      for (let cell = 0; cell < cellCount; cell++) {
        const first = (slotOf ? slotOf[cell] : cell) * points;
        if (isFloored(cell)) values.fill(diffusion.floor[3 * cell + k], cell * points, (cell + 1) * points);
        else for (let q = 0; q < points; q++) values[cell * points + q] = own[first + q];
      }
      return values;
    });
    return scope.record({ slotOf: 0, xx, xy, yy });
  };
  const { rough } = diffusion;
  return [
    rough.includes(1) ? withFloor((cell) => rough[cell] === 1) : record,
    withFloor((cell) => diffusion.encloses(cell)),
  ];
}
