import { bumpOfSize, fixture, shakenGrid, solidBumpOfSize } from "./problems.js";
import { path, race, short, solve } from "./timing.js";

const nanoseconds = ({ seconds, work }) => (1e9 * seconds) / work;

/** Races problems by the run's own time per unknown-step, which leaves out start-up. */
function compare(repeats, problems) {
  const runs = {};
  const contenders = Object.entries(problems).map(([name, [problem, flags]]) => [
    name,
    () => {
      runs[name] = solve(problem, flags);
      return nanoseconds(runs[name]);
    },
  ]);
  const times = race(repeats, Object.fromEntries(contenders));
  const [first] = Object.values(times);
  const lines = Object.entries(runs).map(([name, { dofs, steps }]) => {
    const size = `${short(dofs)} unknowns, ${steps.length} steps`;
    return `${name} (${size}): ${short(times[name])} ns an unknown-step, ${short(times[name] / first)}× the first`;
  });
  return { lines, runs, times };
}

function peakMemory(problem) {
  const result = solve(problem, ["--no-error"], ["--import", path("peak-memory.js")]);
  const bytes = Number(/peak bytes (\d+)/.exec(result.stderr)[1]);
  const dofs = Math.max(...result.steps.map((step) => step.dofs));
  const size = `${short(dofs)} unknowns, ${result.steps.length} steps`;
  return `${size}: ${short(bytes / 2 ** 20)} MiB at most, ${short(bytes / dofs)} bytes an unknown, ${short(result.wall)} s`;
}

export const SCALING = {
  general({ repeats }) {
    const fast = { ...bumpOfSize(50_000, 100), domain: { rectangle: [0, 0, 1, 1], divisions: [12, 12] } };
    const general = (diffusion) => [{ ...fast, domain: shakenGrid(12, "quad"), diffusion }];
    return compare(repeats, {
      "fast path": [fast],
      "general quads, a(x)": general([
        ["1 + x/2", "0.2*y"],
        ["0.2*y", "1.5 - x*y/2"],
      ]),
      "general quads, a(x,t)": general([
        ["1 + x*t", "0.2*y"],
        ["0.2*y", "1.5 - x*y/2"],
      ]),
    }).lines;
  },

  size: ({ repeats }) =>
    compare(repeats, { small: [bumpOfSize(120_000, 60)], large: [bumpOfSize(1_250_000, 60)] }).lines,

  roots({ repeats }) {
    const on = (n) => [
      { domain: shakenGrid(n, "triangle"), source: "sin(3*x + t)*y", endTime: 1, control: { steps: 3 } },
    ];
    const { runs } = compare(repeats, { small: on(100), large: on(316) });
    return Object.values(runs).map(
      ({ cells, wall }) =>
        `${short(cells)} root cells, 3 steps: ${short((1e6 * wall) / cells)} µs a cell, reading and checks included`,
    );
  },

  memory: () => [40, 100].map((steps) => peakMemory(bumpOfSize(1_000_000, steps))),

  "solid-size": ({ repeats }) =>
    compare(repeats, { small: [solidBumpOfSize(100_000, 30)], large: [solidBumpOfSize(1_000_000, 30)] }).lines,

  "solid-memory"() {
    const problem = solidBumpOfSize(1_000_000, 8);
    const certified = { ...problem, method: { ...problem.method, certify: true } };
    return [peakMemory(problem), `with the bound, ${peakMemory(certified)}`];
  },

  threads({ repeats }) {
    const problem = bumpOfSize(650_000, 80);
    const { lines, runs, times } = compare(repeats, {
      "1 thread": [problem],
      "2 threads": [problem, ["--no-error", "--threads", "2"]],
    });
    const [one, two] = Object.values(runs).map(({ steps, integral }) => JSON.stringify([steps, integral]));
    if (one !== two) throw new Error("two threads give another result than one");
    return [...lines, `${short(times["1 thread"] / times["2 threads"])}× as fast, and the same to the last bit`];
  },

  iterations() {
    const { domain } = fixture("l-shape");
    const domains = {
      triangles: domain,
      quads: {
        ...domain,
        cells: [
          [0, 1, 3, 2],
          [2, 3, 6, 5],
          [3, 4, 7, 6],
        ],
      },
    };
    const levels = [3, 5, 7, ...[10, 20, 40].map((depth) => `min(${depth}, 1.5 - log2(hypot(x, y)))`)];
    const most = (domain, degree, level) => {
      const method = { degree, solverTolerance: 1e-6, dualNorm: "l2" };
      const step = (endTime) =>
        solve({ domain, source: "1 + x*y + sin(9*x)", endTime, method, control: { steps: 1, level } });
      return Math.max(...[1e-3, 1].map((tau) => step(tau).iterations));
    };
    const rows = Object.entries(domains).flatMap(([name, domain]) =>
      [1, 2, 3].map(
        (degree) => `${name}, degree ${degree}: ${levels.map((level) => most(domain, degree, level)).join(" ")}`,
      ),
    );
    return ["to a residual of 1e-6 from zero, on uniform levels 3, 5, 7 and corners 10, 20, 40 deep", ...rows];
  },
};

/** Run only when asked for by name. */
export const ON_REQUEST = {
  huge() {
    const control = { steps: 3, level: 8, maxDofs: 2e7 };
    return [
      peakMemory({
        ...fixture("moving-bump"),
        domain: { rectangle: [0, 0, 1, 1], divisions: [5, 4] },
        endTime: 0.003,
        control,
      }),
    ];
  },
};
