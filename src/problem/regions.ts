import { InputError } from "../base/errors.js";
import { middleOf } from "../mesh/fitting/features.js";
import type { Roots } from "../mesh/roots.js";
import { SHAPES } from "../mesh/shapes.js";
import type { Context } from "./context.js";
import { limitEntries } from "./key-checks.js";
import { readSelector } from "./selector.js";
import type { ProblemSpec, SelectorSpec } from "./spec.js";
import { describeValue, unknownName } from "./values.js";

/** The mean of a straight root's vertices, and the point that a curved one's map takes there. */
export function rootCentre(roots: Roots, root: number): [number, number] {
  if (roots.bends?.[root]) return [...middleOf(roots, root)];
  const count = roots.cornerCount(root);
  let [x, y] = [0, 0];
  for (const vertex of roots.cornersOf(root)) {
    x += roots.vertices[2 * vertex];
    y += roots.vertices[2 * vertex + 1];
  }
  return [x / count, y / count];
}

/** The domain's regions, and those that `where` adds. Refuses data for any other name. */
export function readRegions(spec: ProblemSpec["regions"], context: Context): Map<string, Int32Array> {
  const known = context.domain.regions;
  const regions = new Map(known);
  const entries = Object.entries(spec ?? {});
  limitEntries(entries.length, "regions");
  for (const [name, region] of entries) {
    if (region?.where !== undefined) {
      const key = `regions.${name}.where`;
      if (known.has(name)) throw new InputError("the domain already has a region of this name", key);
      regions.set(name, selectRoots(region.where, key, context));
    } else if (known.size === 0) {
      const advice = 'give it a "where", or name it in the polygon or the Gmsh file';
      throw new InputError(`unknown region ${describeValue(name)}: the domain has none; ${advice}`, "regions");
    } else if (!known.has(name)) {
      throw new InputError(unknownName("region", name, [...known.keys()]), "regions");
    }
  }
  return regions;
}

/** How far towards each corner a cell is sampled, to see whether the region cuts it. */
const REACH = 0.95;

function selectRoots(where: SelectorSpec, key: string, context: Context): Int32Array {
  const { roots } = context.domain;
  const holds = readSelector(where, key, context);
  const selected: number[] = [];
  let cut = 0;
  for (let root = 0; root < roots.count; root++) {
    const [x, y] = rootCentre(roots, root);
    const inside = holds(x, y);
    if (inside) selected.push(root);
    const [map, { corners, centre }] = [roots.map(root), SHAPES[roots.shape[root]]];
    const differs = (vertex: number, k: number): boolean => {
      const place = map.bend
        ? map.point(centre.map((own, axis) => own + REACH * (corners[k][axis] - own)))
        : [x + REACH * (roots.vertices[2 * vertex] - x), y + REACH * (roots.vertices[2 * vertex + 1] - y)];
      return holds(place[0], place[1]) !== inside;
    };
    if (roots.cornersOf(root).some(differs)) cut++;
  }
  if (selected.length === 0) throw new InputError("selects nothing: it holds at the centre of no root cell", key);
  if (cut > 0) context.warn(`cuts through ${cut} of the root cells; each goes wholly by its centre`, key);
  return Int32Array.from(selected);
}
