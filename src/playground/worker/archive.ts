// The files of a download. They are those that `chronomesh run --out` writes, as far as a page has room for them.

import { Zip, ZipDeflate } from "fflate";
import type { Step } from "../../adapt/run.js";
import { BYTE_ORDER_MARK, excelName, needsExcelCopy } from "../../formats/results/excel.js";
import { LINES_TABLE, LineSampler } from "../../formats/results/lines.js";
import { encodePvd, frameName, frameSchedule } from "../../formats/results/series.js";
import { csvLine, rowLine, rowsOf, type TableName, tablesOf } from "../../formats/results/tables.js";
import { encodeVtu, type Frame } from "../../formats/results/vtu.js";
import { extended, type FrameSeries, NO_FRAMES } from "../../plot/frame-series.js";
import type { Problem } from "../../problem/problem.js";

/** Over all VTU frames but the last. */
const MOST_COEFFICIENTS = 1_500_000;

type Timed = Frame & { readonly dataTime: number };

interface Table {
  readonly headings: string[];
  readonly lines: string[];
}

function linesTable(problem: Problem, frames: readonly Frame[]): [string, Table][] {
  if (problem.output.lines.size === 0 || frames.length === 0) return [];
  const sampler = new LineSampler(problem);
  const rows = frames.flatMap(({ t, field }) => sampler.rows(t, field));
  const headings = rows[0].map(([heading]) => heading);
  return [[LINES_TABLE, { headings, lines: rows.map((row) => rowLine(headings, row)) }]];
}

/** Of one attempt at a run. */
export class Archive {
  private readonly tables = new Map<TableName, Table>();
  private readonly isDue: ReturnType<typeof frameSchedule>;
  private series: FrameSeries<Timed & { readonly index: number }> = NO_FRAMES;
  private due = { count: 0, t: 0 };
  private last: Timed | undefined;

  constructor(private readonly problem: Problem) {
    this.isDue = frameSchedule(problem);
  }

  /** `dataTime` is when the data of the step's end were read. */
  add(step: Step, dataTime: number): void {
    const rows = rowsOf(this.problem, step);
    for (const name of tablesOf(this.problem)) {
      const table = this.tables.get(name) ?? { headings: rows[name][0].map(([heading]) => heading), lines: [] };
      table.lines.push(...rows[name].map((row) => rowLine(table.headings, row)));
      this.tables.set(name, table);
    }
    const { t, field, local } = step;
    if (step.index === 1 && step.tau > 0) this.keep({ t: 0, field: step.previous, dataTime: 0 });
    this.last = { t, field, local, dataTime };
    if (this.isDue(step, this.due.t)) this.keep(this.last);
  }

  zip(others: Record<string, string | Uint8Array>): Blob {
    const chunks: BlobPart[] = [];
    const zip = new Zip((error, chunk) => {
      if (error) throw error;
      chunks.push(chunk as Uint8Array<ArrayBuffer>);
    });
    const add = (name: string, parts: (string | Uint8Array)[]): void => {
      const file = new ZipDeflate(name, { level: 1 });
      zip.add(file);
      for (const part of parts) file.push(typeof part === "string" ? new TextEncoder().encode(part) : part);
      file.push(new Uint8Array(0), true);
    };
    const { last, problem } = this;
    const frames = last ? [...this.series.entries.filter(({ field }) => field !== last.field), last] : [];
    for (const [name, content] of Object.entries(others)) add(name, [content]);
    for (const [name, { headings, lines }] of [...this.tables, ...linesTable(problem, frames)]) {
      const text = csvLine(headings) + lines.join("");
      add(name, [text]);
      if (headings.some(needsExcelCopy)) add(excelName(name), [BYTE_ORDER_MARK, text]);
    }
    add("solution.pvd", [encodePvd(frames.map(({ t }) => t))]);
    for (const [index, frame] of frames.entries()) add(frameName(index), encodeVtu(problem, frame, frame.dataTime));
    zip.end();
    return new Blob(chunks, { type: "application/zip" });
  }

  private keep(frame: Timed): void {
    const index = this.due.count;
    const fits = (frames: readonly Frame[]): boolean =>
      frames.reduce((sum, { field }) => sum + field.coefficients.length, 0) <= MOST_COEFFICIENTS;
    this.series = extended(this.series, index, () => ({ ...frame, index }), fits);
    this.due = { count: index + 1, t: frame.t };
  }
}
