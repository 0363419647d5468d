// The table of U along `output.lines`.
import { PointReader } from "../../adapt/point-reader.js";
import { AXES } from "../../formula/index.js";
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
  private readonly lines: { name: string; length: number; points: number[][]; reader: PointReader }[];

  constructor({ output }: Problem) {
    this.lines = Array.from(output.lines, ([name, [from, to]]) => {
      const points = SHARES.map((share) => from.map((own, axis) => towards(own, to[axis], share)));
      const length = Math.hypot(...from.map((own, axis) => to[axis] - own));
      return { name, length, points, reader: new PointReader(points as unknown as Point[]) };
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
          ...points[k].map((own, axis) => [`${AXES[axis]}.${name}`, own] as const),
          [`u.${name}`, Number.isNaN(values[i][k]) ? null : values[i][k]],
        ],
      ),
    ]);
  }
}
