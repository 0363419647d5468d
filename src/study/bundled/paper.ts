// The six experiments of Georgoulis, Lakkis and Virtanen. See docs/experiments.md.
import type { PartSpec, StudySpec } from "../schema.js";

/** The paper's h = 2^(−i/2) for i = 2, 3, …, as the nearest whole number of divisions of a unit length. */
const DIVISIONS = [2, 3, 4, 6, 8, 11, 16];

/** The L-shape's three unit squares, each cut like a rectangle of n × n divisions. */
function lShape(n: number): object {
  const vertices: string[][] = [];
  const numbers = new Map<string, number>();
  const vertex = (i: number, j: number): number => {
    if (!numbers.has(`${i} ${j}`)) numbers.set(`${i} ${j}`, vertices.push([`${i}/${n}`, `${j}/${n}`]) - 1);
    return numbers.get(`${i} ${j}`) as number;
  };
  const cells: number[][] = [];
  for (let j = -n; j < n; j++) {
    for (let i = -n; i < (j < 0 ? 0 : n); i++) {
      const [a, b, c, d] = [vertex(i, j), vertex(i + 1, j), vertex(i + 1, j + 1), vertex(i, j + 1)];
      cells.push([a, b, c], [a, c, d]);
    }
  }
  return { vertices, cells };
}

const SOLUTIONS = {
  u1: { problem: "smooth", set: { degree: 1, penalty: 40 } },
  u2: { problem: "l-shape", set: { degree: 2, penalty: 80 } },
  u3: { problem: "smooth", set: { exact: "sin(20*pi*t) * sin(pi*x)^2 * sin(pi*y)^2", degree: 3, penalty: 160 } },
};

function experiment(solution: keyof typeof SOLUTIONS, power: number, meshes: number): PartSpec {
  const { problem, set } = SOLUTIONS[solution];
  const tau = power === 1 ? "0.1*h" : `0.1*h^${power}`;
  const divisions = DIVISIONS.slice(0, meshes);
  const domain = Object.fromEntries(divisions.map((n) => [`3 x ${n} x ${n}`, lShape(n)]));
  return {
    name: `${solution}, p = ${set.degree}, tau = ${tau}`,
    problem,
    set: { ...set, dualNorm: "l2", tau },
    vary: solution === "u2" ? { domain } : { divisions },
  };
}

const SHOW = ["error", "parabolic", "elliptic", "nonconforming"];

const EXPERIMENTS = {
  "paper-1a": ["u1", 1, 7],
  "paper-1b": ["u1", 2, 7],
  "paper-2a": ["u2", 2, 4],
  "paper-2b": ["u2", 3, 3],
  "paper-3a": ["u3", 3, 4],
  "paper-3b": ["u3", 4, 3],
} as const;

const parts = Object.values(EXPERIMENTS).map(([solution, power, meshes]) => experiment(solution, power, meshes));

export const PAPER: Record<string, StudySpec> = {
  paper: { description: "The six experiments of the paper, on its meshes and with its step laws", show: SHOW, parts },
  ...Object.fromEntries(
    Object.keys(EXPERIMENTS).map((name, k) => {
      const { name: what, ...part } = parts[k];
      return [name, { description: `One of them: ${what}`, ...part, show: SHOW }];
    }),
  ),
};
