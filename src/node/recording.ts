// A run's files and its checkpoint, kept in step: whenever the process dies, the checkpoint matches what is on disk.
import { existsSync, statSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import type { Result, Step } from "../adapt/run.js";
import type { RunState } from "../adapt/state.js";
import { InputError } from "../base/errors.js";
import { type Checkpoint, decodeCheckpoint, encodeCheckpoint } from "../formats/checkpoint/index.js";
import { readInput } from "./read-input.js";
import { FILES, ResultFolder } from "./result-folder.js";
import { ResultWriter, reconcile, type WriterState } from "./result-writer.js";
import { writeAtomically } from "./write-file.js";

/** The options that a resumed run inherits. */
export interface JobOptions {
  /** The name of the problem file or example. */
  readonly title: string;
  readonly error: boolean;
  readonly threads?: number;
  /** In seconds. */
  readonly checkpointEvery?: number;
}

/** A run that is about to start or to go on. */
export type Job = Checkpoint<JobOptions, WriterState>;

/** By default checkpoints are this many milliseconds apart, or more if they would take over this share of the time. */
const [LEAST_PAUSE, MOST_SHARE] = [2000, 0.02];
/** The most that Node reads at once. */
const MAX_CHECKPOINT_BYTES = 2e9;

/** The folder of a run, given it or its checkpoint. */
export function folderToResume(path: string): ResultFolder {
  if (!existsSync(path)) throw new InputError(`there is no folder ${path}`);
  const isFolder = statSync(path).isDirectory();
  if (!isFolder && basename(path) !== FILES.checkpoint) {
    throw new InputError(`${path} is a file; give the folder that the run wrote with --out`);
  }
  return new ResultFolder(isFolder ? path : dirname(path));
}

/** Reads the checkpoint of a folder, given either of them. Changes nothing. */
export async function readCheckpoint(path: string): Promise<{ folder: ResultFolder; job: Job }> {
  const folder = folderToResume(path);
  const file = folder.path(FILES.checkpoint);
  if (!existsSync(file)) throw new InputError(`${path} holds no checkpoint; "chronomesh run" writes one under --out`);
  const bytes = await readInput(file, MAX_CHECKPOINT_BYTES);
  try {
    return { folder, job: decodeCheckpoint(bytes) };
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${file}: ${error.message}; no file was changed`) : error;
  }
}

export class Recording {
  /** The time in the checkpoint on disk; undefined if that holds no step. */
  savedTime: number | undefined;
  /** That of the last step whose files are written. */
  private state: RunState | undefined;
  private writer: ResultWriter | undefined;
  /** True once a write has failed. The files may then be ahead of `state`. */
  private torn = false;
  private due = 0;

  private constructor(
    readonly folder: ResultFolder,
    private readonly job: Job,
    private readonly isNew: boolean,
  ) {
    this.state = job.state;
    this.savedTime = job.state?.timeLevel.t;
  }

  /** The first checkpoint holds the problem alone, so that a run stopped in its pilots can start again. */
  static begin(path: string, job: Job, force: boolean): Recording {
    const recording = new Recording(new ResultFolder(path), job, true);
    recording.folder.claim(force, job.problem);
    try {
      recording.save();
    } catch (error) {
      recording.folder.release();
      throw error;
    }
    return recording;
  }

  static resume(folder: ResultFolder, job: Job, force: boolean, warn: (text: string) => void): Recording {
    const recording = new Recording(folder, job, false);
    if (job.output)
      recording.writer = new ResultWriter(folder, job.problem, reconcile(folder, job.output, force, warn));
    recording.scheduleAfter(0);
    return recording;
  }

  add(step: Step, state: RunState): void {
    if (step.index === 1 && this.writer) {
      // The run starts over. Before the void steps' files go, the checkpoint must stop relying on them.
      this.close();
      this.save();
    }
    this.torn = true;
    this.open().add(step, state.timeLevel.dataTime);
    this.state = state;
    this.torn = false;
    if (performance.now() >= this.due) this.save();
  }

  /** Writes the last checkpoint and the files that sum up the run. Returns the path of the report. */
  finish(result: Result): string {
    const writer = this.open();
    this.save();
    this.torn = true;
    writer.finish(result, this.job.options.title);
    return resolve(this.folder.path(FILES.report));
  }

  /** Saves what it can of a run that stops early. Bad input before the first step leaves the folder as it was. */
  abandon(badInput: boolean): void {
    if (badInput && this.isNew && !this.state) this.folder.release();
    else if (!this.torn) this.save();
    else {
      try {
        this.writer?.listFrames();
      } catch {
        // The first failure is the one to report, and the last list of frames stands.
      }
    }
  }

  close(): void {
    this.writer?.close();
    this.writer = undefined;
  }

  private open(): ResultWriter {
    if (!this.writer) this.folder.clear();
    this.writer ??= new ResultWriter(this.folder, this.job.problem);
    return this.writer;
  }

  private save(): void {
    const started = performance.now();
    this.torn = true;
    const checkpoint = encodeCheckpoint({ ...this.job, state: this.state, output: this.writer?.settle() });
    writeAtomically(this.folder.path(FILES.checkpoint), checkpoint);
    this.torn = false;
    this.savedTime = this.state?.timeLevel.t;
    this.scheduleAfter(performance.now() - started);
  }

  private scheduleAfter(cost: number): void {
    const seconds = this.job.options.checkpointEvery;
    this.due = performance.now() + (seconds === undefined ? Math.max(LEAST_PAUSE, cost / MOST_SHARE) : 1000 * seconds);
  }
}
