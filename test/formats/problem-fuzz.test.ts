import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../src/base/errors.js";
import { type Json, parseDocument } from "../../src/formats/document.js";
import { setPath } from "../../src/formats/override.js";
import { problemFromSource } from "../../src/formats/problem-source.js";
import { exampleText } from "../../src/problem/examples/index.js";

const numRuns = Number(process.env.FUZZ_RUNS ?? 400);
const TEXTS = [
  readFileSync("fixtures/versions/problem-1.yaml", "utf8"),
  readFileSync("fixtures/reference/l-shape-mixed.json", "utf8"),
  exampleText("two-material-wall"),
];

/** Runs `read` on many inputs. Each must give a sound problem or an `InputError`, and both must occur. */
async function fuzz<T>(inputs: fc.Arbitrary<T>, read: (input: T) => Json | Promise<Json>): Promise<void> {
  let accepted = 0;
  const property = fc.asyncProperty(inputs, async (input) => {
    try {
      const { materials, materialOf, control, endTime = 1 } = problemFromSource({ document: await read(input) });
      const sizes = [endTime, control.kind === "adaptive" ? control.goal : control.steps];
      for (const size of [...sizes, ...[...materialOf].map((i) => materials[i].capacity)]) {
        expect(size > 0 && size < Infinity).toBe(true);
      }
      accepted++;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      expect(error.message).not.toMatch(/Invalid input|\[object|: undefined/);
    }
  });
  await fc.assert(property, { seed: 1, numRuns });
  expect(accepted).toBeGreaterThan(numRuns / 50);
  expect(accepted).toBeLessThan(numRuns);
}

test("damaged text gives a problem or a refusal", async () => {
  const insertion = fc.oneof(
    fc.constantFrom(..."{}[]:,\"'#&*!|>?-%\n\t \\/0e.“"),
    fc.string({ unit: "binary", maxLength: 2 }),
  );
  const edits = fc.array(fc.tuple(fc.noBias(fc.nat(2000)), fc.nat(4), insertion), { minLength: 1, maxLength: 3 });
  await fuzz(fc.tuple(fc.constantFrom(...TEXTS), edits), ([original, changes]) => {
    let text = original;
    for (const [place, cut, added] of changes) {
      text = text.slice(0, place % text.length) + added + text.slice((place % text.length) + cut);
    }
    return parseDocument(text);
  });
});

function pathsIn(value: Json, prefix: string): string[] {
  const children = typeof value === "object" && value ? Object.entries(value) : [];
  return children.flatMap(([key, child]) => [prefix + key, ...pathsIn(child, `${prefix}${key}.`)]);
}

test("any value under any key gives a problem or a refusal", async () => {
  const documents = await Promise.all(TEXTS.map((text) => parseDocument(text)));
  const places = documents.flatMap((document) => pathsIn(document, "").map((path) => ({ document, path })));
  const extremes = fc.constantFrom<Json>(
    0,
    -1,
    0.5,
    1e308,
    -1e308,
    5e-324,
    1e15,
    "",
    "x",
    "t",
    "0/0",
    "%",
    "5e-324%",
    "constructor",
    [],
    [[]],
    {},
  );
  const values = fc.oneof(extremes, fc.jsonValue({ maxDepth: 2 }) as fc.Arbitrary<Json>);
  await fuzz(fc.tuple(fc.noBias(fc.constantFrom(...places)), values), ([{ document, path }, value]) =>
    setPath(document, path, value),
  );
});
