import { existsSync, readFileSync } from "node:fs";
import type { Result, Step } from "../adapt/run.js";
import { InputError } from "../base/errors.js";
import { BYTE_ORDER_MARK, excelName, needsExcelCopy } from "../formats/results/excel.js";
import { LINES_TABLE, LineSampler } from "../formats/results/lines.js";
import { quantityFiles } from "../formats/results/quantity-answer.js";
import { encodePvd, frameName, frameSchedule } from "../formats/results/series.js";
import { rowsOf, tablesOf } from "../formats/results/tables.js";
import { encodeVtu, type Frame } from "../formats/results/vtu.js";
import { meshSvg } from "../plot/mesh-svg.js";
import { ReportRecorder, type ReportState } from "../plot/report.js";
import { SOLID_PICTURES } from "../plot/solid/index.js";
import { provideSolidPictures } from "../plot/solid-pictures.js";
import type { Problem } from "../problem/problem.js";
import { FILES, type ResultFolder } from "./result-folder.js";
import { EMPTY_TABLE, TableFile, type TableState, tableIsIntact } from "./table-file.js";
import { syncFile, writeAtomically, writing } from "./write-file.js";

/** How far the files have been written. */
export interface WriterState {
  readonly frameTimes: readonly number[];
  /** By file name. */
  readonly tables: Readonly<Record<string, TableState>>;
  readonly report: ReportState;
}

/** The list of frames is written anew at most this often, in milliseconds, since it grows with the run. */
const LIST_PAUSE = 500;

const byName = <T>(names: readonly string[], make: (name: string) => T): Record<string, T> =>
  Object.fromEntries(names.map((name) => [name, make(name)]));

/** Compares a folder with a checkpoint. A table that is not as it was is refused, or under `force` begun again. */
export function reconcile(folder: ResultFolder, state: WriterState, force: boolean, warn: (text: string) => void) {
  const names = Object.keys(state.tables);
  const changed = names.filter((name) => !tableIsIntact(folder.path(name), state.tables[name]));
  if (changed.length > 0) {
    const cause = `${changed.map((name) => folder.path(name)).join(", ")}: changed or removed since the checkpoint`;
    if (!force)
      throw new InputError(`${cause}; restore what was there, or pass --force to go on without the earlier rows`);
    warn(`${cause}; going on without the earlier rows`);
  }
  const missing = state.frameTimes.filter((_, index) => !existsSync(folder.path(frameName(index))));
  if (missing.length > 0) warn(`${FILES.series} lists frames that are no longer in the folder: ${missing.length}`);
  return { ...state, tables: byName(names, (name) => (changed.includes(name) ? EMPTY_TABLE : state.tables[name])) };
}

/** Streams the steps of one attempt to disk. */
export class ResultWriter {
  private readonly frameTimes: number[];
  private readonly tables: Record<string, TableFile>;
  private readonly lines: LineSampler | undefined;
  private readonly isFrameDue: ReturnType<typeof frameSchedule>;
  private readonly report: ReportRecorder;
  private syncedFrames: number;
  private listedAt = -Infinity;

  /** Takes the files back to `state`: what a killed run wrote after its last checkpoint is written again. */
  constructor(
    private readonly folder: ResultFolder,
    private readonly problem: Problem,
    state?: WriterState,
  ) {
    provideSolidPictures(SOLID_PICTURES);
    this.frameTimes = [...(state?.frameTimes ?? [])];
    this.syncedFrames = this.frameTimes.length;
    this.isFrameDue = frameSchedule(problem);
    this.report = new ReportRecorder(problem.output.probes, state?.report);
    if (state) this.listFrames();
    folder.trim(this.frameTimes.length);
    this.lines = problem.output.lines.size > 0 ? new LineSampler(problem) : undefined;
    const names = [...tablesOf(problem), ...(this.lines ? [LINES_TABLE] : [])];
    this.tables = byName(names, (name) => new TableFile(folder.path(name), state?.tables[name] ?? EMPTY_TABLE));
  }

  /** `dataTime` is when the data of the step's end were read. */
  add(step: Step, dataTime: number): void {
    if (step.index === 1 && this.problem.endTime !== undefined) this.writeFrame({ t: 0, field: step.previous }, 0);
    if (this.isFrameDue(step, this.frameTimes.at(-1) ?? 0)) this.writeFrame(step, dataTime);
    const rows = rowsOf(this.problem, step);
    for (const name of tablesOf(this.problem)) this.tables[name].append(rows[name]);
    this.report.add(step, this.problem);
  }

  /** Waits until the disk holds all that was added, so that a checkpoint may rely on it. */
  settle(): WriterState {
    for (; this.syncedFrames < this.frameTimes.length; this.syncedFrames++) {
      syncFile(this.folder.path(frameName(this.syncedFrames)));
    }
    for (const table of Object.values(this.tables)) table.sync();
    this.listFrames();
    return {
      frameTimes: this.frameTimes,
      tables: byName(Object.keys(this.tables), (name) => this.tables[name].state),
      report: this.report.state,
    };
  }

  /** `title` heads the report of a problem that has no name. */
  finish(result: Result, title: string): void {
    const { folder, problem } = this;
    for (const [name, { state }] of Object.entries(this.tables)) {
      if (!state.headings.some(needsExcelCopy)) continue;
      const copy = folder.path(excelName(name));
      writeAtomically(copy, [BYTE_ORDER_MARK, writing(copy, () => readFileSync(folder.path(name)))], false);
    }
    writeAtomically(folder.path(FILES.summary), `${JSON.stringify(result, null, 1)}\n`);
    for (const [name, text] of Object.entries(quantityFiles(result))) writeAtomically(folder.path(name), text);
    writeAtomically(folder.path(FILES.picture), meshSvg(result.field, { title: problem.name ?? title }));
    writeAtomically(folder.path(FILES.report), this.report.html(problem, result, title));
  }

  listFrames(): void {
    writeAtomically(this.folder.path(FILES.series), encodePvd(this.frameTimes), false);
    this.listedAt = performance.now();
  }

  close(): void {
    for (const table of Object.values(this.tables)) table.close();
  }

  private writeFrame(frame: Frame, dataTime: number): void {
    const path = this.folder.path(frameName(this.frameTimes.length));
    writeAtomically(path, encodeVtu(this.problem, frame, dataTime), false);
    if (this.lines) this.tables[LINES_TABLE].append(this.lines.rows(frame.t, frame.field));
    this.frameTimes.push(frame.t);
    if (performance.now() - this.listedAt >= LIST_PAUSE) this.listFrames();
  }
}
