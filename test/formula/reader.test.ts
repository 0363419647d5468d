import fc from "fast-check";
import jsep from "jsep";
import { describe, expect, test } from "vitest";
import { InputError } from "../../src/base/errors.js";
import { nearestName } from "../../src/base/suggest.js";
import { Formulas, MAX_FORMULA_LENGTH, MAX_FORMULA_NESTING } from "../../src/formula/index.js";

const parse = (text: string | number, define = {}) => new Formulas(define).parse(text, "source");

describe("the language", () => {
  test.each([
    ["-x^2", -9],
    ["(-x)^2", 9],
    ["2^-x", 0.125],
    ["2^3^2", 512],
    ["-2**2*3", -12],
    ["2^-y^2*32", 2],
    ["x - y - 1", 0],
    ["12/x/y", 2],
    ["x>1?.5:2", 0.5],
    ["x < 1 ? 1 : y < 1 ? 2 : 3", 3],
    ["0 < x && x < 1 || !(y != 2)", 1],
    ["(x < 4) == (y < 4)", 1],
    ["x && y", 1],
    ["1.e1 + .5 + 1E-1", 10.6],
    ["−2×x² ÷ 3\u00a0+ cos(π)", -7],
    ["min(x, y, 5) + max(0,5) + hypot(x, 4)", 12],
    ["mod(-x, y) + round(-2.5) + ceil(t) + floor(-t)", -2],
    ["ln(e^x)\r\n + log10(100)", 5],
    ["(-y)^x", -8],
  ])("%s", (text, value) => expect(parse(text).at([3, 2], 0.5)).toBeCloseTo(value, 14));

  test.each([
    ["", "empty"],
    ["sin(x y)", "operator is missing"],
    ["2x", 'needs "*"'],
    ["2(x)", 'needs "*"'],
    ["x(1-x)", "not a function"],
    ["x.y", '"." cannot be used'],
    ["0<x<1", "cannot be chained"],
    ["'x'", "quoted text"],
    ["[x]", "round brackets"],
    ["0,5*x", 'decimal comma; write "0.5"'],
    ["sin(0,5)", "decimal comma"],
    ["max(x, 0,5)", "decimal comma"],
    ["x; y", '";" cannot be used'],
    ["x = 1", '"=="'],
    ["x +", 'missing after "+"'],
    ["(x", "not closed"],
    ["x)", 'has no "("'],
    ["x ? 1", 'has no ":"'],
    ["(x : 1)", 'has no "?"'],
    ["sin(x : 1)", 'has no "?"'],
    ["sqr(x)", 'did you mean "sqrt"'],
    ["arctan(x)", 'did you mean "atan"'],
    ["Pi", 'did you mean "pi"'],
    ["sin", "is a function"],
    ["atan2(x)", "takes 2 arguments"],
    ["constructor", "unknown name"],
    ["toString(x)", "unknown function"],
    ["this", "unknown name"],
    ["1e999", "too large"],
    [Number.NaN, "finite"],
  ])("refuses %j", (text, cause) => {
    expect(() => parse(text)).toThrow(InputError);
    expect(() => parse(text)).toThrow(/^source: /);
    expect(() => parse(text)).toThrow(cause);
  });

  test("leaves jsep as it was", () => {
    parse("-x^2");
    expect(jsep("a ^ b + c")).toMatchObject({ operator: "^" });
  });

  test("equal expressions are one object, and know what they vary in", () => {
    const formulas = new Formulas({ k: 2 });
    expect(formulas.parse("x*k", "a")).toBe(formulas.constant(2).times(formulas.parse("x", "b")));
    expect(parse("sin(t)")).toMatchObject({ variesInSpace: false, variesInTime: true, constant: undefined });
    expect(parse("x*y").derivative("x").derivative("y").constant).toBe(1);
  });
});

describe("definitions", () => {
  test("come in any order, and may replace e", () => {
    expect(parse("a", { a: "e*θ", θ: "constructor + x", constructor: 1, e: 5 }).at([2, 0], 0)).toBe(15);
  });

  test.each([
    [{ a: "b", b: "c", c: "b" }, 'define.b: the definition refers to itself: "b → c → b"'],
    [{ t: 1 }, 'define.t: "t" is built in'],
    [{ sin: 1 }, 'define.sin: "sin" is a function'],
    [{ "a b": 1 }, "define.a b: a name is"],
    [{ a: "widht", width: 1 }, 'define.a: unknown name "widht"; did you mean "width"?'],
  ])("refuses %j", (define, message) => expect(() => new Formulas(define)).toThrow(message));
});

describe("large input", () => {
  test("a long chain of definitions that doubles at each link", () => {
    const define: Record<string, string> = {};
    for (let i = 8000; i > 0; i--) define[`a${i}`] = `(a${i - 1} + a${i - 1})/2`;
    const formula = parse("a8000", { ...define, a0: "x^3" });
    expect(formula.derivative("x").derivative("x").at([2, 0], 0)).toBe(12);
  });

  test("a long sum", () => expect(parse(`x${"+x".repeat(30_000)}`).derivative("x").constant).toBe(30_001));

  test.each([
    ["(", ")"],
    ["1||1&&1==1+1*abs(", ")"],
    ["-", ""],
    ["x^", ""],
    ["x?1:", ""],
  ])("nesting of %s up to the limit", (open, close) => {
    const nest = (depth: number) => `${open.repeat(depth)}x${close.repeat(depth)}`;
    expect(parse(nest(MAX_FORMULA_NESTING)).at([1, 0], 0)).toBe(1);
    expect(() => parse(nest(MAX_FORMULA_NESTING + 1))).toThrow("nested more than");
  });

  test("length and size have limits", () => {
    expect(() => parse("1".repeat(MAX_FORMULA_LENGTH + 1))).toThrow("characters");
    expect(() => parse("a", { a: `x${"+x".repeat(30_000)}`, b: `y${"+y".repeat(30_000)}` })).toThrow("operations");
  });
});

test("any text gives a formula or a refusal", () => {
  const pieces = "x y t 1 .5 2e 1e3 + - * / ^ ** ( ( ) ) , ? : < == ! && . sin( max( true π ² ' [ 𝑥".split(" ");
  const soup = fc.array(fc.constantFrom(...pieces, " "), { maxLength: 9 }).map((parts) => parts.join(""));
  let accepted = 0;
  const property = fc.property(fc.oneof({ weight: 5, arbitrary: soup }, fc.string({ unit: "binary" })), (text) => {
    try {
      parse(text).derivative("x").at([1, 2], 3);
      accepted++;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  });
  fc.assert(property, { seed: 1, numRuns: 5000 });
  expect(accepted).toBeGreaterThan(100);
});

test("nearestName suggests only what is close", () => {
  const keys = ["tolerance", "endTime", "domain", "x"];
  const suggestions = ["tolernace", "end_time", "tol", "X", "z", "colour"].map((name) => nearestName(name, keys));
  expect(suggestions).toEqual(["tolerance", "endTime", "tolerance", "x", undefined, undefined]);
});
