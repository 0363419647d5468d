// Reads the pieces and the vertices of the skeleton from the samples of the faces.

import { memo } from "../../base/memo.js";
import { weigh } from "../../linear/vectors.js";
import { interpolation } from "../../space/line.js";
import { gauss } from "../../space/quadrature.js";
import type { FaceSamples, Rows } from "./face-samples.js";
import type { Skeleton } from "./skeleton.js";

/** For a whole line and for its first half: the rows of each norm, and of the value at the far end. */
const partsOf = memo(({ places }: FaceSamples) => {
  const { points, weights } = gauss(places.length);
  return [1, 0.5].map((reach) => {
    const [value, slope] = ([0, 1] as const).map((derivative) =>
      interpolation(
        places,
        points.map((s) => reach * s),
        derivative,
      ).map((row, q) => row.map((weight) => Math.sqrt(weights[q]) * reach ** derivative * weight)),
    );
    return { value, slope, end: interpolation(places, [reach]) };
  });
});

const linesOf = memo((samples: FaceSamples) =>
  samples.cell.corners.map((_, from, all) => all.map((_, to) => samples.along(from, to))),
);

const rowsOf = memo((_: FaceSamples) => new Map<string, Float64Array>());

export class EdgeSamples {
  /** Of each piece, and then of each vertex. */
  readonly faces: readonly number[];

  constructor(
    readonly skeleton: Skeleton,
    private readonly samples: FaceSamples,
    private readonly line: FaceSamples,
  ) {
    const { pieces, vertices } = skeleton;
    this.faces = [...pieces, ...vertices.map(({ piece }) => pieces[piece])].map(({ face }) => face);
  }

  /** Writes one of the `Norms` for each piece, and then for each vertex. */
  norms(values: Float64Array, of: "value" | "slope", out: Float64Array): void {
    const { pieces, vertices } = this.skeleton;
    const [parts, lines, width] = [partsOf(this.line), linesOf(this.samples), this.samples.points.length];
    const own = new Float64Array(this.line.places.length);
    const normOf = (piece: number, name: keyof (typeof parts)[number]): number => {
      const { face, from, to, isHalf } = pieces[piece];
      const rows: Rows = parts[Number(isHalf)][name];
      for (let k = 0; k < own.length; k++) own[k] = values[face * width + lines[from][to][k]];
      let square = 0;
      for (const row of rows) square += weigh(row, own) ** 2;
      return Math.sqrt(square);
    };
    for (let piece = 0; piece < pieces.length; piece++) out[piece] = normOf(piece, of);
    for (const [i, { piece }] of vertices.entries()) out[pieces.length + i] = of === "value" ? normOf(piece, "end") : 0;
  }

  /** The weights of a face's samples at a share of a piece that is a whole edge of it. */
  rowOn(piece: number, share: number): { face: number; row: Float64Array } {
    const [{ face, from, to }, { samples }] = [this.skeleton.pieces[piece], this];
    const { corners } = samples.cell;
    const point = corners[from].map((own, axis) => own + share * (corners[to][axis] - own));
    const row = rowsOf(samples).get(String(point)) ?? samples.rowAt(point);
    rowsOf(samples).set(String(point), row);
    return { face, row };
  }
}
