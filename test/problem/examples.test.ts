import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parseDocument } from "../../src/formats/document.js";
import { APPLICATIONS } from "../../src/problem/examples/applications.js";
import { BENCHMARKS } from "../../src/problem/examples/benchmarks.js";
import { EXAMPLE_NAMES, exampleSpec, exampleText } from "../../src/problem/examples/index.js";
import { REVOLUTION } from "../../src/problem/examples/revolution.js";
import { SOLIDS } from "../../src/problem/examples/solids.js";
import { defineProblem, problemJsonSchema } from "../../src/problem/index.js";
import { boundaryOf } from "./harness.js";

test.each(EXAMPLE_NAMES)("%s is a valid problem, and its text reads back with every comment", async (name) => {
  expect(defineProblem(exampleSpec(name)).warnings).toEqual([]);
  const text = exampleText(name);
  expect(await parseDocument(text)).toEqual({ version: 1, ...exampleSpec(name) });
  for (const note of Object.values({ ...BENCHMARKS, ...APPLICATIONS, ...REVOLUTION, ...SOLIDS }[name].notes))
    expect(text).toContain(`# ${note}`);
});

test.each(readdirSync("fixtures/problems").filter((file) => file.endsWith(".json")))(
  "the example equals fixtures/problems/%s",
  (file) => {
    expect(exampleSpec(file.replace(".json", ""))).toEqual(
      JSON.parse(readFileSync(`fixtures/problems/${file}`, "utf8")),
    );
  },
);

test("l-shape-corner vanishes on the boundary, and its source falls like r^(2/3) at the corner", () => {
  const problem = defineProblem(exampleSpec("l-shape-corner"));
  const [{ exact, source }] = problem.materials;
  for (const { x, y } of boundaryOf(problem)) expect(exact?.value.at([x, y], 0.5)).toBeCloseTo(0, 14);
  // At φ = 3π/4 and t = 1/2, f = (4 + 8/3) r^(2/3) to leading order.
  const r = 1e-3;
  expect(source.at([-r / Math.SQRT2, r / Math.SQRT2], 0.5) / r ** (2 / 3)).toBeCloseTo(20 / 3, 4);
});

test("docs/problem.schema.json is current (vitest -u rewrites it)", async () => {
  await expect(`${JSON.stringify(problemJsonSchema(), null, 2)}\n`).toMatchFileSnapshot(
    "../../docs/problem.schema.json",
  );
});

test("every key has a description in the schema and a place in the manual", () => {
  const manual = readFileSync("docs/problem-file.md", "utf8");
  const keys: string[] = [];
  JSON.stringify(problemJsonSchema(), (name, value) => {
    for (const [key, { description }] of Object.entries<{ description?: string }>(name === "properties" ? value : {})) {
      expect(description, key).toBeTruthy();
      keys.push(key);
    }
    return value;
  });
  expect(keys.length).toBeGreaterThan(50);
  expect(keys.filter((key) => !new RegExp(`\`[^\`]*${key.replace("$", "\\$")}\\b`).test(manual))).toEqual([]);
});
