// Splits a delimited text into cells, finding out what delimits them.
import Papa from "papaparse";
import { InputError } from "../../base/errors.js";
import { isNumeral } from "./numerals.js";
import { isTimestamp } from "./timestamps.js";

export interface Row {
  /** From 1, as an editor counts. */
  readonly line: number;
  /** Trimmed, and without the empty ones at the end. There is at least one. */
  readonly cells: readonly string[];
}

export interface Sheet {
  readonly rows: readonly Row[];
  /** A space stands for any run of blanks. */
  readonly delimiter: string;
}

const DELIMITERS = ["\t", ";", ",", "|", " "];
const SAMPLED_ROWS = 300;

export const isDatum = (cell: string): boolean => isNumeral(cell) || isTimestamp(cell);

export const atLine = (line: number, cause: string): InputError => new InputError(`line ${line}: ${cause}`);

export function splitRows(given: string): Sheet {
  const declared = /^"?sep=(.)"?\n/i.exec(given);
  const text = given
    .slice(declared ? declared[0].length - 1 : 0)
    .replace(/[\u00a0\u2007\u2009\u202f]/g, " ")
    .replace(/^```\w* *$/gm, "");
  const delimiter = declared?.[1] ?? likeliestDelimiter(text);
  const { rows, unclosed } = split(text, delimiter);
  if (unclosed !== undefined) throw atLine(unclosed, "a quotation mark is not closed where its cell ends");
  return { rows, delimiter };
}

/** The one that gives the most rows of two data or more, and then the fewest other cells in them. */
function likeliestDelimiter(text: string): string {
  const sample = text.split("\n", SAMPLED_ROWS).join("\n");
  const scores = DELIMITERS.map((delimiter) => {
    const { rows } = split(sample, delimiter);
    const full = rows.filter(({ cells }) => cells.filter(isDatum).length >= 2);
    const others = full.flatMap(({ cells }) => cells.filter((cell) => cell !== "" && !isDatum(cell)));
    // Split at blanks or commas, a date with its time or "0,5;x,5" passes for two data.
    const isCut = others.some((cell) => /\d[\t;]/.test(cell) || (delimiter === " " && /\d,|,\d/.test(cell)));
    return { delimiter, full: isCut ? full.length / 2 : full.length, others: others.length };
  });
  return scores.sort((a, b) => b.full - a.full || a.others - b.others)[0].delimiter;
}

function split(text: string, delimiter: string): { rows: Row[]; unclosed: number | undefined } {
  const { data, errors } =
    delimiter === " "
      ? { data: text.split("\n").map(splitAtBlanks), errors: [] }
      : Papa.parse<string[]>(text, { delimiter, newline: "\n" });
  const faulty = errors.find(({ type }) => type === "Quotes")?.row;
  const rows: Row[] = [];
  let unclosed: number | undefined;
  let line = 1;
  for (const [index, raw] of data.entries()) {
    if (index === faulty) unclosed = line;
    const cells = raw.map(clean);
    while (cells.at(-1) === "") cells.pop();
    if (cells.length > 0) rows.push({ line, cells });
    line += raw.join("").split("\n").length;
  }
  return { rows, unclosed };
}

/** A unit in brackets stays with its heading, and the mark of a comment with what follows it. */
const splitAtBlanks = (line: string): string[] => line.match(/(?:#\s*)?(?:"[^"]*"|\S+)(?: [([]\S*)?/g) ?? [];

/** Spreadsheets guard a cell against reformatting as ="…" or '…. */
const clean = (cell: string): string =>
  cell
    .replace(/[\u200b\u200e\u200f\ufeff]/g, "")
    .trim()
    .replace(/^=?"(.*)"$|^'(.*?)'?$/s, "$1$2")
    .replace(/[−–]/g, "-")
    .replace(/[！-～]/g, (wide) => wide.normalize("NFKC"))
    .replace(/\s+/g, " ")
    .trim();
