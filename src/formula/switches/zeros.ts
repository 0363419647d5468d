// Zeros of a function of one variable by sampling, for what cannot be solved symbolically.

const SAMPLES = 128;

/** The places where `holds` changes between neighbours of the ascending `places`, each to the last bit. */
export function changesAmong(places: readonly number[], holds: (s: number) => boolean): number[] {
  const states = places.map(holds);
  return places.slice(1).flatMap((end, k) => {
    if (states[k] === states[k + 1]) return [];
    let [low, high] = [places[k], end];
    // Near 0 the last bit is a thousand halvings away, and of no use.
    for (let halvings = 0; halvings < 80; halvings++) {
      const middle = (low + high) / 2;
      if (middle === low || middle === high) break;
      if (holds(middle) === states[k]) low = middle;
      else high = middle;
    }
    return [high];
  });
}

export const evenly = (low: number, high: number, parts = SAMPLES): number[] =>
  Array.from({ length: parts + 1 }, (_, k) => (k === parts ? high : low + ((high - low) * k) / parts));

/** Two zeros close together have an extreme between them, so the extremes are sampled too. */
export function zerosOf(f: (s: number) => number, slope: (s: number) => number, low: number, high: number): number[] {
  const places = evenly(low, high);
  const extremes = changesAmong(places, (s) => slope(s) > 0);
  return changesAmong(
    [...places, ...extremes].sort((a, b) => a - b),
    (s) => f(s) > 0,
  );
}
