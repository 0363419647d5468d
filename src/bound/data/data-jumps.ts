import { Frame } from "../../data/frame.js";
import type { Coordinates } from "../../mesh/reference-cell.js";
import { pointBetween } from "../../mesh/samples.js";
import type { Problem } from "../../problem/problem.js";

/** Two values are compared at these distances, as shares of a side. Across a jump their gap does not shrink. */
const [FAR, NEAR] = [1e-7, 1e-12];
const ROUNDING = 1e-9;
/** Samples along all the paths together, by the dimension, and the fewest on one. */
const SAMPLES = { 2: 512, 3: 8192 };
const FEWEST = 4;

/** Where the two faces at an edge are compared, and where paths leave the outline of a face. */
const SHARES = [0.137, 0.541, 0.887];

/** A line across a side, from one point of its outline to another. */
interface Path {
  readonly varies: boolean;
  place(s: number): Coordinates;
  value(s: number): number;
}

/** A way from a point of a side's outline into the side. Sides that meet there give it the same key. */
interface Approach extends Path {
  readonly key: string;
}

function pathsOf({ domain: { roots }, conditions, conditionOf }: Problem, t: number) {
  const [paths, approaches]: [Path[], Approach[]] = [[], []];
  const { corners, faces, centre } = roots.faceCell;
  for (const side of roots.boundarySides()) {
    const { kind, value } = conditions[conditionOf[side]];
    if (kind !== "dirichlet") continue;
    const [frame, vertices] = [Frame.ofSide(roots, side), roots.verticesOfSide(side)];
    const path = (from: Coordinates, to: Coordinates): Path => {
      const place = (s: number): Coordinates => frame.point(pointBetween(from, to, s));
      return { varies: value.variesInSpace, place, value: (s) => value.at(place(s), t) };
    };
    const onEdges = faces.map((ends) => {
      const [a, b] = ends.toSorted((i, j) => vertices[i] - vertices[j]);
      return SHARES.map((s) => ({
        key: `${vertices[a]} ${vertices[b]} ${s}`,
        at: pointBetween(corners[a], corners[b], s),
      }));
    });
    for (const { key, at } of [...corners.map((at, k) => ({ key: `${vertices[k]}`, at })), ...onEdges.flat()])
      approaches.push({ key, ...path(at, pointBetween(at, centre, 2)) });
    if (faces.length === 0) paths.push(path(corners[0], corners[1]));
    for (const [edge, own] of onEdges.entries())
      for (const other of onEdges.slice(0, edge))
        for (const [k, { at }] of own.entries()) paths.push(path(at, other[k].at));
  }
  return { paths, approaches };
}

/** Halves an interval towards the point where the data leave their chord most, and tells whether they jump there. */
function jumpWithin({ value }: Path, start: number, end: number, slope: number, noise: number): number | undefined {
  const level = (s: number): number => value(s) - slope * s;
  let [low, high, atLow, atHigh, far] = [start, end, level(start), level(end), 0];
  while (high - low > NEAR && Math.abs(atHigh - atLow) > noise) {
    const middle = (low + high) / 2;
    const atMiddle = level(middle);
    if (high - low > FAR) far = Math.abs(atHigh - atLow);
    if (Math.abs(atMiddle - atLow) > Math.abs(atHigh - atMiddle)) [high, atHigh] = [middle, atMiddle];
    else [low, atLow] = [middle, atMiddle];
  }
  return Math.abs(atHigh - atLow) > Math.max(noise, far / 2) ? low : undefined;
}

/** A point at which the Dirichlet data jump along the boundary at time t. `size` is that of the solution, if known. */
export function dirichletJump(problem: Problem, t: number, size: number): Coordinates | undefined {
  const { paths, approaches } = pathsOf(problem, t);
  if (paths.length === 0) return undefined;
  const count = Math.max(FEWEST, Math.ceil(SAMPLES[problem.domain.roots.dimension] / paths.length));
  const places = Array.from({ length: count + 1 }, (_, k) => FAR + (k / count) * (1 - 2 * FAR));
  const samples = paths.map((path) => (path.varies ? places : [0.5]).map(path.value));
  const noise = ROUNDING * samples.flat().reduce((most, value) => Math.max(most, Math.abs(value) || 0), size);
  const seen = new Map<string, number[]>();
  for (const { key, place, value } of approaches) {
    const own = [FAR, NEAR].map(value);
    const [far, near] = (seen.get(key) ?? own).map((other, k) => Math.abs(other - own[k]));
    if (near > Math.max(noise, far / 2)) return place(0);
    seen.set(key, own);
  }
  for (const [i, path] of paths.entries()) {
    if (!path.varies) continue;
    const rises = places.slice(1).map((_, k) => samples[i][k + 1] - samples[i][k]);
    const expected = rises.map((_, k) => ((rises[k - 1] ?? rises[k + 1]) + (rises[k + 1] ?? rises[k - 1])) / 2);
    const surprises = rises.map((rise, k) => Math.abs(rise - expected[k]));
    for (const k of [...rises.keys()].sort((a, b) => surprises[b] - surprises[a]).slice(0, 2)) {
      const s = jumpWithin(path, places[k], places[k + 1], expected[k] * count, noise);
      if (s !== undefined) return path.place(s);
    }
  }
  return undefined;
}
