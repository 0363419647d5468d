// The part of a quantity that is an integral over the body: ∫ w (s − level), and the measure ∫ w.

import type { Scope } from "../base/heap.js";
import { memo } from "../base/memo.js";
import { EnclosedFormula } from "../data/enclosed-formula.js";
import type { Formula } from "../formula/index.js";
import type { CommonMesh } from "./common-mesh.js";
import type { Functional } from "./functional.js";
import { type Ledgers, Product } from "./product.js";
import { coverOf } from "./span-data.js";

/** The weight of a sensor, whose integral is about 1, is integrated at least and at most this well. */
const MASS = { most: 1e-3, least: 1e-10 };
/** Below this share of its peak it hardly counts. */
const TAIL = 1e-6;

const enclosedOf = memo((weight: Formula) => new EnclosedFormula(weight, { endTime: 0, timeOrder: 1 }));

/** A sensor's level is s at its centre. Returns the level, and a bound of ‖w‖ on each cell. */
export function enterWeight(
  scope: Scope,
  common: CommonMesh,
  { body, quantity }: Functional,
  potential: Float64Array,
  ledgers: Ledgers,
  allowance: number,
): { level: number; norms?: Float64Array } {
  if (!body) return { level: 0 };
  const { discretisation, cells } = common;
  const [{ space, mesh, context }, { points }] = [discretisation, cells];
  const centre = quantity.kind === "sensor" ? mesh.find(quantity.at) : undefined;
  const level = centre ? discretisation.field(potential).jetIn(centre.cell, centre.point, 0)[0] : 0;
  const excess = common.valuesOf(scope, potential).map((value) => value - level);
  const weight = space.atPoints(scope);
  body.weight.bind(scope, space.points)(0, weight);
  for (const [cell, root] of mesh.root.entries())
    if (!body.roots[root]) weight.fill(0, cell * points, (cell + 1) * points);

  // What the rule misses of a sensor multiplies only what s varies by around it.
  const tail = quantity.kind === "sensor" ? TAIL * body.weight.at(quantity.at, 0) : Infinity;
  const spread = excess.reduce(
    (most, own, point) =>
      weight[point] > tail || Math.floor(point / points) === centre?.cell ? Math.max(most, Math.abs(own)) : most,
    0,
  );
  const worth = Math.min(Math.max(allowance / (context.girth * spread) || 0, MASS.least), MASS.most);
  const data = context.problem.materials.map(() => (body.weight.variesInSpace ? enclosedOf(body.weight) : undefined));
  const cover = coverOf(scope, discretisation, "cells", data, [0, 0], worth);
  const terms = { length: 1, spare: { space: common.spare(cover !== undefined), time: 1 }, cover };
  const against = (test: Float64Array): Product =>
    new Product(cells).add(1, cover?.correct(weight, 0, 1) ?? weight, test);
  against(space.atPoints(scope).fill(1)).enter(ledgers.measure, terms);
  return { level, norms: against(excess).enter(ledgers.value, terms).loads };
}
