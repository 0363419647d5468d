// The numbers that describe a form on boxes. A cell that is no box is described by the box with its mean coefficients.
import type { Scope } from "../../base/heap.js";
import { memo } from "../../base/memo.js";
import { WHOLE } from "../../mesh/reference-cell.js";
import type { Form } from "../form.js";
import { neighboursOf } from "./box-neighbours.js";

/** As in src/kernels/form/box-lines.ts. */
export const [LINE_TERMS, MEANS, MEAN_REACTION] = [5, 7, 6];

/** Drops the last nine bits, so that terms that differ by rounding mostly fall in one class. */
export const rounded = (x: number): number => 513 * x - (513 * x - x);

function variesOnFaces(values: Float64Array, points: number): boolean {
  for (let face = 0; face < values.length; face += points)
    for (let q = face + 1; q < face + points; q++) if (values[q] !== values[face]) return true;
  return false;
}

/** Each cell's means, and whether they are the whole truth. */
export const meansOf = memo(({ scope, discretisation: { space }, inCells, reaction, robin }: Form) => {
  const [means, isBox] = [scope.f64(MEANS * space.cellCount), scope.i32(space.cellCount)];
  scope.kernels.boxMeans(space.cellCount, { ...inCells, means, isBox });
  const varies =
    reaction?.least.some((least, cell) => least !== reaction.most[cell]) ||
    variesOnFaces(robin, space.tables.facePoints);
  return { means, isExact: !varies && !isBox.includes(0) };
});

/**
 * `LINE_TERMS` for each axis of each cell. A penalty is ∫ σ or ∫ k over the side, and at least `margin` times what the symmetric
 * scheme needs on these boxes. The faces on a hanging side get the same, as they have already if they are boxes.
 */
export function lineTerms(scope: Scope, form: Form, margin: number): Float64Array {
  const { space, mesh } = form.discretisation;
  const [{ means }, { sides }, { sigma, leftShare }] = [meansOf(form), neighboursOf(form.discretisation), form.penalty];
  const [{ dimension }, { subfaces }, { part }] = [mesh, mesh.topology, mesh.faces];
  const need = margin * space.tables.degree * (space.tables.degree + 1);
  const terms = scope.zeros(LINE_TERMS * dimension * space.cellCount);
  for (let cell = 0; cell < space.cellCount; cell++)
    for (let axis = 0; axis < dimension; axis++)
      terms[LINE_TERMS * (dimension * cell + axis)] = rounded(means[MEANS * cell + axis]);
  const metricAt = (k: number): number => terms[LINE_TERMS * (sides[k] >> 1)];
  const placeOf = (k: number): number => LINE_TERMS * (sides[k] >> 1) + 1 + 2 * (sides[k] & 1);
  for (let face = 0; face < space.faceCount; face++) {
    const share = leftShare[face];
    const left = placeOf(2 * face);
    terms[left + 1] = share * metricAt(2 * face);
    if (face < space.boundaryCount) {
      const given = sigma[face] * space.faceAreas[face] + space.faceIntegral(face, form.robin);
      terms[left] = rounded(Math.max(given, need * terms[left + 1]));
      continue;
    }
    const right = placeOf(2 * face + 1);
    const parts = part[face] === WHOLE ? 1 : subfaces;
    const weight = (1 - share) * metricAt(2 * face + 1);
    const least = need * (share * terms[left + 1] + ((1 - share) * weight) / parts);
    terms[right + 1] = terms[right] > 0 ? Math.min(terms[right + 1], weight) : weight;
    terms[right] = Math.max(terms[right], parts * rounded(Math.max(sigma[face] * space.faceAreas[face], least)));
  }
  for (let face = space.boundaryCount; face < space.faceCount; face++)
    terms[placeOf(2 * face)] = terms[placeOf(2 * face + 1)] / (part[face] === WHOLE ? 1 : subfaces);
  return terms;
}

/** For each cell, the multiple of the identity that the reaction and shift · c M come to. */
export function massTerms(scope: Scope, form: Form, shift: number): Float64Array {
  const [{ space, capacity }, { means }] = [form.discretisation, meansOf(form)];
  const masses = scope.f64(space.cellCount);
  for (let cell = 0; cell < masses.length; cell++)
    masses[cell] = means[MEANS * cell + MEAN_REACTION] + shift * capacity[cell] * space.measures[cell];
  return masses;
}
