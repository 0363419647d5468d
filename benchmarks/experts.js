// Our whole process on one thread, under maxError with pilots and guarantee, against what an expert would write.
// Every setting, theirs and ours, comes from a small search that knew the exact error.
import { readFileSync } from "node:fs";
import { parse } from "yaml";
import { fixture } from "./problems.js";
import { path, race, short, solve } from "./timing.js";

const SPOT = "sharp=20000 diffusion=0.002";
const at = (problem, degree, maxError) => ({ ...problem, method: { degree }, control: { maxError } });

/** `goal` is the true error to reach, or its share of the solution's norm. A peer is a program and its arguments. */
export const CONTESTS = {
  bump: {
    problem: at(fixture("moving-bump"), 6, 0.00064),
    goal: { error: 0.0005 },
    peers: {
      "FreeFEM, adaptive": ["freefem", "-steps 252 -err 0.05 -every 12"],
      "FreeFEM, graded": ["freefem", "-steps 240 -h 0.025 -grade 0.18 -every 48"],
      "deal.II, adaptive": ["dealii2", "p=4 cells=8 levels=2 every=16 kelly=2e-6 steps=256 repeat=3"],
      "deal.II, graded": ["dealii2", "p=11 cells=5 grade=0.3 steps=228 repeat=5"],
      "deal.II, box": ["dealii2", "p=11 cells=5 grade=0.3 steps=228 solver=tensor repeat=5"],
    },
  },
  spot: {
    problem: at(fixture("speed/moving-spot"), 4, "1.3%"),
    goal: { share: 0.01 },
    peers: {
      "deal.II, adaptive": [
        "dealii2",
        `${SPOT} p=4 cells=10 levels=4 every=12 kelly=2e-5 steps=1200 solver=free tolerance=1e-4`,
      ],
      "deal.II, box": ["dealii2", `${SPOT} p=8 cells=40 grade=0.06 steps=1160 solver=tensor`],
    },
  },
  cube: {
    problem: at(parse(readFileSync(path("../fixtures/problems/solid/moving-bump.yaml"), "utf8")), 4, "1.5%"),
    goal: { share: 0.01 },
    peers: {
      "deal.II, graded at degree 4": [
        "dealii3",
        "p=4 cells=11 zcells=7 grade=0.17 steps=84 solver=free tolerance=6e-3",
      ],
      "deal.II, graded at degree 8": ["dealii3", "p=8 cells=5 zcells=3 grade=0.25 steps=80 solver=free tolerance=6e-3"],
      "deal.II, box": ["dealii3", "p=9 cells=4 zcells=3 grade=0.28 steps=74 solver=tensor repeat=5"],
    },
  },
};

function contest({ problem, goal, peers: rivals }, { repeats, peers }) {
  const { error, guaranteed, solutionNorm, steps, dofs } = solve(problem, []);
  if (error > (goal.error ?? goal.share * solutionNorm)) throw new Error(`we end with an error of ${error}, too large`);
  const turns = Object.entries(peers ? rivals : {}).map(([name, [program, words]]) => [
    name,
    () => peers[program](words).seconds,
  ]);
  const { ours, ...theirs } = race(repeats, { ours: () => solve(problem).wall, ...Object.fromEntries(turns) });
  const size = `${steps.length} steps of ${short(dofs)} unknowns at degree ${problem.method.degree}`;
  return [
    `${short(ours)} s to an error of ${short(error)}, proved below ${short(guaranteed)}; ${size}`,
    ...Object.entries(theirs).map(
      ([name, seconds]) => `${name}: ${short(seconds)} s; we take ${short(ours / seconds)} times that`,
    ),
  ];
}

export const EXPERTS = Object.fromEntries(
  Object.entries(CONTESTS).map(([name, own]) => [name, (settings) => contest(own, settings)]),
);
