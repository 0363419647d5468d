/*
 * A stream Ψ is a field along a face, with no flow over the face's outline. Each cell on the face adds ∇·Ψ to its outflow there, and
 * carries that off along the face as −Ψ. The result has no divergence, and its normal component is continuous.
 */

import { memo } from "../../base/memo.js";
import { type Coordinates, type ReferenceCell, WHOLE } from "../../mesh/reference-cell.js";
import { basisOf } from "../../space/basis.js";
import { legendre } from "../../space/line.js";
import { gauss, pointsFor } from "../../space/quadrature.js";
import type { Tables } from "../../space/tables.js";
import { digitsOf, modesAt } from "./modes.js";

/** How a cell's face lies on the whole face that has the stream, as `ReferenceCell.facePoint` has it. The owner's outflow counts as positive. */
export interface View {
  readonly cell: ReferenceCell;
  readonly face: number;
  readonly orientation: number;
  readonly part: number;
  readonly sign: number;
}

/** The entries of a matrix that are not zero, each with its stream and its place in a cell's values. */
export interface Entries {
  readonly streams: Int32Array;
  readonly places: Int32Array;
  readonly values: Float64Array;
}

const ROUNDING = 1e-12;

function entriesOf(rows: readonly (readonly number[])[]): Entries {
  const all = rows.flatMap((row, stream) =>
    row.flatMap((value, place) => (Math.abs(value) > ROUNDING ? { stream, place, value } : [])),
  );
  return {
    streams: Int32Array.from(all, ({ stream }) => stream),
    places: Int32Array.from(all, ({ place }) => place),
    values: Float64Array.from(all, ({ value }) => value),
  };
}

/** The streams along one axis of a face, of which the divergences are the face's modes that vary along it. */
export const streamCount = (degree: number, dimension: number): number => degree * (degree + 1) ** (dimension - 2);

/** What those do to one cell. */
export class Streams {
  private static readonly known = memo((_: Tables) => new Map<string, Streams>());
  /** The axis of the cell's face, and of a cube itself, along which they run. */
  readonly faceAxis: number;
  readonly axis: number;
  /** The cell's face over the whole. */
  readonly share: number;
  readonly outflows: Entries;
  /** On a cube, the flow along `axis` in the modes of `ModeTable`. */
  readonly flows: Entries;
  /** With those of another face of the cell, the products of the flows, row by row. */
  readonly products = memo((other: Streams): Float64Array => {
    const products = new Float64Array(this.count ** 2);
    for (const [i, place] of this.flows.places.entries()) {
      for (let j = other.flows.places.indexOf(place); j >= 0; j = other.flows.places.indexOf(place, j + 1))
        products[this.flows.streams[i] * this.count + other.flows.streams[j]] +=
          this.flows.values[i] * other.flows.values[j];
    }
    return products;
  });
  private readonly count: number;

  static of(tables: Tables, view: View, along: number): Streams {
    const [known, key] = [
      Streams.known(tables),
      [view.cell.name, view.face, view.orientation, view.part, view.sign, along].join(),
    ];
    const streams = known.get(key) ?? new Streams(tables, view, along);
    known.set(key, streams);
    return streams;
  }

  private constructor({ degree, exactness }: Tables, { cell, face, orientation, part, sign }: View, along: number) {
    const { faceCell, faceMaps, dimension } = cell;
    const turn = faceCell.orientations[orientation];
    const scale = part === WHOLE ? 1 : 1 / 2;
    this.count = streamCount(degree, dimension);
    this.share = scale ** faceCell.dimension;
    this.faceAxis = turn.columns.findIndex((column) => column[along] !== 0);
    const direction = faceMaps[face].columns[this.faceAxis];
    this.axis = direction.findIndex((entry) => entry !== 0);

    const line = gauss(degree + 1);
    /** ∇·Ψ and the flow along `axis`, of each stream at a point of the cell's face. */
    const at = (point: Coordinates): Record<"outflow" | "flow", number>[] => {
      const whole = faceCell.childMaps[part - 1]?.apply(turn.apply(point)) ?? turn.apply(point);
      const [own, before] = [whole[along], line.points.map((s) => legendre(degree + 1, s * whole[along]))];
      const across = whole.length > 1 ? legendre(degree + 1, whole[1 - along]) : [[1]];
      const toFlow = (-own * direction[this.axis] * turn.columns[this.faceAxis][along]) / scale;
      return across.flatMap(([factor]) =>
        legendre(degree + 1, own)
          .map(([value], i) => ({
            outflow: sign * this.share * factor * value,
            flow:
              sign *
              this.share *
              factor *
              toFlow *
              before.reduce((sum, modes, q) => sum + line.weights[q] * modes[i][0], 0),
          }))
          .slice(1),
      );
    };
    const { points, weights } = basisOf(faceCell).rule(2 * degree + 2);
    /** Of each stream against some functions. Both are given at the points. */
    const moments = (values: readonly (readonly number[])[], tests: readonly (readonly number[])[]): number[][] =>
      values[0].map((_, stream) =>
        tests[0].map((_, mode) =>
          weights.reduce((sum, weight, q) => sum + weight * values[q][stream] * tests[q][mode], 0),
        ),
      );
    const [sampled, modes] = [points.map(at), points.map((point) => modesAt(faceCell, degree, point))];
    const onFace = (point: Coordinates): number[] =>
      faceMaps[face].columns.map((column) =>
        column.reduce((sum, step, k) => sum + step * (point[k] - faceMaps[face].origin[k]), 0),
      );
    const outflows = faceMaps.map((map, own) => {
      if (own === face)
        return moments(
          sampled.map((list) => list.map(({ outflow }) => outflow)),
          modes,
        );
      // Only a part of a face has flows over its outline.
      const normal = part === WHOLE ? 0 : cell.faceNormal(own)[this.axis];
      const flowsAt = (point: Coordinates): number[] =>
        normal ? at(onFace(map.apply(point))).map(({ flow }) => normal * flow) : Array(this.count).fill(0);
      return moments(points.map(flowsAt), modes);
    });
    this.outflows = entriesOf(outflows[0].map((_, stream) => outflows.flatMap((rows) => rows[stream])));

    // The flow is the same at every depth, so it has only the modes that are.
    const [count, depth] = [pointsFor(exactness), cell.faceNormal(face).findIndex((entry) => entry !== 0)];
    const level = [...Array(count ** dimension).keys()].filter((mode) => digitsOf(mode, count, dimension)[depth] === 0);
    const kept = level.filter((mode) => Math.max(...digitsOf(mode, count, dimension)) <= degree + 1);
    const tests = points.map((point) => {
      const lines = faceMaps[face].apply(point).map((x) => legendre(degree + 2, x));
      return kept.map((mode) =>
        digitsOf(mode, count, dimension).reduce((product, i, k) => product * lines[k][i][0], 1),
      );
    });
    const flows = entriesOf(
      cell.isSimplex
        ? []
        : moments(
            sampled.map((list) => list.map(({ flow }) => flow)),
            tests,
          ),
    );
    this.flows = { ...flows, places: flows.places.map((place) => kept[place]) };
  }
}
