// The outflow that the Neumann and Robin conditions ask of s over a span, −g and k (s − g), and what q misses of it.

import { lebesgueConstant } from "../../data/interpolation-error.js";
import type { Patch } from "../../data/patch.js";
import { weigh } from "../../linear/vectors.js";
import type { Discretisation } from "../../scheme/discretisation.js";
import { legendre } from "../../space/line.js";
import type { LineRule } from "../../space/quadrature.js";
import type { Charges } from "../data/charges.js";
import { geometryOf } from "../geometry.js";
import type { Sample, Span } from "../span.js";
import { WeightedCells } from "../weighted-cells.js";
import { FluxTables } from "./flux-tables.js";

export class NaturalFlux {
  private readonly tables: FluxTables;
  private readonly wanted: Float64Array;
  /** For each face, the mean square in time of the part of μ that has mean zero. */
  private readonly missed: Float64Array;
  /** For each face, its term of the last `robinSquare`. */
  readonly squares: Float64Array;
  /** At each sample: s − g on the Robin faces, and the outflow that each face asks for. */
  private readonly excesses: Float64Array[] = [];
  private readonly outflows: Float64Array[] = [];

  /** `firm` marks the faces that keep the scheme's flux, and `leastRobin` is a k that is never undercut. */
  constructor(
    private readonly discretisation: Discretisation,
    private readonly firm: Uint8Array,
    private readonly leastRobin: Float64Array,
  ) {
    const { boundaryCount, tables } = discretisation.space;
    this.tables = FluxTables.of(discretisation.context, tables);
    this.wanted = new Float64Array(boundaryCount * tables.facePoints);
    [this.missed, this.squares] = [0, 1].map(() => new Float64Array(boundaryCount));
  }

  /** Gives the faces that are not firm the projection of what they ask at one sample, where s has this trace. */
  impose(
    flux: Float64Array,
    { boundaryValues, robin }: Pick<Sample, "boundaryValues" | "robin">,
    trace: Float64Array,
    weight: number,
  ): void {
    const { wanted } = this;
    const { space, boundary } = this.discretisation;
    const { faceWeights, facePoints } = space.tables;
    const { stride, order, polynomials } = this.tables;
    const excess = new Float64Array(wanted.length);
    boundary.forEachPoint("neumann", (point) => {
      wanted[point] = -boundaryValues[point];
    });
    boundary.forEachPoint("robin", (point) => {
      excess[point] = trace[point] - boundaryValues[point];
      wanted[point] = robin[point] * excess[point];
    });
    this.excesses.push(excess);
    if (space.faceDensities) {
      this.outflows.push(wanted.slice());
      for (let point = 0; point < wanted.length; point++)
        wanted[point] *= space.faceDensities[point] / space.faceAreas[Math.floor(point / facePoints)] || 0;
    }
    for (let face = 0; face < space.boundaryCount; face++) {
      if (this.firm[face]) continue;
      const [area, first] = [space.faceAreas[face], face * stride];
      let isInsulated = true;
      flux.fill(0, first, first + order);
      for (let q = 0; q < polynomials.length; q++) {
        const own = area * faceWeights[q] * wanted[face * facePoints + q];
        if (own === 0) continue;
        const modes = polynomials[q];
        for (let i = 0; i < order; i++) flux[first + i] += own * modes[i];
        isInsulated = false;
      }
      for (let q = 0; !isInsulated && q < polynomials.length; q++)
        this.missed[face] += weight * faceWeights[q] * area * this.gap(flux, face, q) ** 2;
    }
  }

  /** Bounds ∫ μ²/k over the Robin faces at the last sample, where μ is the part of q·n − k (s − g) that is not in `missed`. */
  robinSquare(flux: Float64Array): number {
    const { space, boundary } = this.discretisation;
    const [{ faceWeights, facePoints }, { stride, polynomials }] = [space.tables, this.tables];
    let total = 0;
    for (let face = 0; face < space.boundaryCount; face++) {
      // Nothing drains through a face on which k may vanish.
      if (boundary.kinds[face] !== "robin" || this.leastRobin[face] === 0) continue;
      const area = space.faceAreas[face];
      let square = 0;
      if (this.firm[face])
        for (let q = 0; q < polynomials.length; q++) square += faceWeights[q] * this.gap(flux, face, q) ** 2;
      else square = ((flux[face * stride] / area || 0) - weigh(faceWeights, this.wanted, face * facePoints)) ** 2;
      this.squares[face] = (area * square) / this.leastRobin[face];
      total += this.squares[face];
    }
    return total;
  }

