import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../src/base/errors.js";
import { readGmsh } from "../../src/formats/gmsh/index.js";
import { BOUNDARY } from "../../src/mesh/roots.js";
import { measures } from "../mesh/measures.js";
import { damagedFiles } from "./gmsh-damage.js";

const fixture = (name: string): Buffer => readFileSync(`fixtures/gmsh/${name}.msh`);
const read = (text: string) => readGmsh(Buffer.from(text));

const WALL = { area: 3, regions: { "béton armé": 1, wool: 2, all: 3 }, boundaries: { "hot side": 1, ends: 2, 40: 3 } };
const INNER_LINE = expect.stringMatching(/"joint" are not on the boundary/);

/** Sparse tags out of order, an unused node, and a clockwise cell. */
const SMALL = `$MeshFormat
2.2 0 8
$EndMeshFormat
$Nodes
5
900 0 0 7
4 2.0 0 7
77 9 9 9
5000000000 2 1 7
31 0 1 7
$EndNodes
$Elements
3
8 2 2 5 1 900 4 5000000000
3 2 2 5 1 900 31 5000000000
6 1 2 2 1 4 900
$EndElements
`;
const SMALL_MEASURES = { area: 2, regions: { 5: 2 }, boundaries: { 2: 2 } };

describe("files that Gmsh wrote", () => {
  test.each(["22", "22-binary", "22-parametric", "40", "41", "41-binary", "41-parametric", "41-all", "41-partitioned"])(
    "wall-%s",
    (name) => {
      const domain = readGmsh(fixture(`wall-${name}`));
      expect(measures(domain)).toEqual(WALL);
      expect([domain.roots.count, domain.roots.components().count, domain.warnings]).toEqual([18, 1, [INNER_LINE]]);
    },
  );

  test("straight cells of second order stay straight", () => {
    const domain = readGmsh(fixture("wall-41-order2"));
    expect(measures(domain)).toEqual(WALL);
    expect([domain.roots.bends, domain.warnings]).toEqual([undefined, [INNER_LINE]]);
  });

  test("groups lost to Mesh.SaveAll are explained", () => {
    expect(readGmsh(fixture("wall-22-all")).warnings).toEqual([expect.stringMatching(/"wool".*Mesh.SaveAll/)]);
  });

  test("surfaces meshed apart are joined, and a crack stays open", () => {
    const joined = readGmsh(fixture("unjoined"));
    expect([joined.roots.components().count, joined.warnings]).toEqual([1, [expect.stringMatching(/were joined/)]]);
    const cracked = readGmsh(fixture("crack"));
    expect([measures(cracked).boundaries, cracked.warnings]).toEqual([{ crack: 1 }, [expect.stringMatching(/slit/)]]);
  });
});

