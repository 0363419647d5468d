import { readFileSync } from "node:fs";
import { deflateSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { parseDocument } from "../../src/formats/document.js";
import { draftOf, fragmentOf } from "../../src/playground/page/link.js";
import { drawingStarter, meshStarter } from "../../src/playground/page/starters.js";
import { readDraft } from "../../src/playground/worker/draft.js";
import { lineOf, withDomain } from "../../src/playground/worker/places.js";
import { EXAMPLE_NAMES, exampleSpec, exampleText } from "../../src/problem/examples/index.js";

const DOMAIN = '{ "polygon": [[0, 0], [1, 0], [0, 1]] }';
const wall = new File([readFileSync("fixtures/gmsh/wall-41-binary.msh")], "wall.msh");

describe("a link", () => {
  test("carries the text, and a small mesh that it names", async () => {
    const text = "# Wärme 🔥\ndomain: { gmsh: wall.msh }\n";
    const back = draftOf((await fragmentOf({ text, mesh: wall })).fragment);
    expect(back.text).toBe(text);
    expect(await back.mesh.arrayBuffer()).toEqual(await wall.arrayBuffer());
    expect((await fragmentOf({ text, mesh: new File([new Uint8Array(2e6)], "wall.msh") })).withoutMesh).toBe(true);
  });

  test("of version 1 still opens", () => {
    expect(draftOf(readFileSync("fixtures/versions/link-1.txt", "utf8").trim()).text).toBe(
      "domain: { rectangle: [0, 0, 1, 1] }\nsource: 1\n",
    );
  });

  test("is refused if it is cut anywhere, too large, or of another version", async () => {
    const { fragment } = await fragmentOf({ text: exampleText("quench") });
    for (let end = "#v=1&problem=".length; end < fragment.length; end++) {
      expect(() => draftOf(fragment.slice(0, end)), `cut at ${end}`).toThrow(/cut short/);
    }
    expect(() => draftOf(`#v=1&problem=${deflateSync(Buffer.alloc(3e6)).toString("base64url")}`)).toThrow(/damaged/);
    expect(() => draftOf(fragment.replace("v=1", "v=2"))).toThrow(/another version/);
    expect(draftOf("#results")).toBeUndefined();
  });
});

describe("a fault", () => {
  const box = "domain: {rectangle: [0, 0, 1, 1]}\n";
  test.each([
    [`${box}\nsource: sin(x\n`, 3],
    [`${box}boundary:\n  - on: left\n    dirichlet: 0\n  - on: right\n    neumann: q\n`, 6],
    [`${box}method:\n  degree: 2\n  shceme: symmetric\n`, 4],
    [`${box}sorce: 1\n`, 2],
    [`${box}source: 1\n\tinitial: 2\n`, 3],
    ['// mine\n{\n"domain": {"rectangle": [0, 0, 1, 1]},\n"define": {\n"a": 1,\n"ab": "1 +",\n},\n"source": "ab"}', 6],
    ["source: 1\ndomain:\n  gmsh: other.msh\n", 3],
  ])("in %j is on line %i", async (text, line) => {
    expect(await readDraft({ text, mesh: wall }).catch((error) => lineOf(text, error))).toBe(line);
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

  test("makes a valid problem with each starter", async () => {
    expect((await readDraft({ text: drawingStarter(DOMAIN) })).problem.endTime).toBe(1);
    const { problem } = await readDraft({ text: meshStarter('{ "gmsh": "meshes/wall.msh" }'), mesh: wall });
    expect(problem.domain.regions.size).toBe(3);
  });
});
