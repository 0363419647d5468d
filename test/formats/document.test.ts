import { describe, expect, test } from "vitest";
import { parseDocument } from "../../src/formats/document.js";
import { applyOverride, setPath } from "../../src/formats/override.js";
import { decodeText, MAX_TEXT_BYTES } from "../../src/formats/text.js";

describe("text", () => {
  const text = "name: Wärme – 5 €\nendTime: 1\n";
  const utf16 = (content: string) => Buffer.from(content, "utf16le");
  test.each(
    Object.entries({
      "UTF-8 with a mark": Buffer.from(`\ufeff${text}`),
      "UTF-16LE with a mark": utf16(`\ufeff${text}`),
      "UTF-16BE with a mark": utf16(`\ufeff${text}`).swap16(),
      "UTF-16LE": utf16(text),
      "UTF-16BE": utf16(text).swap16(),
      "Windows-1252": Buffer.from("name: W\xe4rme \x96 5 \x80\nendTime: 1\n", "latin1"),
      CRLF: Buffer.from(text.replaceAll("\n", "\r\n")),
      CR: Buffer.from(text.replaceAll("\n", "\r")),
      "a final Ctrl-Z": Buffer.from(`${text}\x1a`),
    }),
  )("reads %s", (_, bytes) => expect(decodeText(bytes)).toBe(text));

  test("refuses binary and oversized files", () => {
    expect(() => decodeText(Buffer.from(`PK\x03\x04\0\0${"a".repeat(99)}`), "a.zip")).toThrow("a.zip is not text");
    expect(() => decodeText(new Uint8Array(MAX_TEXT_BYTES + 1))).toThrow("limit of 128 MB");
  });
});

describe("documents", () => {
  test.each([
    ['// note\n{"on": [1, 2e-3,], /* why */ "y": "a//b",}', "p.json"],
    ['// note\n{"on": [1, 2e-3], "y": "a//b"}', "p.yaml"],
    ['{"on":\u00a0[1, 2e-3], "y": "a//b"}', "p.json"],
    ['```json\n{"on": [1, 2e-3], "y": "a//b"}\n```\n', "p.json"],
    ["on: [1, 2e-3] # note\ny: a//b", "p.json"],
    ["# note\n{on: [1, .002], y: 'a//b'}", "p.txt"],
    ["%YAML 1.1\n---\non: [1, 2e-3]\ny: a//b", undefined],
    ["<<: [{y: a//b}, {y: 1, on: 2}]\non: [1, 2e-3]", "p.yml"],
  ])("reads %j as %s", async (text, file) => {
    expect(await parseDocument(text, file)).toEqual({ on: [1, 0.002], y: "a//b" });
  });

  test("reads aliases, tight lists and harmless names", async () => {
    const document = await parseDocument("a: &k {constructor: 1}\nb: *k\nrectangle: [0,0, 1,1]\ntimes: [1,2,3]");
    expect(document).toEqual({
      a: { constructor: 1 },
      b: { constructor: 1 },
      rectangle: [0, 0, 1, 1],
      times: [1, 2, 3],
    });
  });

  const bomb = Array.from({ length: 9 }, (_, i) => `&a${i + 1} [${`*a${i}, `.repeat(10)}]`).join(", ");
  test.each([
    ["json", '{"a": 1,\n"a": 2}', 'duplicate key "a"'],
    ["yaml", "a: 1\na: 2", 'duplicate key "a"'],
    ["json", '{\n"a": 0,5,\n"b": 1}', "decimal comma"],
    ["json", '{\n"times": [0,25, 0,5]}', "decimal comma"],
    ["yaml", "a: 1\nb: {on: left, dirichlet: 0,5}", "decimal comma"],
    ["yaml", "a: 1\ntimes: [0,5, 1]", "decimal comma"],
    ["yaml", "a: 1\nsource: x < 1 ? 1 : 0", '"?:"'],
    ["yaml", "a: 1\nb: {dirichlet: x < 1 ? 1 : 0}", '"?:"'],
    ["yaml", "a:\n  - x < 1 ? 1 : 0", '"?:"'],
    ["yaml", "a: 1\nb: {dirichlet: max(x, y)}", "in quotes"],
    ["yaml", "a: 1\nwhere: !(x > 1)", "in quotes"],
    ["json", "{\n“a”: 1}", "curly quotes"],
    ["json", '{\n"a": “x + 1”}', "curly quotes"],
    ["yaml", "a: 1\nb: “x”", "curly quotes"],
    ["yaml", "a:\n\tb: 1", "tabs"],
    ["yaml", "a: 1\nb: {degree:2}", "space after its colon"],
    ["yaml", "a: 1\n---\nb: 1", "second document"],
    ["yaml", `a: &a0 1\nb: [${bomb}]`, "aliases expand"],
    ["yaml", "a: 1\nb: &b [*b]", "alias"],
    ["json", '{"a": 1\n"b": 2}', "comma is missing"],
    ["json", '{\n"gmsh": "meshes\\part.msh"}', "backslash"],
    ["json", '{\n"__proto__": {}}', "__proto__"],
    ["yaml", "a: 1\n__proto__: {}", "__proto__"],
    ["json", `\n${"[".repeat(1e5)}`, "nesting"],
    ["yaml", `\na: ${"[".repeat(1e5)}`, "nesting"],
    ["yaml", `\na: ${"[a, ".repeat(2e4)}${"]".repeat(2e4)}`, "nesting"],
  ])("case %#: names the line and the cause in %s", async (extension, text, cause) => {
    const refusal = expect(parseDocument(text, `p.${extension}`)).rejects;
    await refusal.toThrow(`p.${extension}, line 2: `);
    await refusal.toThrow(cause);
  });

  test("takes another code page in comments, but refuses it in names", async () => {
    const read = (text: string) => parseDocument(Buffer.from(text, "latin1"));
    const cyrillic = "\xf1\xf2\xe0\xeb\xfc";
    expect(await read(`# ${cyrillic}\nname: Gr\xf6\xdfe`)).toEqual({ name: "Größe" });
    await expect(read(`a: 1\nname: ${cyrillic}`)).rejects.toThrow(/line 2: .*save the file as UTF-8/);
    await expect(read("name: W\xc3\xa4rme \xff")).rejects.toThrow("save the file as UTF-8");
  });

  test("says that a file of comments is empty", async () => {
    await expect(parseDocument("# nothing\n\n", "p.yaml")).rejects.toThrow("p.yaml is empty");
  });
});

