import type { Scope } from "../base/heap.js";
import { once } from "../base/once.js";
import { cutSites } from "../data/cut-sites.js";
import { cellsOf } from "../data/sites.js";
import { jacobian } from "../mesh/geometry.js";
import type { Mesh } from "../mesh/mesh.js";
import type { Datum, Material, Sampler } from "../problem/problem.js";
import { ConformingSpace } from "../space/conforming.js";
import { Field } from "../space/field.js";
import { LinearLevels } from "../space/linear-levels.js";
import { type Moments, Space } from "../space/space.js";
import type { Tables } from "../space/tables.js";
import { Boundary } from "./boundary.js";
import { DiffusionPoints, DiffusionSample } from "./diffusion.js";
import { Floating } from "./floating.js";
import { Form } from "./form.js";
import { BlockLayout } from "./layout.js";
import { bindCells } from "./piecewise.js";
import type { Setting } from "./setting.js";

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
    const { catalogue, problem } = this.setting;
    const data = catalogue.source().enclosed;
    return cutSites(this.scope, {
      sites: cellsOf(this.mesh),
      tables: this.space.tables,
      pieceOf: problem.materialOf,
      data,
    });
  });
  private readonly diffusions = new Map<number, DiffusionSample>();
  private readonly forms = new Map<number, Form>();
  private readonly samplers = new Map<string, Sampler>();
  private readonly twins = new Map<Tables, Discretisation>();
  private diffusionPoints: DiffusionPoints | undefined;
  private weightedMass: Float64Array | undefined;
  private blockLayout: BlockLayout | undefined;
  private linearLevels: LinearLevels | undefined;
  private conformingSpace: ConformingSpace | undefined;

  constructor(
    readonly scope: Scope,
    readonly setting: Setting,
    readonly mesh: Mesh,
    tables = setting.tables,
  ) {
    const { materials, materialOf } = setting.problem;
    this.space = new Space(scope, tables, mesh);
    this.boundary = new Boundary(setting.problem, setting.catalogue, this.space);
    this.floating = setting.floating.areas.length > 0 ? new Floating(scope, this.space, setting.floating) : undefined;
    this.materialOf = scope.i32(mesh.cellCount).fill(0);
    this.capacity = scope.f64(mesh.cellCount).fill(materials[0].capacity);
    for (let cell = 0; materials.length > 1 && cell < mesh.cellCount; cell++) {
      this.materialOf[cell] = materialOf[mesh.root[cell]];
      this.capacity[cell] = materials[this.materialOf[cell]].capacity;
    }
  }

  /** The diagonal of (c φ, φ). */
  get capacityMass(): Float64Array {
    const plain = this.setting.problem.materials.every(({ capacity }) => capacity === 1);
    this.weightedMass ??= plain ? this.space.mass : this.space.weightedMass(this.scope, this.capacity);
    return this.weightedMass;
  }

  get layout(): BlockLayout {
    this.blockLayout ??= new BlockLayout(this.scope, this);
    return this.blockLayout;
  }

  get levels(): LinearLevels {
    this.linearLevels ??= new LinearLevels(this.scope, this.mesh, this.setting.heldSides, this.setting.freeRoots);
    return this.linearLevels;
  }

  get conforming(): ConformingSpace {
    this.conformingSpace ??= new ConformingSpace(this.scope, this.space, this.levels, this.setting.heldSides);
    return this.conformingSpace;
  }

  /** The same mesh under another quadrature. */
  withTables(tables: Tables): Discretisation {
    if (tables === this.space.tables) return this;
    const twin = this.twins.get(tables) ?? new Discretisation(this.scope, this.setting, this.mesh, tables);
    this.twins.set(tables, twin);
    return twin;
  }

  /** One datum of the materials at the cells' quadrature points. `name` identifies `pick`. */
  sample(scope: Scope, t: number, name: string, pick: (material: Material) => Datum | undefined): Float64Array {
    const { materials } = this.setting.problem;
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
    const result = space.moments(scope, values);
    for (const [cell, norm] of oscillations)
      result.remainders[cell] += (norm * norm) / jacobian(space.maps, cell, 0.5, 0.5);
    return result;
  }

  diffusionAt(scope: Scope, t: number): DiffusionSample {
    this.diffusionPoints ??= new DiffusionPoints(this.setting, this.space, this.materialOf);
    const where = this.diffusionPoints;
    return this.cached(
      this.diffusions,
      this.setting.diffusionVariesInTime,
      scope,
      t,
      (owner) => new DiffusionSample(owner, where, t),
    );
  }

  formAt(scope: Scope, t: number): Form {
    return this.cached(this.forms, this.setting.formVariesInTime, scope, t, (owner) => new Form(owner, this, t));
  }

  /** A vector of this mesh as a field. It reads the heap in place, unless `copy` is set. */
  field(vector: Float64Array, copy = false): Field {
    return Field.of(this.mesh, this.space.tables.degree, copy ? new Float64Array(vector) : vector);
  }

  /** What varies in time is kept while the caller's scope lives; what does not, while the mesh does. */
  private cached<T>(cache: Map<number, T>, varies: boolean, scope: Scope, t: number, make: (owner: Scope) => T): T {
    const key = varies ? t : 0;
    let value = cache.get(key);
    if (value === undefined) {
      const owner = varies ? scope : this.scope;
      value = make(owner);
      cache.set(key, value);
      owner.defer(() => cache.delete(key));
    }
    return value;
  }
}
