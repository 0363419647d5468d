// What a reaction adds to the two gaps: F₀ = −r₀/√κ for the part r₀ of the residual that it takes up, and N₀ = √κ (s − U).

import { DIMENSION } from "../dimension";
import { Geometry } from "../form/metric";
import { add, at, Doubles, get, getPair, laneSum, mul, set, setPair, sub } from "../memory";
import { Space } from "../space/space";
import { FluxTable } from "./flux-tables";
import { between } from "./resistance";

@unmanaged
export class Absorption {
  /** Bounds of κ on each cell. */
  least: Doubles;
  most: Doubles;
  /** r₀ so far: its integral on each cell, and a part with mean zero at the points, which becomes all of it. */
  totals: Doubles;
  rests: Doubles;
  /** For each cell: ‖F₀‖², ‖N₀‖² and (F₀, N₀). */
  flux: Doubles;
  nonconformity: Doubles;
  product: Doubles;
}

/**
 * Takes from the divergence of q a multiple of the moments by which `gap` is a gradient, and gives that to r₀. The multiple
 * makes ‖F‖² + ‖F₀‖² least. The metrics are inverted. `room` holds DIMENSION + 3 values at each point, and the table's.
 */
export function absorb(
  space: Space,
  own: FluxTable,
  geometry: Geometry,
  cell: i32,
  reaction: Absorption,
  gap: Doubles,
  nonconformity: Doubles,
  ease: Doubles,
  room: Doubles,
): void {
  const points = space.points;
  const table = space.table(cell);
  const least = get(reaction.least, cell);
  const field = room;
  const values = at(field, DIMENSION * points);
  const distances = at(values, points);
  const moments = at(distances, points);
  for (let i = 0; i < DIMENSION * points; i += points)
    for (let q = 0; q < points; q += 2) setPair(field, i + q, mul(getPair(table.weight, q), getPair(gap, i + q)));
  space.test(moments, cell, 1, DIMENSION, field);
  own.lift(field, moments, ease, at(moments, points));
  space.evaluateOwn(values, cell, 0, 1, moments);
  space.evaluate(distances, cell, 0, 1, nonconformity);
  let along = f64x2.splat(0);
  let square = along;
  for (let q = 0; q < points; q += 2) {
    const m = geometry.metrics.at(q);
    const j = geometry.jacobians.at(q);
    const weight = f64x2.div(getPair(table.weight, q), j.weight);
    const measure = mul(f64x2.splat(least), weight);
    along = add(along, mul(measure, between(m, field, gap, points, q)));
    square = add(square, mul(measure, between(m, field, field, points, q)));
    square = add(square, mul(f64x2.div(weight, j.determinant), mul(getPair(values, q), getPair(values, q))));
  }
  const share = f64x2.splat(laneSum(square) > 0 ? laneSum(along) / laneSum(square) : 0);
  for (let q = 0; q < DIMENSION * points; q += 2) setPair(gap, q, sub(getPair(gap, q), mul(share, getPair(field, q))));
  const mean = f64x2.splat(get(reaction.totals, cell) / table.volume);
  let flux = f64x2.splat(0);
  let distance = flux;
  let product = flux;
  for (let q = 0; q < points; q += 2) {
    const weight = getPair(table.weight, q);
    const density = geometry.jacobians.at(q).density();
    const taken = add(add(mean, getPair(reaction.rests, cell * points + q)), mul(share, getPair(values, q)));
    setPair(reaction.rests, cell * points + q, taken);
    flux = add(flux, mul(f64x2.div(weight, density), mul(taken, taken)));
    distance = add(distance, mul(mul(weight, density), mul(getPair(distances, q), getPair(distances, q))));
    product = sub(product, mul(weight, mul(taken, getPair(distances, q))));
  }
  set(reaction.flux, cell, least > 0 ? laneSum(flux) / least : 0);
  set(reaction.nonconformity, cell, get(reaction.most, cell) * laneSum(distance));
  set(reaction.product, cell, laneSum(product));
}
