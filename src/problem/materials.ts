import { describePlace, InputError } from "../base/errors.js";
import { AXES } from "../formula/index.js";
import type { RootMesh } from "../mesh/root-mesh.js";
import type { Context } from "./context.js";
import { CheckedDatum } from "./datum.js";
import { type CheckedDiffusion, readDiffusion } from "./diffusion.js";
import { type Expression, isFormula, minus, overRadius, plus, times } from "./expression.js";
import type { Domain, Material } from "./problem.js";
import { rootCentre } from "./regions.js";
import type { MaterialSpec, ProblemSpec } from "./spec.js";

/** What the top level or one region gives. Equal data are the same object. */
interface Given {
  diffusion?: CheckedDiffusion;
  capacity?: number;
  reaction?: CheckedDatum;
  source?: CheckedDatum;
  initial?: CheckedDatum;
  exact?: CheckedDatum;
}

interface Layer {
  readonly name: string;
  readonly given: Given;
}

export interface Materials {
  readonly materials: Material[];
  readonly materialOf: Int32Array;
}

export function readMaterials(
  spec: ProblemSpec,
  regions: ReadonlyMap<string, Int32Array>,
  context: Context,
): Materials {
  const { roots } = context.domain;
  const top = readGiven(spec, "", context);
  const layers = Object.entries(spec.regions ?? {}).map(([name, region]) => ({
    name,
    given: readGiven(region ?? {}, `regions.${name}.`, context),
  }));
  const { stacks, stackOf } = stackLayers(roots.count, layers, regions);
  const placeOf = (stack: number) => describePlace(...rootCentre(roots, stackOf.indexOf(stack)));
  const materials = new Map<Material, number>();
  const materialOfStack = new Map<number, number>();
  for (const stack of new Set(stackOf)) {
    const given = { ...top, ...merge(stacks[stack], () => placeOf(stack)) };
    if (!given.exact && layers.some((layer) => layer.given.exact)) {
      const part = stacks[stack].length > 0 ? `the region "${stacks[stack][0].name}"` : `the cell at ${placeOf(stack)}`;
      throw new InputError(`is given in only some regions: ${part} has none; give it everywhere or nowhere`, "exact");
    }
    const material = complete(given, context);
    if (!materials.has(material)) materials.set(material, materials.size);
    materialOfStack.set(stack, materials.get(material) as number);
  }
  return { materials: [...materials.keys()], materialOf: stackOf.map((stack) => materialOfStack.get(stack) as number) };
}

function readGiven(spec: MaterialSpec, prefix: string, context: Context): Given {
  const given: Given = {};
  if (spec.diffusion !== undefined) given.diffusion = readDiffusion(spec.diffusion, `${prefix}diffusion`, context);
  if (spec.capacity !== undefined) given.capacity = context.numbers.positive(spec.capacity, `${prefix}capacity`);
  for (const name of ["reaction", "source", "initial", "exact"] as const) {
    if (spec[name] !== undefined) given[name] = context.datum(spec[name], prefix + name);
  }
  if ((given.reaction?.constant ?? 0) < 0)
    throw new InputError(`must not be negative, but is ${given.reaction?.constant}`, `${prefix}reaction`);
  if (given.initial && context.endTime === undefined) {
    context.warn("has no effect, since without endTime the problem is steady", `${prefix}initial`);
  }
  return given;
}

/** For each root, the layers that lie on it, as an index into the distinct such lists. */
function stackLayers(count: number, layers: readonly Layer[], regions: ReadonlyMap<string, Int32Array>) {
  const stacks: Layer[][] = [[]];
  const stackOf = new Int32Array(count);
  for (const layer of layers) {
    const grown = new Map<number, number>();
    for (const root of regions.get(layer.name) ?? []) {
      const below = stackOf[root];
      if (!grown.has(below)) grown.set(below, stacks.push([...stacks[below], layer]) - 1);
      stackOf[root] = grown.get(below) as number;
    }
  }
  return { stacks, stackOf };
}

