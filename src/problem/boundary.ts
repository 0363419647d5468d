import { describePlace, InputError } from "../base/errors.js";
import type { RootMesh } from "../mesh/root-mesh.js";
import { Roots3 } from "../mesh/solid-roots.js";
import { conditionOnAxis, isOnAxis } from "./axis.js";
import { BoundarySelection, ONLY_PLANES } from "./boundary-selection.js";
import type { Context } from "./context.js";
import { limitEntries, onlyOne } from "./key-checks.js";
import type { Layout, Materials } from "./materials.js";
import type { Condition, Domain, Material } from "./problem.js";
import type { BoundarySpec, ProblemSpec } from "./spec.js";
import { describeValue, inAnyCase } from "./values.js";

/** A condition may depend on the region that it borders, through `exact`. */
type Rule = (material: Material) => Condition;

/** The list as written, which does not depend on how the sides come to be divided. */
export interface BoundaryRules {
  readonly entries: readonly BoundarySpec[];
  readonly selection: BoundarySelection;
  /** The entry −1 is what holds where the list says nothing. */
  conditionOf(entry: number, material: Material): Condition;
}

export interface Conditions {
  readonly conditions: Condition[];
  readonly conditionOf: Int32Array;
}

export function readBoundary(spec: ProblemSpec, { materials }: Materials, context: Context): BoundaryRules {
  const entries = spec.boundary ?? [];
  limitEntries(entries.length, "boundary");
  const fallback = spec.boundary ? { neumann: 0 } : { dirichlet: materials[0].exact ? "exact" : 0 };
  const rules = [readRule(fallback, "boundary", fallback.dirichlet === "exact", context)];
  const selection = new BoundarySelection(context);
  for (const [i, entry] of entries.entries()) {
    const word = String(entry.dirichlet);
    const isExact = /^exact$/i.test(word) && !Object.hasOwn(spec.define ?? {}, word);
    rules.push(readRule(entry, `boundary[${i}]`, isExact, context));
    selection.add(entry, i);
  }
  return { entries, selection, conditionOf: (entry, material) => rules[entry + 1](material) };
}

/** Gives each side of the roots its condition. `named` has the sides of the entries that have a name. */
export function assignConditions(
  rules: BoundaryRules,
  { domain, materials, materialOf, parentSideOf }: Layout,
  context: Context,
  isFitted: boolean,
): Conditions & { named: Map<string, Int32Array> } {
  const { roots } = domain;
  const { entries, selection } = rules;
  const sides = roots.boundarySides();
  const entryOf = new Int32Array(roots.corners.length);
  const divided = new Map<number, string>();
  for (const side of sides) {
    const found = selection.entryOn(roots, side, parentSideOf?.[side] ?? side);
    entryOf[side] = found.entry;
    if (found.divided) divided.set(found.divided[0], describePlace(...found.divided[1]));
  }
  const used = new Set(sides.map((side) => entryOf[side]));
  for (const i of entries.keys()) {
    if (divided.has(i)) reportDivided(`boundary[${i}].where`, divided.get(i) as string, used.has(i), isFitted, context);
    else if (!used.has(i)) context.warn("has no effect, since later entries cover all of it", `boundary[${i}]`);
  }
  const onAxis = new Set(sides.filter((side) => isOnAxis(roots, side, context)));
  const conditionAt = (side: number): Condition =>
    rules.conditionOf(entryOf[side], materials[materialOf[roots.topology.cellOfSide(side)]]);
  for (const i of new Set([...onAxis].map((side) => entryOf[side]))) {
    // A name such as `all` takes in the axis only by the way.
    const names = [entries[i]?.on ?? []].flat().map((name) => inAnyCase(String(name), [...domain.boundaries.keys()]));
    const chosen = [
      sides.filter((side) => entryOf[side] === i),
      ...names.map((name) => domain.boundaries.get(name ?? "") ?? sides),
    ];
    const { kind, value } = conditionAt(chosen[0][0]);
    if (
      i >= 0 &&
      !(kind === "neumann" && value.constant === 0) &&
      chosen.some((own) => own.every((side) => onAxis.has(side)))
    )
      throw conditionOnAxis(`boundary[${i}]`);
  }
  const insulated: Condition = { kind: "neumann", value: context.datum(0, "boundary.neumann") };
  const result = tabulate(roots, (side) => (onAxis.has(side) ? insulated : conditionAt(side)));
  return { ...result, named: namedEntries(entries, sides, entryOf, domain) };
}

/** An entry ends inside a side of the roots. Where those are our own, a solid is not solved for other data than were written. */
function reportDivided(key: string, place: string, isUsed: boolean, isFitted: boolean, context: Context): void {
  const { roots } = context.domain;
  const isGrid = roots instanceof Roots3 && roots.isGrid;
  const cause = `changes at ${place}, inside a side of the root mesh`;
  if (isGrid && isFitted) throw new InputError(`${cause}; ${ONLY_PLANES}`, key);
  const advice =
    roots.dimension === 2 || isGrid
      ? "a prescribed run keeps its roots, so put a vertex there"
      : "to have exactly that part, give the mesh edges along its outline";
  if (!isUsed) throw new InputError(`selects nothing: it ${cause}; ${advice}`, key);
  context.warn(`${cause}, which goes wholly by its midpoint; ${advice}`, key);
}

export function tabulate(roots: RootMesh, conditionAt: (side: number) => Condition): Conditions {
  const indices = new Map<Condition, number>();
  const conditionOf = new Int32Array(roots.corners.length).fill(-1);
  for (const side of roots.boundarySides()) {
    const condition = conditionAt(side);
    if (!indices.has(condition)) indices.set(condition, indices.size);
    conditionOf[side] = indices.get(condition) as number;
  }
  return { conditions: [...indices.keys()], conditionOf };
}

/** The sides on which the entries of each name are in force. */
function namedEntries(
  entries: readonly BoundarySpec[],
  sides: Int32Array,
  entryOf: Int32Array,
  domain: Domain<RootMesh>,
) {
  const names = entries.map(({ name }) => String(name ?? "").trim());
  const lists = new Map(names.filter((name) => name !== "").map((name): [string, number[]] => [name, []]));
  for (const side of sides) lists.get(names[entryOf[side]])?.push(side);
  for (const [name, list] of lists) {
    const taken = domain.boundaries.get(name) ?? (name === "all" ? sides : undefined);
    if (!taken || taken.toSorted().join() === list.join()) continue;
    const cause = `${describeValue(name)} already names another part of the boundary; choose another name`;
    throw new InputError(cause, `boundary[${names.indexOf(name)}].name`);
  }
  return new Map(Array.from(lists, ([name, list]) => [name, Int32Array.from(list)]));
}

function readRule(entry: BoundarySpec, key: string, isExact: boolean, context: Context): Rule {
  const kind = onlyOne(entry, ["dirichlet", "neumann", "robin"], key);
  if (!kind) throw new InputError('needs one of "dirichlet", "neumann" and "robin"', key);
  if (kind === "dirichlet" && isExact) {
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
