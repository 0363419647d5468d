import { type Result, Run, type RunOptions } from "./adapt/run.js";
import { InputError } from "./base/errors.js";
import { provideSolidKernels } from "./base/solid-kernels.js";
import type { Forest } from "./mesh/forest.js";
import type { Mesh, Mesh3 } from "./mesh/mesh.js";
import type { Roots3 } from "./mesh/solid-roots.js";
import { defineProblem } from "./problem/define-problem.js";
import type { Domain } from "./problem/problem.js";
import type { BoxDomainSpec, ProblemSpec } from "./problem/spec.js";

type SolidSpec = ProblemSpec & { readonly domain: BoxDomainSpec | Domain<Roots3> };
/** Parsed JSON shows nothing. Where the type does not show a solid, say so: `run<Mesh3>(problem)`. */
type IfSolid<S> = 0 extends 1 & S ? never : S;

/** Checks a problem and returns its run, which does nothing until it is iterated or finished. */
export function run<S extends SolidSpec>(spec: IfSolid<S>, options?: RunOptions<Mesh3>): Run<Mesh3>;
export function run<M extends Forest = Mesh>(spec: ProblemSpec, options?: RunOptions<NoInfer<M>>): Run<M>;
export function run(spec: ProblemSpec, options?: RunOptions<Mesh>): Run<Mesh>;
export function run(spec: ProblemSpec, options?: object): Run {
  checkOptions(options);
  provideSolidKernels();
  return new Run(defineProblem(spec), options);
}

/** Solves a problem without blocking the event loop for long, so that `options.signal` can cancel it. */
export function solve<S extends SolidSpec>(spec: IfSolid<S>, options?: RunOptions<Mesh3>): Promise<Result<Mesh3>>;
export function solve<M extends Forest = Mesh>(spec: ProblemSpec, options?: RunOptions<NoInfer<M>>): Promise<Result<M>>;
export function solve(spec: ProblemSpec, options?: RunOptions<Mesh>): Promise<Result<Mesh>>;
export async function solve(spec: ProblemSpec, options?: object): Promise<Result> {
  const steps = run<Forest>(spec, options);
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
