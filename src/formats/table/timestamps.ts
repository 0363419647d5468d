// Dates and times as loggers write them. A time without a zone is taken as written, with no daylight saving.

export type DateOrder = "dayFirst" | "monthFirst";

const MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split(" ");
const CLOCK =
  /(?:^|[T\s,_]+)(\d+):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*(?:([ap])\.?m\.?)?\s*(?:Z|UTC|GMT)?(?:([+-])(\d\d?):?(\d\d)?)?$/i;
const DATE = /^(\d{1,4}|[a-z]{3,9})([-/.]| )\s?(\d\d?|[a-z]{3,9})[-/., ]+(\d{1,4})$/i;
/** ISO 8601 without its separators, and the same with a colon for the T. */
const COMPACT = /^(\d{4})(\d\d)(\d\d)[T:](\d\d)(\d\d)(\d\d)?(Z?)$/;
const LONGEST = 48;

/** Whole seconds and their fraction, apart, since a double has few digits left for the fraction of a date. */
export type Instant = readonly [number, number];

export function readTimestamp(given: string, order: DateOrder): Instant | undefined {
  if (given.length > LONGEST) return undefined;
  const text = given.replace(COMPACT, (_, y, m, d, h, min, s = "00") => `${y}-${m}-${d} ${h}:${min}:${s}`);
  const clock = CLOCK.exec(text);
  const date = text.slice(0, clock?.index);
  const midnight = date === "" && clock ? 0 : readDate(date, order);
  if (midnight === undefined) return undefined;
  if (!clock) return [midnight, 0];
  const [, hours, minutes, seconds = "0", half, sign, zoneHours = "0", zoneMinutes = "0"] = clock;
  const [whole, fraction = "0"] = seconds.split(/[.,]/);
  // Without a date the hours may be those elapsed, and so have no limit.
  if (+minutes > 59 || +whole > 60 || +hours > (half ? 12 : date ? 24 : Infinity)) return undefined;
  const hour = half ? (+hours % 12) + (half.toLowerCase() === "p" ? 12 : 0) : +hours;
  const zone = (sign === "-" ? -1 : 1) * (3600 * +zoneHours + 60 * +zoneMinutes);
  return [midnight + 3600 * hour + 60 * +minutes + +whole - zone, Number(`0.${fraction}`)];
}

function readDate(text: string, order: DateOrder): number | undefined {
  const match = DATE.exec(text);
  if (!match) return undefined;
  const [, first, separator, second, third] = match;
  const isWord = (part: string): boolean => /^\D/.test(part);
  const isDayFirst = isWord(second) || (!isWord(first) && (separator === "." || order === "dayFirst"));
  const [year, month, day] = /^\d{4}$/.test(first)
    ? [first, second, third]
    : [third, ...(isDayFirst ? [second, first] : [first, second])];
  if (year.length % 2 === 1) return undefined;
  const index = isWord(month) ? MONTHS.indexOf(month.slice(0, 3).toLowerCase()) : +month - 1;
  const date = new Date(Date.UTC(year.length === 2 ? 2000 + +year : +year, index, +day));
  return date.getUTCMonth() === index && date.getUTCDate() === +day ? date.getTime() / 1000 : undefined;
}

export const isTimestamp = (text: string): boolean =>
  (readTimestamp(text, "dayFirst") ?? readTimestamp(text, "monthFirst")) !== undefined;

export const isClockAlone = (text: string): boolean => text.length <= LONGEST && CLOCK.exec(text)?.index === 0;

export const isDateAlone = (text: string): boolean => isTimestamp(text) && !text.includes(":") && !COMPACT.test(text);
