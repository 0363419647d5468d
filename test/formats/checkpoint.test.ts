import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Run } from "../../src/adapt/run.js";
import { InputError } from "../../src/base/errors.js";
import { crc32 } from "../../src/formats/checkpoint/crc32.js";
import { seal, unseal } from "../../src/formats/checkpoint/envelope.js";
import { decodeCheckpoint, encodeCheckpoint } from "../../src/formats/checkpoint/index.js";
import { type ProblemSource, problemFromSource } from "../../src/formats/problem-source.js";
import { ADAPTIVE, SMALL } from "../cli/harness.js";

const SEEDED = { seed: 4, numRuns: 300 };

function after(steps: number, source: ProblemSource) {
  const problem = problemFromSource(source);
  const run = new Run(problem);
  for (const { index } of run) if (index === steps) break;
  const save = (output: object) =>
    Buffer.concat(encodeCheckpoint({ source, problem, options: {}, state: run.state, output }));
  return { run, save };
}

const small = after(2, { document: SMALL });
const bytes = small.save({});

test("the checksum is CRC-32", () => {
  expect(crc32(Buffer.from("6789"), crc32(Buffer.from("12345")))).toBe(0xcbf43926);
});

test("any plain state comes back exactly", () => {
  const special = [
    -0,
    Infinity,
    -Infinity,
    NaN,
    undefined,
    5e-324,
    ["number", "1"],
    "\ud800",
    Float64Array.of(-0, NaN),
  ];
  const output = { special, odd: Uint8Array.of(1, 2, 3).subarray(1), ...JSON.parse('{"__proto__": 1}') };
  expect(decodeCheckpoint(small.save(output)).output).toStrictEqual(output);
  const values = fc.anything({ withTypedArray: true }).filter((value) => !/Clamped/.test(fc.stringify(value)));
  const comesBack = (value: unknown) => void expect(decodeCheckpoint(small.save({ value })).output).toEqual({ value });
  fc.assert(fc.property(values, comesBack), { ...SEEDED, numRuns: 60 });
  expect(() => small.save({ value: new Date() })).toThrow("cannot hold a Date");
});

const ring = readFileSync(new URL("../../fixtures/gmsh/ring-3.msh", import.meta.url));
const wall = readFileSync(new URL("../../fixtures/gmsh/wall-41-binary.msh", import.meta.url));

test.each<[string, ProblemSource]>([
  ["an adaptive run", { document: { ...ADAPTIVE, output: { ...ADAPTIVE.output, times: [0, 0.01, 0.9] } } }],
  [
    "a run on a Gmsh mesh",
    { document: { domain: { gmsh: "gone.msh" }, source: 1, endTime: 1, control: { steps: 4 } }, mesh: wall },
  ],
  [
    "a run on curved cells",
    { document: { domain: { gmsh: "gone.msh" }, source: 1, endTime: 1, control: { steps: 4 } }, mesh: ring },
  ],
  [
    "a run that chose its degree",
    { document: { ...ADAPTIVE, method: { degree: "auto" }, control: { maxError: "2%" } } },
  ],
  [
    "an adaptive run on a solid",
    { document: { domain: { box: [0, 0, 0, 1, 1, 0.5] }, source: "t*x", endTime: 1, control: { maxError: "10%" } } },
  ],
])("%s goes on bit for bit", (_, source) => {
  const { run, save } = after(3, source);
  const { problem, state } = decodeCheckpoint(save({}));
  expect(state?.timeLevel.rate?.mesh).toBe(state?.timeLevel.field.mesh);
  const [resumed, unbroken] = [new Run(problem, { resume: state }).finish(), run.finish()];
  expect({ ...resumed, seconds: 0 }).toEqual({ ...unbroken, seconds: 0 });
  expect(resumed.field.coefficients).toEqual(unbroken.field.coefficients);
});

test("any changed bit and any cut is refused", () => {
  const place = fc.oneof(fc.nat(24), fc.nat(bytes.length - 1));
  const isRefused = (at: number, bit: number): void => {
    const changed = Buffer.from(bytes);
    changed[at] ^= 1 << bit;
    for (const file of [changed, bytes.subarray(0, at)]) expect(() => decodeCheckpoint(file)).toThrow(/is damaged/);
  };
  fc.assert(fc.property(place, fc.nat(7), isRefused), SEEDED);
});

test("a later version is refused by name", () => {
  expect(() => decodeCheckpoint(Buffer.concat(seal("{}", [], 3)))).toThrow(/version 3.*reads versions 1 to 2/);
});

// Both hold step 3 of one adaptive run, whose source and Dirichlet data jump.
test.each([
  ["checkpoint-1-jumps.bin", true],
  ["checkpoint-2.bin", false],
])("%s goes on with the roots and data that it began with, however often it is saved", (file, isAsWritten) => {
  const saved = decodeCheckpoint<object, object>(
    readFileSync(new URL(`../../fixtures/versions/${file}`, import.meta.url)),
  );
  const { problem, state } = decodeCheckpoint(Buffer.concat(encodeCheckpoint(saved)));
  expect([problem.domain.roots.count, problem.ramps.length]).toEqual(isAsWritten ? [1, 0] : [4, 1]);
  expect(state?.timeLevel.count).toBe(3);
  const result = new Run(problem, { resume: state }).finish();
  expect([result.converged, result.probes[0]]).toEqual([true, expect.closeTo(0.234, 2)]);
});

test("a run that began on the corners of second-order cells ends on them, as its own release would have", () => {
  const saved = decodeCheckpoint<object, object>(
    readFileSync(new URL("../../fixtures/versions/checkpoint-2-second-order.bin", import.meta.url)),
  );
  const { problem, state } = decodeCheckpoint(Buffer.concat(encodeCheckpoint(saved)));
  expect([problem.domain.roots.bends, problem.warnings]).toEqual([
    undefined,
    [expect.stringMatching(/by their corners/)],
  ]);
  expect(new Run(problem, { resume: state }).finish().probes[0]).toBeCloseTo(0.10681410876997349, 9);
});

test("wrong content under a right checksum is read or refused", () => {
  const { json, arrays } = unseal(bytes);
  const tokens = [...json.matchAll(/"[^"]*"|-?\d[\d.e+-]*|null|true/g)];
  const nonsense = fc.constantFrom(
    "0",
    "1",
    "-1",
    "0.5",
    "1e9",
    "null",
    '"Mesh"',
    '"constructor"',
    "[]",
    "{}",
    '["shared",2]',
  );
  let refused = 0;
  const isReadOrRefused = (pick: number, token: string): void => {
    const { index, 0: old } = tokens[tokens.length - 1 - pick];
    try {
      decodeCheckpoint(Buffer.concat(seal(json.slice(0, index) + token + json.slice(index + old.length), [arrays])));
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
      refused++;
    }
  };
  fc.assert(fc.property(fc.oneof(fc.nat(40), fc.nat(tokens.length - 1)), nonsense, isReadOrRefused), SEEDED);
  expect(refused).toBeGreaterThan(100);
});