describe("files as people save them", () => {
  test.each<[string, (text: string) => Uint8Array]>([
    ["CRLF", (text) => Buffer.from(text.replaceAll("\n", "\r\n"))],
    ["CR", (text) => Buffer.from(text.replaceAll("\n", "\r"))],
    ["a byte-order mark", (text) => Buffer.from(`\ufeff${text}`)],
    ["UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
    ["big-endian UTF-16 without a mark", (text) => Buffer.from(text, "utf16le").swap16()],
    ["Windows-1252", (text) => Buffer.from(text, "latin1")],
    ["blank lines and padding", (text) => Buffer.from(text.replaceAll("\n", " \t\n\n ").trim())],
    ["unknown sections", (text) => Buffer.from(`$Comments\n$Nodes\n$EndComments\n${text}$Mine\n1 2\n$EndMine\n`)],
  ])("%s", (_, save) => {
    for (const name of ["wall-22", "wall-41"]) expect(measures(readGmsh(save(fixture(name).toString())))).toEqual(WALL);
  });

  test("Windows-1252 is not Latin-1", () => {
    const bytes = Buffer.from(fixture("wall-41").toString().replace("wool", "c\x9cur"), "latin1");
    expect([...readGmsh(bytes).regions.keys()]).toContain("cœur");
  });

  test("sparse tags, unused nodes and a plane away from z = 0", () => {
    expect([measures(read(SMALL)), read(SMALL).warnings]).toEqual([SMALL_MEASURES, []]);
  });

  test.each([
    ["a false count", SMALL.replace("$Nodes\n5", "$Nodes\n99999999999"), /announces 99999999999 nodes but holds 5/],
    ["periodic links", `${SMALL}$Periodic\n0\n$EndPeriodic\n`, /periodic links .* ignored/],
    ["a plane of constant y", SMALL.replace(/ (\d) 7$/gm, " 7 $1"), /x and z are read as x and y/],
  ])("%s gives a warning", (_, text, warning) => {
    expect([measures(read(text)), read(text).warnings]).toEqual([SMALL_MEASURES, [expect.stringMatching(warning)]]);
  });

  test("big-endian binary with 4-byte sizes", () => {
    const ints = (...values: number[]): Buffer => Buffer.from(Int32Array.from(values).buffer).swap32();
    const parts = [
      ["$MeshFormat\n4.1 1 4\n", ints(1), "\n$EndMeshFormat\n"],
      [
        "$Nodes\n",
        ints(1, 3, 1, 3, 2, 1, 0, 3, 1, 2, 3),
        Buffer.from(Float64Array.of(0, 0, 0, 3, 0, 0, 0, 4, 0).buffer).swap64(),
      ],
      ["\n$EndNodes\n$Elements\n", ints(1, 1, 1, 1, 2, 1, 2, 1, 1, 1, 2, 3), "\n$EndElements\n"],
    ];
    expect(measures(readGmsh(Buffer.concat(parts.flat().map((part) => Buffer.from(part))))).area).toBe(6);
  });
});

// biome-ignore format: one case a row
test.each<[string, string | Buffer, RegExp]>([
  ["format 1", fixture("wall-1"), /format 1, which is not read/],
  ["a later format", SMALL.replace("2.2", "5"), /format 5, which is not read/],
  ["a .geo file", readFileSync("fixtures/gmsh/wall.geo"), /not a Gmsh mesh/],
  ["an empty file", "", /is empty/],
  ["a cut text file", SMALL.slice(0, -13), /cut short/],
  ["a cut binary file", fixture("wall-41-binary").subarray(0, 2000), /cut short/],
  ["a decimal comma", SMALL.replace("2.0", "2,0"), /line 7 .*"2,0" has a comma/],
  ["a false count in a block", fixture("wall-41").toString().replace("\n2 2 3 4\n", "\n2 2 3 4000000000\n"), /sooner than the counts/],
  ["a missing node", SMALL.replace("31 0 1", "32 0 1"), /element 3 names node 31/],
  ["a node at two places", SMALL.replace("77", "31"), /node 31 is given twice/],
  ["a tilted mesh", SMALL.replace("2 1 7", "2 1 8"), /z varies by 1/],
  ["lines alone", SMALL.replace(/^\d 2 2.*\n/gm, ""), /no triangles or quadrangles.*Physical Surface/],
  ["a flat cell", SMALL.replace("31 0 1", "31 1 0.5"), /element 3 is flat/],
  ["a folded mesh", SMALL.replace("31 0 1", "31 1 0.2"), /element 8 overlaps element 3/],
])("refuses %s", (_, file, message) => {
  expect(() => readGmsh(Buffer.from(file))).toThrow(message);
});

test("a damaged file gives a sound domain or a refusal", () => {
  let loaded = 0;
  for (const bytes of fc.sample(damagedFiles("fixtures/gmsh"), { seed: 1, numRuns: 1500 })) {
    try {
      const { roots, regions, boundaries } = readGmsh(bytes);
      expect([...regions.values()].every((cells) => cells.every((root) => roots.area(root) > 0))).toBe(true);
      const isOnBoundary = (side: number): boolean => roots.corners[side] >= 0 && roots.neighbours[side] === BOUNDARY;
      expect([...boundaries.values()].every((sides) => sides.every(isOnBoundary))).toBe(true);
      loaded++;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  expect(loaded).toBeGreaterThan(100);
});
