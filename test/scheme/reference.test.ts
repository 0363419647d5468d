import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { run } from "../../src/index.js";

const read = (file) => JSON.parse(readFileSync(`fixtures/reference/${file}`, "utf8"));
const names = readdirSync("fixtures/reference").flatMap((file) => /(.*)\.json$/.exec(file)?.[1] ?? []);
const COUNTS = ["cells", "dofs", "commonCells"];

test.each(names)("%s matches the independent implementation", (name) => {
  const { steps, ...totals } = read(`${name}.expected`);
  const result = run(read(`${name}.json`)).finish();
  // a♯ depends on the points sampled where the diffusion varies in space.
  const share = name === "varying-diffusion" ? 2e-2 : 1e-5;
  const misses = [];
  const compare = (key, found, expected) => {
    const allowed = COUNTS.includes(key) ? 0 : share * Math.max(...expected.map(Math.abs)) + 1e-9;
    if (!expected.every((value, i) => Math.abs(found[i] - value) <= allowed))
      misses.push(`${key}: ${found} ≠ ${expected}`);
  };
  for (const key of Object.keys(totals)) compare(key, [result[key]], [totals[key]]);
  for (const key of Object.keys(steps[0]))
    compare(
      key,
      result.steps.map((step) => step[key]),
      steps.map((step) => step[key]),
    );
  expect(result.steps.length).toBe(steps.length);
  expect(misses).toEqual([]);
});
