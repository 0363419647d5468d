// The Dirichlet data along each face, as a polynomial of a higher degree than the solution's.
import type { Scope } from "../../base/heap.js";
import { mapPoint } from "../../mesh/geometry.js";
import type { Problem, Sampler } from "../../problem/problem.js";
import type { Discretisation } from "../../scheme/discretisation.js";
import { bindPiecewise } from "../../scheme/piecewise.js";
import type { Setting } from "../../scheme/setting.js";
import { edgePoint } from "../../space/basis.js";
import { gauss, lobattoPoints, pointsFor } from "../../space/quadrature.js";
import type { Tables } from "../../space/tables.js";
import { interpolation, weigh } from "./line.js";
import { memo } from "./memo.js";

/** Data are never read at a vertex, but this share of a face away from it. */
const INSET = 1e-9;

/** Rows of weights on the samples of one face. */
function stencilsFor({ degree, exactness }: Tables, schemeExactness: number) {
  const line = gauss(pointsFor(exactness)).points;
  const places = lobattoPoints((pointsFor(schemeExactness) + 4) & ~1).map((s) =>
    Math.min(Math.max(s, INSET), 1 - INSET),
  );
  const nodes = lobattoPoints(degree + 1);
  const { points, weights } = gauss(places.length);
  const toNodes = interpolation(places, nodes);
  /** The samples' polynomial less its interpolant at the nodes, weighted so that squares sum to integrals. */
  const remainder = (derivative: 0 | 1): Float64Array[] => {
    const lower = interpolation(nodes, points, derivative);
    return interpolation(places, points, derivative).map((row, q) =>
      row.map((own, j) => Math.sqrt(weights[q]) * lower[q].reduce((rest, w, k) => rest - w * toNodes[k][j], own)),
    );
  };
  return { places, toNodes, fromTrace: interpolation(line, places), values: remainder(0), slopes: remainder(1) };
}

const stencilsOf = memo((setting: Setting) => memo((tables: Tables) => stencilsFor(tables, setting.tables.exactness)));

export function dirichletVaries({ conditions }: Problem): boolean {
  return conditions.some(({ kind, value }) => kind === "dirichlet" && value.constant === undefined);
}

export class DirichletData {
  static readonly of = memo((on: Discretisation) => new DirichletData(on));
  /** The Dirichlet faces, and the samples on each. */
  readonly faces: Int32Array;
  readonly width: number;
  readonly x: Float64Array;
  readonly y: Float64Array;
  private readonly stencils: ReturnType<typeof stencilsFor>;
  private readonly variesInSpace: boolean;
  private readonly sampler: Sampler | undefined;

  private constructor(private readonly on: Discretisation) {
    const { scope, space, boundary, mesh } = on;
    const { conditions, conditionOf } = on.setting.problem;
    this.stencils = stencilsOf(on.setting)(space.tables);
    const { places } = this.stencils;
    const width = places.length;
    this.width = width;
    this.faces = Int32Array.from(boundary.kinds.keys()).filter((face) => boundary.kinds[face] === "dirichlet");
    const [x, y] = [scope.f64(this.faces.length * width), scope.f64(this.faces.length * width)];
    const { maps } = space;
    const pieceOf = this.faces.map((face, i) => {
      const [cell, edge] = [mesh.faces.left[face] >> 2, mesh.faces.left[face] & 3];
      const [start, end] = [0, 1].map((s) => mapPoint(maps, cell, ...edgePoint(mesh.shape[cell], edge, s)));
      for (let j = 0; j < width; j++) {
        x[i * width + j] = start[0] + places[j] * (end[0] - start[0]);
        y[i * width + j] = start[1] + places[j] * (end[1] - start[1]);
      }
      return conditionOf[4 * mesh.root[cell] + edge];
    });
    this.x = x;
    this.y = y;
    const data = conditions.map(({ kind, value }) => (kind === "dirichlet" ? value : undefined));
    this.variesInSpace = data.some((datum) => datum?.variesInSpace);
    const held = data.find(Boolean);
    const pieces = data.map((datum) => datum ?? held);
    this.sampler = held && bindPiecewise(scope, pieces, pieceOf, () => ({ x, y }));
  }

  at(scope: Scope, t: number): Float64Array {
    const samples = scope.f64(this.x.length);
    this.sampler?.(t, samples);
    return samples;
  }

  /** The samples of a vector of the space. */
  traceOf(scope: Scope, vector: Float64Array): Float64Array {
    const { faces, width } = this;
    const { fromTrace } = this.stencils;
    const trace = boundaryTrace(scope, this.on, vector);
    const samples = scope.f64(this.x.length);
    for (let i = 0; i < faces.length; i++) {
      for (let j = 0; j < width; j++)
        samples[i * width + j] = weigh(fromTrace[j], trace, faces[i] * this.on.space.tables.facePoints);
    }
    return samples;
  }

  /** Sets the values of the conforming space's nodes on the Dirichlet faces. */
  impose(samples: Float64Array, values: Float64Array): void {
    const { conforming, mesh } = this.on;
    const { toNodes } = this.stencils;
    this.faces.forEach((face, i) => {
      for (let k = 0; k < toNodes.length; k++)
        values[conforming.nodeOf[conforming.edgeSlot(mesh.faces.left[face], k)]] = weigh(
          toNodes[k],
          samples,
          i * this.width,
        );
    });
  }

  /** The norm on [0, 1] of what the nodes miss of the samples of face i, or of its derivative. */
  missed(samples: Float64Array, i: number, of: "values" | "slopes"): number {
    if (!this.variesInSpace) return 0;
    const rows = of === "values" ? this.stencils.values : this.stencils.slopes;
    let square = 0;
    for (let q = 0; q < rows.length; q++) {
      const term = weigh(rows[q], samples, i * this.width);
      square += term * term;
    }
    return Math.sqrt(square);
  }
}

/** A vector at the points of the boundary faces. */
export function boundaryTrace(scope: Scope, { space }: Discretisation, vector: Float64Array): Float64Array {
  const trace = scope.f64(space.boundaryCount * space.tables.facePoints);
  scope.kernels.faceJumps(space.boundaryCount, space.record, vector, trace);
  return trace;
}
