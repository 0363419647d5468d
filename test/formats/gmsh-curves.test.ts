import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { readGmsh } from "../../src/formats/gmsh/index.js";
import { run } from "../../src/index.js";
import { meshQuality, sideLength } from "../../src/mesh/quality.js";
import { defineProblem } from "../../src/problem/define-problem.js";

const text = (name: string): string => readFileSync(`fixtures/gmsh/${name}.msh`, "utf8");
const ring = (name: string | number) => readGmsh(text(`ring-${name}`));

/** A file of format 2.2. Each element is its type and its nodes, which count from 1. */
const file = (nodes: number[][], ...elements: number[][]): string =>
  [
    "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes",
    nodes.length,
    ...nodes.map(([x, y], k) => `${k + 1} ${x} ${y} 0`),
    "$EndNodes\n$Elements",
    elements.length,
    ...elements.map(([type, ...own], k) => `${k + 41} ${type} 0 ${own.join(" ")}`),
    "$EndElements\n",
  ].join("\n");

// biome-ignore format: coordinates read best in a row
const triangle = (middle: number[], more: number[][] = []) => [[0, 0], [1, 0], [0, 1], [0.5, 0], middle, [0, 0.5], ...more];
const SIX_NODES = [9, 1, 2, 3, 4, 5, 6];

describe("a ring that Gmsh meshed", () => {
  test.each([
    ["2", 2, 8e-3],
    ["2-incomplete", 2, 8e-3],
    ["3", 3, 2e-3],
    ["4", 4, 2e-5],
    ["4-incomplete", 4, 2e-5],
    ["5", 5, 2e-6],
  ])("at order %s passes through all its nodes, and is nearly round", (name, order, miss) => {
    const { roots, boundaries, warnings } = ring(name);
    expect(warnings).toEqual([expect.stringMatching(/for the domain as meshed/)]);
    expect(Math.abs(meshQuality(roots).area - 3 * Math.PI)).toBeLessThan(miss);
    const skin = boundaries.get("skin").reduce((sum, side) => sum + sideLength(roots, side), 0);
    expect(Math.abs(skin - 4 * Math.PI)).toBeLessThan(miss);
    const section = text(`ring-${name}`).split(/\$(?:End)?Nodes/)[1];
    const nodes = [...section.matchAll(/^(?:\d+ )?(\S+) (\S+) 0$/gm)].map(([, x, y]) => [Number(x), Number(y)]);
    const found = nodes.flatMap(([x, y]) => roots.find([x, y]) ?? []);
    expect(found.length).toBeGreaterThan(15 * order);
    const offLattice = found.flatMap(({ point }) => point.map((at) => Math.abs(at * order - Math.round(at * order))));
    expect(Math.max(...offLattice)).toBeLessThan(1e-7);
  });

  test("at order 2 has the area of Archimedes' parabolic segments", () => {
    const [chord, height] = [2 * Math.sin(Math.PI / 8), 1 - Math.cos(Math.PI / 8)];
    expect(meshQuality(ring(2).roots).area).toBeCloseTo(3 * (2 * Math.SQRT2 + (16 / 3) * chord * height), 8);
  });

  test("conducts as the round one does", () => {
    const boundary = [
      { on: "bore", dirichlet: 1 },
      { on: "skin", dirichlet: 0 },
    ];
    const result = run({ domain: ring(5), boundary, method: { degree: 4 }, control: { level: 2 } }).finish();
    expect(result.heatFlow.bore).toBeCloseTo((2 * Math.PI) / Math.LN2, 4);
    expect(result.field.at(0.9, -1.2)).toBeCloseTo(Math.log2(2 / 1.5), 5);
  });
});

