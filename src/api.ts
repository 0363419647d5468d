import { type Result, Run, type RunOptions } from "./adapt/run.js";
import { InputError } from "./base/errors.js";
import { provideSolidKernels } from "./base/solid-kernels.js";
import { defineProblem } from "./problem/define-problem.js";
import type { ProblemSpec } from "./problem/spec.js";

/** Checks a problem and returns its run, which does nothing until it is iterated or finished. */
export function run(spec: ProblemSpec, options?: RunOptions): Run {
  checkOptions(options);
  provideSolidKernels();
  return new Run(defineProblem(spec), options);
}

/** Solves a problem without blocking the event loop for long, so that `options.signal` can cancel it. */
export async function solve(spec: ProblemSpec, options?: RunOptions): Promise<Result> {
  const steps = run(spec, options);
  for await (const _ of steps);
  return steps.finish();
}

/** Two options share their names with keys of the problem, which take a word where these take a function. */
function checkOptions(options: RunOptions | undefined): void {
  const hints = { onProgress: "", ellipticEstimator: "", marking: "control.marking", transfer: "method.transfer" };
  for (const [name, key] of Object.entries(hints)) {
    const value = options?.[name as keyof typeof hints];
    if (value === undefined || typeof value === "function") continue;
    const hint = key && `; to choose a built-in one, set ${key} in the problem`;
    throw new InputError(`this option must be a function${hint}`, name);
  }
}
