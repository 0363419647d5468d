// A solution on its mesh, packed for drawing. It holds nothing of the engine, so a page can draw it alone.

import { sideOf } from "../mesh/sides.js";
import { CUBE, SIMPLEX } from "../mesh/topology.js";

export interface Curves {
  /** For each curved root its number, then for each axis the rows of its bend, or in a solid the layers. Each list has its length first. */
  readonly bends: Float64Array;
  /** How far the terms that were left out to save room would move a point. */
  readonly error: number;
}

/** The cells that every frame of a run grows from, laid out as in `Roots`. A solid's corners have no padding. */
export interface Ground {
  readonly vertices: Float64Array;
  readonly corners: Int32Array;
  /** Of a solid: for each cell, a bit for each face that lies on the boundary. */
  readonly skin?: Uint8Array;
  /** The least coordinates, then the greatest. */
  readonly box: readonly number[];
  /** True if these are not the roots, which are too many, but a coarser net through some of their vertices. */
  readonly standIn: boolean;
  readonly curves?: Curves;
}

/** The local indicators that a frame holds: each is the root of a sum of squares. */
export const INDICATOR_GROUPS = [
  { label: "space indicator ε", names: ["epsilon", "epsilonForward"] },
  { label: "data oscillation", names: ["oscillation"] },
  { label: "time indicator θ, β, ζ", names: ["theta", "beta", "zetaForward", "zetaBackward", "zetaMesh"] },
  { label: "mesh change γ, δ", names: ["gamma", "delta"] },
] as const;

/** An indicator's byte is 255 at the frame's peak, falls by this much per factor of ten, and is 0 for nothing. */
export const CODES_PER_DECADE = 24;
export const VALUE_CODES = 65535;
/** A cell's mark is its level, plus these. */
export const REFINED = 64;
export const COARSENED = 128;
export const LEVEL_MASK = 63;

export const joinMarks = (a: number, b: number): number =>
  ((a | b) & ~LEVEL_MASK) | Math.max(a & LEVEL_MASK, b & LEVEL_MASK);

export interface Layout {
  /** Of the tree that is drawn, which is the mesh's own unless the frame had to be made smaller. */
  readonly nodes: number;
  readonly leaves: number;
  /** Values per leaf. */
  readonly stride: number;
}

export interface Frame extends Layout {
  /** Of the polynomials that are drawn. */
  readonly degree: number;
  /** The least and the greatest value at a node. */
  readonly low: number;
  readonly high: number;
  /** A power of two, which brings any solution within the range of single precision. */
  readonly unit: number;
  /** The greatest local value in each of `INDICATOR_GROUPS`. */
  readonly peaks: readonly number[];
  /** See `partsOf`. */
  readonly data: Uint8Array;
}

/** The frame of an accepted step; of the initial values, with `index` 0; or of a time inside a step, with a fraction. */
export interface StepFrame extends Frame {
  readonly index: number;
  readonly t: number;
  readonly tau: number;
  readonly cells: number;
  readonly fullDegree: number;
  readonly maxLevel: number;
  readonly refined: number;
  readonly coarsened: number;
}

export interface FrameParts {
  /** Per leaf, a floor and a span in units of `unit`. Each leaf has its own, so a deep zoom loses no digits. */
  readonly ranges: Float32Array;
  /** Per leaf, the values at its `lattice`, from 0 at the floor to `VALUE_CODES` a span above. */
  readonly values: Uint16Array;
  /** Per leaf, a byte for each group. */
  readonly indicators: Uint8Array;
  readonly marks: Uint8Array;
  /** 1 for each split node and 0 for each leaf, depth first. */
  readonly flags: Uint8Array;
}

/** Whether it has the ground's vertices in place of leaves, with one range for all. See `solid/sketch.ts`. */
export const isSketch = ({ nodes }: Layout): boolean => nodes === 0;

const rangeCount = (layout: Layout): number => (isSketch(layout) ? 1 : layout.leaves);

export const bytesOf = (layout: Layout): number =>
  layout.nodes + 8 * rangeCount(layout) + layout.leaves * (1 + 2 * layout.stride + INDICATOR_GROUPS.length);

export function partsOf(layout: Layout, data: Uint8Array): FrameParts {
  const { nodes, leaves, stride } = layout;
  const { buffer, byteOffset } = data.byteOffset % 4 === 0 ? data : new Uint8Array(data);
  const after = (part: ArrayBufferView): number => part.byteOffset + part.byteLength;
  const ranges = new Float32Array(buffer, byteOffset, 2 * rangeCount(layout));
  const values = new Uint16Array(buffer, after(ranges), stride * leaves);
  const indicators = new Uint8Array(buffer, after(values), INDICATOR_GROUPS.length * leaves);
  const marks = new Uint8Array(buffer, after(indicators), leaves);
  return { ranges, values, indicators, marks, flags: new Uint8Array(buffer, after(marks), nodes) };
}

/** The points (i, j, …) / degree of a cell, with i fastest. They are also the powers of ξ, η, … in its polynomials. */
export function lattice(shape: number, degree: number, dimension = 2): number[][] {
  const line = Array.from({ length: degree + 1 }, (_, i) => i);
  let points: number[][] = [[]];
  for (let axis = 0; axis < dimension; axis++) points = line.flatMap((i) => points.map((point) => [...point, i]));
  return points.filter((point) => shape === CUBE || point.reduce((sum, i) => sum + i) <= degree);
}

export const dimensionOf = ({ box }: Ground): number => box.length / 2;

/** In the plane. */
export const shapeOf = ({ corners }: Ground, root: number): number => (corners[sideOf(root, 3)] < 0 ? SIMPLEX : CUBE);

export const indicatorValue = (code: number, peak: number): number =>
  code === 0 ? 0 : peak * 10 ** ((code - 255) / CODES_PER_DECADE);
