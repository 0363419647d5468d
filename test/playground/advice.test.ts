import { expect, test } from "vitest";
import { helpAt, suggest } from "../../src/playground/page/editor/advice.js";
import { EXAMPLE_NAMES, exampleSpec, exampleText } from "../../src/problem/examples/index.js";
import { problemJsonSchema } from "../../src/problem/json-schema.js";

const schema = problemJsonSchema();
const names = { boundaries: ["roof"], regions: ["steel"], values: ["power"], tables: ["air"], files: ["air.csv"] };
const offered = (text, end = text.length) => suggest(schema, names, text, end).options.map(({ label }) => label);

test.each([
  ["dif", "diffusion", "degree"],
  ["diffusion: 1\n", "capacity", "diffusion"],
  ["method:\n  degree: 2\n  s", "scheme", "source"],
  ["method:\n  degree: 2\n# a: b\ns", "source", "scheme"],
  ["method: { scheme: ", "incomplete", "sin"],
  ["boundary:\n  - ", "dirichlet", "source"],
  ["boundary:\n- on: left\n  ", "neumann", "on"],
  ["boundary:\n- on: left\n- ", "on", "source"],
  ["boundary:\n- on: left\n", "source", "on"],
  ["boundary:\n  - { on: [left, r", "roof", "round"],
  ["boundary:\n  - { on: [left, top], robin: { coefficient: 1, a", "ambient", "coefficient"],
  ["boundary:\n  - on: left\n    robin:\n      ambient: 2*a", "air", "ambient"],
  ['source: "t < 1 ? max(x, y) : p', "power", "probes"],
  ["source: max(x, p", "power", "probes"],
  ["regions:\n  ", "steel", "diffusion"],
  ["regions:\n  my steel:\n    ", "capacity", "endTime"],
  ["tables:\n  air:\n    file: a", "air.csv", "abs"],
  ['// mine\n{\n "name": "a: {",\n "control": { "', "maxError", "source"],
  ['{"control":{"steps":2},"', "output", "control"],
])("after %j comes %s, and not %s", (text, wanted, unwanted) => {
  expect(offered(text)).toContain(wanted);
  expect(offered(text)).not.toContain(unwanted);
});

test.each(["# dif", "source: 1 # s", "name: s", "endTime: 1e", "define:\n  p"])(
  "nothing is offered after %j",
  (text) => {
    expect(offered(text)).toEqual([]);
  },
);

test("a key gets its colon, unless it has one", () => {
  const applied = (text, end) =>
    suggest(schema, names, text, end).options.find(({ label }) => label === "source").apply;
  expect([applied("so", 2), applied("so: 1", 2), applied('{"so', 4)]).toEqual(["source: ", "source", "source"]);
});

test.each(EXAMPLE_NAMES)("the keys of %s have their own help, in YAML and in JSON", (name) => {
  const spec = exampleSpec(name);
  const keys = [...Object.keys(spec), ...Object.keys(spec.domain), ...Object.keys(spec.control ?? {})];
  for (const text of [exampleText(name), JSON.stringify(spec, null, 1)]) {
    for (const key of keys) {
      const end = new RegExp(`^ *"?${key}`, "m").exec(text);
      expect(helpAt(schema, text, end.index + end[0].length - 1).key).toBe(key);
    }
  }
});

test("the help within a value is that of its key, with the choices and the default", () => {
  expect(helpAt(schema, "method: { scheme: sym }", 20).help).toMatch(/incomplete.*default is symmetric/);
});
