// The Dirichlet data along each face, as a polynomial of a higher degree than the solution's.

import type { Scope } from "../../base/heap.js";
import { memo } from "../../base/memo.js";
import { once } from "../../base/once.js";
import { lebesgueConstant } from "../../data/interpolation-error.js";
import { weigh } from "../../linear/vectors.js";
import { rootSideOf } from "../../mesh/leaves.js";
import { between } from "../../mesh/polygon/frame.js";
import { SHAPES } from "../../mesh/shapes.js";
import { faceOfSide } from "../../mesh/sides.js";
import type { Problem, Sampler } from "../../problem/problem.js";
import type { Discretisation } from "../../scheme/discretisation.js";
import { bindPiecewise } from "../../scheme/piecewise.js";
import type { RunContext } from "../../scheme/run-context.js";
import { BASES } from "../../space/basis.js";
import { blockOf, Element } from "../../space/element.js";
import { interpolation } from "../../space/line.js";
import { gauss, lobattoPoints, pointsFor } from "../../space/quadrature.js";
import type { Tables } from "../../space/tables.js";

/** Data are never read at a vertex, but this share of a face away from it. */
const INSET = 1e-9;

/** Weights on the samples of one face: `fromTrace` in rows, the others as blocks for the kernels. */
function stencilsFor({ degree, exactness }: Tables, { scope, tables }: RunContext) {
  const line = gauss(pointsFor(exactness)).points;
  const places = lobattoPoints((pointsFor(tables.exactness) + 4) & ~1).map((s) =>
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
  const block = (rows: Float64Array[]): Float64Array =>
    scope.copyF64(blockOf((rows.length + 1) & ~1, places.length, (i, j) => rows[i]?.[j]));
  const [values, slopes] = [block(remainder(0)), block(remainder(1))];
  const growthOfMissed = ([0, 1] as const).map((derivative) =>
    places.reduce((sum, _, j) => sum + Math.hypot(...remainder(derivative).map((row) => row[j])), 0),
  );
  return { places, toNodes: block(toNodes), fromTrace: interpolation(line, places), values, slopes, growthOfMissed };
}

/** For each Lagrange function of an element, its norm and that of its gradient on the reference cell. */
const nodalNorms = memo((element: Element): { values: number[]; slopes: number[] } => {
  const { shape, degree, size, fromNodes } = element;
  const { points, weights } = BASES[shape].rule(2 * degree);
  const jets = points.map((point) => element.jets(point));
  const square = (node: number, k: number): number =>
    weights.reduce(
      (sum, w, q) => sum + w * jets[q].reduce((own, jet, i) => own + jet[k] * fromNodes[node * size + i], 0) ** 2,
      0,
    );
  return {
    values: element.nodes.map((_, node) => Math.sqrt(square(node, 0))),
    slopes: element.nodes.map((_, node) => Math.sqrt(square(node, 1) + square(node, 2))),
  };
});

const stencilsOf = memo((context: RunContext) => memo((tables: Tables) => stencilsFor(tables, context)));

export function dirichletVaries({ conditions }: Problem): boolean {
  return conditions.some(({ kind, value }) => kind === "dirichlet" && value.constant === undefined);
}

export class DirichletData {
  static readonly of = memo((discretisation: Discretisation) => new DirichletData(discretisation));
  /** The Dirichlet faces, and the samples on each. */
  readonly faces: Int32Array;
  readonly width: number;
  readonly places: readonly number[];
  /** How large `missed` can be, of the values and of the slopes, for samples of at most 1. */
  readonly growthOfMissed: readonly number[];
  readonly x: Float64Array;
  readonly y: Float64Array;
  private readonly stencils: ReturnType<typeof stencilsFor>;
  private readonly variesInSpace: boolean;
  private readonly sampler: Sampler | undefined;
  /** The conforming space's nodes on each face, and the cells that feel them. */
  private readonly nodes: Int32Array;
  private readonly touched = once(() => this.touchedCells());

  private constructor(private readonly discretisation: Discretisation) {
    const { scope, space, boundary, mesh, conforming } = discretisation;
    const { conditions, conditionOf } = discretisation.context.problem;
    this.stencils = stencilsOf(discretisation.context)(space.tables);
    const { places } = this.stencils;
    const width = places.length;
    this.width = width;
    this.places = places;
    this.growthOfMissed = this.stencils.growthOfMissed;
    this.faces = Int32Array.from(boundary.kinds.keys()).filter((face) => boundary.kinds[face] === "dirichlet");
    const [x, y] = [scope.f64(this.faces.length * width), scope.f64(this.faces.length * width)];
    const pieceOf = this.faces.map((face, i) => {
      const [cell, side] = [space.leftCell[face], mesh.faces.left[face]];
      const [shape, map] = [SHAPES[mesh.shape[cell]], space.mapping.of(cell)];
      const [start, end] = shape.faces[faceOfSide(side)].map((corner) => map.point(shape.corners[corner]));
      for (const [j, s] of places.entries())
        [x[i * width + j], y[i * width + j]] = map.bend
          ? map.point(shape.facePoint(faceOfSide(side), [s]))
          : between([start[0], start[1]], [end[0], end[1]], s);
      return conditionOf[rootSideOf(mesh, side)];
    });
    const order = space.tables.degree + 1;
    this.nodes = scope.i32(this.faces.length * order);
    this.faces.forEach((face, i) => {
      for (let k = 0; k < order; k++) this.nodes[i * order + k] = conforming.faceNode(mesh.faces.left[face], k);
    });
    boundary.onSides([x, y], this.faces);
    this.x = x;
    this.y = y;
    const data = conditions.map(({ kind, value }) => (kind === "dirichlet" ? value : undefined));
    this.variesInSpace = data.some((datum) => datum?.variesInSpace);
    const first = data.find(Boolean);
    const pieces = data.map((datum) => datum ?? first);
    this.sampler = first && bindPiecewise(scope, pieces, pieceOf, () => [x, y]);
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
    const trace = this.discretisation.space.boundaryTrace(scope, vector);
    const samples = scope.f64(this.x.length);
    for (let i = 0; i < faces.length; i++) {
      for (let j = 0; j < width; j++)
        samples[i * width + j] = weigh(fromTrace[j], trace, faces[i] * this.discretisation.space.tables.facePoints);
    }
    return samples;
  }

  /** Sets the values of the conforming space's nodes on the Dirichlet faces. */
  impose(scope: Scope, samples: Float64Array, values: Float64Array): void {
    const [{ width, nodes }, count, order] = [this, this.faces.length, this.discretisation.space.tables.degree + 1];
    scope.kernels.imposeSamples({ count, width, block: this.stencils.toNodes, order, samples, nodes, values });
  }

  /** Adds to `vector` the continuous function with these samples at the faces' nodes, and 0 at all other free nodes. */
  addLifted(scope: Scope, samples: Float64Array, vector: Float64Array): Float64Array {
    const { space, conforming } = this.discretisation;
    const [values, cells] = [scope.zeros(conforming.count), this.touched()];
    this.impose(scope, samples, values);
    conforming.hanging.apply(values);
    const tables = { space: space.record, fromNodes: space.tables.fromNodes, nodeOf: conforming.nodeOf };
    scope.kernels.addFromNodes({ count: cells.length, cells, ...tables, values, vector });
    return vector;
  }

  /** Visits each cell with bounds on what `addLifted` adds there, given a bound of the samples of each face. */
  boundLifted(
    scope: Scope,
    bounds: Float64Array,
    visit: (cell: number, lifted: Record<"norm" | "slope" | "nodal", number>) => void,
  ): void {
    const { space, conforming } = this.discretisation;
    const { nodeOf } = conforming;
    const { degree, stride } = space.tables;
    const growth = this.variesInSpace ? lebesgueConstant(this.places) : 1;
    const values = scope.zeros(conforming.count);
    for (const [i, node] of this.nodes.entries())
      values[node] = Math.max(values[node], growth * bounds[Math.floor(i / (degree + 1))]);
    conforming.hanging.apply(values, true);
    for (const cell of this.touched()) {
      const own = nodalNorms(Element.of(space.shapeOf[cell], degree));
      let [norm, slope, nodal] = [0, 0, 0];
      for (let k = 0; k < own.values.length; k++) {
        const value = values[nodeOf[cell * stride + k]];
        norm += value * own.values[k];
        slope += value * own.slopes[k];
        nodal = Math.max(nodal, value);
      }
      visit(cell, { norm, slope, nodal });
    }
  }

  /** For each face, the norm on [0, 1] of what the nodes miss of its samples, or of its derivative. */
  missed(scope: Scope, samples: Float64Array, of: "values" | "slopes"): Float64Array {
    const { faces, width } = this;
    const [norms, block] = [scope.zeros(faces.length), this.stencils[of]];
    const rows = block.length / width;
    if (this.variesInSpace) scope.kernels.sampleNorms({ count: faces.length, width, block, rows, samples, out: norms });
    return norms;
  }

  /** The cells with a node on a Dirichlet face, or with one that hangs from such a node. */
  private touchedCells(): Int32Array {
    const { scope, space, conforming } = this.discretisation;
    const [{ nodeOf }, { stride }] = [conforming, space.tables];
    const reached = scope.zeros(conforming.count);
    for (const node of this.nodes) reached[node] = 1;
    conforming.hanging.apply(reached, true);
    const cells: number[] = [];
    for (let cell = 0; cell < space.cellCount; cell++) {
      let any = 0;
      for (let slot = cell * stride; slot < (cell + 1) * stride; slot++) any += reached[nodeOf[slot]];
      if (any) cells.push(cell);
    }
    return scope.copyI32(cells);
  }
}
