// All that the viewer draws, and its form as text inside a report.
import { fromBase64, toBase64 } from "../formats/base64.js";
import type { Ground, StepFrame } from "./frame.js";

export interface Scene {
  readonly ground: Ground;
  /** In the order of time. */
  readonly frames: readonly StepFrame[];
  /** The places whose histories the page plots. */
  readonly probes: readonly (readonly [number, number])[];
}

const ARRAYS = { vertices: Float64Array, corners: Int32Array, data: Uint8Array };

/** It holds only numbers, base64 and our own keys, so it needs no escaping in a page. */
export const sceneText = ({ ground, frames, probes }: Scene): string =>
  JSON.stringify({
    probes,
    ground: { ...ground, vertices: toBase64(ground.vertices), corners: toBase64(ground.corners) },
    frames: frames.map((frame) => ({ ...frame, data: toBase64(frame.data) })),
  });

export const parseScene = (text: string): Scene =>
  JSON.parse(text, (key, value) =>
    Object.hasOwn(ARRAYS, key) ? new ARRAYS[key as keyof typeof ARRAYS](fromBase64(value).buffer) : value,
  );
