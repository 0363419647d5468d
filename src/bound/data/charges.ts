// The terms of the residual that q does not take up, over one span. docs/enclosed-data.md proves each.

import type { Scope } from "../../base/heap.js";
import type { LoadCover } from "../../data/load-cover.js";
import type { SubcellRemainder } from "../../data/subdivision.js";
import { sum } from "../../linear/vectors.js";
import { type ReferenceCell, WHOLE } from "../../mesh/reference-cell.js";
import type { Discretisation } from "../../scheme/discretisation.js";
import { AT_AXIS } from "../axis.js";
import { chargeBalancing } from "../flux/floating.js";
import type { FluxCorrection } from "../flux/flux-correction.js";
import { type Geometry, geometryOf } from "../geometry.js";
import { WeightedCells } from "../weighted-cells.js";
import type { Coefficients } from "./coefficients.js";

/** C in |mean on a face − mean on the cell| ≤ C √stretch ‖∇v‖, for a whole face and for a part of one that hangs. */
export const meanGapOf = ({ dimension, isSimplex }: ReferenceCell): Readonly<Record<"whole" | "half", number>> =>
  dimension === 2 ? MEAN_GAP.plane : isSimplex ? MEAN_GAP.tetrahedron : MEAN_GAP.hexahedron;

const MEAN_GAP = {
  plane: { whole: 0.58, half: 1.5 },
  tetrahedron: { whole: 0.633, half: 2.62 },
  hexahedron: { whole: 0.58, half: 1.71 },
};

/** For each cell, mean squares of what the rule misses where it is curved or revolved: of the load, of its integral, of D q, and of D ∇. */
export type Warps = Readonly<Record<"norms" | "masses" | "ofFlux" | "ofGradients", Float64Array>>;

/** Of a cell: the charge for what its samples show, and the norm of what a projection has left. */
interface Oscillation {
  readonly own: number;
  readonly projected: number;
  /** Whether both are orthogonal to the remainder's `orthogonal` part. */
  readonly isSquare: boolean;
  readonly instants: number;
}

const NO_OSCILLATION: Oscillation = { own: 0, projected: 0, isSquare: false, instants: 0 };

/** Each is a root mean square over the span. A term that is not finite is left out, and `sampled` says so. */
export class Charges {
  /** For each cell, the factor of the energy norm of e on it. */
  readonly cells: Float64Array;
  /** For each cell, a norm whose square is part of both ‖F ± N‖². */
  readonly beside: Float64Array;
  /** For each boundary face, the factor of ‖√k e‖ on it. */
  readonly robin: Float64Array;
  /** For each cell, the factor of ‖√c e‖ on it; and one more of ‖√c e‖ on the whole domain. */
  readonly drift: Float64Array;
  kept = 0;
  /** No part of the proof: about how much of `cells`, and of `kept`, is for what moving jumps sweep over. */
  readonly swept: { readonly cells: Float64Array; kept: number };
  /** Nor is this: each cell's share in what the samples of g miss of J² in space. */
  readonly unsampled: Float64Array;
  /** For each cell, and for each boundary face, a heat flow of unknown sign. */
  private readonly masses: Float64Array;
  private readonly faceMasses: Float64Array;
  private readonly geometry: Geometry;
  private readonly weighted: WeightedCells | undefined;

  constructor(
    private readonly discretisation: Discretisation,
    readonly coefficients: Coefficients,
    readonly sampled: Set<string>,
  ) {
    const { cellCount, boundaryCount } = discretisation.space;
    [this.cells, this.beside, this.drift, this.masses, this.unsampled] = [0, 1, 2, 3, 4].map(
      () => new Float64Array(cellCount),
    );
    [this.geometry, this.weighted] = [geometryOf(discretisation.space), WeightedCells.of(discretisation.space)];
    this.swept = { cells: new Float64Array(cellCount), kept: 0 };
    [this.robin, this.faceMasses] = [0, 1].map(() => new Float64Array(boundaryCount));
  }

  /** The value if it is finite. If not, the datum is only sampled there. */
  finite(value: number, keyOf: () => string): number {
    if (value < Infinity) return value;
    this.sampled.add(keyOf());
    return 0;
  }

