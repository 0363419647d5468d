// Gmsh's element types and the order of their nodes, after its manual's "Node ordering".

export interface ElementType {
  readonly corners: number;
  readonly order: number;
  /** The corners come first, then the nodes within each edge in turn, then those inside, which an incomplete cell lacks. */
  readonly nodes: number;
}

/** The numbers of the types of order 1 to 10. */
const LINES = [1, 8, 26, 27, 28, 62, 63, 64, 65, 66];
const TRIANGLES = [2, 9, 21, 23, 25, 42, 43, 44, 45, 46];
const INCOMPLETE_TRIANGLES = [2, 9, 20, 22, 24, 52, 53, 54, 55, 56];
const QUADS = [3, 10, 36, 37, 38, 47, 48, 49, 50, 51];
const INCOMPLETE_QUADS = [3, 16, 39, 40, 41, 57, 58, 59, 60, 61];

const family = (numbers: readonly number[], corners: number, nodes: (order: number) => number) =>
  numbers.map((number, k): [number, ElementType] => [number, { corners, order: k + 1, nodes: nodes(k + 1) }]);

export const ELEMENT_TYPES: ReadonlyMap<number, ElementType> = new Map([
  ...family([15], 1, () => 1),
  ...family(LINES, 2, (p) => p + 1),
  ...family(TRIANGLES, 3, (p) => ((p + 1) * (p + 2)) / 2),
  ...family(INCOMPLETE_TRIANGLES, 3, (p) => 3 * p),
  ...family(QUADS, 4, (p) => (p + 1) ** 2),
  ...family(INCOMPLETE_QUADS, 4, (p) => 4 * p),
]);

/** The nodes of a complete cell, as (i, j) for the point (i, j) / order. Those inside are a smaller cell of the same shape. */
export function nodeLattice(corners: number, order: number, inset = 0): [number, number][] {
  if (order <= 0) return order === 0 ? [[inset, inset]] : [];
  // biome-ignore format: coordinates read best in a row
  const units = corners === 3 ? [[0, 0], [1, 0], [0, 1]] : [[0, 0], [1, 0], [1, 1], [0, 1]];
  const along = (edge: number, step: number): [number, number] => {
    const [from, to] = [units[edge], units[(edge + 1) % corners]];
    return [inset + (order - step) * from[0] + step * to[0], inset + (order - step) * from[1] + step * to[1]];
  };
  return [
    ...units.map((_, edge) => along(edge, 0)),
    ...units.flatMap((_, edge) => Array.from({ length: order - 1 }, (_, k) => along(edge, k + 1))),
    ...nodeLattice(corners, order - (corners === 3 ? 3 : 2), inset + 1),
  ];
}
