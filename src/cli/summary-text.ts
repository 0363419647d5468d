import type { Summary } from "../adapt/summary.js";
import { counted, figure, table } from "./text.js";

/** A run's summary for people. */
export function summaryText(summary: Summary): string {
  return [
    `${counted(summary.steps.length, "step")} in ${figure(summary.seconds, 2)} s`,
    ...table([["estimate", figure(summary.estimate)]]),
  ].join("\n");
}
