// Finds the two columns of a table among titles, headings, units and other columns.
import { InputError } from "../../base/errors.js";
import { describeValue, unknownName } from "../../problem/values.js";
import { atLine, isDatum, type Row, type Sheet } from "./rows.js";
import { isClockAlone, isDateAlone } from "./timestamps.js";

export type ColumnSpec = string | number;

/** The text of one point. */
export interface Entry {
  readonly line: number;
  readonly argument: string;
  readonly value: string;
}

const SAMPLED_ROWS = 100;

const comparable = (heading: string): string =>
  heading.normalize("NFKC").replace(/^#\s*/, "").replace(/\s+/g, " ").trim();
const withoutUnit = (heading: string): string => heading.replace(/\s*[([].*$/, "");
/** From the strictest way in which a name can match a heading to the loosest. */
const LIKENESSES: readonly ((text: string) => string)[] = [
  comparable,
  (text) => withoutUnit(comparable(text)),
  (text) => comparable(text).toUpperCase(),
  (text) => withoutUnit(comparable(text)).toUpperCase().replaceAll("_", " "),
];

/** A spreadsheet's errors, such as #N/A, are no comments. */
const isComment = ({ cells }: Row): boolean => /^(#(?![A-Z/0]+[!?]?$)|\/\/|%)/.test(cells[0]);
const isFull = (row: Row): boolean => !isComment(row) && row.cells.filter(isDatum).length >= 2;

export function selectEntries({ rows, delimiter }: Sheet, columns?: readonly ColumnSpec[]): Entry[] {
  const names = columns?.filter((column) => !/^\d+$/.test(String(column))).map(String) ?? [];
  const named = rows.findIndex(({ cells }) => names.length > 0 && names.every((name) => matches(name, cells).length));
  const first = rows.findIndex((row, index) => index > named && isFull(row));
  if (first < 0) throw new InputError("no row has two numbers, or a time and a number");
  const sample = rows.slice(first, first + SAMPLED_ROWS).filter(isFull);
  const above = rows.slice(0, first);
  const width = Math.min(...sample.map(({ cells }) => cells.length));
  const header = rows[named] ?? above.findLast(({ cells }) => cells.length >= width && !cells.some(isDatum));
  if (names.length > 0 && delimiter === " " && header && header.cells.length > width) {
    throw atLine(header.line, "the headings have spaces, as the columns do between them; give the columns by number");
  }
  const [a, b] = columns?.map((column) => indexOf(column, header, sample)) ?? onlyColumns(sample, header);
  if (a === b) throw new InputError("the two columns are the same");
  const clock = clockColumn(sample, a);
  const date = a > 0 && clockColumn(sample, a - 1) === a ? a - 1 : undefined;
  const when = [date, a, clock].filter((column) => column !== undefined && column !== b) as number[];

  // A bad first row must not pass for a title.
  const looksLikeData = ({ cells }: Row): boolean =>
    /^[-+.]?\d/.test(cells[a] ?? "") ? cells.length > 1 || !!header : !!header && isDatum(cells[b] ?? "");
  const start = rows.findIndex((row, i) => i === first || (row.line > (header?.line ?? 0) && looksLikeData(row)));
  const heading = header?.cells.join();
  const body = rows.slice(start).filter((row) => !isComment(row) && row.cells.join() !== heading);
  const most = Math.max(a + 1, b + 1, header && !isComment(header) ? header.cells.length : width);
  return body.map(({ line, cells }) => {
    if (delimiter === "," && /^\d+$/.test(cells[most] ?? "") && /^[-+]?\d+$/.test(cells[most - 1])) {
      throw atLine(line, `there are ${cells.length} cells, not ${most}; a number with a comma needs quotation marks`);
    }
    return { line, argument: when.map((column) => cells[column] ?? "").join(" "), value: cells[b] ?? "" };
  });
}

function matches(name: string, headings: readonly string[]): number[] {
  for (const plain of LIKENESSES) {
    // A unit that the user gave must be the heading's.
    if (plain(name) === plain(withoutUnit(name)) && withoutUnit(name) !== name) continue;
    const found = [...headings.keys()].filter((k) => headings[k] !== "" && plain(headings[k]) === plain(name));
    if (found.length > 0) return found;
  }
  return [];
}

function indexOf(column: ColumnSpec, header: Row | undefined, sample: readonly Row[]): number {
  if (/^\d+$/.test(String(column))) {
    const count = Math.max(...sample.map(({ cells }) => cells.length));
    if (+column >= 1 && +column <= count) return +column - 1;
    throw new InputError(`there is no column ${column}; they count from 1 to ${count}`);
  }
  if (!header) throw new InputError(`no heading is ${describeValue(column)}; give the columns by number, from 1`);
  const found = matches(String(column), header.cells);
  if (found.length === 1) return found[0];
  if (found.length === 0) throw atLine(header.line, unknownName("column", String(column), header.cells));
  const places = found.map((k) => k + 1).join(" and ");
  throw atLine(
    header.line,
    `the columns ${places} are each ${describeValue(column)}; give the one meant by its number`,
  );
}

/** Loggers often put the time of day in a column of its own, after the date. */
const clockColumn = ([{ cells }]: readonly Row[], date: number): number | undefined =>
  isDateAlone(cells[date] ?? "") && isClockAlone(cells[date + 1] ?? "") ? date + 1 : undefined;

function onlyColumns(sample: readonly Row[], header: Row | undefined): number[] {
  const used = new Set(sample.flatMap(({ cells }) => [...cells.keys()].filter((k) => isDatum(cells[k]))));
  let found = [...used].sort((a, b) => a - b).filter((k) => clockColumn(sample, k - 1) !== k);
  // A first column without a heading numbers the rows.
  if (found.length === 3 && header?.cells[found[0]] === "") found = found.slice(1);
  if (found.length === 2) return found;
  if (found.length < 2) throw new InputError("there is no column of values beside the times");
  const [t, value] = found.map((k) => (header?.cells[k] ? describeValue(header.cells[k]) : k + 1));
  throw new InputError(`${found.length} columns hold numbers; choose two, as in columns: [${t}, ${value}]`);
}
