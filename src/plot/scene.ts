// All that the viewer draws, and its form as text inside a report.
import { fromBase64, toBase64 } from "../formats/base64.js";
import type { Problem } from "../problem/problem.js";
import { type Conduction, conductionOf } from "./conduction.js";
import type { Ground, StepFrame } from "./frame.js";
import { type Outlines, outlinesOf } from "./outlines.js";
import { shorten } from "./text.js";
import type { Point } from "./view.js";

export interface Scene extends Outlines {
  readonly ground: Ground;
  /** In the order of time. */
  readonly frames: readonly StepFrame[];
  readonly probes: readonly Point[];
  readonly lines: readonly { readonly name: string; readonly from: Point; readonly to: Point }[];
  /** Whether the domain is the section of a body of revolution about x = 0. */
  readonly axisymmetric: boolean;
  /** Without it there is no flux. */
  readonly conduction?: Conduction;
}

const MOST_LINES = 200;
const ARRAYS = {
  vertices: Float64Array,
  bends: Float64Array,
  corners: Int32Array,
  data: Uint8Array,
  tensorOf: Uint16Array,
};

export function sceneOf(problem: Problem, ground: Ground, frames: readonly StepFrame[] = []): Scene {
  const { probes, lines } = problem.output;
  return {
    ground,
    frames,
    probes: probes as Point[],
    axisymmetric: problem.domain.roots.axisymmetric,
    lines: [...lines]
      .slice(0, MOST_LINES)
      .map(([name, [from, to]]) => ({ name: shorten(name, 60), from: from as Point, to: to as Point })),
    ...outlinesOf(problem),
    // A triangle of a stand-in may lie across several materials.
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
