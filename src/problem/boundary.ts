import { describePlace, InputError } from "../base/errors.js";
import { BOUNDARY, type Roots } from "../mesh/roots.js";
import type { Context } from "./context.js";
import { limitEntries, onlyOne } from "./key-checks.js";
import type { Materials } from "./materials.js";
import type { Condition, Material } from "./problem.js";
import { boundarySides } from "./read-domain.js";
import { rootCentre } from "./regions.js";
import { readSelector } from "./selector.js";
import type { BoundarySpec, ProblemSpec, SelectorSpec } from "./spec.js";
import { describeValue, unknownName } from "./values.js";

/** A condition may depend on the region that it borders, through `exact`. */
type Rule = (material: Material) => Condition;

interface Conditions {
  readonly conditions: Condition[];
  readonly conditionOf: Int32Array;
}

export function readBoundary(
  spec: ProblemSpec,
  { materials, materialOf }: Materials,
  context: Context,
): Conditions & { named: Map<string, Int32Array> } {
  const { roots } = context.domain;
  const sides = boundarySides(roots);
  const entries = spec.boundary ?? [];
  limitEntries(entries.length, "boundary");
  const exactIsWord = !Object.hasOwn(spec.define ?? {}, "exact");
  const fallback = spec.boundary ? { neumann: 0 } : { dirichlet: materials[0].exact ? "exact" : 0 };
  const rules = [readRule(fallback, "boundary", true, context)];
  const ruleOf = new Int32Array(4 * roots.count);
  for (const [i, entry] of entries.entries()) {
    rules.push(readRule(entry, `boundary[${i}]`, exactIsWord, context));
    for (const side of selectSides(entry, `boundary[${i}]`, sides, context)) ruleOf[side] = i + 1;
  }
  const used = new Set(sides.map((side) => ruleOf[side]));
  for (const i of entries.keys()) {
    if (!used.has(i + 1)) context.warn("has no effect, since later entries cover all of it", `boundary[${i}]`);
  }

  const indices = new Map<Condition, number>();
  const conditionOf = new Int32Array(4 * roots.count).fill(-1);
  for (const side of sides) {
    const condition = rules[ruleOf[side]](materials[materialOf[side >> 2]]);
    if (!indices.has(condition)) indices.set(condition, indices.size);
    conditionOf[side] = indices.get(condition) as number;
  }
  const result = { conditions: [...indices.keys()], conditionOf };
  if (context.endTime === undefined) refuseFloatingParts(roots, result);
  return { ...result, named: namedEntries(entries, sides, ruleOf, context) };
}

/** The sides on which the entries of each name are in force. */
function namedEntries(entries: readonly BoundarySpec[], sides: Int32Array, ruleOf: Int32Array, { domain }: Context) {
  const names = entries.map(({ name }) => String(name ?? "").trim());
  const lists = new Map(names.filter((name) => name !== "").map((name): [string, number[]] => [name, []]));
  for (const side of sides) lists.get(names[ruleOf[side] - 1])?.push(side);
  for (const [name, list] of lists) {
    const taken = domain.boundaries.get(name) ?? (name === "all" ? sides : undefined);
    if (!taken || taken.toSorted().join() === list.join()) continue;
    const cause = `${describeValue(name)} already names another part of the boundary; choose another name`;
    throw new InputError(cause, `boundary[${names.indexOf(name)}].name`);
  }
  return new Map(Array.from(lists, ([name, list]) => [name, Int32Array.from(list)]));
}

function readRule(entry: BoundarySpec, key: string, exactIsWord: boolean, context: Context): Rule {
  const kind = onlyOne(entry, ["dirichlet", "neumann", "robin"], key);
  if (!kind) throw new InputError('needs one of "dirichlet", "neumann" and "robin"', key);
  if (kind === "dirichlet" && entry.dirichlet === "exact" && exactIsWord) {
    return ({ exact }) => {
      if (!exact) throw new InputError('refers to "exact", which the problem does not give', `${key}.dirichlet`);
      return context.shared([kind, exact], () => ({ kind, value: exact.value }));
    };
  }
  const given = entry as Required<BoundarySpec>;
  if (kind !== "robin") {
    const condition = { kind, value: context.datum(given[kind], `${key}.${kind}`) };
    return () => condition;
  }
  const coefficient = context.datum(given.robin.coefficient, `${key}.robin.coefficient`);
  if ((coefficient.constant ?? 0) < 0) {
    throw new InputError(`must not be negative, but is ${coefficient.constant}`, `${key}.robin.coefficient`);
  }
  const condition = { kind, coefficient, value: context.datum(given.robin.ambient, `${key}.robin.ambient`) };
  return () => condition;
}