  /** `seen` is for each cell the squared oscillation that the samples show. */
  addSource(seen: Float64Array, cover: LoadCover, instants: number): void {
    const { space, context, materialOf } = this.discretisation;
    const { orthogonal, aliased, mass } = cover.remainders(instants);
    const isPlain = !space.faceDensities && !context.reacts;
    const norms = isPlain ? aliased : cover.remainders(instants, "norms").aliased;
    const oscillations = cover.takeOscillations();
    for (let cell = 0; cell < space.cellCount; cell++) {
      const projected = oscillations.size > 0 ? oscillations.get(cell) : undefined;
      const own = Math.sqrt(seen[cell]);
      if (!(orthogonal[cell] + norms[cell] + aliased[cell] + mass[cell] + (projected ?? 0) < Infinity)) {
        this.sampled.add(context.problem.materials[materialOf[cell]].source.key);
        this.cells[cell] += own;
        continue;
      }
      const remainder = {
        orthogonal: orthogonal[cell],
        aliased: aliased[cell],
        aliasedNorm: norms[cell],
        mass: mass[cell],
      };
      // Of several terms, one's `orthogonal` part need not be so to the subcells or pieces of another.
      const isSquare = projected === undefined || (isPlain && cover.hasOneTerm);
      const unseen = this.addLoad(cell, remainder, { own, projected: projected ?? 0, isSquare, instants });
      if (projected !== undefined && cover.isSweptAt(cell)) this.swept.cells[cell] += unseen;
    }
  }

  /** A remainder of the load on one cell, with the density of the data's frames. Returns what its aliased part costs. */
  addLoad(
    cell: number,
    remainder: SubcellRemainder,
    { own, projected, isSquare, instants }: Oscillation = NO_OSCILLATION,
  ): number {
    const { geometry, weighted } = this;
    let { orthogonal, aliased, aliasedNorm, mass } = remainder;
    let scale = 1;
    if (weighted?.has(cell)) {
      // The true density is its value at the centre, which keeps each part what it is, plus a rest, which does not.
      const { mesh, tables } = this.discretisation.space;
      const frame = weighted.frameDensity(cell);
      const [rest, beyond] = [1, tables.degree + 1].map((k) => weighted.densityError(cell, k) / frame);
      scale = weighted.middleDensity(cell) / frame;
      const root = Math.SQRT2 * Math.sqrt(mesh.referenceCell(cell).volume);
      mass = scale * mass + root * (rest * aliasedNorm + beyond * (orthogonal + instants * projected));
      const spilled = rest * (aliasedNorm + orthogonal + projected);
      [aliased, aliasedNorm] = [scale * aliased + spilled, scale * aliasedNorm + spilled];
    }
    const constant =
      scale * Math.min(geometry.poincare[cell] / Math.sqrt(this.coefficients.lambdaMin[cell]), this.absorbing(cell));
    const [shown, hidden] = [own + constant * projected, constant * orthogonal];
    this.cells[cell] += isSquare ? Math.sqrt(shown * shown + hidden * hidden) : shown + hidden;
    return this.addAliased(cell, aliased, aliasedNorm, mass);
  }

  /** A polynomial part of the load, or one times a bounded factor, with this norm on the reference shape. It stays like ρ. */
  addKept(cell: number, norm: number): void {
    this.drift[cell] += norm / Math.sqrt(this.discretisation.capacity[cell] * this.geometry.leastDensities[cell]);
  }

  /** What the rule misses of the load and of the gaps on curved or revolved cells. */
  addWarps(
    { norms, masses, ofFlux, ofGradients }: Warps,
    instants: number,
    rough: Uint8Array | undefined,
    kept: ReadonlyMap<number, number>,
  ): void {
    const { lambdaMin, lambdaMax } = this.coefficients;
    for (let cell = 0; cell < norms.length; cell++) {
      const norm = Math.sqrt(norms[cell]);
      if (kept.has(cell)) this.addKept(cell, norm);
      else this.addAliased(cell, norm, norm, Math.SQRT2 * instants * Math.sqrt(masses[cell]));
      const missed = Math.sqrt(ofFlux[cell]) + (rough?.[cell] ? 2 : 1) * lambdaMax[cell] * Math.sqrt(ofGradients[cell]);
      this.cells[cell] += missed / Math.sqrt(lambdaMin[cell] * this.geometry.leastDensities[cell]);
    }
  }

