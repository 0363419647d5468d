import { Run } from "../adapt/run.js";
import { problemFromSource } from "../formats/problem-source.js";
import { loadSource } from "../node/load-problem.js";
import { note, type Outcome, STATUS } from "./execute.js";
import type { SharedOptions } from "./options.js";
import { ProgressLine } from "./progress.js";
import { summaryText } from "./summary-text.js";

export async function main(name: string, options: SharedOptions): Promise<Outcome> {
  const problem = problemFromSource(await loadSource(name, options.set));
  for (const warning of problem.warnings) note(`warning: ${warning}`);
  const progress = new ProgressLine(problem.endTime);
  try {
    const summary = new Run(problem, { error: options.error, onProgress: (at) => progress.update(at) }).finish();
    return { json: summary, text: summaryText(summary), status: summary.converged ? STATUS.done : STATUS.limited };
  } finally {
    progress.clear();
  }
}
