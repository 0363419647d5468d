// Gauss rules on the subcells of src/data/composite.ts, each with its own map and its own number of points.

import { SOLID } from "../dimension";
import { contract, contractAll, Factor } from "../linear/contraction";
import { times } from "../linear/panel";
import { add, at, Doubles, get, getInt, getPair, Ints, List, laneSum, mul, set, setPair } from "../memory";
import { resetScratch, takeDoubles } from "../scratch";
import { AtPoints, CellMap, Jacobian, Points } from "./mapping";

@unmanaged
class SubcellRule {
  points: Points;
  weight: Doubles;
  /** The number of moments, made even. */
  height: i32;
  /** The basis functions have a column for each point: as a whole if there is one factor, and else along each axis. */
  factors: i32;
  tests: Doubles | null;
  factor: Factor | null;
}

@unmanaged
class Subcells {
  maps: Doubles;
  /** For each subcell: its rule, and the index of its first point. */
  rules: List<SubcellRule>;
  starts: Ints;
  mostPoints: i32;
  /** For each, its density if that is constant, and else 0 for its Jacobian, which happens only in the plane. */
  densities: Doubles;
}

export function subcellPoints(
  begin: i32,
  end: i32,
  subcells: Subcells,
  x: Doubles,
  y: Doubles,
  z: Doubles | null,
): void {
  for (let subcell = begin; subcell < end; subcell++) {
    const start = getInt(subcells.starts, subcell);
    CellMap.of(subcells.maps, subcell).writePoints(x, y, z, start, subcells.rules.at(subcell).points);
  }
}

/** Of v = values · density on the reference shape of each subcell: its moments, `stride` apart, ∫ v² and ∫ v. */
export function subcellMoments(
  begin: i32,
  end: i32,
  subcells: Subcells,
  stride: i32,
  values: Doubles,
  moments: Doubles,
  squares: Doubles,
  totals: Doubles,
): void {
  resetScratch();
  const jacobians = AtPoints.take<Jacobian>(SOLID ? 2 : subcells.mostPoints);
  const weighted = takeDoubles(subcells.mostPoints);
  for (let subcell = begin; subcell < end; subcell++) {
    const rule = subcells.rules.at(subcell);
    const start = getInt(subcells.starts, subcell);
    const density = get(subcells.densities, subcell);
    if (density == 0) CellMap.of(subcells.maps, subcell).writeJacobians(jacobians, rule.points);
    let square = f64x2.splat(0);
    let total = square;
    for (let q = 0; q < rule.points.count; q += 2) {
      const v = mul(density != 0 ? f64x2.splat(density) : jacobians.at(q).determinant, getPair(values, start + q));
      const term = mul(getPair(rule.weight, q), v);
      setPair(weighted, q, term);
      square = add(square, mul(term, v));
      total = add(total, term);
    }
    const out = at(moments, stride * subcell);
    const tests = rule.tests;
    const factor = rule.factor;
    if (tests) times(out, tests, rule.height, rule.height, rule.points.count, weighted);
    if (factor) contractAll(out, factor, factor, rule.factors == 3 ? factor : null, weighted, false);
    set(squares, subcell, laneSum(square));
    set(totals, subcell, laneSum(total));
  }
}

/** From a child's moments to its part in its parent's: one matrix, or one along each axis. */
@unmanaged
class ChildMoments {
  first: Factor;
  second: Factor | null;
  third: Factor | null;
}

@unmanaged
class SubcellLinks {
  /** For each site its first link, and one more. Those of a subcell's children come before its own. */
  starts: Ints;
  /** For each link: the rows of a child and of its parent among the moments. */
  children: Ints;
  parents: Ints;
  maps: List<ChildMoments>;
}

/** Adds the moments of the subcells of each site to their parents', which start at 0. */
export function gatherMoments(begin: i32, end: i32, links: SubcellLinks, stride: i32, moments: Doubles): void {
  resetScratch();
  for (let link = getInt(links.starts, begin); link < getInt(links.starts, end); link++) {
    const map = links.maps.at(link);
    const second = map.second;
    const own = at(moments, stride * getInt(links.children, link));
    const out = at(moments, stride * getInt(links.parents, link));
    if (second) contractAll(out, map.first, second, map.third, own, true);
    else contract(out, map.first, own, 1, 1, true);
  }
}
