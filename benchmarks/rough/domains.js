// Domains in coordinates X and Y of size 1. Side 0 runs from (0, 0) to (1, 0), and the domain lies above it.
import { square } from "../random-problems.js";

// biome-ignore format: coordinates read best in a row
const [SQUARE, PENTAGON, L_SHAPE] = [
  [[0, 0], [1, 0], [1, 1], [0, 1]],
  [[0, 0], [1, 0], [1.15, 0.7], [0.45, 1.1], [-0.1, 0.8]],
  [[0, 0], [1, 0], [1, 0.62], [0.7, 0.62], [0.7, 1], [0, 1]],
];

/** `sides` have the outward normal and normal · (X, Y). `local` takes x and y to X and Y, and so does `define`; `direction` takes a unit vector back. */
export function randomDomain(dice, mustBeSquare) {
  const kind = dice.pick("rectangle", "polygon", "cells");
  const size = dice.pick(1, 1, 1e-3, 50);
  const angle = kind === "rectangle" ? 0 : dice.pick(0, dice.between(0, 6));
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const global = ([X, Y]) => [size * (cos * X - sin * Y), size * (sin * X + cos * Y)];
  const outline = kind === "polygon" && !mustBeSquare ? dice.pick(PENTAGON, L_SHAPE) : SQUARE;
  const divisions = [dice.pick(1, 2, 3), dice.pick(1, 2, 3)];
  const { vertices, cells } = square(dice, ...divisions);
  const domain = {
    rectangle: { rectangle: [0, 0, size, size], divisions, shape: dice.pick("quad", "triangle") },
    polygon: { polygon: outline.map(global) },
    cells: { vertices: vertices.map(global), cells },
  }[kind];
  const sides = outline.map(([X, Y], i) => {
    const [toX, toY] = outline[(i + 1) % outline.length];
    const normal = [toY - Y, X - toX].map((part) => part / Math.hypot(toX - X, toY - Y));
    return { normal, offset: normal[0] * X + normal[1] * Y };
  });
  const [c, s] = [cos / size, sin / size];
  const define = angle ? { X: `${c}*x + (${s})*y`, Y: `${c}*y - (${s})*x` } : { X: `x/${size}`, Y: `y/${size}` };
  const direction = ([nx, ny]) => [Math.cos, Math.sin].map((part) => part(Math.atan2(ny, nx) + angle));
  return { kind, domain, size, sides, define, local: ([x, y]) => [c * x + s * y, c * y - s * x], direction };
}
