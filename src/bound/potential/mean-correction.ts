/*
 * Adding a function φ(t) to s on a whole connected part changes no gradient, and is allowed where the part has no Dirichlet
 * face and no reaction. Any continuous φ gives a bound. This one balances the part's heat, which else would have to stay in ρ or be
 * pressed through weak Robin faces, although it makes next to no error in the gradient.
 */

import type { Scope } from "../../base/heap.js";
import { memo } from "../../base/memo.js";
import { weigh } from "../../linear/vectors.js";
import type { Discretisation } from "../../scheme/discretisation.js";
import { formAt } from "../../scheme/form.js";
import { interpolation } from "../../space/line.js";
import type { LineRule } from "../../space/quadrature.js";
import type { Charges } from "../data/charges.js";
import type { Given } from "../flux/equilibration.js";
import { loadsOf } from "../flux/equilibration.js";
import type { Span } from "../span.js";

/** A part is shifted while its Biot number, k · volume / (a♭ · surface) with the mean k, is below this. */
const MOST_BIOT = 1;
/** Nor is it over a span of more than this many of its decay times, which a polynomial φ cannot follow. */
const MOST_DECAYS = 4;

/** For each connected part, φ and φ′ at one time. */
export type Shift = Readonly<Record<"level" | "speed", Float64Array>>;

/** For each part: the heat that s fails to account for per time, and ∫ k over its boundary. */
type Balance = Readonly<Record<"surplus" | "cooling", Float64Array>>;

/** From values at a rule's points: the integrals of their interpolant up to each point, and its value at 0. */
const collocationOf = memo(({ points, weights }: LineRule) => ({
  integrals: points.map((end) => {
    const rows = interpolation(
      points,
      points.map((l) => l * end),
    );
    return Float64Array.from(points, (_, k) => end * rows.reduce((sum, row, q) => sum + weights[q] * row[k], 0));
  }),
  atStart: interpolation(points, [0])[0],
}));

/** Solves rows that end in their right side. Those of Gauss collocation need no pivoting. */
function eliminate(rows: number[][]): Float64Array {
  for (const [i, pivot] of rows.entries()) {
    for (const row of rows) {
      const factor = row === pivot ? 0 : row[i] / pivot[i];
      for (let k = i; k < row.length; k++) row[k] -= factor * pivot[k];
    }
  }
  return Float64Array.from(rows, (row, i) => row[rows.length] / row[i]);
}

export class MeanCorrection {
  private readonly partOf: Int32Array;
  /** For each part: ∫ c, and the ∫ k from which on it is left alone, which is −1 if it has a Dirichlet face or a reaction. */
  private readonly capacity: Float64Array;
  private readonly mostCooling: Float64Array;
  /** 1 for a part with Neumann faces alone. */
  private readonly staysInsulated: Uint8Array;

  /** Undefined if no part is shifted at present, by these `levels`, and none would be at time t. */
  static of(
    scope: Scope,
    discretisation: Discretisation,
    t: number,
    levels: readonly number[] = [],
  ): MeanCorrection | undefined {
    // The dual norm is shifted in the same case: a part has no Dirichlet face, and the problem is not steady.
    if (discretisation.context.normShift === 0 || discretisation.context.explicitPotential) return undefined;
    const means = new MeanCorrection(discretisation, discretisation.diffusionAt(scope, t).lambdaMin);
    const cooling = means.overBoundary(formAt(scope, discretisation, t).robin);
    return levels.some(Boolean) || cooling.some((total, part) => total <= means.mostCooling[part]) ? means : undefined;
  }

  private constructor(
    private readonly discretisation: Discretisation,
    lambdaMin: Float64Array,
  ) {
    const { space, mesh, boundary } = discretisation;
    const { domain, materials } = discretisation.context.problem;
    const { of, count } = domain.roots.components();
    const [capacity, resistance, surface] = [0, 1, 2].map(() => new Float64Array(count));
    this.partOf = new Int32Array(space.cellCount);
    for (let cell = 0; cell < space.cellCount; cell++) {
      const part = of[mesh.root[cell]];
      const volume = space.measures[cell];
      // A reaction sees φ, as a Dirichlet face does.
      if (materials[discretisation.materialOf[cell]].reaction) surface[part] = Infinity;
      this.partOf[cell] = part;
      capacity[part] += discretisation.capacity[cell] * volume;
      resistance[part] += volume / lambdaMin[cell];
    }
    this.staysInsulated = new Uint8Array(count).fill(1);
    boundary.kinds.forEach((kind, face) => {
      const part = this.partOf[space.leftCell[face]];
      surface[part] += kind === "dirichlet" ? Infinity : space.faceAreas[face];
      if (kind !== "neumann") this.staysInsulated[part] = 0;
    });
    this.capacity = capacity;
    this.mostCooling = surface.map((area, part) => (area < Infinity ? (MOST_BIOT * area ** 2) / resistance[part] : -1));
  }

