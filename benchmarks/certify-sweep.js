// Checks guaranteed ≥ error after every step of seeded random problems: node benchmarks/certify-sweep.js [count] [first seed] [--solid]
import { InputError, run } from "../dist/index.js";
import { randomProblem } from "./random-problems.js";

/** An error below this share of the solution is rounding, which the bound ignores. */
const ROUNDING = 1e-9;

const isSolid = process.argv.includes("--solid");
const [count = 600, first = 1] = process.argv
  .slice(2)
  .filter((word) => word !== "--solid")
  .map(Number);
const ratios = [];
let failures = 0;
for (let seed = first; seed < first + count; seed++) {
  try {
    const started = performance.now();
    const { steps, guaranteed, guaranteedReason, error, solutionNorm } = run(randomProblem(seed, isSolid)).finish();
    if (performance.now() - started > 1e4)
      console.log(`seed ${seed} took ${((performance.now() - started) / 1000).toFixed(0)} s`);
    const noise = ROUNDING * (1 + solutionNorm);
    const broken = steps.find(({ totals }) => totals.guaranteed === null || totals.guaranteed + noise < totals.error);
    if (broken) {
      failures++;
      console.log(`seed ${seed}:`, guaranteedReason ?? `${broken.totals.guaranteed} < ${broken.totals.error}`);
    } else if (error > noise) ratios.push([guaranteed / error, seed]);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    console.log(`seed ${seed} was not solved: ${error.message}`);
  }
}
ratios.sort(([a], [b]) => a - b);
console.log(
  `${failures} failures in ${count} problems. guaranteed / error in the ${ratios.length} with an error above rounding:`,
);
for (const share of [0, 0.1, 0.5, 0.9, 0.99, 1]) {
  const [ratio, seed] = ratios[Math.round(share * (ratios.length - 1))];
  console.log(`  quantile ${share}: ${ratio.toPrecision(6)} (seed ${seed})`);
}
process.exitCode = failures > 0 ? 1 : 0;
