import { Frame } from "../../data/frame.js";
import type { Problem } from "../../problem/problem.js";
import type { Point } from "../../space/basis.js";

/** Two values are compared at these distances, as shares of a side. Across a jump their gap does not shrink. */
const [FAR, NEAR] = [1e-7, 1e-12];
const ROUNDING = 1e-9;
/** Samples along all the Dirichlet sides together, and the fewest on one. */
const SAMPLES = 512;
const FEWEST = 4;

interface Side {
  readonly vertices: readonly number[];
  readonly varies: boolean;
  place(s: number): Point;
  value(s: number): number;
}

function dirichletSides({ domain: { roots }, conditions, conditionOf }: Problem, t: number): Side[] {
  const dirichlet = [...roots.boundarySides()].filter((side) => conditions[conditionOf[side]].kind === "dirichlet");
  return dirichlet.map((side) => {
    const { value } = conditions[conditionOf[side]];
    const frame = Frame.ofSide(roots, side);
    const place = (s: number): Point => frame.point([s]) as [number, number];
    return {
      vertices: roots.verticesOfSide(side),
      varies: value.variesInSpace,
      place,
      value: (s) => value.at(place(s), t),
    };
  });
}

/** Halves an interval towards the point where the data leave their chord most, and tells whether they jump there. */
function jumpWithin({ value }: Side, start: number, end: number, slope: number, noise: number): number | undefined {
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
export function dirichletJump(problem: Problem, t: number, size: number): Point | undefined {
  const sides = dirichletSides(problem, t);
  if (sides.length === 0) return undefined;
  const count = Math.max(FEWEST, Math.ceil(SAMPLES / sides.length));
  const places = Array.from({ length: count + 1 }, (_, k) => FAR + (k / count) * (1 - 2 * FAR));
  const samples = sides.map((side) => (side.varies ? places : [0.5]).map(side.value));
  const noise = ROUNDING * samples.flat().reduce((most, value) => Math.max(most, Math.abs(value) || 0), size);
  const atVertex = new Map<number, number[]>();
  for (const [i, side] of sides.entries()) {
    for (const [end, vertex] of side.vertices.entries()) {
      const own = [FAR, NEAR].map((distance) => side.value(end ? 1 - distance : distance));
      const [far, near] = (atVertex.get(vertex) ?? own).map((other, k) => Math.abs(other - own[k]));
      if (near > Math.max(noise, far / 2)) return side.place(end);
      atVertex.set(vertex, own);
    }
    if (!side.varies) continue;
    const rises = places.slice(1).map((_, k) => samples[i][k + 1] - samples[i][k]);
    const expected = rises.map((_, k) => ((rises[k - 1] ?? rises[k + 1]) + (rises[k + 1] ?? rises[k - 1])) / 2);
    const surprises = rises.map((rise, k) => Math.abs(rise - expected[k]));
    for (const k of [...rises.keys()].sort((a, b) => surprises[b] - surprises[a]).slice(0, 2)) {
      const s = jumpWithin(side, places[k], places[k + 1], expected[k] * count, noise);
      if (s !== undefined) return side.place(s);
    }
  }
  return undefined;
}
