// The Dirichlet data on each face, as a polynomial of a higher degree than the solution's. See docs/dirichlet-lifting.md.

import type { Scope } from "../../base/heap.js";
import { memo, memoByNumber } from "../../base/memo.js";
import { once } from "../../base/once.js";
import { even, weigh } from "../../linear/vectors.js";
import { rootSideOf } from "../../mesh/leaves.js";
import { SEGMENT_CELL } from "../../mesh/shapes.js";
import type { Problem, Sampler } from "../../problem/problem.js";
import type { Discretisation } from "../../scheme/discretisation.js";
import { bindPiecewise } from "../../scheme/piecewise.js";
import type { RunContext } from "../../scheme/run-context.js";
import { blockOf, Element } from "../../space/element.js";
import { lobattoPoints, pointsFor } from "../../space/quadrature.js";
import type { Points } from "../../space/space.js";
import { EdgeSamples } from "./edge-samples.js";
import { FaceSamples, type Rows } from "./face-samples.js";
import { nodalNorms } from "./nodal-norms.js";
import { Skeleton } from "./skeleton.js";

/** The samples of all meshes of a run, with some of their rows as blocks for the kernels. */
const stencilsOf = memo(({ scope, tables, problem }: RunContext) => {
  const count = (pointsFor(tables.exactness) + 4) & ~1;
  const face = new FaceSamples(problem.domain.roots.faceCell, count, tables.degree);
  const block = (rows: Rows): Float64Array =>
    scope.copyF64(blockOf(even(rows.length), face.points.length, (i, j) => rows[i]?.[j]));
  return {
    face,
    line: face.cell === SEGMENT_CELL ? face : new FaceSamples(SEGMENT_CELL, count, tables.degree),
    toNodes: block(face.toNodes),
    value: block(face.values),
    slope: block(face.slopes),
    beyondRule: memoByNumber((points) => block(face.beyondRule(points))),
    fromRule: memoByNumber((points) => face.fromRule(points)),
  };
});

export function dirichletVaries({ conditions }: Problem): boolean {
  return conditions.some(({ kind, value }) => kind === "dirichlet" && value.constant === undefined);
}

export class DirichletData {
  static readonly of = memo((discretisation: Discretisation) => new DirichletData(discretisation));
  /** The Dirichlet faces, and the places of all their samples. */
  readonly faces: Int32Array;
  readonly points: Points;
  /** How a face is sampled, and one line of that. */
  readonly samples: FaceSamples;
  readonly line: FaceSamples;
  readonly variesInSpace: boolean;
  /** The conforming space's nodes on each face. */
  readonly nodes: Int32Array;
  /** Undefined in the plane, where faces meet only in nodes. */
  readonly edges = once(() => {
    const { mesh } = this.discretisation;
    if (mesh.dimension === 2) return undefined;
    const sides = this.faces.map((face) => mesh.faces.left[face]);
    return new EdgeSamples(new Skeleton(mesh, sides), this.samples, this.line);
  });
  /** Norms are kept for *sites*: the faces, then the pieces and the vertices of the skeleton. This has the face of each. */
  readonly sites = once(() => Int32Array.from([...this.faces.keys(), ...(this.edges()?.faces ?? [])]));
  private readonly stencils: ReturnType<typeof stencilsOf>;
  private readonly sampler: Sampler | undefined;
  private readonly faceless = once(() => this.facelessNodes());
  /** The cells with a node on a Dirichlet face, or with one that hangs from such a node. */
  private readonly touched = once(() => {
    const { scope, conforming } = this.discretisation;
    const reached = scope.zeros(conforming.count);
    for (const node of this.nodes) reached[node] = 1;
    for (const { node } of this.faceless()) reached[node] = 1;
    return scope.copyI32(this.cellsAt(reached));
  });

