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
import type { Polynomial } from "./projection.js";
import { ShapeBasis } from "./shape-basis.js";
import { leavesOf, type Subcell } from "./subdivision.js";

const tableScope = memo((heap: Heap) => heap.scope());

const childMapsIn = memo((heap: Heap) =>
  memo(({ fromChild }: ShapeBasis) =>
    fromChild.map((matrices) => {
      const [first, second, third] = matrices.map((rows) => factorOf(tableScope(heap), rows));
      return tableScope(heap).record("ChildMoments", { first, second, third });
    }),
  ),
);

/** Like the kernels' tables, a rule has an even number of points. One without weight repeats the first. */
const rulesIn = memo((heap: Heap) => {
  const scope = tableScope(heap);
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
      return { record, length };
    }),
  );
});

/** With the number of their points. */
function listSubcells(scope: Scope, leaves: readonly Subcell[], dimension: number, degree: number) {
  const [rulesOf, count] = [rulesIn(scope.heap), leaves.length];
  const [mapping, densities] = [new Mapping(dimension, count, (length) => scope.f64(length)), scope.f64(count)];
  const [rules, starts] = [scope.list<KernelRecord<"SubcellRule">>([], count), scope.i32(count)];
  let [points, mostPoints] = [0, 0];
  for (let i = 0; i < count; i++) {
    const { map, greatestDensity, twist, shape } = leaves[i].patch.frame;
    const { record, length } = rulesOf(ShapeBasis.of(shape)(degree))(leaves[i].count);
    mapping.set(i, map);
    densities[i] = twist === 0 ? greatestDensity : 0;
    rules.set(i, record);
    starts[i] = points;
    points += length;
    mostPoints = Math.max(mostPoints, length);
  }
  const subcells = scope.record("Subcells", { maps: mapping.terms, rules, starts, mostPoints, densities });
  return { subcells, points };
}

/** The moments have a row for each leaf and then for each other subcell. With the row of each site, and the end of its leaves. */
function linkSubcells(scope: Scope, sites: readonly Subcell[], leafCount: number, degree: number) {
  const [starts, children, parents, ends]: number[][] = [[0], [], [], []];
  const maps: KernelRecord<"ChildMoments">[] = [];
  let [leaves, rows] = [0, leafCount];
  const rowOf = (subcell: Subcell): number => {
    if (!subcell.children) return leaves++;
    const [row, own] = [rows++, childMapsIn(scope.heap)(ShapeBasis.of(subcell.patch.frame.shape)(degree))];
    for (const [k, child] of subcell.children.entries()) {
      if (child.count === 0) continue;
      const from = rowOf(child);
      children.push(from);
      parents.push(row);
      maps.push(own[k]);
    }
    return row;
  };
  const tops = sites.map((site) => {
    const row = rowOf(site);
    starts.push(maps.length);
    ends.push(leaves);
    return row;
  });
  const lists = { starts: scope.copyI32(starts), children: scope.copyI32(children), parents: scope.copyI32(parents) };
  return { links: scope.record("SubcellLinks", { ...lists, maps: scope.list(maps) }), rows, tops, ends };
}

/** Samples one formula on the leaves of many sites at once. */
export class CompositeRule {
  /** Those that have a rule, and the room that the moments of each get. */
  private readonly leaves: readonly Subcell[];
  private readonly stride: number;
  private readonly list: ReturnType<typeof listSubcells>;
  private readonly tree: ReturnType<typeof linkSubcells>;
  private readonly values: Float64Array;
  private readonly integrals: Record<"moments" | "squares" | "totals", Float64Array>;
  private readonly evaluate: (t: number, out: Float64Array) => void;
  private next = 0;

  constructor(
    private readonly scope: Scope,
    formula: Formula,
    sites: readonly Subcell[],
    degree: number,
  ) {
    const shapes = [...new Set(sites.map(({ patch }) => patch.frame.shape))];
    const stride = Math.max(...shapes.map((shape) => even(ShapeBasis.of(shape)(degree).size)));
    const leaves = sites.flatMap((site) => leavesOf(site)).filter((leaf) => leaf.count > 0);
    const count = leaves.length;
    [this.leaves, this.stride] = [leaves, stride];
    this.list = listSubcells(scope, leaves, shapes[0].centre.length, degree);
    this.tree = linkSubcells(scope, sites, count, degree);
    const { subcells, points } = this.list;
    const places = shapes[0].centre.map(() => scope.f64(points));
    const [x, y, z] = places;
    scope.kernels.subcellPoints(count, { subcells, x, y, z });
    this.values = scope.f64(points);
    this.integrals = {
      moments: scope.f64(stride * this.tree.rows),
      squares: scope.f64(count),
      totals: scope.f64(count),
    };
    this.evaluate = formula.bind(scope, places);
  }

  /** Samples at time t. `integrate` then takes the sites in their order. */
  sample(t: number): void {
    const { scope, values, leaves, stride, tree, integrals } = this;
    const [{ subcells }, { moments }] = [this.list, integrals];
    this.evaluate(t, values);
    scope.kernels.subcellMoments(leaves.length, { subcells, stride, values, ...integrals });
    moments.fill(0, stride * leaves.length);
    if (tree.rows > leaves.length)
      scope.kernels.gatherMoments(tree.tops.length, { links: tree.links, stride, moments });
    this.next = 0;
  }

  integrate(out: Polynomial): Polynomial {
    const { moments, squares, totals } = this.integrals;
    const { tops, ends } = this.tree;
    const { coefficients } = out;
    const site = this.next++;
    let [projected, square, total] = [0, 0, 0];
    for (let i = 0, first = this.stride * tops[site]; i < coefficients.length; i++) {
      coefficients[i] = moments[first + i];
      projected += coefficients[i] * coefficients[i];
    }
    for (let leaf = site > 0 ? ends[site - 1] : 0; leaf < ends[site]; leaf++) {
      const { patch, depth } = this.leaves[leaf];
      square += squares[leaf] / halved(patch.frame.dimension * depth);
      total += totals[leaf];
    }
    out.norm = Math.sqrt(projected);
    out.oscillation = Math.sqrt(Math.max(square - projected, 0));
    out.total = Math.abs(total);
    return out;
  }
}
