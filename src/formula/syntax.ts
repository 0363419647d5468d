import jsep from "jsep";
import { InputError } from "../base/errors.js";
import { MAX_FORMULA_NESTING } from "./limits.js";
import { isName, tokenize } from "./tokens.js";

export type Syntax = { bracketed?: boolean } & (
  | { type: "Literal"; value: number }
  | { type: "Identifier"; name: string }
  | { type: "UnaryExpression"; operator: string; argument: Syntax }
  | { type: "BinaryExpression"; operator: string; left: Syntax; right: Syntax }
  | { type: "ConditionalExpression"; test: Syntax; consequent: Syntax; alternate: Syntax }
  | { type: "CallExpression"; callee: { name: string }; arguments: Syntax[] }
);

/** The part of jsep's parser class, which its typings leave out, that is used here. */
declare class Parser {
  constructor(text: string);
  index: number;
  get char(): string;
  gobbleSpaces(): void;
  gobbleExpression(): Syntax;
  gobbleToken(): Syntax;
  gobbleGroup(): Syntax;
  gobbleIdentifier(): Syntax;
  gobbleTokenProperty(node: Syntax): Syntax;
}

/** jsep with the signs and powers of mathematics. A subclass, since jsep's own settings are shared by all its users. */
class FormulaParser extends (jsep as unknown as { Jsep: typeof Parser }).Jsep {
  private depth = -1;

  constructor(
    text: string,
    private readonly key: string,
  ) {
    super(text);
  }

  whole(): Syntax {
    const tree = this.gobbleExpression();
    if (this.char) throw this.strayColon();
    return tree;
  }

  override gobbleExpression(): Syntax {
    return this.nested(() => super.gobbleExpression());
  }

  /** A value with its signs and its exponent: −x² is −(x²), and an exponent is again such a value. */
  override gobbleToken(): Syntax {
    this.gobbleSpaces();
    const operator = this.char;
    if (operator === "-" || operator === "+" || operator === "!") {
      this.index++;
      return { type: "UnaryExpression", operator, argument: this.nested(() => this.gobbleToken()) };
    }
    if (operator === ":") throw this.strayColon();
    // jsep would read `true`, `null` and `this` as keywords.
    const left = /[\d.(]/.test(operator) ? super.gobbleToken() : this.gobbleTokenProperty(this.gobbleIdentifier());
    this.gobbleSpaces();
    if (this.char !== "^") return left;
    this.index++;
    return { type: "BinaryExpression", operator: "^", left, right: this.nested(() => this.gobbleToken()) };
  }

  override gobbleGroup(): Syntax {
    this.index++;
    const tree = this.gobbleExpression();
    if (this.char !== ")") throw this.strayColon();
    this.index++;
    return { ...tree, bracketed: true };
  }

  private strayColon(): InputError {
    return new InputError('a ":" has no "?"; write condition ? a : b', this.key);
  }

  private nested(read: () => Syntax): Syntax {
    if (++this.depth > MAX_FORMULA_NESTING) {
      throw new InputError(`the formula is nested more than ${MAX_FORMULA_NESTING} deep`, this.key);
    }
    const tree = read();
    this.depth--;
    return tree;
  }
}

export interface Reading {
  readonly text: string;
  readonly key: string;
  readonly tree: Syntax;
  /** The names that it uses as values. */
  readonly names: readonly string[];
}

/** `defined` has the names that the user gave, which a refusal must not take for units or foreign words. */
export function read(given: string | number, key: string, defined: ReadonlySet<string>): Reading {
  if (typeof given !== "string") {
    if (!Number.isFinite(given)) throw new InputError("expected a finite number, or a formula as text", key);
    return { text: "", key, tree: { type: "Literal", value: given }, names: [] };
  }
  const tokens = tokenize(given, key, defined);
  const names = new Set(tokens.filter((token, i) => isName(token) && tokens[i + 1] !== "("));
  try {
    // The spaces keep `x ? .5 : 1` from being read as `x?.5`.
    return { text: given, key, tree: new FormulaParser(tokens.join(" "), key).whole(), names: [...names] };
  } catch (error) {
    if (!(error instanceof Error && "description" in error)) throw error;
    // The tokens leave nothing else for jsep to refuse.
    throw new InputError('a "?" has no ":"; write condition ? a : b', key);
  }
}
