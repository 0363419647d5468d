// A problem's diffusion as plain data, so that a page can turn any gradient into the flux without the engine.
import { type Node, postOrder } from "../formula/graph.js";
import { Table } from "../formula/table.js";
import { Tape } from "../formula/tape.js";
import type { Problem } from "../problem/problem.js";
import type { Ground } from "./frame.js";
import type { Point } from "./view.js";

/** A node of a formula, with its operands by their places in the list. */
type Term = readonly [kind: Node["kind"], operands: number[], traits: number, content: number | Point[] | null];

export interface Conduction {
  /** Operands come first. */
  readonly terms: readonly Term[];
  /** For each distinct diffusion, the terms of its upper triangle, row by row. */
  readonly tensors: readonly (readonly number[])[];
  /** For each root; empty if there is one tensor. */
  readonly tensorOf: Uint16Array;
}

/** That upper triangle at a place of a root, measured from the lowest corner of the ground's box. The array is used again. */
export type Conductor = (root: number, x: number, y: number, z: number) => Float64Array;

const MOST_CHARACTERS = 250_000;

/** The points of a linear table with the same values. */
const pointsOf = ({ knots, values, slopes, jumps }: Table): Point[] =>
  [...knots].flatMap((knot, k): Point[] => {
    const before: Point = [knot, values[k] + slopes[k] * (knot - knots[Math.max(k - 1, 0)])];
    return jumps[k] ? [before, [knot, values[k + 1]]] : [[knot, values[k + 1]]];
  });

/** Undefined if the diffusion is a plain function, or too long to go into a page. */
export function conductionOf({ materials, materialOf }: Problem): Conduction | undefined {
  const distinct = [...new Set(materials.map(({ diffusion }) => diffusion))];
  const entries = distinct.map(({ rows }) => rows.flatMap((row, axis) => row.slice(axis)));
  if (entries.flat().some(({ formula }) => !formula)) return undefined;
  const tops = entries.map((own) => own.flatMap(({ formula }) => formula?.node ?? []));
  const nodes = postOrder(tops.flat());
  const places = new Map(nodes.map((node, place) => [node, place]));
  const placesOf = (some: readonly Node[]): number[] => some.map((node) => places.get(node) as number);
  // JSON has no infinity.
  const finite = (value: number): number => Math.max(-Number.MAX_VALUE, Math.min(Number.MAX_VALUE, value));
  const terms = nodes.map(({ kind, operands, traits, value, table }): Term => {
    return [kind, placesOf(operands), traits, table ? pointsOf(table) : value === undefined ? null : finite(value)];
  });
  const tensors = tops.map(placesOf);
  if (JSON.stringify([terms, tensors]).length > MOST_CHARACTERS) return undefined;
  const tensorOfMaterial = materials.map(({ diffusion }) => distinct.indexOf(diffusion));
  const tensorOf = Uint16Array.from(distinct.length > 1 ? materialOf : [], (material) => tensorOfMaterial[material]);
  return { terms, tensors, tensorOf };
}

export function conductorOf({ terms, tensors, tensorOf }: Conduction, { box }: Ground, t: number): Conductor {
  const nodes: Node[] = [];
  for (const [id, [kind, operands, traits, content]] of terms.entries()) {
    const table = Array.isArray(content) ? Table.through(content, "linear") : undefined;
    const value = kind === "number" ? Number(content ?? Number.NaN) : undefined;
    nodes.push({
      kind,
      operands: operands.map((place) => nodes[place]),
      value,
      table,
      traits,
      id,
      height: id + 1,
      hash: 0,
    });
  }
  const tapes = tensors.map((tensor) => new Tape(tensor.map((place) => nodes[place])));
  const tensor = new Float64Array(tensors[0].length);
  // Where the data jump at the end of a step, the step has seen what came before.
  const before = t * (1 - 1e-12);
  return (root, x, y, z) => {
    const tape = tapes[tensorOf.length > 0 ? tensorOf[root] : 0];
    tape.run([box[0] + x, box[1] + y, box[2] + z], before);
    for (let k = 0; k < tensor.length; k++) tensor[k] = tape.values[tape.results[k]];
    return tensor;
  };
}
