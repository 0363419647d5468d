// The terms of the residual that q does not take up, over one span. docs/enclosed-data.md proves each.

import type { Scope } from "../../base/heap.js";
import type { LoadCover } from "../../data/load-cover.js";
import { sum } from "../../linear/vectors.js";
import { WHOLE } from "../../mesh/reference-cell.js";
import type { Discretisation } from "../../scheme/discretisation.js";
import { chargeBalancing } from "../flux/floating.js";
import type { FluxCorrection } from "../flux/flux-correction.js";
import { geometryOf } from "../geometry.js";
import type { Coefficients } from "./coefficients.js";

/** C in |mean on a face − mean on the cell| ≤ C √stretch ‖∇v‖, for a whole edge and for half of one. */
const MEAN_GAP = { whole: 0.58, half: 1.5 };

/** Each is a root mean square over the span. A term that is not finite is left out, and `sampled` says so. */
export class Charges {
  /** For each cell, the factor of ‖√a ∇e‖ on it. */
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

  constructor(
    private readonly discretisation: Discretisation,
    readonly coefficients: Coefficients,
    readonly sampled: Set<string>,
  ) {
    const { cellCount, boundaryCount } = discretisation.space;
    [this.cells, this.beside, this.drift, this.masses, this.unsampled] = [0, 1, 2, 3, 4].map(
      () => new Float64Array(cellCount),
    );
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
    const [{ stretches }, { poincare }] = [space, geometryOf(space)];
    const { lambdaMin } = this.coefficients;
    const { orthogonal, aliased, mass } = cover.remainders(instants);
    const oscillations = cover.takeOscillations();
    for (let cell = 0; cell < space.cellCount; cell++) {
      const scale = 1 / Math.sqrt(lambdaMin[cell]);
      const own = Math.sqrt(seen[cell]);
      const projected = oscillations.size > 0 ? oscillations.get(cell) : undefined;
      const sum = orthogonal[cell] + aliased[cell] + mass[cell] + (projected ?? 0);
      if (!(sum < Infinity)) {
        this.sampled.add(context.problem.materials[materialOf[cell]].source.key);
        this.cells[cell] += own;
        continue;
      }
      const constant = scale * poincare[cell];
      const beyond = constant * orthogonal[cell];
      // Of several terms, one's `orthogonal` part need not be so to the subcells or pieces of another.
      const oscillation =
        projected === undefined || cover.hasOneTerm
          ? Math.sqrt((own + constant * (projected ?? 0)) ** 2 + beyond * beyond)
          : own + constant * projected + beyond;
      const unseen = (scale * Math.sqrt(stretches[cell]) * aliased[cell]) / Math.PI;
      this.cells[cell] += oscillation + unseen;
      if (projected !== undefined && cover.isSweptAt(cell)) this.swept.cells[cell] += unseen;
      this.masses[cell] += mass[cell];
    }
  }

  /** A flux on a boundary face that q misses, with this norm on the face and at most this total. */
  addFlux(face: number, norm: number, mass: number, firm: boolean): void {
    const { space } = this.discretisation;
    const cell = space.leftCell[face];
    if (firm) this.robin[face] += norm / Math.sqrt(this.coefficients.leastRobin[face]);
    else {
      this.cells[cell] += norm * Math.sqrt(geometryOf(space).trace[face] / this.coefficients.lambdaMin[cell]);
      this.faceMasses[face] += mass;
    }
  }

  /** Means of e differ no less than their sizes do, so a load of unknown sign is bounded by any flows that carry off its size. */
  drain(scope: Scope, correction: FluxCorrection, negligible: number, sweptMass: number): void {
    const { space, boundary } = this.discretisation;
    const { leftCell, rightCell, faceMeasures, faceCount, boundaryCount } = space;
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
    const share = Math.min(1, (Math.SQRT2 * sweptMass) / sum(loads));
    this.kept += correction.balance(scope, flows, loads, { negligible, hints: { scope, potentials: [] } }).kept;
    const { stretches } = space;
    const { lambdaMin, leastRobin } = this.coefficients;
    const { part } = space.mesh.faces;
    const carry = (cell: number, flow: number, gap: number): void => {
      this.cells[cell] += gap * flow * Math.sqrt(stretches[cell] / lambdaMin[cell]);
    };
    for (let face = 0; face < faceCount; face++) {
      const flow = Math.abs(flows[face]);
      carry(leftCell[face], face < boundaryCount ? flow + this.faceMasses[face] : flow, MEAN_GAP.whole);
      if (face >= boundaryCount) carry(rightCell[face], flow, part[face] === WHOLE ? MEAN_GAP.whole : MEAN_GAP.half);
      else if (flow > 0 && boundary.kinds[face] === "robin")
        this.robin[face] += flow / Math.sqrt(leastRobin[face] * faceMeasures[face]);
    }
    for (let cell = 0; cell < before.length; cell++)
      this.swept.cells[cell] += share * (this.cells[cell] - before[cell]);
    this.swept.kept = share * this.kept;
  }
}
