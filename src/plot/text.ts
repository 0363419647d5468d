// Text and numbers as pages and pictures show them.

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#39;" };

/** Safe in HTML and SVG, as content or in a quoted attribute. XML has no way to write most control characters. */
export function escapeHtml(text: string): string {
  return text
    .replace(/[&<>"']/g, (mark) => ENTITIES[mark])
    .replace(/(?![\t\n\r])[\p{Cc}\p{Cs}\ufffe\uffff]/gu, "\ufffd");
}

export function superscript(power: number): string {
  return String(power).replace(/./g, (mark) => (mark === "-" ? "⁻" : "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(mark)]));
}

/** At most `digits` significant digits, with a power of ten where the number is very large or small. */
export function formatNumber(value: number | null | undefined, digits = 3): string {
  if (value === null || value === undefined || Number.isNaN(value)) return "–";
  if (value < 0) return `−${formatNumber(-value, digits)}`;
  if (value === Infinity) return "∞";
  const [mantissa, power] = value
    .toExponential(digits - 1)
    .split("e")
    .map(Number);
  if (power >= -3 && power < 6) return String(Number(value.toPrecision(digits)));
  return `${mantissa === 1 ? "" : `${mantissa}×`}10${superscript(power)}`;
}

/** For a positive upper bound, which must stay one. */
export function roundedUp(value: number, digits = 3): number {
  const nearest = Number(value.toPrecision(digits));
  return nearest >= value ? nearest : nearest + 10 ** (Math.floor(Math.log10(value)) + 1 - digits);
}

/** A whole number in groups of three digits, the same in every locale. `toLocaleString` is slow to start. */
export const formatCount = (count: number): string => String(Math.round(count)).replace(/\B(?=(\d{3})+$)/g, ",");

export const counted = (count: number, noun: string): string =>
  `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;

/** Cuts what would not fit in a picture. */
export function shorten(text: string, length: number): string {
  const letters = [...text];
  return letters.length > length ? `${letters.slice(0, length - 1).join("")}…` : text;
}

/** A coordinate in an SVG. */
export const pixels = (value: number): number => Math.round(10 * value) / 10;
