// A study's folder: a file for each case as it ends, and the tables and pictures made from them.
import { existsSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { InputError } from "../../base/errors.js";
import { BYTE_ORDER_MARK, excelName, needsExcelCopy } from "../../formats/results/excel.js";
import { csvLine } from "../../formats/results/tables.js";
import { studyPlots, studyReport } from "../../plot/study-report.js";
import { type CaseResult, readResult, writeResult } from "../../study/case-result.js";
import { fullCells } from "../../study/cells.js";
import type { StudyTable } from "../../study/tabulate.js";
import { makeFolder, PARTIAL, removeFile, writeAtomically } from "../write-file.js";
import type { Job } from "./jobs.js";

const [CASES, PLOTS, CSV, JSON_FILE, REPORT] = ["cases", "plots", "study.csv", "study.json", "report.html"];

export const holdsStudy = (folder: string): boolean => existsSync(join(folder, CASES));

/** Several shards may do this to one folder at once. */
export function prepareFolder(folder: string, force: boolean): void {
  const foreign = [PLOTS, CSV, JSON_FILE, REPORT].find((name) => existsSync(join(folder, name)));
  if (foreign && !force && !holdsStudy(folder)) {
    const cause = `${join(folder, foreign)} is not from a study and would be replaced; choose another folder, or add --force`;
    throw new InputError(cause, "--out");
  }
  makeFolder(join(folder, CASES));
}

const caseFile = (folder: string, { id }: Job): string => join(folder, CASES, `${id}.json`);

function textOf(path: string): string | undefined {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return undefined;
  }
}

export function loadResult(folder: string, job: Job): CaseResult | "damaged" | undefined {
  const text = textOf(caseFile(folder, job));
  return text === undefined ? undefined : (readResult(text, job.id) ?? "damaged");
}

/** `writer` keeps apart the unfinished files of calls that share the folder, since their cases may overlap. */
export function storeResult(folder: string, job: Job, result: CaseResult, writer: string): void {
  writeAtomically(caseFile(folder, job), writeResult(job.id, job.name, result), true, `.${writer}${PARTIAL}`);
}

/** A spreadsheet would take text that starts like a formula for one. */
function csvCell(cell: string | number | null): string {
  const text = String(cell ?? "");
  return /^\s*[=+\-@]/.test(text) && !Number.isFinite(Number(text)) ? `'${text}` : text;
}

/** The pictures that the last call listed as its own. */
function earlierPlots(folder: string): string[] {
  try {
    return JSON.parse(textOf(join(folder, JSON_FILE)) ?? "").plots.map((name: string) => basename(name));
  } catch {
    return [];
  }
}

/** Returns the path of the report. All of this can be made again from the cases, so none waits for the disk. */
export function writeTables(folder: string, study: StudyTable): string {
  const write = (name: string, text: string): void => writeAtomically(join(folder, name), text, false);
  const plots = studyPlots(study);
  makeFolder(join(folder, PLOTS));
  for (const name of earlierPlots(folder).filter((name) => name.endsWith(".svg") && !plots.has(name))) {
    removeFile(join(folder, PLOTS, name));
  }
  write(JSON_FILE, `${JSON.stringify({ ...study, plots: [...plots.keys()] })}\n`);
  const lines = fullCells(study).map((row) => csvLine(row.map(csvCell)));
  write(CSV, lines.join(""));
  if (lines.some(needsExcelCopy)) write(excelName(CSV), BYTE_ORDER_MARK + lines.join(""));
  else removeFile(join(folder, excelName(CSV)));
  for (const [name, svg] of plots) write(join(PLOTS, name), svg);
  write(REPORT, studyReport(study));
  return join(folder, REPORT);
}
