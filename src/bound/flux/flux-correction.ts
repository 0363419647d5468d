// The mesh as a network of resistances, through which the cells' surplus heat leaves. Any such network gives a bound.

import type { Scope } from "../../base/heap.js";
import { memo } from "../../base/memo.js";
import type { DiffusionSample } from "../../scheme/diffusion.js";
import type { Discretisation } from "../../scheme/discretisation.js";
import type { Interval } from "../../scheme/interval.js";
import type { Space } from "../../space/space.js";
import { geometryOf } from "../geometry.js";
import { groundCells } from "./floating.js";
import type { Effort } from "./graph-laplacian.js";
import { GraphLaplacian } from "./graph-laplacian.js";

/** A cell may keep heat through a conductance of this times c · volume / T, which is cheaper where no boundary is near. */
const KEEPING = 0.5;
/** A first step below this share of the run closes jumps of the initial data. Few are as short, so twice its length stands for T. */
const ROUGH_START = 1e-3;

export interface Corrected {
  /** ‖ρ/√c‖, where ρ is what the cells keep. */
  readonly kept: number;
  /** The heat that the reaction takes up in each cell. */
  readonly absorbed: Float64Array | undefined;
  /** About the squared norm of the flux that was added. */
  readonly cost: number;
}

export class FluxCorrection {
  /** 1 for a boundary face that acts like a Dirichlet one: that, or Robin with less resistance than its cell. */
  readonly firm: Uint8Array;
  private readonly outlets: Float64Array;
  private readonly linkOf: Int32Array;
  private readonly keeping: number;
  /** What each cell's measure is at least, and its conductance to the reaction. */
  private readonly volumes: Float64Array;
  private readonly absorbing: Float64Array | undefined;
  private readonly laplacian: GraphLaplacian;

  /** `robin` and `reaction` are, for each boundary face and each cell, a k and a κ that are never undercut. */
  constructor(
    scope: Scope,
    private readonly discretisation: Discretisation,
    diffusion: DiffusionSample,
    robin: Float64Array,
    reaction: Float64Array | undefined,
    horizon = discretisation.context.problem.endTime ?? Infinity,
  ) {
    const { space, boundary, capacity, context } = discretisation;
    const { leftCell, rightCell, faceMeasures, faceAreas, shapeOf, cellCount, faceCount, boundaryCount } = space;
    const { part } = space.mesh.faces;
    const { shapes, dimension, subfaces } = space.mesh.topology;
    const { leastVolumes } = space;
    const conductivity = normalConductivity(discretisation, diffusion);
    /** From a cell's centre to a face that is `share` of its own. */
    const resistance = (face: number, cell: number, share: number): number =>
      ((shapes[shapeOf[cell]].isSimplex ? dimension / (dimension + 1) : 1 / 2) * share * leastVolumes[cell]) /
      (conductivity(cell, face) * faceMeasures[face] * faceAreas[face]);

    const count = faceCount - boundaryCount;
    const [from, to, conductance] = [scope.i32(count), scope.i32(count), scope.f64(count)];
    this.linkOf = linksInOrder(scope, space);
    for (let face = boundaryCount; face < faceCount; face++) {
      const e = this.linkOf[face];
      const left = leftCell[face];
      const right = rightCell[face];
      from[e] = Math.min(left, right);
      to[e] = Math.max(left, right);
      conductance[e] = 1 / (resistance(face, left, 1) + resistance(face, right, part[face] ? 1 / subfaces : 1));
    }
    const [toFirm, toOthers] = [scope.zeros(cellCount), scope.f64(cellCount)];
    this.keeping = KEEPING / horizon;
    const { leastDensities } = geometryOf(space);
    const volumes = space.faceDensities
      ? leastDensities.map((least, cell) => least * shapes[shapeOf[cell]].volume)
      : leastVolumes;
    [this.volumes, this.absorbing] = [volumes, reaction?.map((least, cell) => least * volumes[cell])];
    for (let cell = 0; cell < cellCount; cell++)
      toOthers[cell] = this.keeping * capacity[cell] * volumes[cell] + (this.absorbing?.[cell] ?? 0);
    this.outlets = scope.f64(boundaryCount);
    this.firm = new Uint8Array(boundaryCount);
    for (let face = 0; face < boundaryCount; face++) {
      const inner = resistance(face, leftCell[face], 1);
      const outer = boundary.kinds[face] === "dirichlet" ? 0 : 1 / (robin[face] * faceAreas[face]);
      this.outlets[face] = 1 / (inner + outer);
      this.firm[face] = outer < inner ? 1 : 0;
      (this.firm[face] ? toFirm : toOthers)[leftCell[face]] += this.outlets[face];
    }
    // A floating part has one way out, which takes nothing of a balanced surplus.
    for (const cell of discretisation.floating ? groundCells(discretisation.floating, diffusion.lambdaMin) : [])
      toOthers[cell] += context.girth * diffusion.lambdaMin[cell];
    this.laplacian = new GraphLaplacian(scope, { from, to, conductance, toFirm, toOthers }, dimension);
  }

