// The table of U along `output.lines`.
import { PointReader } from "../../adapt/point-reader.js";
import type { Problem } from "../../problem/problem.js";
import type { Point } from "../../space/basis.js";
import type { Field } from "../../space/field.js";
import type { Row } from "./tables.js";

export const LINES_TABLE = "lines.csv";
/** How that file begins, whatever the lines. */
export const LINES_HEAD = "t,share,";

const SPANS = 200;
const SHARES = Array.from({ length: SPANS + 1 }, (_, k) => k / SPANS);

/** Exact at both ends, and on a line along an axis. */
const towards = (from: number, to: number, share: number): number => (share === 1 ? to : from + share * (to - from));

export class LineSampler {
  private readonly lines: { name: string; length: number; points: Point[]; reader: PointReader }[];

  constructor({ output }: Problem) {
    this.lines = Array.from(output.lines, ([name, [[x0, y0], [x1, y1]]]) => {
      const points = SHARES.map((share): Point => [towards(x0, x1, share), towards(y0, y1, share)]);
      return { name, length: Math.hypot(x1 - x0, y1 - y0), points, reader: new PointReader(points) };
    });
  }

  /** The rows of one frame, with the lines side by side. U is null outside the domain. */
  rows(t: number, field: Field): Row[] {
    const values = this.lines.map(({ reader }) => reader.read(field));
    return SHARES.map((share, k) => [
      ["t", t],
      ["share", share],
      ...this.lines.flatMap(
        ({ name, length, points }, i): Row => [
          [`distance.${name}`, share * length],
          [`x.${name}`, points[k][0]],
          [`y.${name}`, points[k][1]],
          [`u.${name}`, Number.isNaN(values[i][k]) ? null : values[i][k]],
        ],
      ),
    ]);
  }
}