  /** `potential` is s. */
  balance(
    scope: Scope,
    given: Pick<Given, "lambdaMin" | "source" | "rate" | "boundaryValues" | "robin">,
    potential: Float64Array,
  ): Balance {
    const { discretisation, partOf } = this;
    const { boundaryValues, robin } = given;
    const inflow = discretisation.space.boundaryTrace(scope, potential);
    for (let point = 0; point < inflow.length; point++)
      inflow[point] = robin[point] * (boundaryValues[point] - inflow[point]);
    discretisation.boundary.forEachPoint("neumann", (point) => {
      inflow[point] = boundaryValues[point];
    });
    const surplus = this.overBoundary(inflow);
    const { integrals } = loadsOf(scope, discretisation, { ...given, reaction: undefined });
    for (let cell = 0; cell < partOf.length; cell++) surplus[partOf[cell]] += integrals[cell];
    return { surplus, cooling: this.overBoundary(robin) };
  }

  /**
   * Solves capacity · φ′ + cooling · φ = surplus by collocation at the samples, from the levels at the span's start. Returns φ
   * there and at the end, the norm ‖√c ·‖ of the leap to 0 in the parts that are no longer shifted, the mean of |φ′|,
   * and about what the change of φ will cost while the Robin faces carry it off.
   */
  follow(
    { rule, length: duration }: Span,
    charges: Charges,
    balances: readonly Balance[],
    start: readonly number[] = [],
  ): { shifts: Shift[]; end: number[]; timeJump: number; misplaced: number; toCome: number } {
    const { points, weights } = rule;
    const { length } = this.capacity;
    const shifts = points.map(() => ({ level: new Float64Array(length), speed: new Float64Array(length) }));
    const { integrals, atStart } = collocationOf(rule);
    const hidden = new Float64Array(length);
    let jumpSquare = 0;
    const end = Array.from(this.capacity, (capacity, part) => {
      const first = start[part] ?? 0;
      const most = Math.min(this.mostCooling[part], (MOST_DECAYS * capacity) / duration);
      if (balances.some(({ cooling }) => cooling[part] > most)) {
        jumpSquare += capacity * first ** 2;
        return 0;
      }
      if (this.staysInsulated[part]) {
        // Here φ itself appears nowhere, so φ′ can take all of the surplus.
        for (const [j, { surplus }] of balances.entries()) shifts[j].speed[part] = surplus[part] / capacity;
        return 0;
      }
      const rows = balances.map(({ surplus, cooling }, j) => [
        ...integrals[j].map((entry, k) => (j === k ? capacity : 0) + duration * cooling[part] * entry),
        surplus[part] - cooling[part] * first,
      ]);
      const speeds = eliminate(rows);
      const rises = Float64Array.from(integrals, (row) => duration * weigh(row, speeds));
      for (const [j, { speed, level }] of shifts.entries()) {
        speed[part] = speeds[j];
        level[part] = first + rises[j];
      }
      // φ has one degree more than the samples show, and that Legendre polynomial is √(2m + 1) times its norm at the start.
      hidden[part] = Math.abs(weigh(atStart, rises)) / Math.sqrt(2 * points.length + 1);
      return first + duration * weigh(Float64Array.from(weights), speeds);
    });
    const { leftCell, faceAreas, boundaryCount } = this.discretisation.space;
    for (let face = 0; face < boundaryCount; face++) {
      const cooling = charges.coefficients.mostRobin[face] * faceAreas[face];
      charges.robin[face] += hidden[this.partOf[leftCell[face]]] * Math.sqrt(cooling);
    }
    const misplaced = shifts.reduce(
      (sum, { speed }, j) => sum + weights[j] * speed.reduce((most, own) => Math.max(most, Math.abs(own)), 0),
      0,
    );
    const toCome = end.reduce((sum, level, part) => {
      const [cooling, change] = [balances[0].cooling[part], level && level - (start[part] ?? 0)];
      const lasting = Math.min(this.capacity[part] / 2, cooling * (this.discretisation.context.problem.endTime ?? 0));
      return sum + (change && (change ** 2 * lasting * cooling) / this.mostCooling[part]);
    }, 0);
    return { shifts, end, timeJump: Math.sqrt(jumpSquare), misplaced, toCome };
  }

  /** The φ′ that takes all of the surplus of each part that is cooled weakly enough. */
  speedsFor({ surplus, cooling }: Balance): Float64Array {
    return surplus.map((own, part) => (cooling[part] > this.mostCooling[part] ? 0 : own / this.capacity[part]));
  }

  /** Adds one constant per part to a vector. */
  raise(vector: Float64Array, constants: Float64Array): void {
    const { shapeOf, cellCount, tables } = this.discretisation.space;
    const { stride, ones } = tables;
    for (let cell = 0; cell < cellCount; cell++) {
      const constant = constants[this.partOf[cell]];
      for (let i = 0; i < stride; i++) vector[cell * stride + i] += constant * ones[shapeOf[cell] * stride + i];
    }
  }

  /** For each part, the integral of values at the boundary's points. */
  private overBoundary(values: Float64Array): Float64Array {
    const { space } = this.discretisation;
    const totals = new Float64Array(this.capacity.length);
    for (let face = 0; face < space.boundaryCount; face++)
      totals[this.partOf[space.leftCell[face]]] += space.faceIntegral(face, values);
    return totals;
  }
}
