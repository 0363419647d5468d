// The mesh as a network of resistances, through which the cells' surplus heat leaves. Any such network gives a bound.
import type { Scope } from "../../base/heap.js";
import { QUAD } from "../../mesh/shapes.js";
import type { DiffusionSample } from "../../scheme/diffusion.js";
import type { Discretisation } from "../../scheme/discretisation.js";
import type { Space } from "../../space/space.js";
import { groundCells } from "./floating.js";
import { geometryOf } from "./geometry.js";
import { type Effort, Network } from "./network.js";

/** A cell may keep heat through a conductance of this times c · area / T, which is cheaper where no boundary is near. */
const KEEPING = 0.5;

export interface Drained {
  /** ‖ρ/√c‖, where ρ is what the cells keep. */
  readonly kept: number;
  /** About the squared norm of the flux that was added. */
  readonly cost: number;
}

export class Drainage {
  /** 1 for a boundary face that acts like a held one: Dirichlet, or Robin with less resistance than its cell. */
  readonly firm: Uint8Array;
  private readonly outlets: Float64Array;
  private readonly linkOf: Int32Array;
  private readonly keeping: number;
  private readonly network: Network;

  /** `robin` is, for each boundary face, a k that is never undercut. */
  constructor(
    scope: Scope,
    private readonly on: Discretisation,
    diffusion: DiffusionSample,
    robin: Float64Array,
  ) {
    const { space, boundary, capacity, setting } = on;
    const { faces, normals, shapeOf, cellCount, faceCount, boundaryCount } = space;
    const { part } = space.mesh.faces;
    const { leastArea } = geometryOf(space);
    const conductivity = normalConductivity(on, diffusion);
    /** From a cell's centre to a face that is `share` of its edge. */
    const resistance = (face: number, cell: number, share: number): number =>
      ((shapeOf[cell] === QUAD ? 1 / 2 : 2 / 3) * share * leastArea[cell]) /
      (conductivity(cell, normals[3 * face], normals[3 * face + 1]) * normals[3 * face + 2] ** 2);

    const count = faceCount - boundaryCount;
    const [from, to, conductance] = [scope.i32(count), scope.i32(count), scope.f64(count)];
    this.linkOf = linksInOrder(scope, space);
    for (let face = boundaryCount; face < faceCount; face++) {
      const e = this.linkOf[face];
      const left = faces[4 * face];
      const right = faces[4 * face + 1];
      from[e] = Math.min(left, right);
      to[e] = Math.max(left, right);
      conductance[e] = 1 / (resistance(face, left, 1) + resistance(face, right, part[face] ? 0.5 : 1));
    }
    const [held, loose] = [scope.zeros(cellCount), scope.f64(cellCount)];
    this.keeping = KEEPING / (setting.problem.endTime ?? Infinity);
    for (let cell = 0; cell < cellCount; cell++) loose[cell] = this.keeping * capacity[cell] * leastArea[cell];
    this.outlets = scope.f64(boundaryCount);
    this.firm = new Uint8Array(boundaryCount);
    for (let face = 0; face < boundaryCount; face++) {
      const inner = resistance(face, faces[4 * face], 1);
      const outer = boundary.kinds[face] === "dirichlet" ? 0 : 1 / (robin[face] * normals[3 * face + 2]);
      this.outlets[face] = 1 / (inner + outer);
      this.firm[face] = outer < inner ? 1 : 0;
      (this.firm[face] ? held : loose)[faces[4 * face]] += this.outlets[face];
    }
    // A floating part has one way out, which takes nothing of a balanced surplus.
    for (const cell of on.floating ? groundCells(on, on.floating, diffusion.flat) : [])
      loose[cell] += diffusion.flat[cell];
    this.network = new Network(scope, { from, to, conductance, held, loose });
  }

  /** Changes the total of each face's flux until the outflow of each cell, with what it keeps, is its entry of `loads`. */
  balance(scope: Scope, flux: Float64Array, loads: Float64Array, effort: Effort): Drained {
    const { space, capacity } = this.on;
    const { faces, cellCount, faceCount, boundaryCount } = space;
    const stride = flux.length / faceCount;
    const surplus = scope.copyF64(loads);
    for (let face = 0; face < faceCount; face++) {
      surplus[faces[4 * face]] -= flux[face * stride];
      if (face >= boundaryCount) surplus[faces[4 * face + 1]] += flux[face * stride];
    }
    const cost = this.network.drain(scope, surplus, effort);
    const { flow, head } = this.network;
    const { linkOf } = this;
    for (let face = 0; face < boundaryCount; face++) flux[face * stride] += this.outlets[face] * head[faces[4 * face]];
    for (let face = boundaryCount; face < faceCount; face++)
      flux[face * stride] += faces[4 * face] < faces[4 * face + 1] ? flow[linkOf[face]] : -flow[linkOf[face]];
    const { leastArea } = geometryOf(space);
    let stored = 0;
    for (let cell = 0; cell < cellCount; cell++) stored += capacity[cell] * leastArea[cell] * head[cell] ** 2;
    return { kept: this.keeping * Math.sqrt(stored), cost: Math.max(0, cost - this.keeping * stored) };
  }
}

/** Numbers the inner faces in the order of their lower cell. */
function linksInOrder(scope: Scope, { faces, cellCount, faceCount, boundaryCount }: Space): Int32Array {
  const [next, linkOf] = [scope.i32(cellCount + 1).fill(0), scope.i32(faceCount)];
  for (let face = boundaryCount; face < faceCount; face++) next[Math.min(faces[4 * face], faces[4 * face + 1]) + 1]++;
  for (let cell = 0; cell < cellCount; cell++) next[cell + 1] += next[cell];
  for (let face = boundaryCount; face < faceCount; face++)
    linkOf[face] = next[Math.min(faces[4 * face], faces[4 * face + 1])]++;
  return linkOf;
}

/** n·an, at one point of a cell. */
function normalConductivity(
  { space }: Discretisation,
  { entries: { xx, xy, yy }, slotOf }: DiffusionSample,
): (cell: number, nx: number, ny: number) => number {
  const { points } = space.tables;
  return (cell, nx, ny) => {
    const point = (slotOf ? slotOf[cell] : cell) * points + (points >> 1);
    return xx[point] * nx * nx + 2 * xy[point] * nx * ny + yy[point] * ny * ny;
  };
}