function merge(stack: readonly Layer[], place: () => string): Given {
  const merged: Given = {};
  for (const { name, given } of stack) {
    for (const key of Object.keys(given) as (keyof Given)[]) {
      if (merged[key] === undefined || merged[key] === given[key]) continue;
      const other = stack.find((layer) => layer.given[key] !== undefined)?.name;
      throw new InputError(
        `the regions "${other}" and "${name}" overlap at ${place()} and disagree`,
        `regions.${name}.${key}`,
      );
    }
    Object.assign(merged, given);
  }
  return merged;
}

function complete(given: Given, context: Context): Material {
  const { diffusion = readDiffusion(1, "diffusion", context), capacity = 1, exact } = given;
  const reaction = given.reaction?.constant === 0 ? undefined : given.reaction;
  const source =
    given.source ?? (exact ? derivedSource(exact, diffusion, capacity, reaction, context) : context.datum(0, "source"));
  const initial = given.initial ?? exact ?? context.datum(0, "initial");
  return context.shared(["material", diffusion, capacity, reaction, source, initial, exact], () => ({
    diffusion,
    capacity,
    reaction,
    source,
    initial,
    exact:
      exact &&
      context.shared(["exact", exact], () => ({ value: exact, gradient: gradientOf(exact, context.dimension) })),
  }));
}

function gradientOf({ expression, key }: CheckedDatum, dimension: number): CheckedDatum[] {
  return AXES.slice(0, dimension).map(
    (axis) => new CheckedDatum(expression.derivative(axis), key, `its derivative in ${axis}`),
  );
}

/** f = c ∂ₜu − (∇·a)·∇u − a : ∇∇u + κu, less (a∇u)ₓ / x in a body of revolution. */
function derivedSource(
  exact: CheckedDatum,
  a: CheckedDiffusion,
  capacity: number,
  reaction: CheckedDatum | undefined,
  context: Context,
): CheckedDatum {
  const u = exact.expression;
  if (!isFormula(u)) {
    const reason = "its second derivatives cannot be had accurately from a plain function";
    throw new InputError(`needs "source" beside it, since ${reason}; or give it as a formula`, exact.key);
  }
  const c = context.endTime === undefined ? 0 : capacity;
  return context.shared(["source", exact, a, c, reaction], () => {
    const { formulas } = context.numbers;
    const slopes = a.rows.map((_, i) => u.derivative(AXES[i]));
    const twice = (i: number, j: number) => () => slopes[i].derivative(AXES[j]).times(formulas.constant(2));
    const terms = [
      ...a.rows.map((row, i) => [row[i], () => slopes[i].derivative(AXES[i])] as const),
      ...a.rows.flatMap((row, i) => row.map((entry, j) => [entry, twice(i, j)] as const).slice(i + 1)),
      ...a.divergence.map((entry, i) => [entry, () => slopes[i]] as const),
    ];
    const outflow = terms
      .filter(([factor]) => factor.constant !== 0)
      .map(([factor, derivative]) => times(factor.expression, derivative()))
      .reduce(plus);
    const stored = c === 0 ? formulas.constant(0) : u.derivative("t").times(formulas.constant(c));
    const taken = reaction ? plus(stored, times(reaction.expression, u)) : stored;
    const radial = (): Expression => a.rows[0].map(({ expression }, j) => times(expression, slopes[j])).reduce(plus);
    const spread = context.axisymmetric ? plus(outflow, overRadius(radial())) : outflow;
    return new CheckedDatum(minus(taken, spread), exact.key, "the source derived from it");
  });
}

/** The roots that a run starts from, with their materials. */
export interface Layout extends Materials {
  readonly domain: Domain<RootMesh>;
  /** For each side on the boundary, the side of the domain as given that it lies in. Left out, the two are the same. */
  readonly parentSideOf?: Int32Array;
}
