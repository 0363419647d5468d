// Gauss rules on the subcells of src/data/composite.ts, each with its own map and its own number of points.
import { add, at, getInt, getPair, laneSum, mul, scratch, set, setPair } from "./memory";
import { times } from "./panel";
import { determinant, position } from "./records";

@unmanaged
class SubcellRule {
  /** Even, with zero weights as padding. */
  points: i32;
  xi: usize;
  eta: usize;
  weight: usize;
  /** One column of the basis functions for each point. */
  tests: usize;
}

@unmanaged
class Subcells {
  maps: usize;
  /** For each subcell: the address of its rule, and the index of its first point. */
  rules: usize;
  starts: usize;
  /** For faces, the length of each; null for cells. */
  lengths: usize;

  // @inline
  rule(subcell: i32): SubcellRule {
    return changetype<SubcellRule>(<usize>getInt(this.rules, subcell));
  }
}

export function subcellPoints(begin: i32, end: i32, subcells: Subcells, x: usize, y: usize): void {
  for (let subcell = begin; subcell < end; subcell++) {
    const rule = subcells.rule(subcell);
    const map = at(subcells.maps, 8 * subcell);
    const start = getInt(subcells.starts, subcell);
    for (let q = 0; q < rule.points; q += 2) {
      setPair(x, start + q, position(map, 0, getPair(rule.xi, q), getPair(rule.eta, q)));
      setPair(y, start + q, position(map, 1, getPair(rule.xi, q), getPair(rule.eta, q)));
    }
  }
}

/** Of v = values · density on the reference shape of each subcell: `stride` moments, then ∫ v² and ∫ v. */
export function subcellMoments(begin: i32, end: i32, subcells: Subcells, stride: i32, values: usize, out: usize): void {
  for (let subcell = begin; subcell < end; subcell++) {
    const rule = subcells.rule(subcell);
    const map = at(subcells.maps, 8 * subcell);
    const start = getInt(subcells.starts, subcell);
    const own = at(out, (stride + 2) * subcell);
    let square = f64x2.splat(0);
    let total = square;
    for (let q = 0; q < rule.points; q += 2) {
      const density = subcells.lengths
        ? v128.load64_splat(at(subcells.lengths, subcell))
        : determinant(map, rule.xi, rule.eta, q);
      const v = mul(density, getPair(values, start + q));
      const weighted = mul(getPair(rule.weight, q), v);
      setPair(scratch, q, weighted);
      square = add(square, mul(weighted, v));
      total = add(total, weighted);
    }
    times(own, rule.tests, stride, stride, rule.points, scratch);
    set(own, stride, laneSum(square));
    set(own, stride + 1, laneSum(total));
  }
}
