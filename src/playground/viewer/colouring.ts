// What each choice under "Colour by" shows: a number for every pixel or cell, its colours and its legend.
import { linearTicks, logTicks, type Tick } from "../../plot/axis.js";
import {
  COARSENED,
  INDICATOR_GROUPS,
  indicatorValue,
  LEVEL_MASK,
  partsOf,
  REFINED,
  type StepFrame,
} from "../../plot/frame.js";
import type { Colours } from "../../plot/paint.js";
import { colourRange, type PaletteName, palette, rgbOf } from "../../plot/palette.js";
import type { Pixels } from "../../plot/pixels.js";
import { formatNumber } from "../../plot/text.js";
import { strongFlux } from "./flux.js";

export interface Choice {
  /** The value of an option in `viewer-markup.ts`. */
  readonly quantity: string;
  readonly palette: PaletteName;
  /** Whether the colours span what is in the window, and not the whole run. */
  readonly fitted: boolean;
}

export interface Colouring extends Colours {
  ticks(count: number): Tick[];
  describe(leaf: number): string;
}

const SHADES = 512;
const DECADES_SHOWN = 4;
const CHANGES = { unchanged: "#c9d0d8", refined: "#e8710a", coarsened: "#0072b2", "both, in merged cells": "#cc79a7" };

export function colouringOf(choice: Choice, frames: readonly StepFrame[], frame: StepFrame, raster: Pixels): Colouring {
  const { marks, indicators } = partsOf(frame, frame.data);
  const most = (value: (frame: StepFrame) => number): number => Math.max(...frames.map(value));
  if (choice.quantity === "change") {
    const byLeaf = marks.map((mark) => (mark & REFINED ? 1 : 0) + (mark & COARSENED ? 2 : 0));
    const names = Object.keys(CHANGES).slice(0, byLeaf.includes(3) ? 4 : 3);
    const colours = Object.values(CHANGES).map(rgbOf);
    return { colours, low: 0, high: 4, byLeaf, names, ticks: () => [], describe: (leaf) => names[byLeaf[leaf]] };
  }
  if (choice.quantity === "level") {
    const byLeaf = marks.map((mark) => mark & LEVEL_MASK);
    const [first, last] = (choice.fitted && rangeInView(raster, byLeaf)) || [0, most(({ maxLevel }) => maxLevel)];
    const count = Math.max(2, last - first + 1);
    const ticks = (most: number) => linearTicks(first, first + count - 1, most, 1);
    const colours = palette(choice.palette, count);
    return { colours, low: first - 0.5, high: first + count - 0.5, byLeaf, ticks, describe: () => "" };
  }
  const colours = palette(choice.palette, SHADES);
  if (choice.quantity === "solution") {
    const range = choice.fitted ? raster.range() : [-most(({ low }) => -low), most(({ high }) => high)];
    const [low, high] = colourRange(range[0], range[1], choice.palette);
    return { colours, low, high, ticks: (count) => linearTicks(low, high, count), describe: () => "" };
  }
  if (choice.quantity === "flux") {
    const byPixel = new Float64Array(raster.leaves.length);
    const high = strongFlux(raster, frame);
    if (high > 0) for (let at = 0; at < byPixel.length; at++) byPixel[at] = raster.fluxAt(at);
    const ticks = (count: number) => (high > 0 ? linearTicks(0, high, count) : [{ value: 0, label: "0" }]);
    return { colours, low: 0, high: high || 1, byPixel, ticks, describe: () => "" };
  }
  const group = Number(choice.quantity.replace("indicator", ""));
  const powers = Array.from({ length: 256 }, (_, code) => Math.log10(indicatorValue(code, frame.peaks[group])));
  const byLeaf = new Float64Array(frame.leaves).map(
    (_, leaf) => powers[indicators[INDICATOR_GROUPS.length * leaf + group]],
  );
  // A rough start can dwarf all later steps, so the range is always this frame's own.
  const top = ((choice.fitted && rangeInView(raster, byLeaf)) || [0, powers[255]])[1];
  const high = Number.isFinite(top) ? top : 0;
  const low = high - DECADES_SHOWN;
  const ticks = (count: number): Tick[] =>
    Number.isFinite(top)
      ? logTicks(10 ** low, 10 ** high, count).map(({ value, label }) => ({ value: Math.log10(value), label }))
      : [{ value: low, label: "0" }];
  return { colours, low, high, byLeaf, ticks, describe: (leaf) => `indicator ${formatNumber(10 ** byLeaf[leaf], 2)}` };
}

function rangeInView(raster: Pixels, byLeaf: ArrayLike<number>): [number, number] | undefined {
  const [low, high] = raster.range(byLeaf, true);
  return low <= high ? [low, high] : undefined;
}
