import { readFileSync } from "node:fs";
import { deflateSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { parseDocument } from "../../src/formats/document.js";
import { draftOf, fragmentOf } from "../../src/playground/page/link.js";
import { BLANK, drawingStarter, meshStarter } from "../../src/playground/page/starters.js";
import { placed, readDraft } from "../../src/playground/worker/draft.js";
import { spanOf, withDomain } from "../../src/playground/worker/places.js";
import { EXAMPLE_NAMES, exampleSpec, exampleText } from "../../src/problem/examples/index.js";
import { seeded } from "../support/meshes.js";

const DOMAIN = '{ "polygon": [[0, 0], [1, 0], [0, 1]] }';
const wall = new File([readFileSync("fixtures/gmsh/wall-41-binary.msh")], "wall.msh");

describe("a link", () => {
  const contents = (files) => Promise.all(files.map(async (file) => [file.name, await file.arrayBuffer()]));
  const fixture = (version) => draftOf(readFileSync(`fixtures/versions/link-${version}.txt`, "utf8").trim());

  test("carries the text, and the mesh and the year of hourly values that it names", async () => {
    const text = "# Wärme 🔥\ndomain: { gmsh: wall.msh }\ntables: { air: { file: air & sun.csv } }\n";
    const random = seeded(1);
    const rows = Array.from({ length: 8760 }, (_, hour) => {
      const values = [30, 100, 900].map((most) => (most * random()).toFixed(2));
      return [new Date(Date.UTC(2023, 0, 1, hour)).toISOString(), ...values].join();
    });
    const year = new File([rows.join("\r\n")], "air & sun.csv");
    const { fragment, leftOut } = await fragmentOf({ text, files: [year, wall, new File(["0,1"], "unused.csv")] });
    const back = draftOf(fragment);
    expect([back.text, leftOut]).toEqual([text, []]);
    expect(await contents(back.files)).toEqual(await contents([wall, year]));
    const large = new File([new Uint8Array(5e6)], "wall.msh");
    expect((await fragmentOf({ text, files: [large, year] })).leftOut).toEqual(["wall.msh"]);
  });

  test("of version 1 still opens, also with a mesh", async () => {
    expect(fixture(1)).toEqual({ text: "domain: { rectangle: [0, 0, 1, 1] }\nsource: 1\n", files: [] });
    const packed = (content) => deflateSync(content).toString("base64url");
    const mesh = packed(await wall.arrayBuffer());
    const { files } = draftOf(`#v=1&problem=${packed("domain: {gmsh: wall.msh}")}&name=wall.msh&mesh=${mesh}`);
    expect(await contents(files)).toEqual(await contents([wall]));
  });

  test("of version 2 still opens, with its table", async () => {
    const { problem } = await readDraft(fixture(2));
    expect(problem.materials[0].source.at([0, 0], 0.5)).toBe(3);
  });

  test("is refused if it is cut anywhere, too large, or of another version", async () => {
    const { fragment } = await fragmentOf({ text: exampleText("quench"), files: [] });
    for (let end = "#v=1&problem=".length; end < fragment.length; end++) {
      expect(() => draftOf(fragment.slice(0, end)), `cut at ${end}`).toThrow(/cut short/);
    }
    expect(() => draftOf(`#v=1&problem=${deflateSync(Buffer.alloc(5e6)).toString("base64url")}`)).toThrow(/damaged/);
    expect(() => draftOf(fragment.replace("v=2", "v=3"))).toThrow(/another version/);
    expect(draftOf("#results")).toBeUndefined();
  });
});

describe("a fault", () => {
  const box = "domain: {rectangle: [0, 0, 1, 1]}\n";
  test.each([
    [`${box}\nsource: sin(x\n`, 3, "sin(x"],
    [`${box}boundary:\n  - on: left\n    dirichlet: 0\n  - on: right\n    neumann: q\n`, 6, "q"],
    [`${box}method:\n  degree: 2\n  shceme: symmetric\n`, 4, "shceme"],
    [`${box}sorce: 1\n`, 2, "sorce"],
    [`${box}source: "sin(x) + 2*si"\n`, 2, "si"],
    [`${box}source: 1\n\tinitial: 2\n`, 3, "initial: 2"],
    [
      '// mine\n{\n"domain": {"rectangle": [0, 0, 1, 1]},\n"define": {\n"a": 1,\n"ab": "1 +",\n},\n"source": "ab"}',
      6,
      '"1 +"',
    ],
    ["source: 1\ndomain:\n  gmsh: other.msh\n", 3, "other.msh"],
    [`${box}tables:\n  air: { file: air.csv }\n`, 3, "air.csv"],
  ])("in %j is on line %i, at %s", async (text, line, part) => {
    const { from, to } = await readDraft({ text, files: [wall] }).catch((error) => spanOf(text, error));
    expect([text.slice(0, from).split("\n").length, text.slice(from, to)]).toEqual([line, part]);
  });
});

describe("a new domain", () => {
  test.each(EXAMPLE_NAMES)("changes nothing else in %s, as YAML or JSON", async (name) => {
    for (const text of [exampleText(name), `// mine\n${JSON.stringify(exampleSpec(name), null, 2)}`]) {
      const edited = await withDomain(text, DOMAIN);
      expect(await parseDocument(edited)).toEqual({ ...(await parseDocument(text)), domain: JSON.parse(DOMAIN) });
      expect(edited.split("\n")[0]).toBe(text.split("\n")[0]);
    }
  });

  test.each(["# mine\nsource: 1\n", "# mine\ndomain:\nsource: 1\n", '// mine\n{ "source": 1 }'])(
    "is added to %j",
    async (text) => {
      const edited = await withDomain(text, DOMAIN);
      expect(await parseDocument(edited)).toEqual({ source: 1, domain: JSON.parse(DOMAIN) });
      expect(edited).toContain("mine");
    },
  );

  test("is refused if it crosses itself, or if the text cannot be read", async () => {
    const crossed = '{ "polygon": [[0, 0], [1, 1], [1, 0], [0, 1]] }';
    await expect(placed({ text: BLANK, files: [] }, crossed)).rejects.toThrow(/cross/);
    await expect(placed({ text: "source: [1", files: [] }, DOMAIN)).rejects.toThrow(/mended first: line 1/);
  });

  test("makes a valid problem with each starter", async () => {
    expect((await readDraft({ text: BLANK, files: [] })).problem.warnings).toEqual([]);
    expect((await readDraft({ text: drawingStarter(DOMAIN) })).problem.endTime).toBe(1);
    const { problem } = await readDraft({ text: meshStarter('{ "gmsh": "meshes/wall.msh" }'), files: [wall] });
    expect(problem.domain.regions.size).toBe(3);
  });
});
