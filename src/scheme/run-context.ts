import type { Heap, Scope } from "../base/heap.js";
import { Catalogue } from "../data/catalogue.js";
import { type FloatingParts, findFloatingParts } from "../data/floating-parts.js";
import type { Problem } from "../problem/problem.js";
import { Tables } from "../space/tables.js";
import { TimeElement } from "../space/time-element.js";
import type { Integration } from "./integration.js";
import { integrationOf } from "./integration.js";

/** What the scheme knows for a whole run, whatever the mesh and the time. */
export class RunContext {
  readonly scope: Scope;
  readonly catalogue: Catalogue;
  readonly integration: Integration;
  readonly timeElement: TimeElement;
  /** For the scheme and the indicators. */
  readonly tables: Tables;
  /** The domain's bounding box, its sides, and its diagonal. */
  readonly box: readonly number[];
  readonly sides: readonly number[];
  readonly extent: number;
  /** The greatest circumference of a body of revolution, the diagonal of a solid, else 1. Squares of norms are about this times those of a section. */
  readonly girth: number;
  /** 1 for each side of a root that has Dirichlet data. */
  readonly dirichletSides: Uint8Array;
  readonly floating: FloatingParts;
  /** Added to B, in units of the capacity, where B alone would not be a norm: 1/T if some part has no Dirichlet side. */
  readonly normShift: number;
  readonly diffusionVariesInSpace: boolean;
  readonly diffusionVariesInTime: boolean;
  readonly reacts: boolean;
  readonly reactionVariesInTime: boolean;
  /** Whether B changes with time. */
  readonly formVariesInTime: boolean;
  /** Whether the bound keeps to a potential s that can be evaluated, as the intervals of quantities need. */
  readonly explicitPotential: boolean;
  private readonly tablesByExactness = new Map<number, Tables>();

  /** With `shareBlocks` off, every cell takes the general path. */
  constructor(
    readonly heap: Heap,
    readonly problem: Problem,
    readonly shareBlocks = true,
  ) {
    const { domain, materials, conditions, conditionOf, endTime } = problem;
    this.box = domain.roots.boundingBox();
    this.sides = domain.roots.extents();
    this.scope = heap.scope();
    this.catalogue = new Catalogue(problem);
    this.integration = integrationOf(problem);
    this.timeElement = TimeElement.of(problem.method.timeDegree);
    this.tables = this.tablesFor(this.integration.exactness);
    this.extent = Math.hypot(...this.sides);
    this.girth = domain.roots.axisymmetric ? 2 * Math.PI * this.box[2] : domain.roots.dimension === 3 ? this.extent : 1;
    this.dirichletSides = Uint8Array.from(conditionOf, (index) => (conditions[index]?.kind === "dirichlet" ? 1 : 0));
    this.floating = findFloatingParts(problem, this.catalogue);
    const parts = domain.roots.components();
    const dirichletParts = new Set(
      parts.of.filter((_, root) => domain.roots.sidesOf(root).some((side) => this.dirichletSides[side])),
    );
    this.normShift = endTime !== undefined && dirichletParts.size < parts.count ? 1 / endTime : 0;
    this.diffusionVariesInSpace = materials.some(({ diffusion }) => diffusion.variesInSpace);
    this.diffusionVariesInTime = materials.some(({ diffusion }) => diffusion.variesInTime);
    this.explicitPotential = problem.quantities.length > 0 || problem.isAdjoint === true;
    this.reacts = materials.some(({ reaction }) => reaction);
    this.reactionVariesInTime = materials.some(({ reaction }) => reaction?.variesInTime);
    this.formVariesInTime =
      this.diffusionVariesInTime ||
      this.reactionVariesInTime ||
      conditions.some((condition) => condition.kind === "robin" && condition.coefficient.variesInTime);
  }

  tablesFor(exactness: number): Tables {
    const { domain, method } = this.problem;
    const tables =
      this.tablesByExactness.get(exactness) ?? new Tables(this.scope, domain.roots, method.degree, exactness);
    this.tablesByExactness.set(exactness, tables);
    return tables;
  }
}
