// The adjoint of a quantity as an ordinary problem: the same body, time running back, and the quantity as its only load.

import { memo } from "../base/memo.js";
import { Formula, Formulas } from "../formula/index.js";
import { substitute } from "../formula/substitute.js";
import { tabulate } from "../problem/boundary.js";
import { CheckedDatum } from "../problem/datum.js";
import { tensorOf } from "../problem/diffusion.js";
import { FunctionExpression } from "../problem/expression.js";
import { CEILINGS, DEFAULT_LIMITS } from "../problem/limits.js";
import type { AdaptiveControl, Condition, Datum, Diffusion, Material, Problem, Quantity } from "../problem/problem.js";
import { type Functional, widthOf } from "./functional.js";

export type AdjointProblem = Problem & { readonly control: AdaptiveControl };

/** By dimension. In time an adjoint starts rough, and a high degree reaches a `within` far sooner, unless the roots alone are dear. */
const DEGREE = { 2: 4, 3: 3 };
const MOST_ROOTS = 2000;

/** That of a quantity's adjoint, and of the pairing. */
export function degreeFor({ method, domain: { roots }, control }: Problem, { time, within }: Quantity): number {
  const degree = DEGREE[roots.dimension];
  const isCheap = roots.count <= Math.min(MOST_ROOTS, control.maxDofs / (degree + 1) ** roots.dimension);
  return time !== undefined && within && isCheap ? Math.max(degree, method.degree) : method.degree;
}

/** Makes the data of one adjoint. */
class AdjointData {
  readonly zero: CheckedDatum;
  readonly minusOne: CheckedDatum;
  /** That of an averaged side, as `windowWeight` gives it. */
  readonly weight: CheckedDatum;
  private readonly key: string;

  readonly reversed = memo((datum: Datum): CheckedDatum => {
    const [{ formula, key }, { time }] = [datum, this.functional.quantity];
    if (!formula) {
      const at = (point: readonly number[], t: number): number => datum.at(point, time === undefined ? t : time - t);
      return new CheckedDatum(new FunctionExpression(at, Math.max(...this.problem.domain.roots.extents())), key);
    }
    const { graph, node } = formula;
    const values = time === undefined ? {} : { t: graph.sub(time, graph.variable("t")) };
    return new CheckedDatum(Formula.of(graph, substitute(graph, node, values)), key);
  });

  readonly diffusion = memo((own: Diffusion): Diffusion => {
    const entries = own.rows.flat();
    return own.variesInTime ? tensorOf(entries.map(this.reversed), entries[0].key) : own;
  });

  constructor(
    private readonly problem: Problem,
    private readonly functional: Functional,
  ) {
    const { quantity, window } = functional;
    const formulas = new Formulas({}, undefined, problem.domain.roots.dimension);
    this.key = `quantities.${quantity.name}`;
    const datum = (text: string | number): CheckedDatum => new CheckedDatum(formulas.parse(text, this.key), this.key);
    [this.zero, this.minusOne] = [datum(0), datum(-1)];
    this.weight = datum(window > 0 ? `t < ${window} ? (4 - 6*t/${window})/${window} : 0` : 1);
  }

  quotient({ graph: own, node }: Formula, by: Formula | number): CheckedDatum {
    const [graph, divisor] = typeof by === "number" ? [own, by] : [by.graph, by.node];
    return new CheckedDatum(Formula.of(graph, graph.div(substitute(graph, node, {}), divisor)), this.key);
  }

  material({ diffusion, capacity, reaction }: Material, weight: Formula | undefined): Material {
    const isSteady = this.functional.quantity.time === undefined;
    const load = weight ? this.quotient(weight, isSteady ? 1 : capacity) : this.zero;
    return {
      diffusion: this.diffusion(diffusion),
      capacity,
      reaction: reaction && this.reversed(reaction),
      source: isSteady ? load : this.zero,
      initial: isSteady ? this.zero : load,
      exact: undefined,
    };
  }

  condition(own: Condition, isAveraged: boolean, isCounted: boolean): Condition {
    const value = isCounted ? this.minusOne : this.zero;
    if (own.kind === "dirichlet") return { kind: own.kind, value };
    if (own.kind !== "robin" || own.coefficient.constant === 0)
      return { kind: "neumann", value: isAveraged ? this.weight : this.zero };
    const coefficient = this.reversed(own.coefficient);
    const [weight, k] = [this.weight.formula, coefficient.formula];
    return { kind: own.kind, coefficient, value: isAveraged && weight && k ? this.quotient(weight, k) : value };
  }
}

/** Undefined if it is 0, as for the flow through a side whose flux is given. Its control has no goal yet. */
export function adjointOf(problem: Problem, functional: Functional): AdjointProblem | undefined {
  const { domain, control } = problem;
  const { quantity, body, averaged, counted, window } = functional;
  const { time } = quantity;
  const data = new AdjointData(problem, functional);
  const [indices, materials] = [new Map<number, number>(), [] as Material[]];
  const materialOf = problem.materialOf.map((index, root) => {
    const weight = body?.roots[root] ? body.weight : undefined;
    const key = 2 * index + (weight ? 1 : 0);
    if (!indices.has(key)) indices.set(key, materials.push(data.material(problem.materials[index], weight)) - 1);
    return indices.get(key) as number;
  });
  const made: Condition[] = [];
  const conditions = tabulate(domain.roots, (side) => {
    const index = problem.conditionOf[side];
    const key = 2 * index + (averaged[side] | counted[side]);
    made[key] ??= data.condition(problem.conditions[index], averaged[side] === 1, counted[side] === 1);
    return made[key];
  });
  if (!body && conditions.conditions.every(({ value }) => value.constant === 0)) return undefined;
  const earlier = problem.breakpoints.flatMap((t) => (time !== undefined && t < time ? time - t : []));
  return {
    name: quantity.name,
    domain,
    materials,
    materialOf,
    ...conditions,
    ramps: [],
    endTime: time,
    breakpoints: [...earlier, ...(window > 0 ? [window] : [])].sort((a, b) => a - b),
    method: {
      degree: degreeFor(problem, quantity),
      timeDegree: time === undefined ? 0 : CEILINGS.timeDegree,
      scheme: "symmetric",
      penalty: "auto",
      transfer: "projection",
      timeIndicator: "energy",
      sourceInTime: "endpoint",
      dualNorm: "discrete",
      quadrature: undefined,
      solverTolerance: undefined,
      certify: true,
    },
    control: {
      kind: "adaptive",
      measure: "guaranteed",
      goal: Infinity,
      relative: false,
      marking: "bulk",
      maxDofs: control.maxDofs,
      maxLevel: Math.max(control.maxLevel, DEFAULT_LIMITS.maxLevel),
      maxSteps: Math.max(control.maxSteps, DEFAULT_LIMITS.maxSteps),
      maxStep: undefined,
    },
    output: { probes: [], lines: new Map(), times: undefined, every: undefined },
    quantities: [],
    isAdjoint: true,
    ...(quantity.kind === "sensor" && { peak: { at: quantity.at, width: widthOf(quantity.radius) } }),
    warnings: [],
  };
}
