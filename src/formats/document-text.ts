// What the readers of JSON and YAML share: their limits, and the slips that both name.
import { InputError } from "../base/errors.js";

export type Json = null | boolean | number | string | Json[] | { [key: string]: Json };

export const MAX_NESTING = 32;

export const CAUSES = {
  nesting: `the nesting is deeper than the limit of ${MAX_NESTING}`,
  curlyQuotes: 'curly quotes are not quotes here; type straight ones (")',
  decimalComma: "a number seems to have a decimal comma; write 0.5, not 0,5, and no separator between thousands",
};

export const CURLY_QUOTE = /[“”„‘’‚«»]/;

/** As in `[0,25, 0,5]`: pairs of digits joined by a bare comma, among commas that have a space. */
const LIST_WITH_DECIMAL_COMMAS = /^\[\s*-?\d+(,\d+)?(,\s+-?\d+(,\d+)?)+\s*\]$/;
const LONGEST_CHECKED_LIST = 10_000;

export class DocumentText {
  constructor(
    readonly text: string,
    readonly file: string | undefined,
  ) {}

  refusal(cause: string, offset: number): InputError {
    let line = 1;
    for (let at = this.text.indexOf("\n"); at >= 0 && at < offset; at = this.text.indexOf("\n", at + 1)) line++;
    return new InputError(`${this.file ? `${this.file}, ` : ""}line ${line}: ${cause}`);
  }

  lineAt(offset: number): string {
    const end = this.text.indexOf("\n", offset);
    return this.text.slice(offset > 0 ? this.text.lastIndexOf("\n", offset - 1) + 1 : 0, end < 0 ? undefined : end);
  }

  followsDecimalComma(offset: number): boolean {
    return /^\d,\d$/.test(this.text.slice(Math.max(0, offset - 2), offset + 1));
  }

  checkKey(group: object, key: string, offset: number): void {
    if (key === "__proto__") throw this.refusal('"__proto__" cannot be a key or a name', offset);
    if (Object.hasOwn(group, key)) throw this.refusal(`duplicate key ${JSON.stringify(key)}; give it once`, offset);
  }

  /** A list of free length would silently take both halves of each number. A rectangle is often typed `[0,0, 1,1]`. */
  checkList(key: string, start: number, end: number): void {
    if (key === "rectangle" || end - start > LONGEST_CHECKED_LIST) return;
    const list = this.text.slice(start, end);
    if (!/\d,\d/.test(list) || !LIST_WITH_DECIMAL_COMMAS.test(list)) return;
    throw this.refusal(
      `${key}: ${CAUSES.decimalComma}; if these are whole numbers, put a space after every comma`,
      start,
    );
  }
}
