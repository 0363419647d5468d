// Numbers as spreadsheets write them in any country.

export type DecimalMark = "point" | "comma";

const numeral = (decimal: string, separator: string): RegExp =>
  new RegExp(
    String.raw`^[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:[ '’${separator}]\d{3})+)(?:[${decimal}]\d*)?|[${decimal}]\d+)(?:[ed][+-]?\d+)?$`,
    "i",
  );
const FORMS = { point: numeral(".", ","), comma: numeral(",", ".") };

/** NaN for what is no number with this mark. */
export function readNumeral(text: string, mark: DecimalMark): number {
  if (!FORMS[mark].test(text)) return Number.NaN;
  const bare = text.replace(mark === "point" ? /[ '’,]/g : /[ '’.]/g, "");
  return Number(bare.replace(",", ".").replace(/d/i, "e"));
}

export const isNumeral = (text: string): boolean => FORMS.point.test(text) || FORMS.comma.test(text);

/** Whether the mark decides the value, as in "1,234". */
export const isAmbiguous = (text: string): boolean =>
  /[.,]/.test(text) && FORMS.point.test(text) && FORMS.comma.test(text);

/** The mark that most of the telling cells have, if any tells. */
export function markShownBy(cells: readonly string[]): DecimalMark | undefined {
  let [points, commas] = [0, 0];
  for (const text of cells) {
    const [point, comma] = [FORMS.point.test(text), FORMS.comma.test(text)];
    if (point && !comma) points++;
    if (comma && !point) commas++;
  }
  if (points + commas === 0) return undefined;
  return commas > points ? "comma" : "point";
}
