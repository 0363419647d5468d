// The cells or the boundary faces of a mesh, as places to integrate over.

import { evenDensity, evenLength } from "../data/frame.js";
import { rootSideOf } from "../mesh/leaves.js";
import { basisOf } from "../space/basis.js";
import type { Space } from "../space/space.js";
import { constantFactor, type Factor } from "./factor.js";
import { factorOfSeries, RootSeries } from "./root-series.js";

/** An integral over a site is the mean, on its reference shape, of the integrand times the density. */
export interface Sites {
  readonly count: number;
  readonly dimension: number;
  /** For each site, padding included; and the rule's weights at them all, which sum to the measure. */
  readonly points: number;
  readonly weights: Float64Array;
  readonly densities: readonly Factor[];
  /** The constant density with which data are covered on a site, or 0 where they are covered with the true one. */
  readonly even: Float64Array;
  /** What the density that they are covered with is at least. */
  readonly least: Float64Array;
  cellOf(site: number): number;
}

export interface Cells extends Sites {
  /** `RootSeries.metricOn`, and the least density at the rule's points. */
  readonly metrics: readonly Factor[];
  readonly leastSeen: Float64Array;
}

export function cellSites(space: Space): Cells {
  const { scope, mesh, cellCount: count, tables } = space;
  const [{ roots, topology }, { points }] = [mesh, tables];
  const weights = space.atPoints(scope);
  scope.kernels.cellDensities(count, { space: space.record, out: weights });
  const rules = topology.shapes.map((shape) => basisOf(shape).rule(tables.exactness).weights);
  const [even, least, leastSeen] = [0, 1, 2].map(() => new Float64Array(count));
  const [densities, metrics]: Factor[][] = [[], []];
  for (let cell = 0; cell < count; cell++) {
    const [{ volume }, rule] = [mesh.referenceCell(cell), rules[mesh.shape[cell]]];
    let seen = Infinity;
    for (let q = 0, point = cell * points; q < points; q++, point++) {
      seen = Math.min(seen, volume * weights[point]);
      weights[point] *= q < rule.length ? rule[q] : 0;
    }
    const [series, size] = [RootSeries.of(roots)(mesh.root[cell]), 2 ** -mesh.level[cell]];
    const [{ density }, share] = [series, size ** mesh.dimension];
    densities.push(density ? factorOfSeries(density, size, share, seen) : constantFactor(seen));
    metrics.push((density && series.metricOn(space.mapping.of(cell), mesh.level[cell])) ?? densities[cell]);
    if (density && space.mapping.of(cell).isWeighted) even[cell] = volume * share * evenDensity(roots, mesh.root[cell]);
    least[cell] = even[cell] || space.leastVolumes[cell];
    leastSeen[cell] = seen;
  }
  const cellOf = (cell: number): number => cell;
  return { count, dimension: mesh.dimension, points, weights, densities, even, least, cellOf, metrics, leastSeen };
}

export function faceSites(space: Space): Sites {
  const { mesh, boundaryCount: count, leftCell, faceDensities, faceMeasures } = space;
  const [{ roots, topology }, { facePoints: points, faceWeights }] = [mesh, space.tables];
  const dimension = mesh.dimension - 1;
  const [weights, even, least] = [count * points, count, count].map((length) => new Float64Array(length));
  const densities = Array.from({ length: count }, (_, face) => {
    const densityAt = (q: number): number => faceDensities?.[face * points + q] ?? faceMeasures[face];
    for (let q = 0; q < points; q++) weights[face * points + q] = faceWeights[q] * densityAt(q);
    const [side, size] = [rootSideOf(mesh, mesh.faces.left[face]), 2 ** -mesh.level[leftCell[face]]];
    const series = RootSeries.of(roots)(topology.cellOfSide(side)).ofFace(topology.faceOfSide(side));
    if (series) even[face] = roots.faceCell.volume * size ** dimension * evenLength(roots, side);
    least[face] = even[face] || densityAt(0);
    return series ? factorOfSeries(series, size, size ** dimension, densityAt(0)) : constantFactor(densityAt(0));
  });
  return { count, dimension, points, weights, densities, even, least, cellOf: (face) => leftCell[face] };
}
