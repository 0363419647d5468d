// Splits a formula into tokens, and refuses by name the many things that jsep would take in another sense.
import { InputError } from "../base/errors.js";
import { adviceBetween, inSiUnits, isUnit, NO_UNITS } from "./advice.js";
import { MAX_FORMULA_LENGTH } from "./limits.js";

const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const PASTED: readonly (readonly [RegExp, string])[] = [
  [/[−–‐‑]/g, "-"],
  [/[×·⋅∙∗]/g, "*"],
  [/[÷∕]/g, "/"],
  [/≤/g, "<="],
  [/≥/g, ">="],
  [/≠/g, "!="],
  [/\*\*/g, "^"],
  [/[\u00ad\u200b\u2060]/g, ""],
];
const NAME = String.raw`[\p{L}_][\p{L}\p{M}\d_]*`;
const TOKEN = new RegExp(String.raw`(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|${NAME}|[<>=!]=|&&|\|\||\S`, "gu");
const WHOLE_NAME = new RegExp(`^${NAME}$`, "u");
const SYMBOLS = new Set("+ - * / ^ < > <= >= == != && || ! ? : ( ) ,".split(" "));

const ADVICE: readonly (readonly [string, string])[] = [
  ["[]{}", "use round brackets"],
  ["\"'`“”‘’", "a formula holds no quoted text"],
  ["=", 'write only the right-hand side, or "==" to compare'],
  ["&", 'write "&&" for "and"'],
  ["|", 'write "||" for "or", and abs(x) for |x|'],
  ["%", "write mod(a, b) for a remainder"],
  [".", "a point belongs in a number only; write sin(x), not Math.sin(x)"],
  ["√", "write sqrt(x)"],
  ["°˚", NO_UNITS],
  [";", "put commas between a function's arguments"],
  ["~¬", 'write "!" for "not", and "!=" for "differs from"'],
  ["∧", 'write "&&" for "and"'],
  ["∨", 'write "||" for "or"'],
];

/** Operators of other languages that would otherwise be refused for one of their characters. */
const SPELLINGS: readonly (readonly [RegExp, (found: string) => string])[] = [
  [/^\.[*/^]/, (found) => `write ${quote(found[1])} without the point, as in x${found[1]}2`],
  [/^\.(and|or|not|[lg][te]|eq|ne)\./i, () => 'write "&&", "||", "!", "<", "<=", "==" and so on'],
  [/^(<>|~=|\/=|=!)/, () => 'write "!="'],
  [/^=[<>]/, (found) => `write "${found[1]}="`],
  [/^[!=]==/, (found) => `write "${found[0]}="`],
];

/** A better cause than `fault` can find from two tokens, for a fault at `index`. */
function foreignSpelling(text: string, index: number): string | undefined {
  for (const start of [index, index - 1, index - 2].filter((at) => at >= 0)) {
    for (const [pattern, advise] of SPELLINGS) {
      const found = pattern.exec(text.slice(start, start + 5))?.[0];
      if (found && start + found.length > index) return `${quote(found)} cannot be used in a formula: ${advise(found)}`;
    }
  }
  const [before, rest] = [text.slice(0, index), text.slice(index)];
  if (!/\d\s*$/.test(before.slice(-8))) return undefined;
  if (/^%\s*($|[*/)])/.test(rest)) return '"%" cannot be used here: write a share as a number, such as 0.05 for 5%';
  const bracketed = /^[[(]\s*°?(\p{L}+)[^()[\]]*[\])]\s*$/u.exec(rest)?.[1];
  return bracketed && isUnit(bracketed) && (rest[0] === "[" || /^\(\s*[°KWJ]/.test(rest)) ? NO_UNITS : undefined;
}

export const isName = (token: string): boolean => WHOLE_NAME.test(token);
const isNumber = (token: string): boolean => /^\.?\d/.test(token);
const isValue = (token: string): boolean => isNumber(token) || isName(token);

/** Users' text as a message shows it. */
export const quote = (text: string): string => JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);

/** Spells pasted mathematics in plain characters. */
export function normalize(text: string): string {
  const plain = (digit: string): string => (digit === "⁻" ? "-" : String(SUPERSCRIPTS.indexOf(digit)));
  const raised = text.replace(/⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+/g, (digits) => `^(${[...digits].map(plain).join("")})`);
  return PASTED.reduce((result, [from, to]) => result.replace(from, to), raised.normalize("NFKC"));
}

/** The cause to give for a comma between digits, if `text` has one. */
export function decimalComma(text: string): string | undefined {
  const found = /(?<![\p{L}\d_.])\d+,\d+/u.exec(text)?.[0];
  return found && `${quote(found)} has a decimal comma; write ${quote(found.replace(",", "."))}`;
}

/** What is wrong with `token` after `previous`, if anything. The empty token stands for both ends of the text. */
function fault(previous: string, token: string, isDefined: (name: string) => boolean): string | undefined {
  if (token && !isValue(token) && !SYMBOLS.has(token)) {
    const advice = ADVICE.find(([symbols]) => symbols.includes(token))?.[1];
    return `${quote(token)} cannot be used in a formula${advice ? `: ${advice}` : ""}`;
  }
  if (isNumber(token) && !Number.isFinite(Number(token))) return `the number ${quote(token)} is too large`;
  const startsValue = isValue(token) || token === "(" || token === "!";
  if (isValue(previous) || previous === ")") {
    if (!startsValue || (token === "(" && isName(previous))) return undefined;
    const foreign = adviceBetween(previous, token, isDefined);
    if (foreign) return foreign;
    const advice = token === "!" ? "" : '; a product needs "*", and a function needs brackets';
    return `an operator is missing between ${quote(previous)} and ${quote(token)}${advice}`;
  }
  if (startsValue || token === "+" || token === "-") return undefined;
  if (!previous) return token ? `a value is missing before ${quote(token)}` : "the formula is empty";
  return `a value is missing after ${quote(previous)}`;
}

/** Tokens in which values and operators alternate, brackets match, and commas part arguments only. */
export function tokenize(given: string, key: string, defined: ReadonlySet<string>): string[] {
  if (given.length > MAX_FORMULA_LENGTH) {
    throw new InputError(`the formula has ${given.length} characters; the limit is ${MAX_FORMULA_LENGTH}`, key);
  }
  const text = normalize(given);
  const tokens: string[] = [];
  const bracketIsCall: boolean[] = [];
  for (const { 0: token, index } of [...text.matchAll(TOKEN), { 0: "", index: text.length }]) {
    const previous = tokens.at(-1) ?? "";
    // In "2 min(x, y)" a function is meant, and no unit.
    const isCall = (name: string): boolean => /^(min|mod)$/.test(name) && text[index + name.length] === "(";
    let cause = fault(previous, token, (name) => defined.has(name) || isCall(name));
    if (cause) cause = foreignSpelling(text, index) ?? cause + (cause.endsWith(NO_UNITS) ? inSiUnits(text) : "");
    if (token === "(") bracketIsCall.push(isName(previous));
    else if (token === ")" && bracketIsCall.pop() === undefined) cause ??= 'a ")" has no "("';
    else if (token === "" && bracketIsCall.length > 0) cause ??= 'a "(" is not closed';
    else if (token === "," && !bracketIsCall.at(-1)) {
      cause ??= decimalComma(text.slice(index - previous.length)) ?? "a comma belongs between a function's arguments";
    }
    if (cause) {
      const place =
        token && text.length > 20 ? ` (near ${quote(text.slice(Math.max(0, index - 10), index + 10))})` : "";
      throw new InputError(cause + place, key);
    }
    if (token) tokens.push(token);
  }
  return tokens;
}
