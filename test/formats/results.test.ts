import { expect, test } from "vitest";
import { frameSchedule } from "../../src/formats/results/series.js";
import { csvLine, rowLine } from "../../src/formats/results/tables.js";
import { encodeVtu } from "../../src/formats/results/vtu.js";
import { dataArray } from "../../src/formats/results/xml.js";
import { Mesh } from "../../src/mesh/index.js";
import { Field } from "../../src/space/field.js";
import { problemWith } from "../problem/harness.js";
import { randomDomain, randomMesh, seeded } from "../support/meshes.js";

const textOf = (parts: (string | Uint8Array)[]): string =>
  Buffer.concat(parts.map((part) => Buffer.from(part))).toString();

function arrayBytes(xml: string, name: string): ArrayBuffer {
  const bytes = Buffer.from(xml.match(new RegExp(`Name="${name}".*?>(.*?)<`))?.[1] ?? "", "base64");
  expect(Number(bytes.readBigUInt64LE())).toBe(bytes.length - 8);
  return new Uint8Array(bytes.subarray(8)).buffer;
}

test.each([1, 2, 3, 4, 5])("an array of %i bytes is written as base64 after its length", (length) => {
  const values = Uint8Array.from({ length }, (_, i) => 255 - 60 * i);
  const expected = Buffer.from([length, 0, 0, 0, 0, 0, 0, 0, ...values]).toString("base64");
  expect(textOf(dataArray("a", values))).toContain(`>${expected}<`);
});

test.each([1, 2, 3, 6])("the nodes of degree %i carry a polynomial and its flux", (degree) => {
  const random = seeded(degree);
  const problem = problemWith({
    domain: randomDomain(random),
    diffusion: [
      ["2 + t*x", 1],
      [1, 3],
    ],
  });
  const field = Field.project(randomMesh(random, problem.domain.roots, 1), degree, (x, y) => (x - y / 2) ** degree);
  const xml = textOf(encodeVtu(problem, { t: 0.5, field }));
  const [points, solution, flux] = ["Points", "solution", "flux"].map(
    (name) => new Float64Array(arrayBytes(xml, name)),
  );
  expect(new Int32Array(arrayBytes(xml, "offsets")).at(-1)).toBe(solution.length);
  const misses = Array.from(solution, (value, node) => {
    const [x, y] = points.subarray(3 * node);
    const slope = degree * (x - y / 2) ** (degree - 1);
    const exactFlux = [-(1.5 + x / 2) * slope, slope / 2];
    return Math.hypot(value - (x - y / 2) ** degree, flux[3 * node] - exactFlux[0], flux[3 * node + 1] - exactFlux[1]);
  });
  expect(Math.max(...misses)).toBeLessThan(1e-8);
});

test("names stay text, and a cell takes the smallest of its regions", () => {
  const problem = problemWith({
    regions: { 'a"/><b & \u0001': { where: "x < 0.5 && y < 0.5" }, half: { where: "x < 0.5" } },
  });
  const xml = textOf(encodeVtu(problem, { t: 0, field: Field.of(Mesh.uniform(problem.domain.roots), 1) }));
  expect(xml).toContain('Name="region a&#34;/&#62;&#60;b &#38; \ufffd" NumberOfTuples="1" format="ascii">1<');
  expect([...new Int32Array(arrayBytes(xml, "region"))]).toEqual([1, 0, 2, 0]);
  const headings = ['heatFlow.a,"b"', "error"];
  const row = [
    [headings[0], 1 / 3],
    ["error", null],
  ] as const;
  expect(csvLine(headings) + rowLine(headings, row)).toBe(`"heatFlow.a,""b""",error\n${1 / 3},\n`);
});

function framesOf(output: object, steps: number, dofs = 2500): number[] {
  const isDue = frameSchedule(problemWith({ output }));
  const frames = [0];
  for (let index = 1; index <= steps; index++) {
    if (isDue({ index, t: index / steps, dofs }, frames[frames.length - 1] / steps)) frames.push(index);
  }
  return frames;
}

test("frames are bounded by default, and follow output.every", () => {
  expect(framesOf({}, 100)).toHaveLength(101);
  expect(framesOf({}, 10_000)).toHaveLength(101 + 14);
  expect(framesOf({ every: 4 }, 10)).toEqual([0, 4, 8, 10]);
});

test("a large mesh gets fewer frames, unless output.every asks for them", () => {
  expect(framesOf({}, 100, 12_501)).toEqual([0, 1, 2, 4, 8, 10, 16, 20, 30, 32, 40, 50, 60, 64, 70, 80, 90, 100]);
  expect(framesOf({}, 100, 12_500)).toHaveLength(21 + 7);
  expect(framesOf({ every: 1 }, 100, 1e6)).toHaveLength(101);
});
