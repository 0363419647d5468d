import { readFileSync } from "node:fs";

/** One of fixtures/problems, with some keys replaced. */
export const fixture = (name, changes = {}) => ({
  ...JSON.parse(readFileSync(`fixtures/problems/${name}.json`, "utf8")),
  ...changes,
});

/** The least-squares slope of log y against log x. */
export function logSlope(xs, ys) {
  const centred = (values) =>
    values.map((value) => Math.log(value) - values.reduce((sum, v) => sum + Math.log(v), 0) / values.length);
  const [u, v] = [centred(xs), centred(ys)];
  return u.reduce((sum, a, i) => sum + a * v[i], 0) / u.reduce((sum, a) => sum + a * a, 0);
}

export const meanDofs = ({ work, steps }) => work / steps.length;
