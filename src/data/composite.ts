// A Gauss rule with as many points, on as many descendants of a site, as a narrow peak or a steep tail needs.

import type { Heap, Scope } from "../base/heap.js";
import type { KernelRecord } from "../base/kernel-types.js";
import { memo } from "../base/memo.js";
import type { Formula } from "../formula/index.js";
import { even } from "../linear/vectors.js";
import { Mapping } from "../mesh/mapping.js";
import { MAX_LEVEL } from "../mesh/tree.js";
import { BASES, MAX_DEGREE } from "../space/basis.js";
import { blockOf } from "../space/element.js";
import { pointsRecord } from "../space/tables.js";
import { SEGMENT } from "./frame.js";
import type { Polynomial } from "./projection.js";
import { ShapeBasis } from "./shape-basis.js";
import { leavesOf, type Subcell } from "./subdivision.js";

/** Room for the moments of any shape. */
const strideOf = (degree: number): number => even(Math.max(...BASES.map((basis) => basis.size(degree))));
/** For each depth: the moments of v = f · density, then ∫ v² and ∫ v. */
const sums = Array.from({ length: MAX_LEVEL + 1 }, () => new Float64Array(strideOf(MAX_DEGREE) + 2));

type Rule = { readonly record: KernelRecord<"SubcellRule">; readonly points: number };
const rulesIn = memo((heap: Heap) => ({ scope: heap.scope(), rules: new Map<number, Rule>() }));

function makeRule(scope: Scope, shape: number, count: number, degree: number): Rule {
  const basis = ShapeBasis.of(shape, degree);
  const { points, weights, values } = basis.rule(count);
  const tests = blockOf(strideOf(degree), points.length, (i, q) => (i < basis.size ? values[q * basis.size + i] : 0));
  const fields = { points: pointsRecord(scope, points), weight: scope.copyF64(weights), tests: scope.copyF64(tests) };
  return { record: scope.record("SubcellRule", fields), points: points.length };
}

/** With the number of their points. */
function listSubcells(scope: Scope, leaves: readonly Subcell[], degree: number): [KernelRecord<"Subcells">, number] {
  const known = rulesIn(scope.heap);
  const count = leaves.length;
  const [mapping, densities] = [new Mapping(2, count, (length) => scope.f64(length)), scope.f64(count)];
  const [rules, starts] = [scope.list<Rule["record"]>([], count), scope.i32(count)];
  let [points, mostPoints] = [0, 0];
  for (let i = 0; i < count; i++) {
    const { map, greatestDensity, twist, shape } = leaves[i].patch.frame;
    const key = (leaves[i].count * (MAX_DEGREE + 1) + degree) * (SEGMENT + 1) + shape;
    let rule = known.rules.get(key);
    if (!rule) {
      rule = makeRule(known.scope, shape, leaves[i].count, degree);
      known.rules.set(key, rule);
    }
    mapping.set(i, map);
    densities[i] = twist === 0 ? greatestDensity : 0;
    rules.set(i, rule.record);
    starts[i] = points;
    points += rule.points;
    mostPoints = Math.max(mostPoints, rule.points);
  }
  return [scope.record("Subcells", { maps: mapping.terms, rules, starts, mostPoints, densities }), points];
}

/** Samples one formula on the leaves of many sites at once. */
export class CompositeRule {
  private readonly count: number;
  private readonly subcells: KernelRecord<"Subcells">;
  private readonly stride: number;
  private readonly values: Float64Array;
  private readonly integrals: Record<"moments" | "squares" | "totals", Float64Array>;
  private readonly evaluate: (t: number, out: Float64Array) => void;
  private next = 0;

  constructor(
    private readonly scope: Scope,
    formula: Formula,
    sites: readonly Subcell[],
    private readonly degree: number,
  ) {
    const leaves: Subcell[] = [];
    for (const site of sites) leavesOf(site, leaves);
    const count = leaves.length;
    const [subcells, points] = listSubcells(scope, leaves, degree);
    [this.count, this.subcells, this.stride] = [count, subcells, strideOf(degree)];
    const [x, y] = [scope.f64(points), scope.f64(points)];
    scope.kernels.subcellPoints(count, { subcells, x, y });
    this.values = scope.f64(points);
    this.integrals = { moments: scope.f64(this.stride * count), squares: scope.f64(count), totals: scope.f64(count) };
    this.evaluate = formula.bind(scope, [x, y]);
  }

  /** Samples at time t. `integrate` then takes the sites in their order. */
  sample(t: number): void {
    this.evaluate(t, this.values);
    const { subcells, stride, values } = this;
    this.scope.kernels.subcellMoments(this.count, { subcells, stride, values, ...this.integrals });
    this.next = 0;
  }

  integrate(site: Subcell, out: Polynomial = { coefficients: [], oscillation: 0, norm: 0, total: 0 }): Polynomial {
    const basis = ShapeBasis.of(site.patch.frame.shape, this.degree);
    const own = this.sum(site, basis);
    let square = 0;
    for (let i = 0; i < basis.size; i++) {
      out.coefficients[i] = own[i];
      square += own[i] * own[i];
    }
    out.norm = Math.sqrt(square);
    out.oscillation = Math.sqrt(Math.max(own[basis.size] - square, 0));
    out.total = Math.abs(own[basis.size + 1]);
    return out;
  }

  private sum({ depth, children }: Subcell, basis: ShapeBasis): Float64Array {
    const { size, fromChild } = basis;
    const own = sums[depth];
    if (!children) {
      const { moments, squares, totals } = this.integrals;
      for (let i = 0, first = this.next * this.stride; i < size; i++) own[i] = moments[first + i];
      own[size] = squares[this.next];
      own[size + 1] = totals[this.next++];
      return own;
    }
    for (let i = 0; i < size + 2; i++) own[i] = 0;
    for (let k = 0; k < children.length; k++) {
      const [child, block] = [this.sum(children[k], basis), fromChild[k]];
      for (let i = 0, at = 0; i < size; i++) {
        let moment = 0;
        for (let j = 0; j < size; j++) moment += block[at++] * child[j];
        own[i] += moment;
      }
      own[size] += children.length * child[size];
      own[size + 1] += child[size + 1];
    }
    return own;
  }
}
