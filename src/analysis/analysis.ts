import { BEFORE_JUMP } from "../adapt/timeline.js";
import { InputError } from "../base/errors.js";
import { Heap, type Scope } from "../base/heap.js";
import { provideSolidKernels } from "../base/solid-kernels.js";
import { energySquares } from "../estimate/energy.js";
import { carry } from "../estimate/overlay.js";
import { combine, sum, weigh } from "../linear/vectors.js";
import type { Forest } from "../mesh/forest.js";
import type { RootMesh } from "../mesh/root-mesh.js";
import { MAX_LEVEL } from "../mesh/tree.js";
import { defineProblem } from "../problem/define-problem.js";
import { CEILINGS } from "../problem/limits.js";
import type { Method, Problem } from "../problem/problem.js";
import type { ProblemSpec } from "../problem/spec.js";
import { Discretisation } from "../scheme/discretisation.js";
import { formAt } from "../scheme/form.js";
import { RunContext } from "../scheme/run-context.js";
import { Field } from "../space/field.js";
import { countDofs } from "../space/space.js";
import { conformingPart } from "./conforming-part.js";
import { type Reconstruction, reconstruct, stateOf } from "./reconstruction.js";

/** Two fields on the mesh of the one that is their sum. */
export interface Split<M extends Forest = Forest> {
  /** Continuous, and meets the Dirichlet data. */
  readonly conforming: Field<M>;
  readonly nonconforming: Field<M>;
}

export interface Norms {
  /** ‖√c v‖ */
  readonly l2: number;
  /** ‖√a ∇v‖ */
  readonly gradient: number;
  /** ‖√σ [v]‖ over the inner and the Dirichlet faces, on which [v] is the trace. */
  readonly jumps: number;
  /** |||v|||, the root of the sum of the last two squared. */
  readonly energy: number;
}

export interface FinerSpace {
  /** How often every cell is split; 1 by default. */
  readonly levels?: number;
  /** One more than the field's by default, up to 6. */
  readonly degree?: number;
}

const sameRoots = (a: RootMesh, b: RootMesh): boolean =>
  a.count === b.count &&
  a.axisymmetric === b.axisymmetric &&
  String(a.bends?.map((bend) => bend?.table)) === String(b.bends?.map((bend) => bend?.table)) &&
  a.corners.every((vertex, i) => vertex === b.corners[i]) &&
  a.vertices.every((coordinate, i) => coordinate === b.vertices[i]);

function requireWhole(value: number, key: string, least: number, most: number): void {
  if (!Number.isInteger(value) || value < least || value > most)
    throw new InputError(`must be a whole number from ${least} to ${most}, not ${value}`, key);
}

/** The objects of the theory for the fields of one problem. `t` is the field's time, and is left out if steady. */
export class Analysis {
  private readonly heap: Heap;
  private readonly contexts = new Map<string, RunContext>();

  /** @internal */
  constructor(
    private readonly problem: Problem,
    /** Serves fields on the roots as given, where those of the problem were fitted to its data. */
    private readonly asWritten: Problem,
  ) {
    this.heap = new Heap(problem.domain.roots.dimension);
  }

  split<M extends Forest>(field: Field<M>, t?: number): Split<M> {
    return this.withMeshOf(field, t, (scope, discretisation, time) => {
      const whole = carry(scope, field, discretisation);
      const part = conformingPart(scope, discretisation, whole, time);
      const rest = combine(scope, whole, 1, whole, -1, part);
      return { conforming: discretisation.field(part, true), nonconforming: discretisation.field(rest, true) };
    }) as Split<M>;
  }

  /** AZ, the scheme's −∇·(a∇Z): (AZ, V) is B(Z, V) less the load of the boundary data. */
  operator<M extends Forest>(field: Field<M>, t?: number): Field<M> {
    return this.withMeshOf(field, t, (scope, discretisation, time) => {
      const moments = stateOf(scope, discretisation, field, time).operatorMoments(scope);
      return discretisation.field(discretisation.space.mass.solve(moments, moments), true);
    }) as Field<M>;
  }

