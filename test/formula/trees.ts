import fc from "fast-check";

/** Each is defined on the whole line, so that any nesting has a value. */
// biome-ignore format: a table
const WRAPPERS = [
  "-#", "#^2", "#^3", "sin(#)", "cos(#)", "tan(sin(#))", "atan(#)", "tanh(#)", "exp(-#^2)", "erf(#)", "erfc(#)",
  "sqrt(1+#^2)", "cbrt(1+#^2)", "(1+#^2)^-1.5", "(1+#^2)^0.3", "log(2+sin(#))", "log2(1+#^2)", "log10(1+#^2)",
  "log1p(#^2)", "expm1(sin(#))", "asin(sin(#)/2)", "acos(sin(#)/2)", "sinh(sin(#))", "cosh(sin(#))", "asinh(#)",
  "acosh(2+#^2)", "atanh(sin(#)/2)", "hypot(#,1)^3", "sqrt(1+#^2)^3",
];
const JOINS = ["#+@", "#-@", "#*@", "#*@", "#/(2+@^2)", "atan2(#,2+sin(@))", "hypot(#,2+sin(@))", "(2+sin(#))^cos(@)"];
const KINKS = ["min(#,@)", "max(#,@)", "abs(#)*@", "x<0.31?#:@", "t>0.11&&y<0.21?#:@", "floor(3.1*x)*#+sign(y)*@"];

function tree(depth: number): fc.Arbitrary<string> {
  const leaf = fc.constantFrom("x", "y", "t", "x", "y", "t", "0.7", "2");
  if (depth === 0) return leaf;
  const below = tree(depth - 1);
  const filled = (patterns: string[]) =>
    fc
      .tuple(fc.constantFrom(...patterns), below, below)
      .map(([pattern, a, b]) => pattern.replace("#", `(${a})`).replace("@", `(${b})`));
  return fc.oneof(leaf, filled(WRAPPERS), filled(WRAPPERS), filled(JOINS), filled(JOINS.slice(0, 4)), filled(KINKS));
}

/** The same random formulas on every run. */
export const randomFormulas = (count: number): string[] =>
  fc.sample(tree(4), { seed: 7, numRuns: count, unbiased: true });
