/*
 * Between its nodes and between the stages of a step, s misses the Dirichlet data by some δ, so Z + W is added to it.
 * Z is the continuous function with δ at the boundary's nodes and 0 at all others. W takes the rest of δ, and fades across
 * the cells that touch the boundary like the k-th power of a distance; only its norms are needed. See docs/dirichlet-lifting.md.
 */

import type { Scope } from "../../base/heap.js";
import { combine, weigh } from "../../linear/vectors.js";
import type { Forest } from "../../mesh/forest.js";
import { forEachOverlap } from "../../mesh/leaves.js";
import { SHAPES } from "../../mesh/shapes.js";
import { SIMPLEX } from "../../mesh/topology.js";
import { NONE } from "../../mesh/tree.js";
import type { Discretisation } from "../../scheme/discretisation.js";
import type { TimeSlab } from "../../space/time-slab.js";
import { geometryOf } from "../geometry.js";
import type { BoundState, FaceNorms } from "../state.js";
import { DirichletData } from "./dirichlet.js";
import { extended, type SiteNorms, SkeletonTerms } from "./extension.js";
import type { Norms } from "./face-samples.js";
import { FaceEnergies, steepestOn } from "./tetrahedra.js";

/** A δ below this share of the solution's size is rounding. */
const ROUNDING = 1e-14;
/** The root of the most entries that a cell has in `FaceNorms`: one for each face in the plane, and one in all in a solid. */
const SHARING = { 2: 2, 3: 1 };

/** δ at one end of a span. */
export interface LiftedEnd {
  readonly gap: Float64Array;
  /** For each site, a bound of what its samples miss. */
  readonly unsampled: Float64Array;
  readonly mayJump: boolean;
}

export class DirichletLifting {
  readonly data: DirichletData;
  /** k */
  private readonly fading: number;
  private readonly traces: TimeSlab;
  /** Present on tetrahedra. */
  readonly energies: FaceEnergies | undefined;

  /** `size` is about the greatest |U|. */
  constructor(
    scope: Scope,
    private readonly discretisation: Discretisation,
    potential: TimeSlab,
    private readonly size: number,
  ) {
    this.data = DirichletData.of(discretisation);
    this.fading = discretisation.space.tables.degree + 2;
    if (this.data.variesInSpace && this.data.samples.cell === SHAPES[SIMPLEX])
      this.energies = new FaceEnergies(discretisation, this.data, this.fading);
    this.traces = potential.with(potential.vectors.map((vector) => this.data.traceOf(scope, vector)));
  }

  /** δ at a share l of the step, with the data of time t. */
  gap(scope: Scope, l: number, t: number): Float64Array {
    const gap = this.data.at(scope, t);
    return combine(scope, gap, 1, gap, -1, this.traces.at(scope, l));
  }

  vanishes(gap: Float64Array): boolean {
    const noise = ROUNDING * this.size;
    for (let i = 0; i < gap.length; i++) if (Math.abs(gap[i]) > noise) return false;
    return true;
  }

  /** ‖√c Z‖ */
  nodalNorm(scope: Scope, gap: Float64Array): number {
    if (this.vanishes(gap)) return 0;
    const lifted = this.data.addLifted(
      scope,
      this.data.nodal(scope, scope.copyF64(gap)),
      scope.zeros(this.discretisation.space.length),
    );
    return geometryOf(this.discretisation.space).normExcess * this.discretisation.capacityMass.norm(scope, lifted);
  }

  /** Visits terms of W, each with its cell, its norms there and its face if it has one, given those of the rest on the sites. */
  forEachTerm(norms: SiteNorms, visit: (cell: number, term: Norms, face?: number) => void): void {
    const [{ mesh, space }, { faces, variesInSpace }] = [this.discretisation, this.data];
    const { topology } = mesh;
    const skeleton = variesInSpace ? this.data.edges()?.skeleton : undefined;
    const facesOf = new Map<number, (readonly number[])[]>();
    for (let i = 0; i < faces.length; i++) {
      const cell = space.leftCell[faces[i]];
      const shape = mesh.referenceCell(cell);
      visit(cell, this.fromFace(i, norms), i);
      if (skeleton)
        facesOf.set(cell, [...(facesOf.get(cell) ?? []), shape.faces[topology.faceOfSide(mesh.faces.left[faces[i]])]]);
    }
    for (const cell of skeleton?.contacts.keys() ?? [])
      visit(cell, (this.termsIn(cell, norms) as SkeletonTerms).inCell(facesOf.get(cell) ?? []));
  }

  /** The term of one face, in its cell. */
  fromFace(face: number, { value, slope }: SiteNorms): Norms {
    const { mesh, space } = this.discretisation;
    const { isSimplex, dimension } = mesh.referenceCell(space.leftCell[this.data.faces[face]]);
    return extended({ value: value[face], slope: slope[face] }, isSimplex, this.fading, dimension - 1, dimension);
  }

  /** Bounds the root mean square of W on the reference shape of a boundary face that is no Dirichlet face. */
  onFace(face: number, norms: SiteNorms): number {
    const { mesh, space } = this.discretisation;
    const cell = space.leftCell[face];
    const corners = mesh.referenceCell(cell).faces[mesh.topology.faceOfSide(mesh.faces.left[face])];
    return this.termsIn(cell, norms)?.onFace(corners).value ?? 0;
  }

  /** From the value of `Norms` in a cell to ‖√c ·‖ there. */
  weightOf(cell: number): number {
    const { space, capacity, mesh } = this.discretisation;
    return Math.sqrt(capacity[cell] * geometryOf(space).mostDensities[cell] * mesh.referenceCell(cell).volume);
  }

