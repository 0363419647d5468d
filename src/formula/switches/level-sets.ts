// Finds the straight parts of the set on which a node has a given value, by undoing its operations one at a time.
import { differentiate } from "../derivative.js";
import { type Graph, type Node, TRAIT } from "../graph.js";
import type { Table } from "../table.js";
import { Tape } from "../tape.js";
import {
  type Affine,
  constantForm,
  difference,
  isConstant,
  Pieces,
  rangeOf,
  VARIABLES,
  variableForm,
  type Window,
  wholeNumbers,
} from "./affine.js";
import { evenly, zerosOf } from "./zeros.js";

/** That a node has a value. */
export type Equation = readonly [Node, number];

const MAX_EQUATIONS = 40_000;
/** The operations that may go into sampling what has no inverse. */
const MAX_SAMPLING = 50_000;

const INVERSES: Partial<Record<Node["kind"], (value: number) => number[]>> = {
  neg: (v) => [-v],
  abs: (v) => (v < 0 ? [] : [v, -v]),
  sqrt: (v) => (v < 0 ? [] : [v * v]),
  cbrt: (v) => [v ** 3],
  exp: (v) => [Math.log(v)],
  expm1: (v) => [Math.log1p(v)],
  log: (v) => [Math.exp(v)],
  log1p: (v) => [Math.expm1(v)],
  log2: (v) => [2 ** v],
  log10: (v) => [10 ** v],
  asin: (v) => [Math.sin(v)],
  acos: (v) => [Math.cos(v)],
  sinh: (v) => [Math.asinh(v)],
  cosh: (v) => [Math.acosh(v), -Math.acosh(v)],
  tanh: (v) => [Math.atanh(v)],
  asinh: (v) => [Math.sinh(v)],
  acosh: (v) => [Math.cosh(v)],
  atanh: (v) => [Math.tanh(v)],
};

/** The solutions within one period of 2π. */
const ANGLES = {
  sin: (v: number) => [Math.asin(v), Math.PI - Math.asin(v)],
  cos: (v: number) => [Math.acos(v), -Math.acos(v)],
  tan: (v: number) => [Math.atan(v), Math.PI + Math.atan(v)],
};

export class LevelSets {
  /** The equations that `solve` came down to and could not undo. */
  readonly curves: Equation[] = [];
  private readonly pieces: Pieces;
  private sampling = 0;

  /** It adds nodes to `graph`. */
  constructor(
    private readonly graph: Graph,
    private readonly window: Window,
  ) {
    this.pieces = new Pieces(window);
  }

  /** Forms that are 0 where one of the equations may hold. Some are spurious, and curves are left out. */
  solve(equations: readonly Equation[]): Affine[] {
    const pending = equations.slice(0, MAX_EQUATIONS);
    const seen = new Set<string>();
    const forms = new Map<string, Affine>();
    let effort = 0;
    for (const [node, value] of pending) {
      const name = `${node.id} ${value}`;
      if (!Number.isFinite(value) || seen.has(name)) continue;
      seen.add(name);
      const pieces = this.pieces.of(node)?.map((piece) => difference(piece, constantForm(value)));
      const simpler = pieces ? [] : this.undo(node, value);
      if (simpler) pending.push(...simpler.slice(0, MAX_EQUATIONS - pending.length));
      else this.curves.push([node, value]);
      for (const form of pieces ?? (simpler ? [] : this.sampled(node, value))) {
        const [least, greatest] = rangeOf([form], this.window);
        if (!isConstant(form) && least <= 0 && greatest >= 0) forms.set(form.join(), form);
        effort++;
      }
      if (forms.size > MAX_EQUATIONS || effort > 4 * MAX_EQUATIONS) break;
    }
    return [...forms.values()];
  }

  /** Roughly, for a node that is curved. */
  range(node: Node): [number, number] {
    const pieces = this.pieces.of(node);
    if (pieces) return rangeOf(pieces, this.window);
    const tape = new Tape([node]);
    this.sampling += tape.values.length;
    if (this.sampling > MAX_SAMPLING) return [0, 0];
    const [xs, ys, zs, ts] = VARIABLES.map((name, k) =>
      node.traits & TRAIT[name] ? evenly(...this.window[k], 8) : [0],
    );
    const points = zs.flatMap((z) => ys.flatMap((y) => xs.map((x) => [x, y, z])));
    const values = ts.flatMap((t) => points.map((point) => tape.run(point, t))).filter(Number.isFinite);
    return [Math.min(...values), Math.max(...values)];
  }

