import { describeMoment, InputError } from "../base/errors.js";
import type { Scope } from "../base/heap.js";
import type { Catalogue } from "../data/catalogue.js";
import { cutSites } from "../data/cut-sites.js";
import { boundaryFacesOf, topOf } from "../data/sites.js";
import { pointAt } from "../formula/index.js";
import { rootSideOf } from "../mesh/leaves.js";
import type { Condition, Problem, Sampler } from "../problem/problem.js";
import type { Points, Space } from "../space/space.js";
import { bindPiecewise } from "./piecewise.js";

/** The conditions on the boundary faces of one mesh. Values come as `tables.facePoints` per face. */
export class Boundary {
  /** For each boundary face. */
  readonly kinds: readonly Condition["kind"][];
  /** Whether all the data g are 0. */
  readonly homogeneous: boolean;
  readonly variesInTime: boolean;
  private readonly conditionOf: Int32Array;
  private readonly sampleValues: Sampler;
  private readonly sampleCoefficients: Sampler;
  private readonly cutByInflow: ReturnType<typeof cutSites>;
  private pointList: Points | undefined;

  constructor(
    private readonly problem: Problem,
    catalogue: Catalogue,
    private readonly space: Space,
  ) {
    const { conditions } = problem;
    const { faces } = space.mesh;
    const sides = faces.left.subarray(0, faces.boundaryCount);
    this.conditionOf = sides.map((side) => problem.conditionOf[rootSideOf(space.mesh, side)]);
    this.kinds = Array.from(this.conditionOf, (index) => conditions[index].kind);
    const values = conditions.map(({ value }) => value);
    const coefficients = conditions.map((condition) =>
      condition.kind === "robin" ? condition.coefficient : undefined,
    );
    this.homogeneous = values.every(({ constant }) => constant === 0);
    this.variesInTime = [...values, ...coefficients].some((datum) => datum?.variesInTime);
    this.sampleValues = bindPiecewise(space.scope, values, this.conditionOf, () => this.points);
    this.sampleCoefficients = bindPiecewise(space.scope, coefficients, this.conditionOf, () => this.points);
    this.cutByInflow = cutSites(space.scope, {
      sites: boundaryFacesOf(space.mesh),
      tables: space.tables,
      pieceOf: problem.conditionOf,
      data: catalogue.inflow().enclosed,
    });
  }

  conditionAt(face: number): Condition {
    return this.problem.conditions[this.conditionOf[face]];
  }

  get points(): Points {
    const { space, kinds } = this;
    this.pointList ??= this.onSides(space.facePoints(space.scope, kinds.length, 1, 0), [...kinds.keys()]);
    return this.pointList;
  }

  /**
   * Gives the points of some faces the very coordinate of their side, where that runs along an axis. Rounding would
   * else decide a comparison such as y <= 0.3 on that side.
   */
  onSides(points: Points, faces: ArrayLike<number>): Points {
    const { mesh } = this.space;
    const width = points[0].length / faces.length;
    for (let i = 0; i < faces.length; i++) {
      const side = topOf(boundaryFacesOf(mesh), faces[i]);
      if (mesh.roots.isCurved(side)) continue;
      const [first, ...others] = mesh.roots.verticesOfSide(side).map((vertex) => mesh.roots.vertex(vertex));
      for (const [axis, own] of first.entries())
        if (others.every((other) => other[axis] === own)) points[axis].fill(own, i * width, (i + 1) * width);
    }
    return points;
  }

  /** g: the value, the flux or the ambient value, as the condition has it. */
  samples(scope: Scope, t: number): Float64Array {
    const values = scope.f64(this.kinds.length * this.space.tables.facePoints);
    this.sampleValues(t, values);
    return values;
  }

  /** The same, but with the moments of the flux or ambient value on the faces that it cuts. */
  values(scope: Scope, t: number): Float64Array {
    return this.cutByInflow(t).correct(this.samples(scope, t), t);
  }

  /** The Robin coefficient k, and 0 on other faces. */
  coefficients(scope: Scope, t: number): Float64Array {
    const { facePoints } = this.space.tables;
    const values = scope.f64(this.kinds.length * facePoints);
    this.sampleCoefficients(t, values);
    const point = this.kinds.includes("robin") ? values.findIndex((value) => value < 0) : -1;
    const condition = this.problem.conditions[this.conditionOf[Math.floor(point / facePoints)]];
    if (condition?.kind === "robin") {
      const place = describeMoment(pointAt(this.points, point), t);
      throw new InputError(`must not be negative, and is ${values[point]} at ${place}`, condition.coefficient.key);
    }
    return values;
  }

  /** Calls `visit` with the index of each point on the faces of one kind. */
  forEachPoint(kind: Condition["kind"], visit: (point: number) => void): void {
    const { facePoints } = this.space.tables;
    for (let face = 0; face < this.kinds.length; face++) {
      if (this.kinds[face] !== kind) continue;
      for (let point = face * facePoints; point < (face + 1) * facePoints; point++) visit(point);
    }
  }

  /** Turns the traces among `jumps` into Z − g on Dirichlet faces. */
  subtractData(jumps: Float64Array, values: Float64Array): Float64Array {
    if (this.homogeneous) return jumps;
    this.forEachPoint("dirichlet", (point) => {
      jumps[point] -= values[point];
    });
    return jumps;
  }
}
