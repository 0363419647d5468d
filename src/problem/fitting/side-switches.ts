// Where a formula may switch along a side, straight or curved.
import { Graph } from "../../formula/graph.js";
import { Formula } from "../../formula/index.js";
import { substitute } from "../../formula/substitute.js";
import { type Feature, switchPoints } from "../../formula/switches/index.js";
import type { Stretch } from "../../mesh/fitting/features.js";
import type { SidePath } from "../../mesh/fitting/side-path.js";
import { between, type Point } from "../../mesh/polygon/frame.js";

/** As `switchPoints`. The stretch and the points are on the side's chord. */
export function switchesAlong(
  formula: Formula,
  path: SidePath,
  stretch: Stretch,
  endTime: number,
  feature: Feature,
): Point[] {
  const { curve, chord } = path;
  if (!curve) return switchPoints(formula, ...stretch, endTime, feature);
  // The formula along the curve, with x for the share of the way.
  const graph = new Graph();
  const w = graph.sub(graph.mul(2, graph.variable("x")), 1);
  const [x, y] = curve.offsets.map(({ rows: [powers = []] }, axis) =>
    graph.add(
      curve.start[axis],
      powers.reduceRight((sum, power) => graph.add(power, graph.mul(sum, w)), graph.zero),
    ),
  );
  const along = Formula.of(graph, substitute(graph, formula.node, { x, y }));
  const [from, to] = stretch.map((end): Point => [path.shareOf(end), 0]);
  return switchPoints(along, from, to, endTime, feature).map(([share]) => between(...chord, share));
}
