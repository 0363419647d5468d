import { expect, test } from "vitest";
import { parseProblem, readGmsh, run } from "../src/index.js";
import { Roots } from "../src/mesh/index.js";

const TRIANGLE = `$MeshFormat\n2.2 0 8\n$EndMeshFormat
$Nodes\n3\n1 0 0 0\n2 2 0 0\n3 0 3 0\n$EndNodes
$Elements\n1\n1 2 0 1 2 3\n$EndElements\n`;
const SQUARE = { domain: { rectangle: [0, 0, 1, 1] } };

test.each([
  ["text", (text: string) => text],
  ["a part of a Buffer", (text: string) => Buffer.from(`junk${text}`).subarray(4)],
  ["an ArrayBuffer", (text: string) => new TextEncoder().encode(text).buffer],
])("the readers take %s", async (_, as) => {
  expect(readGmsh(as(TRIANGLE)).roots.area(0)).toBe(3);
  expect(await parseProblem(as(JSON.stringify(SQUARE)))).toEqual(SQUARE);
});

test("slips that only the types would catch are refused in plain JavaScript too", () => {
  expect(() => readGmsh(undefined)).toThrow(/content of a file/);
  expect(() => run(SQUARE, { marking: "maximum" })).toThrow(/set control\.marking/);
  expect(() => Roots.rectangle([0, 0, 1])).toThrow(/four numbers/);
  expect(() => Roots.rectangle([0, 0, 1, 1], 1, 1, "quads")).toThrow(/"triangle" or "quad"/);
});
