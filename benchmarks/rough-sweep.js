// Checks that no enclosed bound is below the true error, on seeded problems with jumps, kinks, peaks and pulses:
//   node benchmarks/rough-sweep.js [--round] [--solid] [count] [first seed] [folder of another build]
// With --round the bodies are curved or revolved, or have a reaction. With --solid they are of hexahedra or tetrahedra.
// With both they are curved or twisted solids, with smooth data.

import { once } from "node:events";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { parseArgs } from "node:util";
import { Worker } from "node:worker_threads";
import { problemsOf } from "./rough/sweeps.js";

const options = { round: { type: "boolean" }, solid: { type: "boolean" } };
const { values, positionals } = parseArgs({ options, allowPositionals: true });
/** Seconds after which a run counts as hung. */
const PATIENCE = values.solid ? 300 : 40;
const [count = values.solid ? 300 : 1000, first = 1] = positionals.slice(0, 2).map(Number);
const build = positionals[2] ? pathToFileURL(`${resolve(positionals[2])}/`) : new URL("../dist/", import.meta.url);

let worker;
async function outcomeOf(seed) {
  worker ??= new Worker(new URL("rough/worker.js", import.meta.url), {
    workerData: { build: build.href, flags: { ...values } },
    resourceLimits: { maxOldGenerationSizeMb: 2000 },
  });
  worker.postMessage(seed);
  try {
    return (await once(worker, "message", { signal: AbortSignal.timeout(1000 * PATIENCE) }))[0];
  } catch (error) {
    await worker.terminate();
    worker = undefined;
    if (error.name === "AbortError") return { basis: "hung", failed: true, note: `no result within ${PATIENCE} s` };
    return { basis: "crashed", failed: true, note: error.message };
  }
}

const outcomes = [];
for (let seed = first; seed < first + count; seed++) {
  const { datum, family, features } = problemsOf(values)(seed);
  const started = performance.now();
  const outcome = await outcomeOf(seed);
  const seconds = (performance.now() - started) / 1000;
  outcomes.push({ ...outcome, seed, seconds, groups: ["all", datum, ...features] });
  const { failed, basis, note } = outcome;
  if (note) console.log(`${failed ? "FAILED " : ""}seed ${seed} (${datum}, ${family}), ${basis}: ${note}`);
  if (seconds > 5) console.log(`seed ${seed} (${datum}, ${family}) took ${seconds.toFixed(0)} s`);
}
await worker?.terminate();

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
const closest = outcomes
  .filter(({ ratio }) => ratio > 0)
  .sort((a, b) => a.ratio - b.ratio)
  .slice(0, 8);
console.log(`The closest seeds: ${closest.map(({ seed, ratio }) => `${seed} (${ratio.toFixed(5)})`).join(", ")}.`);
const slowest = outcomes.toSorted((a, b) => b.seconds - a.seconds).slice(0, 8);
console.log(
  `The slowest seeds: ${slowest.map(({ seed, seconds }) => `${seed} (${seconds.toFixed(1)} s)`).join(", ")}.`,
);
console.log(`${summary("all").failed} failures in ${count} problems, in ${process.uptime().toFixed(0)} s.`);
process.exitCode = summary("all").failed > 0 ? 1 : 0;