function selectSides(entry: BoundarySpec, key: string, all: Int32Array, context: Context): number[] {
  if (!onlyOne(entry, ["on", "where"], key))
    throw new InputError('needs "on" or "where"; on: all is the whole boundary', key);
  if (entry.where !== undefined) return sidesWhere(entry.where, `${key}.where`, all, context);
  const names = [entry.on].flat().map(String);
  if (names.length === 0) throw new InputError("selects nothing: the list is empty", `${key}.on`);
  return [...new Set(names)].flatMap((name) => [...sidesNamed(name, `${key}.on`, all, context)]);
}

function sidesNamed(name: string, key: string, all: Int32Array, { domain }: Context): Int32Array {
  const sides = domain.boundaries.get(name) ?? (name === "all" ? all : undefined);
  if (!sides) {
    const valid = [...domain.boundaries.keys(), "all"];
    const advice = valid.length === 1 ? '. This domain names no part of its boundary: select one with "where"' : "";
    throw new InputError(unknownName("boundary", name, valid) + advice, key);
  }
  if (sides.some((side) => domain.roots.neighbours[side] === BOUNDARY)) return sides;
  throw new InputError(`selects nothing: no side of ${describeValue(name)} lies on the boundary`, key);
}

/** Where along a side to look for a change; the ends themselves are shared with the next side. */
const SAMPLES = [0.01, 0.125, 0.25, 0.375, 0.625, 0.75, 0.875, 0.99];

function sidesWhere(where: SelectorSpec, key: string, all: Int32Array, context: Context): number[] {
  const { roots } = context.domain;
  const holds = readSelector(where, key, context);
  const along = (side: number, s: number): [number, number] => {
    const [a, b, v] = [2 * roots.corners[side], 2 * roots.sideEnd(side), roots.vertices];
    return [v[a] + s * (v[b] - v[a]), v[a + 1] + s * (v[b + 1] - v[a + 1])];
  };
  const selected: number[] = [];
  let cut: string | undefined;
  for (const side of all) {
    const inside = holds(...along(side, 0.5));
    if (inside) selected.push(side);
    if (cut || SAMPLES.every((s) => holds(...along(side, s)) === inside)) continue;
    const ends = `${describePlace(...along(side, 0))} to ${describePlace(...along(side, 1))}`;
    cut = `covers only part of the side from ${ends}, which is ${inside ? "taken whole" : "left out"}; put a vertex of the root mesh where the condition changes`;
  }
  if (selected.length === 0) {
    throw new InputError(`selects nothing: it ${cut ?? "holds at the midpoint of no side of the boundary"}`, key);
  }
  if (cut) context.warn(cut, key);
  return selected;
}

/** A steady solution is unique only if something holds u in place on every connected part. */
function refuseFloatingParts(roots: Roots, { conditions, conditionOf }: Conditions): void {
  const holds = conditions.map((c) => (c.kind === "robin" ? c.coefficient.constant !== 0 : c.kind === "dirichlet"));
  const held = new Uint8Array(roots.count);
  const pending: number[] = [];
  const reach = (root: number): void => {
    if (!held[root]) pending.push(root);
    held[root] = 1;
  };
  for (const [side, condition] of conditionOf.entries()) if (condition >= 0 && holds[condition]) reach(side >> 2);
  for (const root of pending) {
    for (let side = 4 * root; side < 4 * root + 4; side++)
      if (roots.neighbours[side] >= 0) reach(roots.neighbours[side] >> 2);
  }
  const floating = held.indexOf(0);
  if (floating < 0) return;
  const part =
    pending.length > 0 ? ` on the separate part around ${describePlace(...rootCentre(roots, floating))}` : "";
  const advice = "add a dirichlet or robin condition, or an endTime";
  throw new InputError(`a steady problem with only Neumann data${part} has no unique solution; ${advice}`, "boundary");
}