  /** By Poincaré's inequality and a mass to drain, or by the reaction alone where that is cheaper. */
  private addAliased(cell: number, dual: number, norm: number, mass: number): number {
    const { stretches, poincare, axisStretches } = this.geometry;
    const bounded = axisStretches[cell] ? poincare[cell] * norm : (Math.sqrt(stretches[cell]) * dual) / Math.PI;
    const diffused = bounded / Math.sqrt(this.coefficients.lambdaMin[cell]);
    const absorbed = norm * this.absorbing(cell);
    // 0 · ∞ counts as no reaction.
    const isAbsorbed = absorbed < diffused;
    const cost = isAbsorbed ? absorbed : diffused;
    this.cells[cell] += cost;
    if (!isAbsorbed) this.masses[cell] += mass;
    return cost;
  }

  /** From ‖√κ e‖ on a cell to the norm of e on its reference shape. */
  private absorbing(cell: number): number {
    const { reaction } = this.coefficients;
    return reaction ? 1 / Math.sqrt(reaction.least[cell] * this.geometry.leastDensities[cell]) : Infinity;
  }

  /** A flux on a boundary face that q misses, with this norm on the face and at most this total. */
  addFlux(face: number, norm: number, mass: number, firm: boolean): void {
    const { space } = this.discretisation;
    const cell = space.leftCell[face];
    if (firm) this.robin[face] += norm / Math.sqrt(this.coefficients.leastRobin[face]);
    else {
      this.cells[cell] += norm * Math.sqrt(this.geometry.trace[face] / this.coefficients.lambdaMin[cell]);
      this.faceMasses[face] += mass;
    }
  }

  /** Means of e differ no less than their sizes do, so a load of unknown sign is bounded by any flows that carry off its size. */
  drain(scope: Scope, correction: FluxCorrection, negligible: number, sweptMass: number): void {
    const { space, boundary } = this.discretisation;
    const { leftCell, rightCell, faceAreas, faceCount, boundaryCount } = space;
    const loads = scope.copyF64(this.masses);
    for (let face = 0; face < boundaryCount; face++) loads[leftCell[face]] += this.faceMasses[face];
    if (loads.every((load) => load === 0)) return;
    if (this.discretisation.floating)
      chargeBalancing(
        this.discretisation,
        this.discretisation.floating,
        this.coefficients.lambdaMin,
        loads,
        this.cells,
      );
    const [flows, before] = [scope.zeros(faceCount), scope.copyF64(this.cells)];
    const share = Math.min(1, (Math.SQRT2 * this.discretisation.context.girth * sweptMass) / sum(loads));
    const { kept, absorbed = [] } = correction.balance(scope, flows, loads, {
      negligible,
      hints: { scope, potentials: [] },
    });
    this.kept += kept;
    for (const [cell, flow] of absorbed.entries())
      if (flow !== 0)
        this.cells[cell] += (Math.abs(flow) * this.absorbing(cell)) / Math.sqrt(space.mesh.referenceCell(cell).volume);
    const { stretches, axisStretches } = this.geometry;
    const { lambdaMin, leastRobin } = this.coefficients;
    const [{ part }, gaps] = [space.mesh.faces, meanGapOf(space.mesh.referenceCell(0))];
    const carry = (cell: number, flow: number, edge: "whole" | "half"): void => {
      const gap = AT_AXIS.gap[edge] * Math.sqrt(axisStretches[cell]) || gaps[edge] * Math.sqrt(stretches[cell]);
      this.cells[cell] += (gap * flow) / Math.sqrt(lambdaMin[cell]);
    };
    for (let face = 0; face < faceCount; face++) {
      const flow = Math.abs(flows[face]);
      carry(leftCell[face], face < boundaryCount ? flow + this.faceMasses[face] : flow, "whole");
      if (face >= boundaryCount) carry(rightCell[face], flow, part[face] === WHOLE ? "whole" : "half");
      else if (flow > 0 && boundary.kinds[face] === "robin")
        this.robin[face] += flow / Math.sqrt(leastRobin[face] * faceAreas[face]);
    }
    for (let cell = 0; cell < before.length; cell++)
      this.swept.cells[cell] += share * (this.cells[cell] - before[cell]);
    this.swept.kept = share * this.kept;
  }
}
