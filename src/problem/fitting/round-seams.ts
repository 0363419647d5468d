// Divides the circles on which a formula switches where its other switches cross them, and keeps the arcs that count.
import type { Line } from "../../formula/switches/index.js";
import { Arc, type Circle } from "../../mesh/polygon/arc.js";
import { RESOLUTION } from "../../mesh/polygon/frame.js";

/** Circles are cut off this share of the extent outside the domain's box, so that a large one is looked at where it matters. */
const MARGIN = 0.0713;

/** `isSeam` takes a circle and two places on it. */
export function seamArcs(
  circles: readonly Circle[],
  lines: readonly Line[],
  box: readonly number[],
  isSeam: (circle: Arc, from: number, to: number) => boolean,
): Arc[] {
  const extent = Math.max(box[2] - box[0], box[3] - box[1]);
  const walls = box.map(
    (value, k): Line => ({ normal: k % 2 ? [0, 1] : [1, 0], offset: value + (k < 2 ? -1 : 1) * MARGIN * extent }),
  );
  const straight = [...lines, ...walls].map(({ normal: [nx, ny], offset }) =>
    Arc.between([offset * nx, offset * ny], [offset * nx - extent * ny, offset * ny + extent * nx]),
  );
  const least = 4 * RESOLUTION * extent;
  const isSame = (a: Circle, b: Circle): boolean => a.every((value, k) => Math.abs(value - b[k]) <= least);
  const round = circles
    .filter((circle, k) => circle[2] > least && !circles.slice(0, k).some((other) => isSame(circle, other)))
    .map((circle) => Arc.around(circle));
  return round.flatMap((circle) => {
    const crossings = [...straight, ...round]
      .flatMap((other) => (other === circle ? [] : circle.meetings(other).crossings))
      .sort((a, b) => a - b);
    const stops = crossings.filter((place, k) => (crossings[k + 1] ?? crossings[0] + circle.length) - place > least);
    if (stops.length === 0) stops.push(0);
    const stopAt = (k: number): number => stops[k % stops.length] + circle.length * Math.floor(k / stops.length);
    const counts = stops.map((place, k) => isSeam(circle, place, stopAt(k + 1)));
    if (counts.every(Boolean)) return [circle];
    return stops.flatMap((place, first) => {
      if (!counts[first] || counts.at(first - 1)) return [];
      let last = first;
      while (counts[last % stops.length]) last++;
      return [Arc.between(circle.at(place), circle.at(stopAt(last)), (stopAt(last) - place) * circle.curvature)];
    });
  });
}
