// The elliptic reconstruction w of a field U: −∇·(a∇w) = AU + f − Πf, with the problem's boundary conditions.

import type { Scope } from "../base/heap.js";
import { DiscreteState } from "../estimate/discrete-state.js";
import { type Exact, energySquares, exactAt } from "../estimate/energy.js";
import { type Indicator, Tally } from "../estimate/indicator.js";
import { carry } from "../estimate/overlay.js";
import { combine, dot } from "../linear/vectors.js";
import { commonRefinement } from "../mesh/common-refinement.js";
import type { Forest } from "../mesh/forest.js";
import type { Discretisation } from "../scheme/discretisation.js";
import type { Form } from "../scheme/form.js";
import { formAt } from "../scheme/form.js";
import { Solver } from "../scheme/solver/solver.js";
import { withDegree } from "../space/degree.js";
import type { Field } from "../space/field.js";
import { conformingPart } from "./conforming-part.js";

/** Each part of the error is an energy norm, with its square on each cell of the field's own mesh. */
export interface Reconstruction<M extends Forest = Forest> {
  /** w, continuous, on the finer space. */
  readonly field: Field<M>;
  /** |||w − U||| */
  readonly elliptic: Indicator;
  /** |||w − u||| and |||u − U|||; null unless `exact` is given. */
  readonly parabolic: Indicator | null;
  readonly error: Indicator | null;
}

/** With no Dirichlet side, this share of the least diffusion across the domain ties the mean of w to that of U. */
const TIE = 1e-4;

export function stateOf(scope: Scope, discretisation: Discretisation, field: Field, t: number): DiscreteState {
  return new DiscreteState(
    scope,
    formAt(scope, discretisation, t),
    carry(scope, field, discretisation),
    discretisation.boundary.values(scope, t),
  );
}

/** Between insulated walls w is known up to a constant, which the weak tie leaves open to rounding and quadrature. */
function matchHeat(
  scope: Scope,
  { discretisation, robin, reaction }: Form,
  start: Float64Array,
  solution: Float64Array,
): void {
  if (reaction || robin.some((k) => k > 0) || discretisation.boundary.kinds.includes("dirichlet")) return;
  const one = discretisation.space.one(scope);
  const weights = discretisation.capacityMass.apply(discretisation.space.vector(scope), one);
  const missing = dot(scope, weights, start) - dot(scope, weights, solution);
  combine(scope, solution, 1, solution, missing / dot(scope, weights, one), one);
}

/** Solves for w among the discontinuous functions of `fine`, given U there and AU − Πf. */
function solveFine(
  scope: Scope,
  fine: Discretisation,
  t: number,
  start: Float64Array,
  rest: Float64Array,
): Float64Array {
  const { space, context, boundary, capacity, capacityMass } = fine;
  const form = formAt(scope, fine, t);
  const tie = (TIE * form.diffusion.least) / (context.extent ** 2 * capacity.reduce((a, b) => Math.max(a, b)));
  const shift = context.normShift > 0 ? tie : 0;
  const load = space.mass.apply(space.vector(scope), rest);
  combine(scope, load, 1, load, 1, space.mass.moments(scope, fine.sourceAt(scope, t)).moments);
  combine(scope, load, 1, load, shift, capacityMass.apply(space.vector(scope), start));
  form.addBoundaryLoad(load, boundary.values(scope, t));
  const solution = scope.copyF64(start);
  Solver.of(form).solve(shift, load, solution, { energy: 0 });
  matchHeat(scope, form, start, solution);
  return solution;
}

/** `fine` refines the mesh of `coarse`, with no lower a degree. */
export function reconstruct(
  scope: Scope,
  coarse: Discretisation,
  fine: Discretisation,
  field: Field,
  t: number,
): Reconstruction {
  const { space } = coarse;
  const lift = (vector: Float64Array): Float64Array =>
    carry(scope, withDegree(coarse.field(vector), fine.space.tables.degree), fine);
  const z = stateOf(scope, coarse, field, t);
  const rest = z.operatorMoments(scope);
  combine(scope, rest, 1, rest, -1, space.mass.moments(scope, coarse.sourceAt(scope, t)).moments);
  const lifted = lift(z.vector);
  const solved = solveFine(scope, fine, t, lifted, lift(space.mass.solve(rest, rest)));
  const w = conformingPart(scope, fine, solved, t);

  const { inFirst } = commonRefinement(coarse.mesh, fine.mesh);
  const jumps = space.faceSquares(scope, z.jumps);
  // u and w have no jumps, so those of a difference are U's own, with the penalty of its mesh.
  const energy = (vector: Float64Array, holdsU: boolean, minus?: Exact): Indicator => {
    const squares = new Float64Array(space.cellCount);
    energySquares(scope, formAt(scope, fine, t), vector, minus).forEach((square, cell) => {
      squares[inFirst[cell]] += square;
    });
    const tally = new Tally(space.cellCount);
    return tally.norms(tally.cells(squares) + (holdsU ? tally.faces(space, jumps, z.form.penalty.sigma) : 0));
  };
  const gradient = fine.context.problem.materials[0].exact && exactAt(scope, fine, t);
  return {
    field: fine.field(w, true),
    elliptic: energy(combine(scope, solved, 1, w, -1, lifted), true),
    parabolic: gradient ? energy(w, false, gradient) : null,
    error: gradient ? energy(lifted, true, gradient) : null,
  };
}