  /** The elliptic reconstruction, computed on a finer space, and the parts into which it divides the error. */
  reconstruct<M extends Forest>(field: Field<M>, t?: number, finer: FinerSpace = {}): Reconstruction<M> {
    return this.withMeshOf(field, t, (scope, discretisation, time) => {
      const { mesh } = field;
      const { levels = 1, degree = Math.min(field.degree + 1, CEILINGS.degree) } = finer;
      requireWhole(levels, "levels", 0, MAX_LEVEL - mesh.maxLevel);
      requireWhole(degree, "degree", field.degree, CEILINGS.degree);
      const [dofs, { maxDofs }] = [mesh.topology.children ** levels * countDofs(mesh, degree), this.problem.control];
      if (dofs > maxDofs)
        throw new InputError(`the finer space has ${dofs} unknowns, more than control.maxDofs = ${maxDofs}`, "levels");
      const context = this.contextFor(field, { degree, scheme: "symmetric", penalty: "auto" });
      const fine = new Discretisation(scope, context, mesh.adapt(new Int8Array(mesh.cellCount).fill(levels)).mesh);
      return reconstruct(scope, discretisation, fine, field, time);
    }) as Reconstruction<M>;
  }

  norms(field: Field, t?: number): Norms {
    return this.withMeshOf(field, t, (scope, discretisation, time) => {
      const { space } = discretisation;
      const [form, vector] = [formAt(scope, discretisation, time), carry(scope, field, discretisation)];
      const gradient = Math.sqrt(sum(energySquares(scope, form, vector)));
      const jumps = Math.sqrt(weigh(space.faceSquares(scope, space.jumps(scope, vector)), form.penalty.sigma));
      const l2 = Math.sqrt(weigh(space.mass.squares(scope, vector), discretisation.capacity));
      return { l2, gradient, jumps, energy: Math.hypot(gradient, jumps) };
    });
  }

  private withMeshOf<T>(
    field: Field,
    t: number | undefined,
    work: (scope: Scope, discretisation: Discretisation, time: number) => T,
  ): T {
    if (!(field instanceof Field)) throw new InputError("must be a Field, such as a step's `field`", "field");
    const [time, context] = [this.dataTime(t), this.contextFor(field, { degree: field.degree })];
    return this.heap.temporarily((scope) => work(scope, new Discretisation(scope, context, field.mesh), time));
  }

  private dataTime(t: number | undefined): number {
    const { endTime, breakpoints } = this.problem;
    if (endTime === undefined) return 0;
    if (typeof t !== "number" || !(t >= 0 && t <= endTime))
      throw new InputError(`must be the field's time, from 0 to ${endTime}, not ${t}`, "t");
    const lead = BEFORE_JUMP * endTime;
    return breakpoints.some((breakpoint) => Math.abs(breakpoint - t) <= lead / 2) ? t - lead : t;
  }

  private contextFor({ mesh }: Field, changes: Partial<Method> & { degree: number }): RunContext {
    const problem = [this.problem, this.asWritten].find(({ domain }) => sameRoots(mesh.roots, domain.roots));
    if (!problem) throw new InputError("lies on another root mesh than the problem's", "field");
    const key = JSON.stringify([problem === this.problem, changes]);
    const { method } = problem;
    const quadrature = method.quadrature && method.quadrature + 2 * Math.max(0, changes.degree - method.degree);
    const context =
      this.contexts.get(key) ??
      new RunContext(this.heap, { ...problem, method: { ...method, quadrature, ...changes } });
    this.contexts.set(key, context);
    return context;
  }
}

/** Checks a problem and returns the tools to look into its fields. */
export function analyse(spec: ProblemSpec): Analysis {
  provideSolidKernels();
  return new Analysis(defineProblem(spec), defineProblem(spec, true));
}
