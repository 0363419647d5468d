// The polynomials of one step of dG(q), in the share l of the step that has passed.
import { interpolation } from "./line.js";
import { gauss, type LineRule, radauPoints } from "./quadrature.js";

export const MAX_TIME_DEGREE = 3;

const known: TimeElement[] = [];

/**
 * With the right Radau rule for the data, dG(q) is collocation at its q + 1 points, the stages (Makridakis and Nochetto, Numer.
 * Math. 104, 2006). The solution is the polynomial of degree q + 1 through them and the step's start. q = 0 is backward Euler.
 */
export class TimeElement {
  readonly stages: LineRule;
  /** 0, and then the stages. */
  readonly nodes: readonly number[];
  /** For each stage, `slopes` there. */
  readonly derivative: readonly Float64Array[];

  static of(degree: number): TimeElement {
    known[degree] ??= new TimeElement(degree);
    return known[degree];
  }

  private constructor(readonly degree: number) {
    const [points, rule] = [radauPoints(degree + 1), gauss(degree + 1)];
    const weights = points.map((_, i) =>
      rule.points.reduce((sum, l, k) => sum + rule.weights[k] * lagrangeAt(points, l)[i], 0),
    );
    this.stages = { points, weights };
    this.nodes = [0, ...points];
    this.derivative = points.map((l) => this.slopes(l));
  }

  /** The weights of the nodes in the value at l. The first is L₀, which vanishes at the stages. */
  values(l: number): Float64Array {
    return lagrangeAt(this.nodes, l);
  }

  slopes(l: number): Float64Array {
    return interpolation(this.nodes, [l], 1)[0];
  }

  /** The weights of the stages alone, which give the discontinuous polynomial of degree q. */
  stageValues(l: number): Float64Array {
    return lagrangeAt(this.stages.points, l);
  }

  /** ⟨L₀²⟩ */
  get jumpSquare(): number {
    const q = this.degree;
    return (q + 1) / ((2 * q + 1) * (2 * q + 3));
  }
}

function lagrangeAt(nodes: readonly number[], l: number): Float64Array {
  const values = new Float64Array(nodes.length).fill(1);
  for (let j = 0; j < nodes.length; j++)
    for (let k = 0; k < nodes.length; k++) if (k !== j) values[j] *= (l - nodes[k]) / (nodes[j] - nodes[k]);
  return values;
}
