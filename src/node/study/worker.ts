// Runs one case of a study, in a process of the pool.

import { Run } from "../../adapt/run.js";
import { InputError } from "../../base/errors.js";
import { provideSolidKernels } from "../../base/solid-kernels.js";
import { setPath } from "../../formats/override.js";
import { problemFromSource } from "../../formats/problem-source.js";
import type { Problem } from "../../problem/problem.js";
import type { CaseResult } from "../../study/case-result.js";
import { condense } from "../../study/condense.js";
import { stepsByLaw } from "../../study/step-law.js";
import type { Task } from "./jobs.js";

// A study that is killed must leave no case running.
process.on("disconnect", () => process.exit(1));

function problemOf({ source, stepLaw }: Task): Problem {
  if (stepLaw === null) return problemFromSource(source);
  // The one step that stands in for the law would conflict with a maxStep.
  const sketch = problemFromSource({ ...source, document: setPath(source.document, "control.maxStep", null) });
  const document = setPath(source.document, "control.steps", stepsByLaw(stepLaw, sketch));
  return problemFromSource({ ...source, document });
}

export default async function runCase(task: Task): Promise<CaseResult> {
  try {
    const before = process.cpuUsage();
    const problem = problemOf(task);
    provideSolidKernels();
    const run = new Run(problem, { error: task.error });
    for await (const _ of run);
    const { user, system } = process.cpuUsage(before);
    return condense(problem, run.finish(), (user + system) / 1e6);
  } catch (error) {
    const message = error instanceof Error ? error.message : String(error);
    return { status: error instanceof InputError ? "refused" : "failed", message };
  }
}
