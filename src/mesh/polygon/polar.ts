// Discs and rings whose circles all have one centre get sectors, which follow a layer however thin it is.
import { WIDEST } from "./arc.js";
import { ArcCells, MILD } from "./arc-cells.js";
import type { Ring } from "./arrangement.js";
import type { Point } from "./frame.js";

/** The sectors double while a cell is over `ALONG` times as long as thick, unless that makes one `ACROSS` times as thick as long. */
const [ALONG, ACROSS] = [16, 8];
const MOST_SECTORS = 384;

/** With the regions that each patch lies in. Undefined for any other drawing, and if two circles are within `reach`. */
export function polarCells(
  outline: Ring,
  holes: readonly Ring[],
  regions: readonly Ring[],
  reach: number,
): { cells: ArcCells; regionsOf: number[][] } | undefined {
  if (!outline.circle || holes.length > 1) return undefined;
  const [x, y, outer] = outline.circle;
  const given = [...holes, ...regions].map(({ circle }) => (circle?.[0] === x && circle[1] === y ? circle[2] : 0));
  const inner = holes.length > 0 ? given[0] : 0;
  const drawn = [...new Set([0, outer, ...given])].sort((a, b) => a - b);
  if (given.includes(0) || inner >= outer || drawn.some((radius, k) => radius - drawn[k - 1] <= reach))
    return undefined;
  const borders = drawn.filter((radius) => radius >= inner && radius <= outer);
  const layers = borders.slice(1).flatMap((high, patch) => {
    const low = borders[patch];
    const count = low === 0 ? 1 : Math.ceil(Math.log(high / low) / Math.log(MILD) - 1e-9);
    const radii = Array.from({ length: count }, (_, k) => (k === 0 ? low : low * (high / low) ** (k / count)));
    return radii.map((from, k) => ({ from, to: radii[k + 1] ?? high, patch }));
  });
  const thicknesses = layers.map(({ from, to }) => 1 - from / to);
  let sectors = Math.round((2 * Math.PI) / WIDEST);
  while (
    sectors < MOST_SECTORS &&
    (2 * Math.PI) / sectors > ALONG * Math.min(...thicknesses) &&
    (ACROSS * Math.PI) / sectors > Math.max(...thicknesses)
  )
    sectors *= 2;

  const sweep = (2 * Math.PI) / sectors;
  // Sines of whole quarter turns are exact this way, so that four vertices lie on the axes through the centre.
  const sine = (k: number): number =>
    k >= sectors / 2 ? -sine(k - sectors / 2) : Math.sin(sweep * Math.min(k, sectors / 2 - k));
  const cells = new ArcCells([]);
  const circleAt = (radius: number): number[] => {
    if (radius === 0) return Array(sectors).fill(cells.points.push([x, y]) - 1);
    const pointAt = (k: number): Point => [x + radius * sine(k + sectors / 4), y + radius * sine(k)];
    const vertices = Array.from({ length: sectors }, (_, k) => cells.points.push(pointAt(k)) - 1);
    for (const [k, from] of vertices.entries()) {
      const to = vertices[(k + 1) % sectors];
      cells.setEdge(from, to, { sweep, owner: radius === outer ? { ring: 0, side: 0, direction: 1 } : undefined });
      if (radius === inner) cells.setEdge(to, from, { sweep: -sweep, owner: { ring: 1, side: 0, direction: 1 } });
    }
    return vertices;
  };
  let below = circleAt(inner);
  for (const { from, to, patch } of layers) {
    const above = circleAt(to);
    for (let k = 0; k < sectors; k++) {
      const next = (k + 1) % sectors;
      cells.cells.push({ ring: [above[k], above[next], below[next], ...(from > 0 ? [below[k]] : [])], patch });
    }
    below = above;
  }
  const regionsOf = borders.slice(1).map((high) => [...regions.keys()].filter((k) => given[holes.length + k] >= high));
  return { cells, regionsOf };
}
