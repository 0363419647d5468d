import type { Scope } from "../base/heap.js";
import { once } from "../base/once.js";
import { cutSites } from "../data/cut-sites.js";
import { cellsOf } from "../data/sites.js";
import type { Forest } from "../mesh/forest.js";
import type { Datum, Material, Sampler } from "../problem/problem.js";
import { ConformingSpace } from "../space/conforming.js";
import { Field } from "../space/field.js";
import { LinearLevels } from "../space/linear-levels.js";
import type { Mass, Moments } from "../space/mass.js";
import { Space } from "../space/space.js";
import type { Tables } from "../space/tables.js";
import { Boundary } from "./boundary.js";
import { DiffusionPoints, DiffusionSample } from "./diffusion.js";
import { Floating } from "./floating.js";
import { bindCells } from "./piecewise.js";
import type { RunContext } from "./run-context.js";
import { timeCache } from "./time-cache.js";

/** A problem on one mesh. Each part is built when first asked for, and lives as long as the scope. */
export class Discretisation {
  readonly space: Space;
  readonly boundary: Boundary;
  /** For each cell, its material and that material's capacity. */
  readonly materialOf: Int32Array;
  readonly capacity: Float64Array;
  /** Undefined unless the problem is steady and has a part that no side holds or cools. */
  readonly floating: Floating | undefined;
  /** The cells that the source cuts at a time. */
  readonly cutBySource = once(() => {
    const { catalogue, problem } = this.context;
    const data = catalogue.source().enclosed;
    return cutSites(this.scope, {
      sites: cellsOf(this.mesh),
      tables: this.space.tables,
      pieceOf: problem.materialOf,
      data,
    });
  });
  readonly diffusionAt: (scope: Scope, t: number) => DiffusionSample;
  private readonly samplers = new Map<string, Sampler>();
  private readonly twins = new Map<Tables, Discretisation>();
  private weightedMass: Mass | undefined;
  private linearLevels: LinearLevels | undefined;
  private conformingSpace: ConformingSpace | undefined;

  constructor(
    readonly scope: Scope,
    readonly context: RunContext,
    readonly mesh: Forest,
    tables = context.tables,
  ) {
    const { materials, materialOf } = context.problem;
    this.space = new Space(scope, tables, mesh);
    this.boundary = new Boundary(context.problem, context.catalogue, this.space);
    this.floating = context.floating.areas.length > 0 ? new Floating(scope, this.space, context.floating) : undefined;
    this.materialOf = scope.i32(mesh.cellCount).fill(0);
    this.capacity = scope.f64(mesh.cellCount).fill(materials[0].capacity);
    for (let cell = 0; materials.length > 1 && cell < mesh.cellCount; cell++) {
      this.materialOf[cell] = materialOf[mesh.root[cell]];
      this.capacity[cell] = materials[this.materialOf[cell]].capacity;
    }
    const where = once(() => new DiffusionPoints(context, this.space, this.materialOf));
    this.diffusionAt = timeCache(
      scope,
      context.diffusionVariesInTime,
      (owner, t) => new DiffusionSample(owner, where(), t),
    );
  }

  /** (c φ, φ) */
  get capacityMass(): Mass {
    const plain = this.context.problem.materials.every(({ capacity }) => capacity === 1);
    this.weightedMass ??= plain ? this.space.mass : this.space.weightedMass(this.capacity);
    return this.weightedMass;
  }

  get levels(): LinearLevels {
    this.linearLevels ??= new LinearLevels(this.scope, this.mesh, this.context.dirichletSides);
    return this.linearLevels;
  }

  get conforming(): ConformingSpace {
    this.conformingSpace ??= new ConformingSpace(this.scope, this.space, this.levels, this.context.dirichletSides);
    return this.conformingSpace;
  }

  /** The same mesh under another quadrature. */
  withTables(tables: Tables): Discretisation {
    if (tables === this.space.tables) return this;
    const twin = this.twins.get(tables) ?? new Discretisation(this.scope, this.context, this.mesh, tables);
    this.twins.set(tables, twin);
    return twin;
  }

  /** One datum of the materials at the cells' quadrature points. `name` identifies `pick`. */
  sample(scope: Scope, t: number, name: string, pick: (material: Material) => Datum | undefined): Float64Array {
    const { materials } = this.context.problem;
    const sampler = this.samplers.get(name) ?? bindCells(this.space, materials.map(pick), this.materialOf);
    this.samplers.set(name, sampler);
    const values = this.space.atPoints(scope);
    sampler(t, values);
    return values;
  }

  sourceSamples(scope: Scope, t: number): Float64Array {
    return this.sample(scope, t, "source", ({ source }) => source);
  }

  /** Values at the cells' points that have the source's moments, also on the cells that it cuts. */
  sourceAt(scope: Scope, t: number): Float64Array {
    return this.cutBySource()(t).correct(this.sourceSamples(scope, t), t);
  }

  /** Of values that a cover has corrected. */
  momentsWith(scope: Scope, values: Float64Array, oscillations: ReadonlyMap<number, number>): Moments {
    const { space } = this;
    const result = space.mass.moments(scope, values);
    for (const [cell, norm] of oscillations)
      result.remainders[cell] += (norm * norm * space.measures[cell]) / (space.meanDensity(cell) * space.volumes[cell]);
    return result;
  }

  /** A vector of this mesh as a field. It reads the heap in place, unless `copy` is set. */
  field(vector: Float64Array, copy = false): Field {
    return Field.of(this.mesh, this.space.tables.degree, copy ? new Float64Array(vector) : vector);
  }
}
