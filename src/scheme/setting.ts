import type { Heap, Scope } from "../base/heap.js";
import { Catalogue } from "../data/catalogue.js";
import { type FloatingParts, findFloatingParts } from "../data/floating-parts.js";
import { SparseCholesky } from "../linear/cholesky.js";
import { classify } from "../linear/classify.js";
import { isAffine, MAP_SIZE, writeRootMap } from "../mesh/geometry.js";
import type { Problem } from "../problem/problem.js";
import { freeRootVertices } from "../space/linear-levels.js";
import { Tables } from "../space/tables.js";

/** Roots whose edges agree to this many bits share their blocks. */
const SHARED_BITS = 42;

/** What the scheme knows for a whole run, whatever the mesh and the time. */
export class Setting {
  readonly scope: Scope;
  readonly catalogue: Catalogue;
  /** For the scheme and the indicators. */
  readonly tables: Tables;
  /** The domain's bounding box, and its diagonal. */
  readonly box: readonly [number, number, number, number];
  readonly extent: number;
  /** 1 for each side of a root that has Dirichlet data. */
  readonly heldSides: Uint8Array;
  readonly freeRoots: Uint8Array;
  readonly floating: FloatingParts;
  /** One root vertex of each floating part, which the solve on the roots keeps at 0. */
  readonly pinned: ReadonlySet<number>;
  /** Added to B, in units of the capacity, where B alone would not be a norm: 1/T if some part has no Dirichlet side. */
  readonly normShift: number;
  readonly diffusionVariesInSpace: boolean;
  readonly diffusionVariesInTime: boolean;
  /** Whether B changes with time. */
  readonly formVariesInTime: boolean;
  private readonly tablesByExactness = new Map<number, Tables>();
  private kinds: Int32Array | undefined;
  private cholesky: SparseCholesky | undefined;

  /** With `shareBlocks` off, every cell takes the general path. */
  constructor(
    readonly heap: Heap,
    readonly problem: Problem,
    private readonly shareBlocks = true,
  ) {
    const { domain, materials, conditions, conditionOf, method, control, endTime } = problem;
    this.box = domain.roots.boundingBox();
    const [x0, y0, x1, y1] = this.box;
    this.scope = heap.scope();
    this.catalogue = new Catalogue(problem);
    // A prescribed mesh need not resolve the data, and its figures are compared to several digits.
    this.tables = this.tablesFor(method.quadrature ?? 2 * method.degree + (control.kind === "prescribed" ? 4 : 2));
    this.extent = Math.hypot(x1 - x0, y1 - y0);
    this.heldSides = Uint8Array.from(conditionOf, (index) => (conditions[index]?.kind === "dirichlet" ? 1 : 0));
    this.freeRoots = freeRootVertices(domain.roots, this.heldSides);
    this.floating = findFloatingParts(problem, this.catalogue);
    const pins = this.floating.areas.map(() => 0);
    for (const [root, part] of this.floating.of.entries()) if (part >= 0) pins[part] = domain.roots.corners[4 * root];
    this.pinned = new Set(pins);
    const parts = domain.roots.components();
    const heldParts = new Set(
      parts.of.filter((_, root) => this.heldSides.subarray(4 * root, 4 * root + 4).includes(1)),
    );
    this.normShift = endTime !== undefined && heldParts.size < parts.count ? 1 / endTime : 0;
    this.diffusionVariesInSpace = materials.some(({ diffusion }) => diffusion.variesInSpace);
    this.diffusionVariesInTime = materials.some(({ diffusion }) => diffusion.variesInTime);
    this.formVariesInTime =
      this.diffusionVariesInTime ||
      conditions.some((condition) => condition.kind === "robin" && condition.coefficient.variesInTime);
  }

  tablesFor(exactness: number): Tables {
    const { domain, method } = this.problem;
    const tables =
      this.tablesByExactness.get(exactness) ?? new Tables(this.scope, domain.roots, method.degree, exactness);
    this.tablesByExactness.set(exactness, tables);
    return tables;
  }

  /**
   * Roots of one kind have one stiffness block for all their descendants, since in two dimensions it does not change
   * with scale. −1 for a root that is no parallelogram or triangle, or on which the diffusion varies.
   */
  get rootKinds(): Int32Array {
    const { domain, materials, materialOf } = this.problem;
    const { roots } = domain;
    this.kinds ??= this.heap.temporarily((scope) => {
      const keys = scope.f64(6 * roots.count);
      const map = new Float64Array(MAP_SIZE);
      const shareable = new Uint8Array(roots.count);
      for (let root = 0; root < roots.count; root++) {
        writeRootMap(roots, root, map);
        shareable[root] =
          this.shareBlocks && isAffine(map, 0) && !materials[materialOf[root]].diffusion.variesInSpace ? 1 : 0;
        const quantum = 2 ** (Math.round(Math.log2(roots.area(root)) / 2 + 0.1) - SHARED_BITS);
        for (let k = 0; k < 4; k++) keys[6 * root + k] = Math.round(map[2 + k] / quantum) + 0;
        keys[6 * root + 4] = quantum;
        keys[6 * root + 5] = 2 * materialOf[root] + roots.shape[root];
      }
      const { kindOf } = classify(scope, new Int32Array(keys.buffer, keys.byteOffset, 2 * keys.length), 12);
      return Int32Array.from(kindOf, (kind, root) => (shareable[root] ? kind : -1));
    });
    return this.kinds;
  }

  /** For continuous linear functions on the roots. */
  get rootCholesky(): SparseCholesky {
    const { corners, vertices } = this.problem.domain.roots;
    this.cholesky ??= new SparseCholesky(this.scope, {
      elements: corners.map((vertex) =>
        vertex >= 0 && this.freeRoots[vertex] && !this.pinned.has(vertex) ? vertex : -1,
      ),
      points: vertices,
    });
    return this.cholesky;
  }
}
