// The series of frames: which steps get one, what each is called, and the PVD file that lists them.
import type { Step } from "../../adapt/run.js";
import type { Problem } from "../../problem/problem.js";
import { vtkFile } from "./xml.js";

export const frameName = (index: number): string => `solution-${`${index}`.padStart(4, "0")}.vtu`;

/** The number of the frame with this file name, or undefined if it is not a frame's. */
export function frameIndex(name: string): number | undefined {
  const index = Number(/^solution-(\d+)\.vtu$/.exec(name)?.[1]);
  return index >= 0 && frameName(index) === name ? index : undefined;
}

/** Without `output.times` or `output.every`, a run is cut into equal spans of time, with a frame for each. */
const SPAN_COUNTS = [100, 50, 20, 10];
/** A step takes the most spans whose frames, were they all of its size, would hold no more unknowns than this. */
const SERIES_DOFS = 250_000;

const spansFor = (dofs: number): number =>
  SPAN_COUNTS.find((spans) => spans * dofs <= SERIES_DOFS) ?? Math.min(...SPAN_COUNTS);

/** Says whether a step gets a frame, given the time of the frame before. The last step always does. */
export function frameSchedule({ endTime = 0, output, control }: Problem) {
  const times = output.times && new Set(output.times);
  const span = (t: number, dofs: number): number => Math.floor((spansFor(dofs) * t) / endTime + 1e-9);
  return ({ index, t, dofs }: Pick<Step, "index" | "t" | "dofs">, lastFrame: number): boolean => {
    if (t >= endTime || index >= control.maxSteps) return true;
    if (times) return times.has(t);
    if (output.every) return index % output.every === 0;
    // Steps 1, 2, 4, 8, … show a quick start that one span would hide.
    return span(t, dofs) > span(lastFrame, dofs) || (index & (index - 1)) === 0;
  };
}

/** Each time is written with the digits that give back the same double. */
export function encodePvd(times: readonly number[]): string {
  const frames = times.map((t, index) => `<DataSet timestep="${t}" part="0" file="${frameName(index)}"/>\n`);
  return `${vtkFile("Collection")}<Collection>\n${frames.join("")}</Collection>\n</VTKFile>\n`;
}

/** An animation shows about this many times of a run. A history shows those too, and at least this many of each step. */
const SHOWN = { ofRun: 100, ofStep: 4 };

/** The times inside a step that are worth showing, where U is more than a straight line between its ends. */
export function timesWithin(
  { endTime = 0, method }: Problem,
  { t, tau }: Pick<Step, "t" | "tau">,
  use: "animation" | "history",
): number[] {
  const parts =
    method.timeDegree === 0
      ? 1
      : Math.max(Math.round((SHOWN.ofRun * tau) / endTime), use === "history" ? SHOWN.ofStep : 1);
  // After a shock, a step can be too short to have times inside it.
  return [...new Set(Array.from({ length: parts }, (_, k) => t - tau + (k * tau) / parts))]
    .slice(1)
    .filter((time) => time < t);
}