  /** Changes the total of each face's flux until the outflow of each cell, with what it keeps, is its entry of `loads`. */
  balance(scope: Scope, flux: Float64Array, loads: Float64Array, effort: Effort): Corrected {
    const { space, capacity } = this.discretisation;
    const { leftCell, rightCell, cellCount, faceCount, boundaryCount } = space;
    const stride = flux.length / faceCount;
    const surplus = scope.copyF64(loads);
    for (let face = 0; face < faceCount; face++) {
      surplus[leftCell[face]] -= flux[face * stride];
      if (face >= boundaryCount) surplus[rightCell[face]] += flux[face * stride];
    }
    const cost = this.laplacian.drain(scope, surplus, effort);
    const { flow, potential } = this.laplacian;
    const { linkOf } = this;
    for (let face = 0; face < boundaryCount; face++)
      flux[face * stride] += this.outlets[face] * potential[leftCell[face]];
    for (let face = boundaryCount; face < faceCount; face++)
      flux[face * stride] += leftCell[face] < rightCell[face] ? flow[linkOf[face]] : -flow[linkOf[face]];
    const { volumes } = this;
    let stored = 0;
    for (let cell = 0; cell < cellCount; cell++) stored += capacity[cell] * volumes[cell] * potential[cell] ** 2;
    const absorbed = this.absorbing && scope.copyF64(this.absorbing.map((own, cell) => own * potential[cell]));
    return { absorbed, kept: this.keeping * Math.sqrt(stored), cost: Math.max(0, cost - this.keeping * stored) };
  }
}

/** Numbers the inner faces in the order of their lower cell. */
function linksInOrder(scope: Scope, { leftCell, rightCell, cellCount, faceCount, boundaryCount }: Space): Int32Array {
  const [next, linkOf] = [scope.i32(cellCount + 1).fill(0), scope.i32(faceCount)];
  for (let face = boundaryCount; face < faceCount; face++) next[Math.min(leftCell[face], rightCell[face]) + 1]++;
  for (let cell = 0; cell < cellCount; cell++) next[cell + 1] += next[cell];
  for (let face = boundaryCount; face < faceCount; face++)
    linkOf[face] = next[Math.min(leftCell[face], rightCell[face])]++;
  return linkOf;
}

/** n·an, at one point of a cell. */
function normalConductivity(
  { space }: Discretisation,
  { entries: { xx, xy, yy, xz, yz, zz }, slotOf }: DiffusionSample,
): (cell: number, face: number) => number {
  const { points } = space.tables;
  const [alongX, alongY, alongZ] = space.normals;
  return (cell, face) => {
    const nx = alongX[face];
    const ny = alongY[face];
    const point = (slotOf ? slotOf[cell] : cell) * points + (points >> 1);
    const plane = xx[point] * nx * nx + 2 * xy[point] * nx * ny + yy[point] * ny * ny;
    if (!xz || !yz || !zz) return plane;
    return plane + alongZ[face] * (2 * (xz[point] * nx + yz[point] * ny) + zz[point] * alongZ[face]);
  };
}

/** The least k of each boundary face, and the least κ of each cell. */
type Floors = readonly [robin: Float64Array, reaction: Float64Array | undefined];

const steadyCorrections = memo((_: Discretisation): { floors: Floors; correction: FluxCorrection }[] => []);

/** The network at time t of a step. One that does not change serves as long as the mesh, but only for what it was made with. */
export function correctionFor(
  scope: Scope,
  discretisation: Discretisation,
  t: number,
  { start, tau }: Interval,
  ...floors: Floors
): FluxCorrection {
  const { problem, formVariesInTime } = discretisation.context;
  const { endTime = Infinity } = problem;
  const horizon = start === 0 && tau > 0 && tau < ROUGH_START * endTime ? 2 * tau : endTime;
  const make = (owner: Scope): FluxCorrection =>
    new FluxCorrection(owner, discretisation, discretisation.diffusionAt(owner, t), ...floors, horizon);
  if (formVariesInTime || horizon < endTime) return make(scope);
  const kept = steadyCorrections(discretisation);
  const isSame = (others: Floors): boolean =>
    others.every((list, k) => list?.every((own, i) => own === floors[k]?.[i]) ?? true);
  const known = kept.find((other) => isSame(other.floors))?.correction;
  // One for the bound and one for its terms at the stages.
  if (known || kept.length === 2) return known ?? make(scope);
  const correction = make(discretisation.scope);
  kept.push({ floors: [floors[0], floors[1]?.slice()], correction });
  return correction;
}
