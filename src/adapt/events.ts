// A look along time at the data that cannot be enclosed, for the jumps and short pulses that a long step could pass over unseen.

import type { Scope } from "../base/heap.js";
import type { Forest } from "../mesh/forest.js";
import { rootSideOf } from "../mesh/leaves.js";
import type { Coordinates } from "../mesh/reference-cell.js";
import type { Datum } from "../problem/problem.js";
import { bindPiecewise } from "../scheme/piecewise.js";
import type { RunContext } from "../scheme/run-context.js";
import { type Feature, SAMPLE_POINT } from "./survey.js";

const SAMPLES = 1024;
const MOST_POINTS = 96;
/** A pulse is what a line between samples this far to either side misses. */
const LAG = 12;
/** A change counts from this share of the range of the data. */
const NOTABLE = 0.1;

export interface Events {
  readonly jumps: number[];
  readonly pulses: number[];
}

interface Probe {
  readonly at: Coordinates;
  readonly piece: number;
}

/** At most `MOST_POINTS` of `count` things, evenly spread. */
function some<T>(count: number, make: (index: number) => T): T[] {
  const length = Math.min(count, MOST_POINTS);
  return Array.from({ length }, (_, i) => make(Math.floor((i * count) / length)));
}

function distance(a: Float64Array, b: Float64Array, c = b): number {
  let most = 0;
  for (let i = 0; i < a.length; i++) most = Math.max(most, Math.abs(a[i] - (b[i] + c[i]) / 2));
  return most;
}

/** Narrows a span to where the signal changes most, and returns that time if the change does not shrink with it. */
function locateJump(signal: (t: number) => Float64Array, from: number, to: number, least: number): number | undefined {
  let [low, high, before, after] = [from, to, signal(from), signal(to)];
  for (let halvings = 0; halvings < 36; halvings++) {
    const middle = (low + high) / 2;
    const values = signal(middle);
    if (distance(before, values) > distance(values, after)) [high, after] = [middle, values];
    else [low, before] = [middle, values];
    if (distance(before, after) < least) return undefined;
  }
  return low;
}

function scan(
  scope: Scope,
  data: readonly (Datum | undefined)[],
  some: Probe[],
  endTime: number,
  events: Events,
): void {
  if (some.length === 0 || !data.some((datum) => datum?.variesInTime)) return;
  const probes = some.length % 2 ? [...some, some[0]] : some;
  const points = probes[0].at.map((_, axis) => scope.copyF64(probes.map(({ at }) => at[axis])));
  const sample = bindPiecewise(
    scope,
    data,
    Int32Array.from(probes, ({ piece }) => piece),
    () => points,
  );
  const buffer = scope.f64(probes.length);
  const signal = (t: number): Float64Array => {
    sample(t, buffer);
    return new Float64Array(buffer);
  };
  const times = Array.from({ length: SAMPLES }, (_, k) => ((k + SAMPLE_POINT[1]) * endTime) / SAMPLES);
  const series = times.map(signal);
  const least = NOTABLE * series.reduce((most, values) => Math.max(most, distance(values, series[0])), 0);
  if (least <= 1e-10 * series[0].reduce((most, value) => Math.max(most, Math.abs(value)), 0)) return;
  const nearJump = new Uint8Array(SAMPLES);
  for (let k = 1; k < SAMPLES; k++) {
    const t =
      distance(series[k - 1], series[k]) > least ? locateJump(signal, times[k - 1], times[k], least) : undefined;
    if (t === undefined) continue;
    events.jumps.push(t);
    nearJump.fill(1, Math.max(0, k - LAG - 1), k + LAG + 1);
  }
  const bend = series.map((values, k) =>
    distance(values, series[Math.max(0, k - LAG)], series[Math.min(SAMPLES - 1, k + LAG)]),
  );
  bend.forEach((own, k) => {
    if (own <= 2 * least || nearJump[k]) return;
    const rivals = bend.slice(Math.max(0, k - LAG), k + LAG + 1);
    if (rivals.findIndex((rival) => rival >= Math.max(...rivals) * (1 - 1e-9)) === Math.min(k, LAG))
      events.pulses.push(times[k]);
  });
}

/** Samples the source on a coarse mesh and at its peaks, and the boundary data. */
export function findEvents(
  { heap, problem, catalogue }: RunContext,
  mesh: Forest,
  features: readonly Feature[],
): Events {
  const { materials, materialOf, conditions, conditionOf, endTime = 0 } = problem;
  const probe = (cell: number, at: Coordinates): Probe => ({ at, piece: materialOf[mesh.root[cell]] });
  const firstCells = materials
    .map((_, material) => mesh.root.indexOf(materialOf.indexOf(material)))
    .filter((cell) => cell >= 0);
  const inside = [
    ...[...firstCells, ...some(mesh.cellCount, (cell) => cell)].map((cell) =>
      probe(cell, mesh.place(cell, SAMPLE_POINT)),
    ),
    ...some(features.length, (i) => features[i]).map(({ at }) => probe(mesh.find(at)?.cell ?? 0, at)),
  ];
  const { left, boundaryCount } = mesh.faces;
  const pieces = left.subarray(0, boundaryCount).map((side) => conditionOf[rootSideOf(mesh, side)]);
  const events: Events = { jumps: [], pulses: [] };
  heap.temporarily((scope) => {
    scan(scope, catalogue.source().sampled, inside, endTime, events);
    conditions.forEach((_, index) => {
      const data = [catalogue.inflow(), catalogue.dirichlet(), catalogue.robin()].flatMap(
        ({ sampled }) => sampled[index] ?? [],
      );
      if (data.length === 0) return;
      const sides = left.subarray(0, boundaryCount).filter((_, face) => pieces[face] === index);
      const outside = some(sides.length, (i): Probe => {
        const [cell, face] = [mesh.topology.cellOfSide(sides[i]), mesh.topology.faceOfSide(sides[i])];
        return { at: mesh.place(cell, mesh.referenceCell(cell).facePoint(face, SAMPLE_POINT)), piece: 0 };
      });
      for (const datum of data) scan(scope, [datum], outside, endTime, events);
    });
  });
  return events;
}
