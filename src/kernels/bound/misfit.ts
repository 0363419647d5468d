// How well samples in time foretell another. See src/bound/data/sampled-misfit.ts.
import { add, Doubles, getPair, getTwice, List, laneSum, mix, mul, set, setPair, sub } from "../memory";

/**
 * `samples` lists `count` arrays. Writes Σ weight · sample − actual to `misfit`, and to `squares` the
 * squared norms of that, of the middle sample less the chord at `along`, of the last less the first, and of `actual`.
 */
export function misfitSquares(
  length: i32,
  count: i32,
  samples: List<Doubles>,
  weights: Doubles,
  along: f64,
  actual: Doubles,
  misfit: Doubles,
  squares: Doubles,
): void {
  const first = samples.at(0);
  const middle = samples.at(count >> 1);
  const last = samples.at(count - 1);
  let missed = f64x2.splat(0);
  let bends = missed;
  let changes = missed;
  let sizes = missed;
  for (let i = 0; i < length; i += 2) {
    let gap = f64x2.neg(getPair(actual, i));
    sizes = add(sizes, mul(gap, gap));
    for (let j = 0; j < count; j++) gap = add(gap, mul(getTwice(weights, j), getPair(samples.at(j), i)));
    const chord = mix(f64x2.splat(1 - along), getPair(first, i), f64x2.splat(along), getPair(last, i));
    const bend = sub(getPair(middle, i), chord);
    const change = sub(getPair(last, i), getPair(first, i));
    setPair(misfit, i, gap);
    missed = add(missed, mul(gap, gap));
    bends = add(bends, mul(bend, bend));
    changes = add(changes, mul(change, change));
  }
  set(squares, 0, laneSum(missed));
  set(squares, 1, laneSum(bends));
  set(squares, 2, laneSum(changes));
  set(squares, 3, laneSum(sizes));
}
