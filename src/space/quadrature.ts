import type { Coordinates } from "../mesh/reference-cell.js";

/** Points in [0, 1] and weights. */
export interface LineRule {
  readonly points: readonly number[];
  readonly weights: readonly number[];
}

/** Points in a reference cell, and weights that sum to its volume. */
export interface CellRule {
  readonly points: readonly Coordinates[];
  readonly weights: readonly number[];
}

/** The factors of Pₙ = (slope·x + offset) Pₙ₋₁ − lag · Pₙ₋₂ for the Jacobi polynomials with weight (1−x)ᵃ(1+x)ᵇ. */
export function jacobiRecurrence(n: number, a: number, b: number): { slope: number; offset: number; lag: number } {
  if (n === 1) return { slope: (a + b + 2) / 2, offset: (a - b) / 2, lag: 0 };
  const s = 2 * n + a + b;
  const divisor = 2 * n * (n + a + b) * (s - 2);
  return {
    slope: ((s - 1) * s * (s - 2)) / divisor,
    offset: ((s - 1) * (a * a - b * b)) / divisor,
    lag: (2 * (n + a - 1) * (n + b - 1) * s) / divisor,
  };
}

function jacobi(n: number, a: number, b: number, x: number): { value: number; derivative: number } {
  let [value, derivative, before, derivativeBefore] = [1, 0, 0, 0];
  for (let k = 1; k <= n; k++) {
    const { slope, offset, lag } = jacobiRecurrence(k, a, b);
    const factor = slope * x + offset;
    [derivative, derivativeBefore] = [factor * derivative + slope * value - lag * derivativeBefore, derivative];
    [value, before] = [factor * value - lag * before, value];
  }
  return { value, derivative };
}

/** Ascending, in (−1, 1), by Newton's method with the known roots divided out. */
function jacobiRoots(n: number, a: number, b: number): number[] {
  const roots: number[] = [];
  for (let k = 0; k < n; k++) {
    let x = -Math.cos(((2 * k + 1) * Math.PI) / (2 * n));
    if (k > 0) x = (x + roots[k - 1]) / 2;
    for (let change = 1, tries = 0; Math.abs(change) > 1e-15 && tries < 100; tries++) {
      const { value, derivative } = jacobi(n, a, b, x);
      change = value / (derivative - value * roots.reduce((sum, root) => sum + 1 / (x - root), 0));
      x -= change;
    }
    roots.push(x);
  }
  return roots;
}

const gaussRules = new Map<number, LineRule>();

/** The n-point Gauss rule for the weight (1 − x)ᵖᵒʷᵉʳ, with a power up to 2. */
export function gauss(n: number, power = 0): LineRule {
  let rule = gaussRules.get(3 * n + power);
  if (!rule) {
    const roots = jacobiRoots(n, power, 0);
    const weights = roots.map((x) => 1 / ((1 - x * x) * jacobi(n, power, 0, x).derivative ** 2));
    rule = { points: roots.map((x) => (x + 1) / 2), weights };
    gaussRules.set(3 * n + power, rule);
  }
  return rule;
}

/** How many Gauss points integrate this degree exactly. */
export const pointsFor = (degree: number): number => Math.ceil((degree + 1) / 2);

/** The n ≥ 2 Gauss–Lobatto points of [0, 1]. */
export function lobattoPoints(n: number): number[] {
  return [0, ...jacobiRoots(n - 2, 1, 1).map((x) => (x + 1) / 2), 1];
}

/** The n Gauss–Radau points of [0, 1] that end at 1. */
export function radauPoints(n: number): number[] {
  return [...jacobiRoots(n - 1, 1, 0).map((x) => (x + 1) / 2), 1];
}

/** The points with one coordinate from each list, the first running fastest. */
export function grid(lines: readonly (readonly number[])[]): number[][] {
  return lines.reduce<number[][]>(
    (points, line) => line.flatMap((own) => points.map((point) => [...point, own])),
    [[]],
  );
}

/** From the cube onto the simplex. */
export const collapse = (point: Coordinates): Coordinates =>
  point.map((own, axis) => point.slice(axis + 1).reduce((product, above) => product * (1 - above), own));

/** n Gauss points along each axis of the cube, or of the cube collapsed to the simplex. */
export function productRule(n: number, collapsed: boolean, dimension = 2): CellRule {
  const rules = Array.from({ length: dimension }, (_, axis) => gauss(n, collapsed ? axis : 0));
  const points = grid(rules.map((rule) => rule.points));
  return {
    points: collapsed ? points.map(collapse) : points,
    weights: grid(rules.map((rule) => rule.weights)).map((factors) => factors.reduce((product, own) => product * own)),
  };
}
