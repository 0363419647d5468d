import { existsSync, readdirSync, renameSync, rmdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../base/errors.js";
import { frameIndex } from "../formats/results/series.js";
import { TABLE_NAMES } from "../formats/results/tables.js";
import { asArgument } from "./as-argument.js";
import { makeFolder, PARTIAL, writing } from "./write-file.js";

export const FILES = {
  series: "solution.pvd",
  summary: "summary.json",
  picture: "solution.svg",
  report: "report.html",
  checkpoint: "checkpoint.bin",
} as const;

/** Under --force, the earlier run's checkpoint waits here until the new run has a step to show. */
const SET_ASIDE = "checkpoint-earlier.bin";

const OUR_NAMES: readonly string[] = [...Object.values(FILES), ...TABLE_NAMES, SET_ASIDE];
const finalName = (name: string): string => (name.endsWith(PARTIAL) ? name.slice(0, -PARTIAL.length) : name);
const isOurs = (name: string): boolean => OUR_NAMES.includes(name) || frameIndex(name) !== undefined;

/** The folder of a run's results. It knows which files are ours, and touches no others. */
export class ResultFolder {
  private isNew = false;

  constructor(readonly folder: string) {}

  path(name: string): string {
    return join(this.folder, name);
  }

  /** Takes the folder for a new run. Earlier results stay until `clear`, so that bad input costs nothing. */
  claim(force: boolean): void {
    const { folder } = this;
    this.isNew = !existsSync(folder);
    if (!this.isNew && !statSync(folder).isDirectory())
      throw new InputError(`${folder} is a file, not a folder`, "--out");
    makeFolder(folder);
    const earlier = this.names().filter(isOurs);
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
    if (this.isNew && this.names().length === 0) rmdirSync(this.folder);
  }

  /** Removes all our files but the checkpoint. */
  clear(): void {
    // The list goes before the frames that it names.
    this.remove(FILES.series);
    for (const name of this.names()) if (isOurs(finalName(name)) && name !== FILES.checkpoint) this.remove(name);
  }

  /** Removes the frames from number `count` on, and files that were never completed. */
  trim(count: number): void {
    for (const name of this.names()) {
      if ((frameIndex(name) ?? -1) >= count || (name !== finalName(name) && isOurs(finalName(name)))) this.remove(name);
    }
  }

  private names(): string[] {
    return writing(this.folder, () => readdirSync(this.folder));
  }

  private remove(name: string): void {
    writing(this.path(name), () => rmSync(this.path(name), { force: true }));
  }

  private move(from: string, to: string): void {
    writing(this.path(to), () => renameSync(this.path(from), this.path(to)));
  }
}
