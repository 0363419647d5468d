// Checks that no interval misses the true value, on seeded problems: node benchmarks/quantity-sweep.js [count] [first seed]
import { InputError, run } from "../dist/index.js";
import { check, quantityProblem } from "./quantities/problems.js";

const [count = 500, first = 1] = process.argv.slice(2).map(Number);
const outcomes = [];
for (let seed = first; seed < first + count; seed++) {
  const [problem, started] = [quantityProblem(seed), process.cpuUsage()];
  const { family, body, spec } = problem;
  const label = `seed ${seed} (${family}, ${body})`;
  try {
    for (const outcome of check(run, problem)) {
      const { kind, share, lower, upper, truth, reason } = outcome;
      outcomes.push({ ...outcome, groups: ["all", family, body, kind, spec.endTime ? "transient" : "steady"] });
      if (share !== null && !(share <= 1))
        console.log(`MISSED ${label}, ${kind}: ${truth} is not in [${lower}, ${upper}]`);
      if (share === null && !/touches|not reached|sampled/.test(reason))
        console.log(`${label}, ${kind}: no interval, as ${reason}`);
    }
  } catch (error) {
    if (!(error instanceof InputError)) throw new Error(`${label} failed`, { cause: error });
    console.log(`${label} was refused: ${error.message}`);
  }
  const seconds = process.cpuUsage(started).user / 1e6;
  if (seconds > 10) console.log(`${label} took ${seconds.toFixed(0)} s`);
}

function summary(group) {
  const members = outcomes.filter(({ groups }) => groups.includes(group));
  const shares = members.flatMap(({ share }) => share ?? []).sort((a, b) => a - b);
  const quantile = (at) => Number(shares[Math.round(at * (shares.length - 1))]?.toPrecision(2));
  return {
    quantities: members.length,
    intervals: shares.length,
    enclosed: members.filter(({ basis }) => basis === "enclosed").length,
    missed: shares.filter((share) => !(share <= 1)).length,
    ...Object.fromEntries([50, 90, 100].map((percent) => [`${percent}%`, quantile(percent / 100)])),
  };
}

console.log("The percentiles are of the true error over the half-width.");
const groups = [...new Set(outcomes.flatMap(({ groups }) => groups))].sort();
console.table(Object.fromEntries(groups.map((group) => [group, summary(group)])));
process.exitCode = outcomes.length > 0 && summary("all").missed === 0 ? 0 : 1;
