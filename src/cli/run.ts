import { parse } from "node:path";
import { problemFromSource } from "../formats/problem-source.js";
import { loadSource } from "../node/load-problem.js";
import type { Outcome } from "./execute.js";
import type { SharedOptions } from "./options.js";
import { runJob } from "./run-job.js";

export async function main(name: string, given: SharedOptions): Promise<Outcome> {
  const { set, out, force = false, error, threads, checkpointEvery } = given;
  const source = await loadSource(name, set);
  const options = { title: parse(name).name, error, threads, checkpointEvery };
  const job = { source, problem: problemFromSource(source), options, state: undefined, output: undefined };
  if (out === undefined) return runJob(job);
  const { Recording } = await import("../node/recording.js");
  const { holding } = await import("./holding.js");
  return holding(out, "run", (lock) => runJob(job, { lock, record: () => Recording.begin(out, job, force) }));
}
