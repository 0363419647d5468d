// `chronomesh study`: take what is stored, compute the rest, and tabulate.
import { availableParallelism } from "node:os";
import { InputError } from "../base/errors.js";
import { figure } from "../base/figures.js";
import { type FolderLock, shardRole } from "../node/lock/folder-lock.js";
import { holdsStudy, prepareFolder, writeTables } from "../node/study/folder.js";
import { inWorkingOrder, type Job, jobsOf } from "../node/study/jobs.js";
import { type LoadedStudy, loadStudy } from "../node/study/load.js";
import { runJobs } from "../node/study/pool.js";
import { counted } from "../plot/text.js";
import type { CasePlan } from "../study/plan.js";
import { describeLimit, tabulate } from "../study/tabulate.js";
import { note, type Outcome, STATUS } from "./execute.js";
import { holding } from "./holding.js";
import { Ledger } from "./study-ledger.js";
import type { StudyOptions } from "./study-options.js";
import { listStudies, printStudy, studyText } from "./study-text.js";

/** The folders to look in for stored results. */
function storesOf({ out, merge, shard, force }: StudyOptions): string[] {
  const named = merge === true ? [] : (merge ?? []);
  if (shard && out === undefined) throw new InputError("needs --out, or its results would be lost", "--shard");
  if (merge === true && out === undefined) throw new InputError("needs folders to merge, or --out", "--merge");
  const stray = (merge === true ? [out as string] : named).find((folder) => !holdsStudy(folder));
  if (stray !== undefined) throw new InputError(`${stray} holds no results of a study`, "--merge");
  return [...(out === undefined || (force && !merge) ? [] : [out]), ...named];
}

/** Says on standard error what went wrong, each cause once, and returns the exit status. */
function reportFaults(jobs: readonly Job[], { results, unwritten }: Ledger): number {
  const namesByFault = new Map<string, string[]>();
  const statuses = new Set<number>(unwritten ? [STATUS.failed] : []);
  const add = (job: Job, status: number, fault: string): void => {
    statuses.add(status);
    namesByFault.set(fault, [...(namesByFault.get(fault) ?? []), job.name]);
  };
  for (const job of jobs.toReversed()) {
    const result = results.get(job.id);
    if (!result) add(job, STATUS.failed, "no result is stored for this study, options and build; run without --merge");
    else if (result.status !== "finished") {
      add(job, result.status === "refused" ? STATUS.badInput : STATUS.failed, result.message);
    } else {
      if (result.limit) add(job, STATUS.limited, describeLimit(result.limit));
      for (const warning of result.warnings) add(job, STATUS.done, `warning: ${warning}`);
    }
  }
  for (const [fault, [first, ...others]] of namesByFault) {
    note(`${first}${others.length > 0 ? ` and ${counted(others.length, "other case")}` : ""}: ${fault}`);
  }
  return [STATUS.failed, STATUS.badInput, STATUS.limited].find((status) => statuses.has(status)) ?? STATUS.done;
}

/** One mistake in the study refuses every case alike. That is bad input, and must not replace an earlier report. */
function refuseCommonFault({ results }: Ledger, count: number): void {
  const messages = [...results.values()].flatMap((result) => (result.status === "refused" ? result.message : []));
  if (messages.length === count && new Set(messages).size === 1) throw new InputError(messages[0]);
}

export async function main(name: string | undefined, options: StudyOptions): Promise<Outcome> {
  const { out, shard, merge } = options;
  if (name === undefined) {
    if (out === undefined && !shard && !merge && !options.print) return listStudies();
    throw new InputError("name the study first, before any option");
  }
  const started = performance.now();
  const stores = storesOf(options);
  const study = await loadStudy(name, options.set);
  if (options.print) return printStudy(study.document as object);
  const jobs = await jobsOf(study, options.error);
  const work = (lock?: FolderLock): Promise<Outcome> => carryOut({ study, jobs, stores, started }, options, lock);
  if (out === undefined) return work();
  return holding(out, shard ? shardRole(shard.index, shard.count) : merge ? "merge" : "study", work);
}

interface Prepared {
  readonly study: LoadedStudy;
  readonly jobs: ReadonlyMap<CasePlan, Job>;
  readonly stores: readonly string[];
  readonly started: number;
}

async function carryOut(
  { study, jobs, stores, started }: Prepared,
  options: StudyOptions,
  lock?: FolderLock,
): Promise<Outcome> {
  const { out, shard, merge, threads = availableParallelism() } = options;
  const share = inWorkingOrder(study, jobs).filter((_, k) => !shard || k % shard.count === shard.index - 1);
  if (out !== undefined) prepareFolder(out, options.force ?? false);

  const ledger = new Ledger(lock);
  for (const job of share) ledger.recall(job, stores, merge !== undefined);
  const wanted = merge ? [] : share.filter(({ id }) => !ledger.results.has(id));
  await runJobs(wanted, threads, (job, result) => {
    ledger.keep(job, result);
    const ending = result.status === "finished" ? `${figure(result.values.seconds ?? 0, 2)} s` : result.status;
    note(`[${++ledger.computed}/${wanted.length}] ${job.name}: ${ending}`);
  });

  refuseCommonFault(ledger, share.length);
  const { computed, reused } = ledger;
  const seconds = (performance.now() - started) / 1000;
  const tally = `${counted(share.length, "case")}: ${computed} computed, ${reused} reused, in ${figure(seconds, 3)} s`;
  const counts = { cases: share.length, computed, reused, seconds };
  // Shards leave the tables to the merge, since they may share a folder.
  if (shard) {
    const text = `shard ${shard.index}/${shard.count}, ${tally}`;
    return { json: { name: study.plan.name, shard, ...counts }, text, status: reportFaults(share, ledger) };
  }
  const table = tabulate(study.plan, (planned) => ledger.results.get(jobs.get(planned)?.id ?? ""));
  const report = ledger.write(({ folder }) => writeTables(folder, table));
  const text = [studyText(table), "", tally, ...(report ? [`report: ${report}`] : [])].join("\n");
  return { json: { ...table, ...counts }, text, status: reportFaults(share, ledger) };
}