describe("overrides", () => {
  const document = { control: { tolerance: 1, maxDofs: 9 }, boundary: [{ on: "left", dirichlet: 0 }], method: null };

  test.each([
    ["method.degree=3", { method: { degree: 3 } }],
    ["method.certify = true", { method: { certify: true } }],
    ["source=x == 1 ? 2 : 0", { source: "x == 1 ? 2 : 0" }],
    ["domain.divisions=[8,8]", { domain: { divisions: [8, 8] } }],
    ["control={steps: 4}", { control: { steps: 4 } }],
    ["control.maxError=2%", { control: { maxError: "2%", maxDofs: 9 } }],
    ["control.steps=8", { control: { steps: 8, maxDofs: 9 } }],
    ["control.maxDofs=null", { control: { tolerance: 1 } }],
    ["output.times=null", {}],
    ["boundary[0].neumann=-1e3", { boundary: [{ on: "left", neumann: -1000 }] }],
    ["boundary.1.on=top", { boundary: [...document.boundary, { on: "top" }] }],
    ['regions["a.b"].capacity=2', { regions: { "a.b": { capacity: 2 } } }],
    ["define.constructor.a=2", { define: { constructor: { a: 2 } } }],
  ])("%s", async (override, changed) => {
    const before = structuredClone(document);
    expect(await applyOverride(document, override)).toEqual({ ...before, ...changed });
    expect(document).toEqual(before);
  });

  test("a kind replaces its rivals and keeps its companions", () => {
    const prescribed = { control: { steps: 2, level: 1 }, domain: { rectangle: [0, 0, 1, 1], shape: "quad" } };
    expect(setPath(prescribed, "control.steps", 4)).toMatchObject({ control: { steps: 4, level: 1 } });
    expect(setPath(setPath(prescribed, "control.tolerance", 1), "domain.gmsh", "a")).toEqual({
      control: { tolerance: 1 },
      domain: { gmsh: "a" },
    });
  });

  test.each([
    ["degree", "key.path=value"],
    ["a=", "key.path=value"],
    ["a..b=1", "not a key path"],
    ["__proto__.a=1", "not a key path"],
    ["boundary[5].on=top", "list of 1"],
    ["boundary.on=top", "list of 1"],
    ["control.tolerance.a=1", "single value"],
  ])("refuses %s", (override, cause) => expect(applyOverride(document, override)).rejects.toThrow(cause));
});

test("a backslash that is half of a Shift JIS character is blamed on the encoding, and a real one is not", async () => {
  const read = (text: string) => parseDocument(Buffer.from(text, "latin1"), "a.json");
  const surface = "\x95\x5c\x96\xca";
  await expect(read(`{\n"name": "${surface}"}`)).rejects.toThrow(/line 2: .*save the file as UTF-8/);
  await expect(read(`// ${surface}\n{"gmsh": "caf\xe9\\wall.msh"}`)).rejects.toThrow(/line 2: a backslash/);
});
