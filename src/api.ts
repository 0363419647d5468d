import { type Result, Run, type RunOptions } from "./adapt/run.js";
import { defineProblem } from "./problem/define-problem.js";
import type { ProblemSpec } from "./problem/spec.js";

/** Checks a problem and returns its run, which does nothing until it is iterated or finished. */
export function run(spec: ProblemSpec, options?: RunOptions): Run {
  return new Run(defineProblem(spec), options);
}

/** Solves a problem without blocking the event loop for long, so that `options.signal` can cancel it. */
export async function solve(spec: ProblemSpec, options?: RunOptions): Promise<Result> {
  const steps = run(spec, options);
  for await (const _ of steps);
  return steps.finish();
}
