export type Vector = readonly number[];

/** These read the first three entries only. */
export const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const minus = (a: Vector, b: Vector): number[] => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
export const times = (a: Vector, factor: number): number[] => [factor * a[0], factor * a[1], factor * a[2]];
export const cross = (a: Vector, b: Vector): number[] => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];
export const lengthOf = (a: Vector): number => Math.hypot(a[0], a[1], a[2]);
export const unit = (a: Vector): number[] => times(a, 1 / lengthOf(a));

/** Σ weights[k] · vectors[k] */
export const combined = ([a, b, c]: readonly Vector[], [x, y, z]: Vector): number[] => [
  x * a[0] + y * b[0] + z * c[0],
  x * a[1] + y * b[1] + z * c[1],
  x * a[2] + y * b[2] + z * c[2],
];

/** The gradients of the coordinates along three tangents: the columns of J⁻ᵀ from those of J. */
export function duals([a, b, c]: readonly Vector[]): number[][] {
  const normals = [cross(b, c), cross(c, a), cross(a, b)];
  const volume = dot(a, normals[0]);
  return normals.map((normal) => times(normal, 1 / volume));
}

export const AXIS_VECTORS: readonly Vector[] = [0, 1, 2].map((axis) => [0, 0, 0].with(axis, 1));
