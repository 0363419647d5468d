import { printParseErrorCode, visit } from "jsonc-parser";
import { CAUSES, CURLY_QUOTE, type DocumentText, type Json, MAX_NESTING } from "./document-text.js";

const SYNTAX: Record<string, string> = {
  InvalidNumberFormat: "a number is malformed",
  PropertyNameExpected: "expected a key in double quotes",
  ValueExpected: "a value is missing",
  ColonExpected: "expected a colon after the key",
  CommaExpected: "a comma is missing before this",
  CloseBraceExpected: 'a closing "}" is missing',
  CloseBracketExpected: 'a closing "]" is missing',
  EndOfFileExpected: "text follows the last closing bracket",
  UnexpectedEndOfComment: "a comment is not closed",
  UnexpectedEndOfString: "a closing quote is missing",
  UnexpectedEndOfNumber: "a number needs a digit after its point or exponent",
  InvalidUnicode: 'a backslash starts an escape; in a path write "/" or "\\\\"',
  InvalidEscapeCharacter: 'a backslash starts an escape; in a path write "/" or "\\\\"',
  InvalidCharacter: "a tab or a control character stands inside quotes",
};

/** JSON with comments and trailing commas. */
export function parseJson(source: DocumentText): Json {
  const result: Json[] = [];
  const open: { value: Json[] | Record<string, Json>; key: string; start: number }[] = [
    { value: result, key: "", start: 0 },
  ];
  const add = (value: Json): void => {
    const parent = open[open.length - 1];
    if (Array.isArray(parent.value)) parent.value.push(value);
    else parent.value[parent.key] = value;
  };
  const begin = (value: Json[] | Record<string, Json>, start: number): void => {
    if (open.length > MAX_NESTING) throw source.refusal(CAUSES.nesting, start);
    add(value);
    open.push({ value, key: "", start });
  };
  visit(
    source.text,
    {
      onObjectBegin: (offset) => begin({}, offset),
      onArrayBegin: (offset) => begin([], offset),
      onObjectEnd: () => open.pop(),
      onArrayEnd: (offset) => {
        const [{ key }, { start }] = open.slice(-2);
        if (key) source.checkList(key, start, offset + 1);
        open.pop();
      },
      onObjectProperty: (key, offset) => {
        const parent = open[open.length - 1];
        source.checkKey(parent.value, key, offset);
        parent.key = key;
      },
      onLiteralValue: add,
      onError: (code, offset, length) => {
        throw source.refusal(explain(source, printParseErrorCode(code), offset, length), offset);
      },
    },
    { allowTrailingComma: true },
  );
  return result[0];
}

function explain(source: DocumentText, code: string, offset: number, length: number): string {
  const token = source.text.slice(offset, offset + Math.min(length, 40));
  if (CURLY_QUOTE.test(token)) return CAUSES.curlyQuotes;
  if (source.followsDecimalComma(offset)) return CAUSES.decimalComma;
  if (token.startsWith("#")) return 'a comment in JSON starts with "//", not "#"';
  if (/^[+-]?\.\d|^\+\d/.test(token)) return `JSON writes numbers like 0.5 and -0.5, not ${token}`;
  return (
    SYNTAX[code] ?? `unexpected ${JSON.stringify(token)}; in JSON, keys, names and formulas stand in double quotes`
  );
}
