// A solution on its mesh, packed for drawing. It holds nothing of the engine, so a page can draw it alone.

import { QUAD, TRIANGLE } from "../mesh/shapes.js";
import { sideOf } from "../mesh/sides.js";

export interface Curves {
  /** For each curved root its number, then for x and for y the number of rows of its bend, each with its length first. */
  readonly bends: Float64Array;
  /** How far the terms that were left out to save room would move a point. */
  readonly error: number;
}

/** The cells that every frame of a run grows from, laid out as in `Roots`. */
export interface Ground {
  readonly vertices: Float64Array;
  readonly corners: Int32Array;
  /** x0, y0, x1, y1 */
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

export const bytesOf = ({ nodes, leaves, stride }: Layout): number =>
  nodes + leaves * (9 + 2 * stride + INDICATOR_GROUPS.length);

export function partsOf({ nodes, leaves, stride }: Layout, data: Uint8Array): FrameParts {
  const { buffer, byteOffset } = data.byteOffset % 4 === 0 ? data : new Uint8Array(data);
  const after = (part: ArrayBufferView): number => part.byteOffset + part.byteLength;
  const ranges = new Float32Array(buffer, byteOffset, 2 * leaves);
  const values = new Uint16Array(buffer, after(ranges), stride * leaves);
  const indicators = new Uint8Array(buffer, after(values), INDICATOR_GROUPS.length * leaves);
  const marks = new Uint8Array(buffer, after(indicators), leaves);
  return { ranges, values, indicators, marks, flags: new Uint8Array(buffer, after(marks), nodes) };
}

/** The points (i, j) / degree of a cell. They are also the powers of ξ and η in its polynomials. */
export function lattice(shape: number, degree: number): [number, number][] {
  const line = Array.from({ length: degree + 1 }, (_, i) => i);
  const square = line.flatMap((j) => line.map((i): [number, number] => [i, j]));
  return square.filter(([i, j]) => shape === QUAD || i + j <= degree);
}

export const shapeOf = ({ corners }: Ground, root: number): number => (corners[sideOf(root, 3)] < 0 ? TRIANGLE : QUAD);

export const indicatorValue = (code: number, peak: number): number =>
  code === 0 ? 0 : peak * 10 ** ((code - 255) / CODES_PER_DECADE);
