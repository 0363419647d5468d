import type { Step } from "../adapt/run.js";
import type { Field } from "../space/field.js";
import { transfer } from "../space/transfer.js";
import type { StepFrame } from "./frame.js";
import type { FrameBuilder } from "./frame-builder.js";

export function stepFrame(builder: FrameBuilder, step: Step, bytes: number): StepFrame {
  const { index, t, tau, cells, maxLevel, refined, coarsened } = step;
  return {
    ...builder.frame(step, bytes),
    index,
    t,
    tau,
    cells,
    maxLevel,
    refined,
    coarsened,
    fullDegree: step.field.degree,
  };
}

export const indexAt = ({ index, t, tau }: Step, time: number): number => index - (t - time) / tau;

/** Of a time inside a step, on the step's own mesh and with its indicators. */
export function innerFrame(builder: FrameBuilder, step: Step, t: number, bytes: number): StepFrame {
  return stepFrame(
    builder,
    { ...step, index: indexAt(step, t), t, field: transfer(step.at(t), step.field.mesh) },
    bytes,
  );
}

/** Of the values before the first step. */
export function initialFrame(builder: FrameBuilder, previous: Field, bytes: number): StepFrame {
  const { cellCount: cells, maxLevel } = previous.mesh;
  const nothing = { index: 0, t: 0, tau: 0, refined: 0, coarsened: 0 };
  return { ...builder.frame({ field: previous }, bytes), ...nothing, cells, maxLevel, fullDegree: previous.degree };
}

/** Entries for every `stride`th step. Those inside a step have a fraction for an index, and stay while the stride is below 1. */
export interface FrameSeries<Entry extends { readonly index: number }> {
  readonly stride: number;
  readonly entries: readonly Entry[];
}

export const NO_FRAMES = { stride: 0.5, entries: [] };

export const isKept = (index: number, stride: number): boolean => stride < 1 || index % stride === 0;

/** Adds an entry if its step is due, then keeps every other one until they fit. The first always stays. */
export function extended<Entry extends { readonly index: number }>(
  series: FrameSeries<Entry>,
  index: number,
  make: () => Entry,
  fits: (entries: readonly Entry[]) => boolean,
): FrameSeries<Entry> {
  if (!isKept(index, series.stride)) return series;
  let { stride } = series;
  let entries = [...series.entries, make()];
  while (entries.length > 1 && !fits(entries)) {
    stride *= 2;
    entries = entries.filter((entry, i) => i === 0 || isKept(entry.index, stride));
  }
  return { stride, entries };
}

export const totalBytes = (frames: readonly StepFrame[]): number =>
  frames.reduce((sum, { data }) => sum + data.length, 0);