  /** From their slope to ‖∇·‖. */
  steepnessOf(cell: number): number {
    const { space, mesh } = this.discretisation;
    const [{ isSimplex, volume }, lifting] = [mesh.referenceCell(cell), geometryOf(space).liftings[cell]];
    // Only the `liftings` of a tetrahedron are for the length of the gradient, where its slope is the greatest rise.
    if (mesh.dimension === 2 || !isSimplex) return Math.sqrt(volume * lifting);
    const map = space.mapping.of(cell);
    return map.isAffine
      ? Math.sqrt(space.volumes[cell]) * steepestOn(map)
      : Math.sqrt(volume * mesh.dimension * lifting);
  }

  /** Bounds how far Z + W leaps in the norm ‖√c ·‖ between two spans of a step. */
  timeJump(scope: Scope, before: LiftedEnd, after: LiftedEnd): number {
    if (!after.mayJump) return 0;
    const gap = after.gap.map((value, i) => value - before.gap[i]);
    const { norms } = this.faceNorms(
      scope,
      gap,
      before.unsampled.map((own, i) => own + after.unsampled[i]),
    );
    return this.nodalNorm(scope, gap) + SHARING[this.discretisation.mesh.dimension] * Math.sqrt(weigh(norms, norms));
  }

  /** The same at the start of a step, which is `fresh` if U solves no equation with its data there. */
  opening(scope: Scope, state: BoundState, fresh: boolean, first: LiftedEnd): number {
    const continuous = !fresh && !first.mayJump;
    // Z vanishes at an end whose s was built on this very mesh with these very data.
    const changed = !continuous || state.potential?.mesh !== this.discretisation.mesh;
    // A flux is carried only from a step whose Ť was its new mesh, so then W is the same on both sides.
    if (!changed && state.flux) return 0;
    const nodal = changed ? this.nodalNorm(scope, first.gap) : 0;
    return nodal + this.remainderJump(scope, state.remainders, this.remainders(scope, first), continuous);
  }

  /** Undefined where W vanishes. */
  remainders(scope: Scope, { gap, unsampled }: LiftedEnd): FaceNorms | undefined {
    if (this.vanishes(gap) && this.vanishes(unsampled)) return undefined;
    return this.faceNorms(scope, gap, unsampled);
  }

  private faceNorms(scope: Scope, gap: Float64Array, unsampled: Float64Array): FaceNorms {
    const [{ mesh }, { data }] = [this.discretisation, this];
    const value = data.norms(scope, data.rest(scope, scope.copyF64(gap)), "value");
    for (let site = 0; site < value.length; site++) value[site] += unsampled[site];
    const [sides, norms, entryOf] = [[] as number[], [] as number[], new Map<number, number>()];
    this.forEachTerm({ value, slope: new Float64Array(value.length) }, (cell, term) => {
      const entry = entryOf.get(cell) ?? sides.push(mesh.topology.sideOf(cell, 0)) - 1;
      if (SHARING[mesh.dimension] === 1) entryOf.set(cell, entry);
      norms[entry] = (norms[entry] ?? 0) + this.weightOf(cell) * term.value;
    });
    return { mesh, sides: Int32Array.from(sides), norms: Float64Array.from(norms) };
  }

  private termsIn(cell: number, norms: SiteNorms): SkeletonTerms | undefined {
    const skeleton = this.data.variesInSpace ? this.data.edges()?.skeleton : undefined;
    if (!skeleton?.contacts.has(cell)) return undefined;
    return new SkeletonTerms(this.discretisation.mesh, skeleton, this.fading, norms, this.data.faces.length, cell);
  }

  /** Bounds ‖√c (W⁺ − W⁻)‖ between two steps. While the data are continuous, W stays as it is where the mesh does. */
  private remainderJump(
    scope: Scope,
    before: FaceNorms | undefined,
    after: FaceNorms | undefined,
    continuous: boolean,
  ): number {
    const { topology, dimension } = this.discretisation.mesh;
    const stays = continuous && before?.mesh && after ? this.unchangedSince(scope, before.mesh) : undefined;
    const [gone, come] = [before, after].map(
      (own, k) =>
        own?.norms.reduce((sum, norm, i) => sum + (stays?.[k][topology.cellOfSide(own.sides[i])] ? 0 : norm ** 2), 0) ??
        0,
    );
    return SHARING[dimension] * (Math.sqrt(gone) + Math.sqrt(come));
  }

  /** For each cell of an old mesh, and of the present one: 1 if both meshes give it the same W. */
  unchangedSince(scope: Scope, old: Forest): Uint8Array[] {
    const { mesh, space, conforming } = this.discretisation;
    const [was, { stride }] = [new Int32Array(mesh.cellCount).fill(NONE), space.tables];
    forEachOverlap(old, mesh, (oldBegin, oldEnd, begin, end) => {
      if (oldEnd - oldBegin === end - begin) was[begin] = oldBegin;
    });
    if (mesh.dimension === 3 && was.includes(NONE)) {
      // There W also depends on the cells around, and on those around the nodes from which a cell's own hang.
      const reached = scope.zeros(conforming.count);
      for (let slot = 0; slot < space.length; slot++)
        if (was[Math.floor(slot / stride)] === NONE) reached[conforming.nodeOf[slot]] = 1;
      conforming.hanging.condense(reached, true);
      for (const cell of this.data.cellsAt(reached)) was[cell] = NONE;
    }
    const stays = [old, mesh].map(({ cellCount }) => new Uint8Array(cellCount));
    for (let cell = 0; cell < was.length; cell++) if (was[cell] !== NONE) stays[0][was[cell]] = stays[1][cell] = 1;
    return stays;
  }
}
