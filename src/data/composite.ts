// A Gauss rule with as many points, on as many descendants of a site, as a narrow peak or a steep tail needs.

import type { Heap, Scope } from "../base/heap.js";
import type { KernelRecord } from "../base/kernel-types.js";
import { memo, memoByNumber } from "../base/memo.js";
import type { Formula } from "../formula/index.js";
import { factorOf, transposed } from "../linear/kronecker.js";
import { even } from "../linear/vectors.js";
import { Mapping } from "../mesh/mapping.js";
import { blockOf } from "../space/element.js";
import { pointsRecord } from "../space/tables.js";
import { halved } from "./patch.js";
import { padded } from "./polytope.js";
import { emptyPolynomial, type Polynomial } from "./projection.js";
import { ShapeBasis } from "./shape-basis.js";
import { leavesOf, type Subcell } from "./subdivision.js";

/** For each depth, room for the moments of v = f · density. */
const roomOf = memo(({ size }: ShapeBasis) => memoByNumber(() => new Float64Array(size)));

/** Like the kernels' tables, a rule has an even number of points. One without weight repeats the first. */
const rulesIn = memo((heap: Heap) => {
  const scope = heap.scope();
  return memo((basis: ShapeBasis) =>
    memoByNumber((count) => {
      const { points, weights, rows } = basis.rule(count);
      const [length, { size, factors }] = [even(points.length), basis];
      const places = points.map((point) => padded(point, basis.shape.centre.length));
      const record = scope.record("SubcellRule", {
        points: pointsRecord(scope, places, length),
        weight: scope.copyF64(blockOf(length, 1, (q) => weights[q])),
        height: even(size),
        factors,
        ...(factors > 1
          ? { factor: factorOf(scope, transposed(rows)) }
          : { tests: scope.copyF64(blockOf(even(size), length, (i, q) => rows[q]?.[i])) }),
      });
      return { record, length, height: even(size) };
    }),
  );
});

/** With the number of their points, and the room that the moments of each get. */
function listSubcells(scope: Scope, leaves: readonly Subcell[], degree: number) {
  const [rulesOf, count, { dimension }] = [rulesIn(scope.heap), leaves.length, leaves[0].patch.frame.map];
  const [mapping, densities] = [new Mapping(dimension, count, (length) => scope.f64(length)), scope.f64(count)];
  const [rules, starts] = [scope.list<KernelRecord<"SubcellRule">>([], count), scope.i32(count)];
  let [points, mostPoints, stride] = [0, 0, 0];
  for (let i = 0; i < count; i++) {
    const { map, greatestDensity, twist, shape } = leaves[i].patch.frame;
    const { record, length, height } = rulesOf(ShapeBasis.of(shape)(degree))(leaves[i].count);
    mapping.set(i, map);
    densities[i] = twist === 0 ? greatestDensity : 0;
    rules.set(i, record);
    starts[i] = points;
    points += length;
    mostPoints = Math.max(mostPoints, length);
    stride = Math.max(stride, height);
  }
  const subcells = scope.record("Subcells", { maps: mapping.terms, rules, starts, mostPoints, densities });
  return { subcells, points, stride };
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
  /** ∫ v² and ∫ v over the leaves of a site so far. */
  private square = 0;
  private total = 0;

  constructor(
    private readonly scope: Scope,
    formula: Formula,
    sites: readonly Subcell[],
    private readonly degree: number,
  ) {
    const leaves: Subcell[] = [];
    for (const site of sites) leavesOf(site, leaves);
    const count = leaves.length;
    const { subcells, points, stride } = listSubcells(scope, leaves, degree);
    [this.count, this.subcells, this.stride] = [count, subcells, stride];
    const places = leaves[0].patch.frame.shape.centre.map(() => scope.f64(points));
    const [x, y, z] = places;
    scope.kernels.subcellPoints(count, { subcells, x, y, z });
    this.values = scope.f64(points);
    this.integrals = { moments: scope.f64(this.stride * count), squares: scope.f64(count), totals: scope.f64(count) };
    this.evaluate = formula.bind(scope, places);
  }

  /** Samples at time t. `integrate` then takes the sites in their order. */
  sample(t: number): void {
    this.evaluate(t, this.values);
    const { subcells, stride, values } = this;
    this.scope.kernels.subcellMoments(this.count, { subcells, stride, values, ...this.integrals });
    this.next = 0;
  }

  integrate(site: Subcell, out = emptyPolynomial(site.patch.frame, this.degree)): Polynomial {
    const { coefficients } = out;
    coefficients.set(this.momentsOf(site, ShapeBasis.of(site.patch.frame.shape)(this.degree)));
    let square = 0;
    for (let i = 0; i < coefficients.length; i++) square += coefficients[i] * coefficients[i];
    out.norm = Math.sqrt(square);
    out.oscillation = Math.sqrt(Math.max(this.square - square, 0));
    out.total = Math.abs(this.total);
    [this.square, this.total] = [0, 0];
    return out;
  }

  private momentsOf({ depth, children, patch }: Subcell, basis: ShapeBasis): Float64Array {
    const { size, fromChild } = basis;
    const own = roomOf(basis)(depth);
    if (!children) {
      const { moments, squares, totals } = this.integrals;
      for (let i = 0, first = this.next * this.stride; i < size; i++) own[i] = moments[first + i];
      this.square += squares[this.next] / halved(patch.frame.dimension * depth);
      this.total += totals[this.next++];
      return own;
    }
    own.fill(0);
    for (let k = 0; k < children.length; k++) {
      const part = fromChild[k].apply(this.momentsOf(children[k], basis));
      for (let i = 0; i < size; i++) own[i] += part[i];
    }
    return own;
  }
}