  private undo(node: Node, value: number): Equation[] | undefined {
    const { graph } = this;
    const [a, b, c] = node.operands;
    const on = (operand: Node, values: readonly number[]): Equation[] => values.map((each) => [operand, each]);
    const inverse = INVERSES[node.kind];
    if (inverse) return on(a, inverse(value));
    const [p, q] = node.operands.map((operand) => this.pieces.values(operand));
    /** For an operation with one operand constant: the other's values, given the first's or the second's. */
    const other = (second: (k: number) => number[], first = second): Equation[] | undefined =>
      p ? on(b, p.flatMap(second)) : q && on(a, q.flatMap(first));
    switch (node.kind) {
      case "add":
        return other((k) => [value - k]);
      case "sub": {
        const sides = other(
          (k) => [k - value],
          (k) => [value + k],
        );
        if (sides || value !== 0 || a.kind !== "pow" || b.kind !== "pow") return sides;
        const [[u, m], [v, n]] = [a.operands, b.operands];
        return m === n ? [...on(graph.sub(u, v), [0]), ...on(graph.add(u, v), [0])] : undefined;
      }
      case "mul":
      case "gate":
        if (value === 0) return [...on(a, [0]), ...on(b, [0])];
        return a === b ? on(a, [Math.sqrt(value), -Math.sqrt(value)]) : other((k) => [value / k]);
      case "div":
        // A quotient also changes its sign at a pole.
        return q
          ? on(
              a,
              q.map((k) => value * k),
            )
          : [...on(graph.sub(a, graph.mul(value, b)), [0]), ...on(b, [0])];
      case "pow":
        return other(
          (k) => [Math.log(value) / Math.log(k)],
          (k) => [1, -1].map((sign) => sign * (k === 2 ? Math.sqrt(value) : Math.abs(value) ** (1 / k))),
        );
      case "hypot":
        return other((k) => [1, -1].map((sign) => sign * Math.sqrt((value - k) * (value + k))));
      case "min":
      case "max":
        return [...on(a, [value]), ...on(b, [value])];
      case "select":
        return [...on(b, [value]), ...on(c, [value])];
      case "atan2": {
        const [cos, sin] = [Math.cos(value), Math.sin(value)].map((part) => (Math.abs(part) < 1e-15 ? 0 : part));
        return on(graph.sub(graph.mul(cos, a), graph.mul(sin, b)), [0]);
      }
      case "sin":
      case "cos":
      case "tan": {
        const [least, greatest] = this.range(a).map((end) => end / (2 * Math.PI));
        const angles = ANGLES[node.kind](value);
        const turns = wholeNumbers(least - 2, greatest + 1);
        return on(
          a,
          turns.flatMap((turn) => angles.map((angle) => angle + 2 * Math.PI * turn)),
        );
      }
      case "floor":
        return [];
      case "table":
        return on(a, crossings(node.table as Table, value));
      default:
        return undefined;
    }
  }

  /** A node of one variable has its value on lines or planes, whatever its form. */
  private sampled(node: Node, value: number): Affine[] {
    const axis = VARIABLES.findIndex((name) => (node.traits & (TRAIT.space | TRAIT.t)) === TRAIT[name]);
    if (axis < 0 || this.sampling > MAX_SAMPLING) return [];
    const [f, slope] = [node, differentiate(this.graph, node, VARIABLES[axis])].map((root) => new Tape([root]));
    this.sampling += f.values.length + slope.values.length;
    const zeros = zerosOf(
      (s) => f.run([s, s, s], s) - value,
      (s) => slope.run([s, s, s], s),
      ...this.window[axis],
    );
    return zeros.map((zero) => variableForm(axis, -zero));
  }
}

/** Where the sloping pieces of a table have a value. */
function crossings({ knots, values, slopes }: Table, value: number): number[] {
  return [...knots.subarray(1)].flatMap((end, k) => {
    const place = knots[k] + (value - values[k + 1]) / slopes[k + 1];
    return place >= knots[k] && place <= end ? [place] : [];
  });
}
