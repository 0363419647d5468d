// Gmsh's element types and the order of their nodes, after its manual's "Node ordering".

import type { Coordinates } from "../../mesh/reference-cell.js";

export interface ElementType {
  readonly dimension: number;
  readonly corners: number;
  readonly order: number;
  /** The corners come first, then the nodes within each edge in turn. An incomplete cell lacks the rest. */
  readonly nodes: number;
}

/** The numbers of the types of order 1 and upwards. */
const LINES = [1, 8, 26, 27, 28, 62, 63, 64, 65, 66];
const TRIANGLES = [2, 9, 21, 23, 25, 42, 43, 44, 45, 46];
const INCOMPLETE_TRIANGLES = [2, 9, 20, 22, 24, 52, 53, 54, 55, 56];
const QUADS = [3, 10, 36, 37, 38, 47, 48, 49, 50, 51];
const INCOMPLETE_QUADS = [3, 16, 39, 40, 41, 57, 58, 59, 60, 61];
const TETRAHEDRA = [4, 11, 29, 30, 31, 71, 72, 73, 74, 75];
const INCOMPLETE_TETRAHEDRA = [4, 11, 137, 32, 33, 79, 80, 81, 82, 83];
const HEXAHEDRA = [5, 12, 92, 93, 94, 95, 96, 97, 98];
const INCOMPLETE_HEXAHEDRA = [5, 17, 99, 100, 101, 102, 103, 104, 105];

const family = (numbers: readonly number[], dimension: number, corners: number, nodes: (order: number) => number) =>
  numbers.map((number, k): [number, ElementType] => [
    number,
    { dimension, corners, order: k + 1, nodes: nodes(k + 1) },
  ]);

export const ELEMENT_TYPES: ReadonlyMap<number, ElementType> = new Map([
  ...family([15], 0, 1, () => 1),
  ...family(LINES, 1, 2, (p) => p + 1),
  ...family(TRIANGLES, 2, 3, (p) => ((p + 1) * (p + 2)) / 2),
  ...family(INCOMPLETE_TRIANGLES, 2, 3, (p) => 3 * p),
  ...family(QUADS, 2, 4, (p) => (p + 1) ** 2),
  ...family(INCOMPLETE_QUADS, 2, 4, (p) => 4 * p),
  ...family(TETRAHEDRA, 3, 4, (p) => ((p + 1) * (p + 2) * (p + 3)) / 6),
  ...family(INCOMPLETE_TETRAHEDRA, 3, 4, (p) => 6 * p - 2),
  ...family(HEXAHEDRA, 3, 8, (p) => (p + 1) ** 3),
  ...family(INCOMPLETE_HEXAHEDRA, 3, 8, (p) => 12 * p - 4),
]);

const between = (number: number, first: number, last: number): boolean => number >= first && number <= last;
export const isPrism = (number: number): boolean => [6, 13, 18, 90, 91].includes(number) || between(number, 106, 117);
export const isPyramid = (number: number): boolean => [7, 14, 19].includes(number) || between(number, 118, 132);

/** The corners of a shape, which are numbered as ours are, and its edges and faces in the order of their nodes. */
interface Outline {
  readonly units: readonly Coordinates[];
  readonly parts: readonly (readonly number[])[];
}

const lists = (text: string): number[][] => text.split(" ").map((word) => Array.from(word, Number));
const outline = (units: string, parts: string): Outline => ({ units: lists(units), parts: lists(parts) });
const OUTLINES: Readonly<Record<string, Outline>> = {
  "2 3": outline("00 10 01", "01 12 20"),
  "2 4": outline("00 10 11 01", "01 12 23 30"),
  "3 4": outline("000 100 010 001", "01 12 20 30 32 31 021 013 032 312"),
  "3 8": outline(
    "000 100 110 010 001 101 111 011",
    "01 03 04 12 15 23 26 37 45 47 56 67 0321 0154 0473 1265 2376 4567",
  ),
};

/** An edge, a face or a whole cell, with the nodes within it as their reference coordinates times the order. */
export interface Part {
  readonly dimension: number;
  readonly corners: readonly number[];
  readonly nodes: readonly Coordinates[];
}

/** Those of a complete cell, in the order in which their nodes follow the corners. */
export function partsOf(dimension: number, corners: number, order: number): Part[] {
  const { units, parts } = OUTLINES[`${dimension} ${corners}`];
  const onOutline = parts.map((own): Part => {
    const [origin, first, last] = [own[0], own[1], own[own.length - 1]].map((corner) => units[corner]);
    const steps =
      own.length === 2 ? Array.from({ length: order - 1 }, (_, k) => [k + 1, 0]) : innerNodes(2, own.length, order);
    const nodes = steps.map(([i, j]) =>
      origin.map((start, axis) => order * start + i * (first[axis] - start) + j * (last[axis] - start)),
    );
    return { dimension: own.length === 2 ? 1 : 2, corners: own, nodes };
  });
  return [...onOutline, { dimension, corners: [...units.keys()], nodes: innerNodes(dimension, corners, order) }];
}

/** They are those of a smaller cell of the same shape. */
function innerNodes(dimension: number, corners: number, outer: number): Coordinates[] {
  const order = outer - (corners === dimension + 1 ? corners : 2);
  if (order <= 0) return order === 0 ? [Array(dimension).fill(1)] : [];
  return [
    ...OUTLINES[`${dimension} ${corners}`].units.map((unit) => unit.map((end) => order * end)),
    ...partsOf(dimension, corners, order).flatMap(({ nodes }) => nodes),
  ].map((node) => node.map((i) => i + 1));
}
