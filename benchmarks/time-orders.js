// The error in time alone on the moving bump, with equal steps and a space that is nearly exact, as shares of the solution's norm.
import { run } from "../dist/index.js";
import { fixture } from "./problems.js";

// biome-ignore format: one row for each diffusion
const CASES = [
  [1, 0, 400], [1, 1, 64], [1, 2, 32], [1, 3, 24],
  [0.01, 0, 1600], [0.01, 1, 128], [0.01, 2, 64], [0.01, 3, 48],
];

console.log("| a | q | Steps | error |\n|---|---|---|---|");
for (const [diffusion, timeDegree, steps] of CASES) {
  const control = { steps, level: diffusion < 1 && timeDegree > 1 ? 3 : 2 };
  const { error, solutionNorm } = run({
    ...fixture("moving-bump"),
    diffusion,
    method: { degree: 6, timeDegree },
    control,
  }).finish();
  console.log(`| ${diffusion} | ${timeDegree} | ${steps} | ${(error / solutionNorm).toExponential(2)} |`);
}
