// A Gauss rule with as many points, on as many descendants of a site, as a narrow peak or a steep tail needs.
import type { Heap, Scope } from "../base/heap.js";
import { memo } from "../base/memo.js";
import type { Formula } from "../formula/index.js";
import { even } from "../linear/vectors.js";
import { MAP_SIZE } from "../mesh/geometry.js";
import { MAX_LEVEL } from "../mesh/tree.js";
import { MAX_DEGREE } from "../space/basis.js";
import { blockOf } from "../space/element.js";
import { SEGMENT } from "./frame.js";
import type { Polynomial } from "./projection.js";
import { ShapeBasis } from "./shape-basis.js";
import { leavesOf, type Subcell } from "./subdivision.js";

/** For each depth: the moments of v = f · density, then ∫ v² and ∫ v. */
const sums = Array.from({ length: MAX_LEVEL + 1 }, () => new Float64Array(64));

/** Room for the moments of any shape. */
const strideOf = (degree: number): number => even((degree + 1) ** 2);

interface RuleRecord {
  readonly address: number;
  readonly points: number;
}

const rulesIn = memo((heap: Heap) => ({ scope: heap.scope(), records: new Map<number, RuleRecord>() }));

/** The kernels' `SubcellRule`. */
function makeRule(scope: Scope, shape: number, count: number, degree: number): RuleRecord {
  const basis = ShapeBasis.of(shape, degree);
  const rule = basis.rule(count);
  const [xi, eta, weight] = [rule.xi, rule.eta, rule.weights].map((list) => scope.copyF64(list));
  const tests = blockOf(strideOf(degree), xi.length, (i, q) => (i < basis.size ? rule.values[q * basis.size + i] : 0));
  const { byteOffset } = scope.record({ points: xi.length, xi, eta, weight, tests: scope.copyF64(tests) });
  return { address: byteOffset, points: xi.length };
}

/** The kernels' `Subcells`, and the number of their points. */
function listSubcells(scope: Scope, leaves: readonly Subcell[], degree: number): [Int32Array, number] {
  const known = rulesIn(scope.heap);
  const count = leaves.length;
  const [maps, lengths] = [scope.f64(MAP_SIZE * count), scope.f64(count)];
  const [rules, starts] = [scope.i32(count), scope.i32(count)];
  let points = 0;
  for (let i = 0; i < count; i++) {
    const { map, greatestDensity, shape } = leaves[i].patch.frame;
    const key = (leaves[i].count * (MAX_DEGREE + 1) + degree) * (SEGMENT + 1) + shape;
    let rule = known.records.get(key);
    if (!rule) {
      rule = makeRule(known.scope, shape, leaves[i].count, degree);
      known.records.set(key, rule);
    }
    for (let k = 0; k < MAP_SIZE; k++) maps[MAP_SIZE * i + k] = map[k];
    lengths[i] = greatestDensity;
    rules[i] = rule.address;
    starts[i] = points;
    points += rule.points;
  }
  return [
    scope.record({ maps, rules, starts, lengths: leaves[0].patch.frame.shape === SEGMENT ? lengths : 0 }),
    points,
  ];
}

/** Samples one formula on the leaves of many sites at once. */
export class CompositeRule {
  private readonly count: number;
  private readonly record: Int32Array;
  private readonly values: Float64Array;
  private readonly moments: Float64Array;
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
    const [record, points] = listSubcells(scope, leaves, degree);
    this.count = count;
    this.record = record;
    const [x, y] = [scope.f64(points), scope.f64(points)];
    scope.kernels.subcellPoints(count, this.record, x, y);
    this.values = scope.f64(points);
    this.moments = scope.f64((strideOf(degree) + 2) * count);
    this.evaluate = formula.bind(scope, x, y);
  }

  /** Samples at time t. `integrate` then takes the sites in their order. */
  sample(t: number): void {
    this.evaluate(t, this.values);
    this.scope.kernels.subcellMoments(this.count, this.record, strideOf(this.degree), this.values, this.moments);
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
      const { moments, next } = this;
      const stride = strideOf(this.degree);
      for (let i = 0; i < size; i++) own[i] = moments[next + i];
      own[size] = moments[next + stride];
      own[size + 1] = moments[next + stride + 1];
      this.next += stride + 2;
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
