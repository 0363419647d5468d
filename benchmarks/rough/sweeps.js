import { bentProblem } from "./bent-solids.js";
import { roughProblem } from "./problems.js";
import { roundProblem } from "./round-problems.js";
import { solidProblem } from "./solid-problems.js";

/** The problem of each seed, under the flags of rough-sweep.js. */
export const problemsOf = ({ round, solid }) =>
  solid ? (round ? bentProblem : solidProblem) : round ? roundProblem : roughProblem;
