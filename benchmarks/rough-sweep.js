// Checks that no enclosed bound is below the true error, on seeded problems with jumps, kinks, peaks and pulses:
//   node benchmarks/rough-sweep.js [count] [first seed] [folder of another build]
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { measure } from "./rough/measure.js";
import { roughProblem } from "./rough/problems.js";

const [count = 1000, first = 1] = process.argv.slice(2, 4).map(Number);
const build = process.argv[4] ? pathToFileURL(`${resolve(process.argv[4])}/`) : new URL("../dist/", import.meta.url);
const product = { ...(await import(new URL("mesh.js", build))), ...(await import(new URL("index.js", build))) };

function outcomeOf(problem) {
  try {
    let measured = measure(product, problem);
    // A close call is settled by finer rules.
    if (measured.least !== null && measured.least < 1.02) measured = measure(product, problem, 4);
    const { result, ratio, least } = measured;
    if (least === null) return { basis: "none", note: result.guaranteedReason };
    // A build that names no basis claims every bound.
    const basis = result.guaranteedBasis ?? "enclosed";
    if (basis !== "enclosed") return { basis, note: result.warnings.find((text) => /sampled|ramped/.test(text)) };
    return least >= 1 ? { basis, ratio } : { basis, ratio, failed: true, note: `bound / error is ${least}` };
  } catch (error) {
    if (error instanceof product.InputError) return { basis: "refused", failed: true, note: error.message };
    return { basis: "crashed", failed: true, note: error.stack };
  }
}

const outcomes = [];
for (let seed = first; seed < first + count; seed++) {
  const problem = roughProblem(seed);
  const { datum, family, features } = problem;
  const started = performance.now();
  const outcome = { groups: ["all", datum, ...features], ...outcomeOf(problem) };
  outcomes.push(outcome);
  const { failed, basis, note } = outcome;
  if (note) console.log(`${failed ? "FAILED " : ""}seed ${seed} (${datum}, ${family}), ${basis}: ${note}`);
  const seconds = (performance.now() - started) / 1000;
  if (seconds > 5) console.log(`seed ${seed} (${datum}, ${family}) took ${seconds.toFixed(0)} s`);
}

function summary(group) {
  const members = outcomes.filter(({ groups }) => groups.includes(group));
  const ratios = members.flatMap(({ ratio }) => (Number.isFinite(ratio) ? [ratio] : [])).sort((a, b) => a - b);
  const quantile = (share) => Number(ratios[Math.round(share * (ratios.length - 1))]?.toPrecision(4));
  const bases = [...new Set(outcomes.map(({ basis }) => basis))];
  return {
    problems: members.length,
    failed: members.filter(({ failed }) => failed).length,
    ...Object.fromEntries(bases.map((name) => [name, members.filter(({ basis }) => basis === name).length])),
    ...Object.fromEntries([0, 10, 50, 90, 100].map((percent) => [`${percent}%`, quantile(percent / 100)])),
  };
}

const groups = new Set([0, 1].flatMap((i) => outcomes.map(({ groups }) => groups[i])));
for (const feature of outcomes.flatMap(({ groups }) => groups.slice(2)).sort()) groups.add(feature);
console.log("The counts of each basis, and the quantiles of bound / error where it is enclosed:");
console.table(Object.fromEntries([...groups].map((group) => [group, summary(group)])));
console.log(`${summary("all").failed} failures in ${count} problems, in ${process.uptime().toFixed(0)} s.`);
process.exitCode = summary("all").failed > 0 ? 1 : 0;
