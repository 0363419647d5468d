import { InputError } from "../base/errors.js";
import { sum } from "../linear/vectors.js";
import type { Forest } from "../mesh/forest.js";
import { uniformForest } from "../mesh/mesh.js";
import { longSidesOf, withEvenStacks } from "../mesh/slivers.js";
import type { Limits } from "../problem/problem.js";
import type { RunContext } from "../scheme/run-context.js";
import { countDofs } from "../space/space.js";
import type { MarkingStrategy } from "./marking.js";
import type { LimitName } from "./state.js";
import { type Feature, levelsForSize } from "./survey.js";

/** No cell is larger than the domain's diagonal over this. */
const COARSEST = 4;

/** One refinement marks at most this share of the costs. */
const MOST_SHARE = 0.9;
/** Splitting a sliver splits its stack, and gains little without its row: about this many cells. */
const STACK = 10;

/** A mesh, and the limit that kept it from being as fine as was asked. */
export interface Remeshed {
  readonly mesh: Forest;
  readonly limit: LimitName | null;
}

/** Turns local indicators into new meshes, within the limits and never coarser than the data allow. */
export class Remesher {
  /** The coarsest mesh of the run, and its level in each root. */
  readonly base: Forest;
  readonly baseLevel: Uint8Array;
  private readonly degree: number;

  /** Where the bound steers and some roots are slivers: for each root, how much less its costs count. */
  private readonly stacks: Float64Array | undefined;

  constructor(
    context: RunContext,
    private readonly limits: Limits,
    private readonly strategy: MarkingStrategy,
    private readonly features: readonly Feature[],
  ) {
    const { roots } = context.problem.domain;
    this.degree = context.problem.method.degree;

    const { control } = context.problem;
    const isLong = control.kind === "adaptive" && control.measure === "guaranteed" ? longSidesOf(roots) : undefined;
    if (isLong?.includes(1))
      this.stacks = Float64Array.from(roots.shape, (_, root) =>
        roots.sidesOf(root).some((side) => isLong[side]) ? 1 / STACK : 1,
      );
    const coarsest = uniformForest(roots);
    // Beside slivers, finer cells would take their stacks along.
    const wanted = levelsForSize(roots, context.extent / COARSEST).map((level) =>
      Math.min(level, this.stacks ? 1 : Infinity, limits.maxLevel),
    );
    const { mesh } = coarsest.adapt(wanted);
    this.base = this.fits(mesh) ? mesh : coarsest;
    this.baseLevel = this.fits(mesh) ? wanted : wanted.fill(0);
  }

  /** The costs as far as splitting a cell is worth its work. */
  worth(mesh: Forest, costs: Float64Array): Float64Array {
    const { stacks } = this;
    return stacks ? costs.map((cost, cell) => cost * stacks[mesh.root[cell]]) : costs;
  }

  /** Raises the marks wherever a narrow feature of the data could otherwise pass unseen between the two times. */
  markFeatures(mesh: Forest, marks: Int8Array, from: number, to: number): Int8Array {
    for (const { at, level, start, end } of this.features) {
      const cell = start <= to && from <= end ? mesh.find(at)?.cell : undefined;
      if (cell === undefined) continue;
      marks[cell] = Math.max(marks[cell], Math.min(level, this.limits.maxLevel) - mesh.level[cell]);
    }
    return marks;
  }

  /** Splits, a level at a time, the cells that hide a feature. */
  revealFeatures(mesh: Forest, from: number, to: number): Forest {
    if (this.features.length === 0) return mesh;
    const marks = this.markFeatures(mesh, new Int8Array(mesh.cellCount), from, to).map(Math.sign);
    const finer = marks.includes(1) ? mesh.adapt(marks).mesh : mesh;
    return finer !== mesh && this.fits(finer) ? this.revealFeatures(finer, from, to) : mesh;
  }

  /**
   * Refines so that the sum of `costs` may fall to `target`, and merges the families that `marks` offers. The cells at
   * the deepest level are left out of the sum, since splitting others cannot make up for them.
   */
  refine(
    mesh: Forest,
    costs: Float64Array,
    target: number,
    marks: Int8Array = new Int8Array(mesh.cellCount),
    mostShare = MOST_SHARE,
  ): Remeshed {
    const { maxLevel } = this.limits;
    const open = mesh.maxLevel < maxLevel ? costs : costs.map((cost, cell) => (mesh.level[cell] < maxLevel ? cost : 0));
    const total = sum(open);
    const limit = open !== costs && sum(costs) - total > target / 2 ? "maxLevel" : null;
    // Splitting a cell of a smooth solution leaves 4⁻ᵖ of its squared indicator.
    const share = Math.min(mostShare, (1 - target / total) / (1 - 4 ** -this.degree));
    let cells = share > 0 ? this.mark(mesh, open, share) : [];
    const idle = share > 0 && cells.length === 0 ? "marking" : limit;
    for (let trimmed = false; ; trimmed = true) {
      const wishes = marks.slice();
      for (const cell of cells) wishes[cell] = 1;
      const adapted = mesh.adapt(wishes).mesh;
      const next = this.stacks ? withEvenStacks(adapted) : adapted;
      if (cells.length === 0 || this.fits(next)) return { mesh: next, limit: trimmed ? "maxDofs" : idle };
      cells = cells.sort((a, b) => open[b] - open[a]).slice(0, cells.length >> 1);
    }
  }

  private mark(mesh: Forest, indicators: Float64Array, share: number): number[] {
    const cells = Array.from(this.strategy({ mesh, indicators, share }));
    const stray = cells.find((cell) => !(Number.isInteger(cell) && cell >= 0 && cell < mesh.cellCount));
    if (stray !== undefined)
      throw new InputError(`returned ${stray}, which is no cell of a mesh of ${mesh.cellCount}`, "marking");
    return cells.filter((cell) => mesh.level[cell] < this.limits.maxLevel);
  }

  private fits(mesh: Forest): boolean {
    return countDofs(mesh, this.degree) <= this.limits.maxDofs;
  }
}
