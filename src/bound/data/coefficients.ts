// The extremes of the diffusion, the reaction and the Robin coefficient over a span: enclosed where they can be, else sampled.

import type { Scope } from "../../base/heap.js";
import type { KernelRecord } from "../../base/kernel-types.js";
import { upperTriangle } from "../../data/upper-triangle.js";
import { AXES } from "../../formula/index.js";
import type { Entries } from "../../scheme/diffusion.js";
import type { Discretisation } from "../../scheme/discretisation.js";
import { geometryOf } from "../geometry.js";
import type { Span } from "../span.js";

export type Extremes = Readonly<Record<"least" | "most", Float64Array>>;

export interface Coefficients {
  /** a♭ and a♯ of each cell. */
  readonly lambdaMin: Float64Array;
  readonly lambdaMax: Float64Array;
  /** The least and greatest κ of each cell, in a problem that has one. */
  readonly reaction: Extremes | undefined;
  /** The least and greatest k of each boundary face, times its density over the mean of that. */
  readonly leastRobin: Float64Array;
  readonly mostRobin: Float64Array;
}

export function coefficientsOver(scope: Scope, discretisation: Discretisation, { data, samples }: Span): Coefficients {
  const { cellCount, boundaryCount, tables } = discretisation.space;
  const diffusions = (discretisation.context.diffusionVariesInTime ? samples : [samples[0]]).map(({ t }) =>
    discretisation.diffusionAt(scope, t),
  );
  let [{ lambdaMin, lambdaMax }] = diffusions;
  if (data.diffusion || diffusions.length > 1) {
    [lambdaMin, lambdaMax] = [scope.f64(cellCount), scope.f64(cellCount)];
    for (let cell = 0; cell < cellCount; cell++) {
      const range = data.diffusion?.encloses(cell) ? data.diffusion : undefined;
      lambdaMin[cell] = range?.lambdaMin[cell] ?? Math.min(...diffusions.map((seen) => seen.lambdaMin[cell]));
      lambdaMax[cell] = range?.lambdaMax[cell] ?? Math.max(...diffusions.map((seen) => seen.lambdaMax[cell]));
    }
  }
  const [leastRobin, mostRobin] = [new Float64Array(boundaryCount), new Float64Array(boundaryCount)];
  discretisation.boundary.kinds.forEach((kind, face) => {
    if (kind !== "robin") return;
    const patch = data.robin[face]?.patch;
    let [least, most] = patch && patch.radius < Infinity ? [Math.max(0, patch.low), patch.high] : [Infinity, 0];
    for (const { robin } of samples) {
      for (let point = face * tables.facePoints; point < (face + 1) * tables.facePoints; point++) {
        least = Math.min(least, robin[point]);
        most = Math.max(most, robin[point]);
      }
    }
    const range = geometryOf(discretisation.space).faceRanges[face];
    leastRobin[face] = least * range.least;
    mostRobin[face] = most * range.most;
  });
  const reaction = extremesOf(
    scope,
    samples.flatMap((sample) => sample.reaction ?? []),
  );
  for (const [cell, run] of data.reaction.entries()) {
    if (!reaction || !run || !(run.patch.radius < Infinity)) continue;
    reaction.least[cell] = Math.min(reaction.least[cell], Math.max(0, run.patch.low));
    reaction.most[cell] = Math.max(reaction.most[cell], run.patch.high);
  }
  return { lambdaMin, lambdaMax, reaction, leastRobin, mostRobin };
}

/** Over several times; undefined over none. */
export function extremesOf(scope: Scope, all: readonly Extremes[]): Extremes | undefined {
  if (all.length === 0) return undefined;
  const [least, most] = [scope.copyF64(all[0].least), scope.copyF64(all[0].most)];
  for (const own of new Set(all)) {
    for (let cell = 0; cell < least.length; cell++) {
      least[cell] = Math.min(least[cell], own.least[cell]);
      most[cell] = Math.max(most[cell], own.most[cell]);
    }
  }
  return { least, most };
}

/** What multiplies the gradients in F and N, and a floor below a unless that is a itself. */
export type Tensors = { readonly a: KernelRecord<"Tensor">; readonly floor?: KernelRecord<"Tensor"> };

/** The floor is a itself on the cells where that is not enclosed, and stands for a on those where it is rough. */
export function tensorsAt(
  scope: Scope,
  discretisation: Discretisation,
  { data: { diffusion } }: Span,
  t: number,
): Tensors {
  const { entries, slotOf, record } = discretisation.diffusionAt(scope, t);
  if (!diffusion) return { a: record };
  const { cellCount, tables } = discretisation.space;
  const [{ points }, { pairs }] = [tables, upperTriangle(discretisation.mesh.dimension)];
  const withFloor = (isFloored: (cell: number) => boolean): KernelRecord<"Tensor"> => {
    const floored = pairs.map(([row, column], k) => {
      const name = `${AXES[row]}${AXES[column]}` as keyof Entries;
      const own = entries[name] as Float64Array;
      const values = discretisation.space.atPoints(scope);
      for (let cell = 0; cell < cellCount; cell++) {
        const first = (slotOf ? slotOf[cell] : cell) * points;
        if (isFloored(cell)) values.fill(diffusion.floor[pairs.length * cell + k], cell * points, (cell + 1) * points);
        else for (let q = 0; q < points; q++) values[cell * points + q] = own[first + q];
      }
      return [name, values];
    });
    return scope.record("Tensor", Object.fromEntries(floored) as Entries);
  };
  const { rough } = diffusion;
  const a = rough.includes(1) ? withFloor((cell) => rough[cell] === 1) : record;
  return { a, floor: withFloor((cell) => diffusion.encloses(cell)) };
}
