// Runs a problem and compares its bound with the truth after every step.
import { errorSquare } from "./true-error.js";

/** An error below this share of the solution is rounding, which the bound ignores. */
const ROUNDING = 1e-9;

/** `ratio` is bound / error at the end, unless the error is rounding. `least` is its least value after any step. */
export function measure({ run, commonRefinement, readGmsh }, { spec, truth, squareOf = errorSquare }, extra = 0) {
  const running = run(spec.domain.gmsh ? { ...spec, domain: readGmsh(spec.domain.gmsh) } : spec);
  let steps = [];
  // A run that starts over voids its earlier steps.
  for (const step of running) steps = step.index === 1 ? [step] : [...steps, step];
  const result = running.finish();
  let [square, least] = [0, Infinity];
  for (const step of steps) {
    square += squareOf(truth, step, commonRefinement, extra);
    const { guaranteed, solutionNorm } = step.totals;
    if (square !== 0) least = Math.min(least, (guaranteed + ROUNDING * solutionNorm) / Math.sqrt(square));
  }
  const error = Math.sqrt(square);
  if (result.guaranteed === null) return { result, error, ratio: null, least: null };
  return { result, error, ratio: error > ROUNDING * result.solutionNorm ? result.guaranteed / error : null, least };
}
