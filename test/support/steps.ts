// Made-up steps, for testing what is done with a run at sizes that would take long to solve.
import { INDICATOR_NAMES } from "../../src/estimate/indicator.js";

export function localIndicators(mesh, square) {
  const squares = Float64Array.from({ length: mesh.cellCount }, (_, cell) => square(cell));
  return Object.fromEntries(INDICATOR_NAMES.map((name) => [name, squares]));
}

/** The markup that a user might put in a name. */
export const MARKUP = `</title></script><img src=x onerror="window.hacked=1"><script>window.hacked=1</script>'"&`;
