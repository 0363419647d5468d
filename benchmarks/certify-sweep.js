// Checks guaranteed ≥ error after every step of seeded random problems: node benchmarks/certify-sweep.js [count] [first seed] [--solid]
import { InputError, run } from "../dist/index.js";
import { randomProblem } from "./random-problems.js";

/** An error below this share of the solution is rounding, which the bound ignores. */
const ROUNDING = 1e-9;
/** CPU seconds after which a run is checked as far as it has come. */
const PATIENCE = 8;

const isSolid = process.argv.includes("--solid");
const [count = 600, first = 1] = process.argv
  .slice(2)
  .filter((word) => word !== "--solid")
  .map(Number);

/** As far as the run gets in its time. */
function solveWithin(problem) {
  const [before, stopper] = [process.cpuUsage(), new AbortController()];
  const onProgress = () => process.cpuUsage(before).user > 1e6 * PATIENCE && stopper.abort();
  const steps = run(problem, { onProgress, signal: stopper.signal });
  try {
    return steps.finish();
  } catch (error) {
    if (error !== stopper.signal.reason) throw error;
    return steps.result();
  }
}

const [ratios, unfinished] = [[], []];
let failures = 0;
for (let seed = first; seed < first + count; seed++) {
  try {
    const result = solveWithin(randomProblem(seed, isSolid));
    if (!result?.converged && !result?.limit) unfinished.push(seed);
    if (!result) continue;
    const { steps, guaranteed, guaranteedReason, error, solutionNorm } = result;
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
if (unfinished.length > 0) console.log(`${unfinished.length} ran out of time: seeds ${unfinished.join(", ")}`);
ratios.sort(([a], [b]) => a - b);
console.log(
  `${failures} failures in ${count} problems. guaranteed / error in the ${ratios.length} with an error above rounding:`,
);
for (const share of [0, 0.1, 0.5, 0.9, 0.99, 1]) {
  const [ratio, seed] = ratios[Math.round(share * (ratios.length - 1))];
  console.log(`  quantile ${share}: ${ratio.toPrecision(6)} (seed ${seed})`);
}
process.exitCode = failures > 0 ? 1 : 0;
