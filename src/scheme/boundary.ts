import { describePlace, InputError } from "../base/errors.js";
import type { Scope } from "../base/heap.js";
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
  private pointList: Points | undefined;

  constructor(
    private readonly problem: Problem,
    private readonly space: Space,
  ) {
    const { conditions } = problem;
    const { faces, root } = space.mesh;
    const sides = faces.left.subarray(0, faces.boundaryCount);
    this.conditionOf = sides.map((side) => problem.conditionOf[4 * root[side >> 2] + (side & 3)]);
    this.kinds = Array.from(this.conditionOf, (index) => conditions[index].kind);
    const values = conditions.map(({ value }) => value);
    const coefficients = conditions.map((condition) =>
      condition.kind === "robin" ? condition.coefficient : undefined,
    );
    this.homogeneous = values.every(({ constant }) => constant === 0);
    this.variesInTime = [...values, ...coefficients].some((datum) => datum?.variesInTime);
    this.sampleValues = bindPiecewise(space.scope, values, this.conditionOf, () => this.points);
    this.sampleCoefficients = bindPiecewise(space.scope, coefficients, this.conditionOf, () => this.points);
  }

  get points(): Points {
    this.pointList ??= this.space.facePoints(this.space.scope, this.kinds.length, 1, 0);
    return this.pointList;
  }

  /** g: the value, the flux or the ambient value, as the condition has it. */
  values(scope: Scope, t: number): Float64Array {
    const values = scope.f64(this.kinds.length * this.space.tables.facePoints);
    this.sampleValues(t, values);
    return values;
  }

  /** The Robin coefficient k, and 0 on other faces. */
  coefficients(scope: Scope, t: number): Float64Array {
    const { facePoints } = this.space.tables;
    const values = scope.f64(this.kinds.length * facePoints);
    this.sampleCoefficients(t, values);
    const point = this.kinds.includes("robin") ? values.findIndex((value) => value < 0) : -1;
    const condition = this.problem.conditions[this.conditionOf[Math.floor(point / facePoints)]];
    if (condition?.kind === "robin") {
      const place = describePlace(this.points.x[point], this.points.y[point], t);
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
