// The normal component of q on the faces, before the cells are balanced.
import type { Scope } from "../../base/heap.js";
import { forEachOverlap } from "../../mesh/change.js";
import { jacobian } from "../../mesh/geometry.js";
import type { Mesh } from "../../mesh/mesh.js";
import type { Discretisation } from "../../scheme/discretisation.js";
import type { Form } from "../../scheme/form.js";
import { edgePoint } from "../../space/basis.js";
import { weigh } from "../../space/line.js";
import { FluxTables } from "./flux-tables.js";

/** σ on the faces of a finer mesh as it was on the mesh that a solution came from. */
function penaltyFrom(scope: Scope, { here, penalty }: Form, coarser: Mesh): Float64Array {
  const { mesh, space } = here;
  if (coarser === mesh) return penalty.sigma;
  const { faces, diameters, faceSizes, boundaryCount } = space;
  const sizes = scope.copyF64(diameters);
  forEachOverlap(coarser, mesh, (old, _, begin, end) => {
    if (end - begin > 1)
      for (let cell = begin; cell < end; cell++) sizes[cell] *= 2 ** (mesh.level[cell] - coarser.level[old]);
  });
  const sigma = scope.f64(space.faceCount);
  for (let face = 0; face < sigma.length; face++) {
    const both = sizes[faces[4 * face]] + sizes[faces[4 * face + (face < boundaryCount ? 0 : 1)]];
    sigma[face] = (2 * penalty.sigma[face] * faceSizes[face]) / both;
  }
  return sigma;
}

/** The scheme's own flux σ[U] − {a∇U}·n, and k (U − g) on Robin faces, of a solution that was found on `origin`. */
export class SchemeFlux {
  private readonly jumps: Float64Array;
  private readonly means: Float64Array;
  private readonly sigma: Float64Array;

  constructor(
    private readonly scope: Scope,
    private readonly on: Discretisation,
    t: number,
    solution: Float64Array,
    origin: Mesh,
  ) {
    const form = on.formAt(scope, t);
    const values = on.boundary.values(scope, t);
    const means = on.space.atFacePoints(scope);
    const jumps = on.boundary.subtractData(form.traces(scope, solution, means).jumps, values);
    on.boundary.forEachPoint("robin", (point) => {
      means[point] = form.robin[point] * (values[point] - jumps[point]);
    });
    this.jumps = jumps;
    this.means = means;
    this.sigma = penaltyFrom(scope, form, origin);
  }

  /** With the penalty term of `other`, for a solution whose own jumps solve no equation. */
  coefficients(other: SchemeFlux = this): Float64Array {
    return this.withPenalty(other.sigma, other.jumps);
  }

  withoutPenalty(): Float64Array {
    return this.withPenalty(this.scope.zeros(this.sigma.length), this.jumps);
  }

  private withPenalty(sigma: Float64Array, jumps: Float64Array): Float64Array {
    const { scope } = this;
    const { space, setting } = this.on;
    const tables = FluxTables.of(setting, space.tables);
    const flux = scope.f64(space.faceCount * tables.stride);
    scope.kernels.numericalFluxes(space.faceCount, space.record, tables.record, sigma, jumps, this.means, flux);
    return flux;
  }
}

/** The outflow that the Neumann and Robin conditions ask of s at one time: −g and k (s − g). */
export class NaturalFlux {
  private readonly wanted: Float64Array;
  private readonly tables: FluxTables;

  /** `trace` is s on the boundary, and `firm` marks the Robin faces that keep the scheme's flux. */
  constructor(
    scope: Scope,
    private readonly on: Discretisation,
    values: Float64Array,
    private readonly robin: Float64Array,
    trace: Float64Array,
    private readonly firm: Uint8Array,
  ) {
    const wanted = scope.zeros(values.length);
    on.boundary.forEachPoint("neumann", (point) => {
      wanted[point] = -values[point];
    });
    on.boundary.forEachPoint("robin", (point) => {
      wanted[point] = robin[point] * (trace[point] - values[point]);
    });
    this.wanted = wanted;
    this.tables = FluxTables.of(on.setting, on.space.tables);
  }

  /** Gives the other faces its projection, and adds what that misses, μ, to their cells as C ‖μ‖ / √a♭. */
  impose(flux: Float64Array, flat: Float64Array, oscillations: Float64Array): void {
    const { space } = this.on;
    const { faceWeights, facePoints } = space.tables;
    const { stride, order, polynomials } = this.tables;
    for (let face = 0; face < space.boundaryCount; face++) {
      if (this.firm[face]) continue;
      const length = space.normals[3 * face + 2];
      for (let i = 0; i < order; i++) {
        let moment = 0;
        for (let q = 0; q < polynomials.length; q++)
          moment += faceWeights[q] * polynomials[q][i] * this.wanted[face * facePoints + q];
        flux[face * stride + i] = length * moment;
      }
      let missed = 0;
      for (let q = 0; q < polynomials.length; q++) missed += faceWeights[q] * length * this.gap(flux, face, q) ** 2;
      if (missed === 0) continue;
      const cell = space.faces[4 * face];
      oscillations[cell] += Math.sqrt((this.traceSquare(face) * missed) / flat[cell]);
    }
  }

  /** ∫ μ²/k over the Robin faces, where μ is the part of q·n − k (s − g) that `impose` has not charged. */
  robinSquare(flux: Float64Array): number {
    const { space, boundary } = this.on;
    const { faceWeights, facePoints } = space.tables;
    const points = this.tables.polynomials.length;
    let total = 0;
    for (let face = 0; face < space.boundaryCount; face++) {
      if (boundary.kinds[face] !== "robin") continue;
      let [mean, resistance, square] = [0, 0, 0];
      for (let q = 0; q < points; q++) {
        const gap = this.gap(flux, face, q);
        mean += faceWeights[q] * gap;
        resistance += faceWeights[q] / this.robin[face * facePoints + q];
        square += (faceWeights[q] * gap * gap) / this.robin[face * facePoints + q];
      }
      // Nothing drains through a face on which k vanishes somewhere.
      if (resistance < Infinity)
        total += space.normals[3 * face + 2] * (this.firm[face] ? square : mean * mean * resistance);
    }
    return total;
  }

  private gap(flux: Float64Array, face: number, q: number): number {
    const { normals, tables } = this.on.space;
    const outflow = weigh(this.tables.polynomials[q], flux, face * this.tables.stride) / normals[3 * face + 2];
    return outflow - this.wanted[face * tables.facePoints + q];
  }

  /** C² in ‖v − v̄‖_face ≤ C ‖∇v‖_cell: (1/π + 1/π²) h² · length / area, for a triangle in the cell that stands on the face. */
  private traceSquare(face: number): number {
    const { faces, shapeOf, maps, diameters, normals, mesh } = this.on.space;
    const cell = faces[4 * face];
    const area = jacobian(maps, cell, ...edgePoint(shapeOf[cell], mesh.faces.left[face] & 3, 0.5)) / 2;
    return ((1 / Math.PI + 1 / Math.PI ** 2) * diameters[cell] ** 2 * normals[3 * face + 2]) / area;
  }
}