  /** Charges `missed`, and what the samples miss of g, of k and of a density that varies. */
  charge({ data, rule }: Span, charges: Charges): void {
    const { space, boundary } = this.discretisation;
    const { orthogonal, aliased, mass } = data.inflow.remainders(rule.points.length, "norms");
    const oscillations = data.inflow.takeOscillations();
    const { leastRobin, mostRobin } = charges.coefficients;
    const [{ faceRanges }, weighted] = [geometryOf(space), WeightedCells.of(space)];
    for (let face = 0; face < space.boundaryCount; face++) {
      const [condition, area, range] = [boundary.conditionAt(face), space.faceAreas[face], faceRanges[face]];
      if (condition.kind === "dirichlet" || area === 0) continue;
      const covered = weighted ? area / weighted.frameArea(face) : 1;
      const oscillation = oscillations.get(face) ?? 0;
      const norm = covered * charges.finite(orthogonal[face] + aliased[face] + oscillation, () => condition.value.key);
      const own = covered * charges.finite(mass[face], () => condition.value.key);
      // g is multiplied by a factor between these two.
      const [low, high] =
        condition.kind === "robin"
          ? [(leastRobin[face] * range.low) / range.least || 0, mostRobin[face]]
          : [range.low, range.most];
      const k = data.robin[face];
      let ofFactor = 0;
      if (k && condition.kind === "robin") {
        const error = this.productError(
          face,
          this.excesses,
          rule,
          (count) => k.patch.spaceError(count, k.depth),
          k.patch,
        );
        ofFactor = area * range.most * charges.finite(error, () => condition.coefficient.key);
      }
      if (weighted)
        ofFactor += this.productError(face, this.outflows, rule, (count) => weighted.faceError(face, count));
      const radius = (high - low) / 2;
      // A mass must hold at each time, and a polynomial with m coefficients stays below m times its root mean square.
      const peak = norm + (covered * (rule.points.length - 1) * oscillation || 0);
      const total = (high - radius) * own + Math.SQRT2 * (radius * peak + ofFactor);
      charges.addFlux(
        face,
        Math.sqrt(this.missed[face]) + (high * norm + ofFactor) / Math.sqrt(area),
        total,
        this.firm[face] === 1,
      );
    }
  }

  /** At any time, the root mean square on a face of a factor times some samples, less its interpolant; like `CoefficientRemainder`, degree by degree. */
  private productError(
    face: number,
    samples: readonly Float64Array[],
    { points: times, weights }: LineRule,
    spaceError: (count: number) => number,
    moving?: Patch,
  ): number {
    const [{ facePoints }, graded] = [this.discretisation.space.tables, this.tables.gradedTests()];
    const [places, instants] = [graded.length, times.length];
    const inTime = times.map((l) => legendre(instants, l));
    const growth = 1 + lebesgueConstant(times);
    let error = 0;
    for (let j = 0; j < places; j++) {
      const modes = graded[j].map((test) => samples.map((values) => weigh(test, values, face * facePoints)));
      for (let i = 0; i < instants; i++) {
        const size = Math.hypot(
          ...modes.map((moments) => moments.reduce((sum, moment, k) => sum + weights[k] * inTime[k][i][0] * moment, 0)),
        );
        error += Math.sqrt(2 * i + 1) * size * 2 * spaceError(places - j) || 0;
        error += Math.sqrt(2 * instants - 1) * size * growth * (moving?.timeError(instants - i) ?? 0) || 0;
      }
    }
    return error;
  }

  private gap(flux: Float64Array, face: number, q: number): number {
    const { faceAreas, tables } = this.discretisation.space;
    const outflow = weigh(this.tables.polynomials[q], flux, face * this.tables.stride) / faceAreas[face] || 0;
    return outflow - this.wanted[face * tables.facePoints + q];
  }
}