describe("cells of higher order", () => {
  test("stay straight where their nodes are, to the digits of the file", () => {
    const turned = (nodes: number[][]) =>
      nodes.map(([x, y]) =>
        [(Math.PI * x - y) / 7 + 3, (x + Math.PI * y) / 7].map((own) => Number(own.toPrecision(7))),
      );
    expect(readGmsh(file(turned(triangle([0.5, 0.5])), SIX_NODES)).roots.bends).toBeUndefined();
    expect(readGmsh(file(turned(triangle([0.5, 0.5001])), SIX_NODES)).roots.bends).toHaveLength(1);
  });

  test("may run either way round", () => {
    for (const element of [SIX_NODES, [9, 1, 3, 2, 6, 5, 4], [9, 3, 2, 1, 5, 4, 6]]) {
      const { roots } = readGmsh(file(triangle([0.6, 0.7]), element));
      expect(roots.area(0)).toBeCloseTo(0.5 + (2 / 3) * 0.3, 14);
    }
  });

  test("share a curved edge, also where their surfaces were meshed apart", () => {
    // biome-ignore format: coordinates read best in a row
    const more = [[1, 0], [1, 1], [0, 1], [1, 0.5], [0.5, 1], [0.55, 0.6000001]];
    const { roots } = readGmsh(file(triangle([0.55, 0.6], more), SIX_NODES, [9, 7, 8, 9, 10, 11, 12]));
    expect([roots.components().count, roots.area(0) + roots.area(1)]).toEqual([1, expect.closeTo(1, 14)]);
  });

  // biome-ignore format: one case a row
  test.each<[string, string, RegExp]>([
    ["a folded cell", file(triangle([0.2, 0.2]), SIX_NODES), /element 41 at \(0.333.*is inverted/],
    ["a cell that is flat at one corner", file(triangle([0.25, 0.75]), SIX_NODES), /element 41 .* is inverted/],
    ["a curved edge beside a straight one", file(triangle([0.6, 0.6], [[1, 1]]), SIX_NODES, [2, 2, 7, 3]), /element 41 and element 42 curve .* near \(0.5, 0.5\)/],
    ["a missing node on an edge", file(triangle([0.6, 0.6]), [9, 1, 2, 3, 4, 5, 9]), /element 41 names node 9/],
    ["a node at infinity", file(triangle([7, 0.6]), SIX_NODES).replace("7", "1e999"), /element 41 has node 5 at \(Infinity/],
  ])("refuses %s", (_, content, message) => {
    expect(() => readGmsh(content)).toThrow(message);
  });
});

describe("a point of the true circle", () => {
  const polar = (r: number, angle: number) => [r * Math.cos(angle), r * Math.sin(angle)];
  const define = (order: number, output: object) => defineProblem({ domain: ring(order), output });

  test.each([1, 2, 3, 5])("is moved onto a mesh of order %i, as a probe and as the end of a line", (order) => {
    const typed = Array.from({ length: 60 }, (_, k) => polar(1 + (k % 2), k).map((own) => Number(own.toPrecision(4))));
    const { output, domain } = define(order, { probes: typed, lines: { cut: [typed[1], typed[3]] } });
    expect(output.probes.filter((probe) => !domain.roots.find(probe))).toEqual([]);
    const moves = output.probes.map(([x, y], k) => Math.hypot(x - typed[k][0], y - typed[k][1]));
    expect(Math.max(...moves)).toBeGreaterThan(0);
    expect(Math.max(...moves)).toBeLessThan(order === 1 ? 0.16 : 2.5e-3);
    expect(output.lines.get("cut")).toEqual([output.probes[1], output.probes[3]]);
  });

  test("is moved with a warning if typing does not explain the distance", () => {
    expect(define(1, { probes: [polar(2, Math.PI / 8)] }).warnings).toEqual([
      expect.stringMatching(/output.probes\[0\]: .* lies 0.15 outside the mesh, and was moved/),
    ]);
  });

  test.each([
    [1, 2.1],
    [1, 0.85],
    [2, 2.03],
    [2, 0.98],
    [2, 0],
  ])("is told from one that is outside: order %i, radius %d", (order, r) => {
    expect(() => define(order, { probes: [polar(r, 0.4)] })).toThrow(/lies outside the domain/);
  });

  test("gives no leave to a point beside a straight side", () => {
    const domain = readGmsh(text("wall-41-order2"));
    expect(() => defineProblem({ domain, output: { probes: [[0.2, 1.0001]] } })).toThrow(/lies outside/);
  });
});