  private constructor(private readonly discretisation: Discretisation) {
    const { scope, boundary, mesh, conforming, context } = discretisation;
    const { conditions, conditionOf } = context.problem;
    this.stencils = stencilsOf(context);
    [this.samples, this.line] = [this.stencils.face, this.stencils.line];
    this.faces = Int32Array.from(boundary.kinds.keys()).filter((face) => boundary.kinds[face] === "dirichlet");
    const order = conforming.lattice.size;
    this.nodes = scope.i32(this.faces.length * order);
    this.faces.forEach((face, i) => {
      for (let k = 0; k < order; k++) this.nodes[i * order + k] = conforming.faceNode(mesh.faces.left[face], k);
    });
    this.points = boundary.onSides(this.places(), this.faces);
    const data = conditions.map(({ kind, value }) => (kind === "dirichlet" ? value : undefined));
    this.variesInSpace = data.some((datum) => datum?.variesInSpace);
    const first = data.find(Boolean);
    const pieces = data.map((datum) => datum ?? first);
    const pieceOf = this.faces.map((face) => conditionOf[rootSideOf(mesh, mesh.faces.left[face])]);
    this.sampler = first && bindPiecewise(scope, pieces, pieceOf, () => this.points);
  }

  /** Of the samples of one face, and of all. */
  get width(): number {
    return this.samples.points.length;
  }

  get length(): number {
    return this.faces.length * this.width;
  }

  at(scope: Scope, t: number): Float64Array {
    const samples = scope.f64(this.length);
    this.sampler?.(t, samples);
    return samples;
  }

  /** The samples of a vector of the space. */
  traceOf(scope: Scope, vector: Float64Array): Float64Array {
    const [{ faces, width }, { space }] = [this, this.discretisation];
    const rows = this.stencils.fromRule(pointsFor(space.tables.exactness));
    const trace = space.boundaryTrace(scope, vector);
    const samples = scope.f64(this.length);
    for (let i = 0; i < faces.length; i++)
      for (let j = 0; j < width; j++)
        samples[i * width + j] = weigh(rows[j], trace, faces[i] * space.tables.facePoints);
    return samples;
  }

  /** Sets the values of all the conforming space's nodes that lie on the Dirichlet faces. */
  impose(scope: Scope, samples: Float64Array, values: Float64Array): void {
    const [{ width, nodes }, count, order] = [this, this.faces.length, this.samples.toNodes.length];
    scope.kernels.imposeSamples({ count, width, block: this.stencils.toNodes, order, samples, nodes, values });
    for (const { node, face, row } of this.faceless()) values[node] = weigh(row, samples, face * width);
  }

  /** Z at the nodes: the continuous function with these samples at the faces' free nodes, and 0 at all other free ones. */
  nodal(scope: Scope, samples: Float64Array): Float64Array {
    const { conforming } = this.discretisation;
    const values = scope.zeros(conforming.count);
    this.impose(scope, samples, values);
    return conforming.hanging.apply(values);
  }

  /** Adds Z to a vector of the space. */
  addLifted(scope: Scope, values: Float64Array, vector: Float64Array): Float64Array {
    const [{ space, conforming }, cells] = [this.discretisation, this.touched()];
    const tables = { space: space.record, fromNodes: space.tables.fromNodes, nodeOf: conforming.nodeOf };
    scope.kernels.addFromNodes({ count: cells.length, cells, ...tables, values, vector });
    return vector;
  }

  /** What Z misses of some samples. */
  rest(scope: Scope, samples: Float64Array, values = this.nodal(scope, samples)): Float64Array {
    const [{ width, nodes }, { fromNodes }] = [this, this.samples];
    if (!this.variesInSpace) return scope.zeros(this.length);
    const [rest, own] = [scope.f64(this.length), new Float64Array(fromNodes[0].length)];
    for (let i = 0; i < this.faces.length; i++) {
      for (let k = 0; k < own.length; k++) own[k] = values[nodes[i * own.length + k]];
      for (let j = 0; j < width; j++) rest[i * width + j] = samples[i * width + j] - weigh(fromNodes[j], own);
    }
    return rest;
  }

  /** For each site, one of the `Norms` of the polynomials through some samples. */
  norms(scope: Scope, samples: Float64Array, of: "value" | "slope"): Float64Array {
    const [{ faces, width }, block] = [this, this.stencils[of]];
    const out = scope.zeros(this.sites().length);
    if (!this.variesInSpace) return out;
    scope.kernels.sampleNorms({ count: faces.length, width, block, rows: block.length / width, samples, out });
    this.edges()?.norms(samples, of, out.subarray(faces.length));
    return out;
  }

  /** For each face, the norm of what the scheme's rule misses of the polynomial through some samples. */
  beyondRule(scope: Scope, samples: Float64Array): Float64Array {
    const [{ faces, width }, out] = [this, scope.f64(this.faces.length)];
    const block = this.stencils.beyondRule(pointsFor(this.discretisation.space.tables.exactness));
    scope.kernels.sampleNorms({ count: faces.length, width, block, rows: block.length / width, samples, out });
    return out;
  }

