// A table's points from the content of a CSV file.
import { InputError } from "../../base/errors.js";
import { CEILINGS } from "../../problem/limits.js";
import type { TableFileSpec } from "../../problem/spec.js";
import { disorder, type TablePoint } from "../../problem/tables.js";
import { describeCount, describeValue } from "../../problem/values.js";
import { decodeText } from "../text.js";
import { type Entry, selectEntries } from "./columns.js";
import { type DecimalMark, isAmbiguous, isNumeral, markShownBy, readNumeral } from "./numerals.js";
import { atLine, splitRows } from "./rows.js";
import { type DateOrder, isTimestamp, readTimestamp } from "./timestamps.js";

/** How the files of Excel and LibreOffice begin. */
const WORKBOOKS = [
  [0x50, 0x4b, 3, 4],
  [0xd0, 0xcf, 0x11, 0xe0],
];

export function pointsOf(bytes: Uint8Array, { columns, decimal, dates }: TableFileSpec): TablePoint[] {
  if (WORKBOOKS.some((start) => start.every((byte, i) => bytes[i] === byte))) {
    throw new InputError("this is a workbook or an archive; save the sheet as CSV");
  }
  const sheet = splitRows(decodeText(bytes));
  if (sheet.rows.length === 0) throw new InputError("the file is empty");
  const entries = selectEntries(sheet, columns);
  if (entries.length > CEILINGS.times) {
    throw new InputError(
      `there are ${describeCount(entries.length)} rows; the limit is ${describeCount(CEILINGS.times)}`,
    );
  }
  const numbers = (part: "argument" | "value"): number[] => {
    const mark =
      decimal ??
      markShownBy(entries.map((entry) => entry[part])) ??
      markShownBy(entries.flatMap(({ argument, value }) => [argument, value])) ??
      usualMark(entries, part, sheet.delimiter);
    return entries.map((entry) => numberAt(entry.line, entry[part], mark));
  };
  const places = isTimestamp(entries[0].argument) ? seconds(entries, dates) : numbers("argument");
  const points = numbers("value").map((value, i): TablePoint => [places[i], value]);
  // Some loggers list the latest row first.
  if (places.every((place, i) => i === 0 || place <= places[i - 1]) && places[0] > places[places.length - 1]) {
    points.reverse();
    entries.reverse();
  }
  const fault = disorder(points, (index) => describeValue(entries[index].argument));
  if (fault) throw atLine(entries[fault.index].line, fault.cause);
  if (!isTimestamp(entries[0].argument)) return points;
  const [[start]] = points;
  return points.map(([t, value]) => [t - start, value]);
}

/** Where no number shows its mark, the delimiter does, unless the two disagree. */
function usualMark(entries: readonly Entry[], part: "argument" | "value", delimiter: string): DecimalMark {
  const [usual, other] = delimiter === ";" ? (["comma", "."] as const) : (["point", ","] as const);
  const doubtful = entries.find((entry) => entry[part].includes(other) && isAmbiguous(entry[part]));
  if (!doubtful) return usual;
  const [point, comma] = (["point", "comma"] as const).map((mark) => readNumeral(doubtful[part], mark));
  const advice = `give "decimal: point" for ${point}, or "decimal: comma" for ${comma}`;
  throw atLine(doubtful.line, `${describeValue(doubtful[part])} can be read in two ways; ${advice}`);
}

function numberAt(line: number, text: string, mark: DecimalMark): number {
  const value = readNumeral(text, mark);
  if (Number.isFinite(value)) return value;
  if (text === "") throw atLine(line, "a cell is empty; fill it, or remove the row");
  const cause = !Number.isNaN(value)
    ? "is too large"
    : `is not a number${isNumeral(text) ? ` with a decimal ${mark}` : ""}`;
  throw atLine(line, `${describeValue(text)} ${cause}`);
}

/** Counted from the first row. */
function seconds(entries: readonly Entry[], order: DateOrder | undefined): number[] {
  const readings = (order ? [order] : (["dayFirst", "monthFirst"] as const)).map((each) => {
    const instants = entries.map(({ argument }) => readTimestamp(argument, each));
    const [whole, fraction] = instants[0] ?? [0, 0];
    const times = instants.map((instant) => (instant ? instant[0] - whole + (instant[1] - fraction) : Number.NaN));
    const bad = times.findIndex(Number.isNaN);
    return { times, good: bad < 0 ? entries.length : bad };
  });
  const [best, other] = readings.sort((a, b) => b.good - a.good);
  const bad = entries[best.good];
  if (bad) throw atLine(bad.line, `${describeValue(bad.argument)} is not a date or time`);
  const doubtful = other?.good === best.good && entries.find((_, i) => best.times[i] !== other.times[i]);
  if (!doubtful) return best.times;
  const advice = 'give "dates: dayFirst" or "dates: monthFirst"';
  throw atLine(doubtful.line, `${describeValue(doubtful.argument)} can be read in two ways; ${advice}`);
}
