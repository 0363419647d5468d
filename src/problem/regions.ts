import { InputError } from "../base/errors.js";
import { meanOf } from "../mesh/reference-cell.js";
import type { RootMesh } from "../mesh/root-mesh.js";
import { pointBetween } from "../mesh/samples.js";
import type { Context } from "./context.js";
import { limitEntries } from "./key-checks.js";
import { readSelector } from "./selector.js";
import type { ProblemSpec, SelectorSpec } from "./spec.js";
import { describeValue, unknownName } from "./values.js";

/** The mean of a straight root's vertices, and the point that a curved one's map takes there. */
export function rootCentre(roots: RootMesh, root: number): number[] {
  if (roots.bends?.[root]) return roots.map(root).point(roots.referenceCell(root).centre);
  return meanOf(Array.from(roots.cornersOf(root), (vertex) => roots.vertex(vertex)));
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
      const advice = 'give it a "where", or name it in the polygon, the blocks or the Gmsh file';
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
    const middle = rootCentre(roots, root);
    const inside = holds(middle);
    if (inside) selected.push(root);
    const [map, { corners, centre }] = [roots.bends?.[root] && roots.map(root), roots.referenceCell(root)];
    const differs = (vertex: number, k: number): boolean =>
      holds(
        map?.point(pointBetween(centre, corners[k], REACH)) ?? pointBetween(middle, roots.vertex(vertex), REACH),
      ) !== inside;
    if (roots.cornersOf(root).some(differs)) cut++;
  }
  if (selected.length === 0) throw new InputError("selects nothing: it holds at the centre of no root cell", key);
  if (cut > 0) context.warn(`cuts through ${cut} of the root cells; each goes wholly by its centre`, key);
  return Int32Array.from(selected);
}