  /** Bounds |Z| at the nodes, given a bound of the samples of each face. */
  boundNodal(scope: Scope, bounds: Float64Array): Float64Array {
    const { conforming } = this.discretisation;
    const growth = this.variesInSpace ? this.samples.lebesgue : 1;
    const values = scope.zeros(conforming.count);
    for (let i = 0; i < this.nodes.length; i++)
      values[this.nodes[i]] = Math.max(values[this.nodes[i]], growth * bounds[Math.floor(i / conforming.lattice.size)]);
    for (const { node, face } of this.faceless()) values[node] = growth * bounds[face];
    return conforming.hanging.apply(values, true);
  }

  /** Visits each cell with bounds of Z on its reference shape, given those at the nodes. */
  boundLifted(
    values: Float64Array,
    visit: (cell: number, lifted: Record<"norm" | "slope" | "nodal", number>) => void,
  ): void {
    const { space, conforming, mesh } = this.discretisation;
    const { degree, stride } = space.tables;
    for (const cell of this.touched()) {
      const own = nodalNorms(Element.of(mesh.referenceCell(cell), degree));
      let [norm, slope, nodal] = [0, 0, 0];
      for (let k = 0; k < own.values.length; k++) {
        const value = values[conforming.nodeOf[cell * stride + k]];
        norm += value * own.values[k];
        slope += value * own.slopes[k];
        nodal = Math.max(nodal, value);
      }
      visit(cell, { norm, slope, nodal });
    }
  }

  /** The cells with a node at which `reached` is not 0, or with one that hangs from such a node. */
  cellsAt(reached: Float64Array): number[] {
    const { space, conforming } = this.discretisation;
    const [{ nodeOf }, { stride }] = [conforming, space.tables];
    conforming.hanging.apply(reached, true)[0] = 0;
    const cells: number[] = [];
    for (let cell = 0; cell < space.cellCount; cell++) {
      let any = 0;
      for (let slot = cell * stride; slot < (cell + 1) * stride; slot++) any += reached[nodeOf[slot]];
      if (any) cells.push(cell);
    }
    return cells;
  }

  private places(): Points {
    const [{ scope, space, mesh }, { cell: faceCell, points }] = [this.discretisation, this.samples];
    const out = Array.from({ length: mesh.dimension }, () => scope.f64(this.length));
    const weights = points.map((point) => faceCell.cornerWeights(point));
    this.faces.forEach((face, i) => {
      const [cell, own] = [space.leftCell[face], mesh.topology.faceOfSide(mesh.faces.left[face])];
      const [shape, map] = [mesh.referenceCell(cell), space.mapping.of(cell)];
      const corners = shape.faces[own].map((corner) => map.point(shape.corners[corner]));
      for (let j = 0; j < points.length; j++) {
        const bent = map.bend && map.point(shape.facePoint(own, points[j]));
        for (let axis = 0; axis < out.length; axis++) {
          let offset = 0;
          for (let k = 1; k < corners.length; k++) offset += weights[j][k] * (corners[k][axis] - corners[0][axis]);
          out[axis][i * points.length + j] = bent ? bent[axis] : corners[0][axis] + offset;
        }
      }
    });
    return out;
  }

  /** The nodes inside an edge from which those of finer Dirichlet faces hang, each with the weights of such a face's samples. */
  private facelessNodes(): { node: number; face: number; row: Float64Array }[] {
    const { space, conforming, mesh } = this.discretisation;
    const { degree, stride } = space.tables;
    const edges = degree > 1 && conforming.hanging.count > 0 ? this.edges() : undefined;
    const inner = lobattoPoints(degree + 1).slice(1, -1);
    return (edges?.skeleton.faceless ?? []).flatMap(({ cell, edge, pieces }) => {
      const first = cell * stride + mesh.referenceCell(cell).corners.length + edge * inner.length;
      return inner.map((s, k) => ({
        node: conforming.nodeOf[first + k],
        ...(edges as EdgeSamples).rowOn(pieces[s > 0.5 ? 1 : 0], 2 * Math.min(s, 1 - s)),
      }));
    });
  }
}
