// A sketch is a frame with values at the ground's vertices alone. It takes a tenth of the room, or less.
import type { ReferenceCell } from "../../mesh/reference-cell.js";
import { CUBE, SIMPLEX } from "../../mesh/topology.js";
import { bytesOf, type Frame, INDICATOR_GROUPS, isSketch, joinMarks, lattice, partsOf } from "../frame.js";
import type { Body } from "./body.js";

const GROUPS = INDICATOR_GROUPS.length;

interface Marked {
  readonly marks: Uint8Array;
  /** Or anything else that grows with the indicators. */
  readonly squares: Float64Array | Uint8Array;
}

/** The corner at each point of the lattice of degree 1, which runs in rows while corners run round. */
export const latticeCorners = ({ isSimplex, corners }: ReferenceCell): number[] =>
  lattice(isSimplex ? SIMPLEX : CUBE, 1, 3).map((point) => corners.findIndex((own) => String(own) === String(point)));

/** The target keeps the greater level and indicators, and all changes. */
export function spreadCell(source: Marked, from: number, target: Marked, to: number): void {
  target.marks[to] = joinMarks(target.marks[to], source.marks[from]);
  for (let k = 0; k < GROUPS; k++)
    target.squares[GROUPS * to + k] = Math.max(target.squares[GROUPS * to + k], source.squares[GROUPS * from + k]);
}

/** A frame that can be drawn: of a sketch, the one whose leaves are the ground's cells. */
export function fleshedOut<Own extends Frame>(body: Body, frame: Own): Own {
  if (!isSketch(frame)) return frame;
  const points = latticeCorners(body.cell);
  const layout = { nodes: body.count, leaves: body.count, stride: points.length };
  const data = new Uint8Array(bytesOf(layout));
  const [given, made] = [partsOf(frame, frame.data), partsOf(layout, data)];
  const [source, target] = [given, made].map(({ marks, indicators }) => ({ marks, squares: indicators }));
  for (let leaf = 0, at = 0; leaf < body.count; leaf++) {
    made.ranges[2 * leaf] = given.ranges[0];
    made.ranges[2 * leaf + 1] = given.ranges[1];
    for (const corner of points) {
      const vertex = body.ground.corners[points.length * leaf + corner];
      made.values[at++] = given.values[vertex];
      spreadCell(source, vertex, target, leaf);
    }
  }
  return { ...frame, ...layout, data };
}
