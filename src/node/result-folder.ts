import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../base/errors.js";
import { excelName } from "../formats/results/excel.js";
import { LINES_HEAD, LINES_TABLE } from "../formats/results/lines.js";
import { QUANTITIES_HEAD, QUANTITIES_TABLE } from "../formats/results/quantity-answer.js";
import { frameIndex } from "../formats/results/series.js";
import { TABLE_NAMES } from "../formats/results/tables.js";
import type { Problem } from "../problem/problem.js";
import { asArgument } from "./as-argument.js";
import { tableStartsWith } from "./table-file.js";
import { makeFolder, moveFile, PARTIAL, removeFile, writing } from "./write-file.js";

export const FILES = {
  series: "solution.pvd",
  summary: "summary.json",
  picture: "solution.svg",
  report: "report.html",
  checkpoint: "checkpoint.bin",
} as const;

/** Under --force, the earlier run's checkpoint waits here until the new run has a step to show. */
const SET_ASIDE = "checkpoint-earlier.bin";

const EXCEL_COPIES = [...TABLE_NAMES, LINES_TABLE, QUANTITIES_TABLE].map(excelName);
const OUR_NAMES: readonly string[] = [...Object.values(FILES), ...TABLE_NAMES, ...EXCEL_COPIES, SET_ASIDE];
const finalName = (name: string): string => (name.endsWith(PARTIAL) ? name.slice(0, -PARTIAL.length) : name);

/** The folder of a run's results. It knows which files are ours, and touches no others. */
export class ResultFolder {
  constructor(readonly folder: string) {}

  path(name: string): string {
    return join(this.folder, name);
  }

  /** Takes the folder for a new run. Earlier results stay until `clear`, so that bad input costs nothing. */
  claim(force: boolean, { output, quantities }: Problem): void {
    const { folder } = this;
    makeFolder(folder);
    const written = [output.lines.size > 0 && LINES_TABLE, quantities.length > 0 && QUANTITIES_TABLE];
    const earlier = this.names().filter((name) => this.isOurs(name) || written.includes(name));
    const resumable = earlier.includes(FILES.checkpoint);
    if (earlier.length > 0 && !force) {
      const named = earlier.slice(0, 3).join(", ") + (earlier.length > 3 ? ` and ${earlier.length - 3} more` : "");
      const advice = `choose another folder, or replace them with --force${resumable ? `; "chronomesh resume ${asArgument(folder)}" goes on with that run` : ""}`;
      throw new InputError(`${folder} holds earlier results (${named}); ${advice}`, "--out");
    }
    if (resumable && !earlier.includes(SET_ASIDE)) this.move(FILES.checkpoint, SET_ASIDE);
  }

  /** Undoes `claim`, for a run that failed before its first step. */
  release(): void {
    if (existsSync(this.path(SET_ASIDE))) this.move(SET_ASIDE, FILES.checkpoint);
    else this.remove(FILES.checkpoint);
  }

  /** Removes all our files but the checkpoint. */
  clear(): void {
    // The list goes before the frames that it names.
    this.remove(FILES.series);
    for (const name of this.names()) if (this.isOurs(finalName(name)) && name !== FILES.checkpoint) this.remove(name);
  }

  /** Removes the frames from number `count` on, and files that were never completed. */
  trim(count: number): void {
    for (const name of this.names()) {
      if ((frameIndex(name) ?? -1) >= count || (name !== finalName(name) && this.isOurs(finalName(name))))
        this.remove(name);
    }
  }

  /** Most runs write no table of lines or of quantities, and a file of so plain a name may be the user's. */
  private isOurs(name: string): boolean {
    if (name === LINES_TABLE) return tableStartsWith(this.path(name), LINES_HEAD);
    if (name === QUANTITIES_TABLE) return tableStartsWith(this.path(name), QUANTITIES_HEAD);
    return OUR_NAMES.includes(name) || frameIndex(name) !== undefined;
  }

  private names(): string[] {
    return writing(this.folder, () => readdirSync(this.folder));
  }

  private remove(name: string): void {
    removeFile(this.path(name));
  }

  private move(from: string, to: string): void {
    moveFile(this.path(from), this.path(to));
  }
}
