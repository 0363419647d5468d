// All that the viewer draws, and its form as text inside a report.
import { fromBase64, toBase64 } from "../formats/base64.js";
import type { Coordinates } from "../mesh/reference-cell.js";
import type { Problem } from "../problem/problem.js";
import { type Conduction, conductionOf } from "./conduction.js";
import { dimensionOf, type Ground, type StepFrame } from "./frame.js";
import { type Outlines, outlinesOf } from "./outlines.js";
import { solidPictures } from "./solid-pictures.js";
import { shorten } from "./text.js";

export interface Scene extends Outlines {
  readonly ground: Ground;
  /** In the order of time. */
  readonly frames: readonly StepFrame[];
  readonly probes: readonly Coordinates[];
  readonly lines: readonly { readonly name: string; readonly from: Coordinates; readonly to: Coordinates }[];
  /** Whether the domain is the section of a body of revolution about x = 0. */
  readonly axisymmetric: boolean;
  /** Without it there is no flux. */
  readonly conduction?: Conduction;
}

/** Before a run there is only a mesh. */
export const isBare = ({ frames }: Scene): boolean => frames.length === 1 && frames[0].index === 0;

const MOST_LINES = 200;
const ARRAYS = {
  vertices: Float64Array,
  bends: Float64Array,
  corners: Int32Array,
  data: Uint8Array,
  skin: Uint8Array,
  boundaryOf: Uint8Array,
  regionOf: Uint8Array,
  tensorOf: Uint16Array,
};

export function sceneOf(problem: Problem, ground: Ground, frames: readonly StepFrame[] = []): Scene {
  const { probes, lines } = problem.output;
  return {
    ground,
    frames,
    probes,
    axisymmetric: problem.domain.roots.axisymmetric,
    lines: [...lines].slice(0, MOST_LINES).map(([name, [from, to]]) => ({ name: shorten(name, 60), from, to })),
    ...(dimensionOf(ground) === 2 ? outlinesOf(problem) : solidPictures().outlinesOf(problem, ground)),
    // A cell of a stand-in may lie across several materials.
    conduction: ground.standIn ? undefined : conductionOf(problem),
  };
}

/** Safe within a script element, whatever the names hold. */
export const sceneText = (scene: Scene): string =>
  JSON.stringify(scene, (key, value) => (Object.hasOwn(ARRAYS, key) ? toBase64(value) : value)).replaceAll(
    "<",
    "\\u003c",
  );

export const parseScene = (text: string): Scene =>
  JSON.parse(text, (key, value) =>
    Object.hasOwn(ARRAYS, key) ? new ARRAYS[key as keyof typeof ARRAYS](fromBase64(value).buffer) : value,
  );
