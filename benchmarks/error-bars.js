// The estimated error bars against the true errors of the acceptance problems, at their own goals.
//
//   node build.mjs && node benchmarks/error-bars.js
//
// Most of the published values have fewer digits than our runs, so fixtures/fine-answers.json has them from runs of
// degree 4 or 5 to a far tighter goal, with a few more probes in each body.
import { readFileSync } from "node:fs";
import { parseProblem, run } from "../dist/index.js";
import { median, path, short } from "./timing.js";

const known = JSON.parse(readFileSync(path("../fixtures/fine-answers.json"), "utf8"));
const ratios = { "the problems' own probes": [], "other probes": [], "heat flows": [] };
const [own, others, flows] = Object.values(ratios);
for (const [name, { places, probes, heatFlow }] of Object.entries(known)) {
  const spec = await parseProblem(readFileSync(path(`../fixtures/problems/${name}`)));
  const result = run({ ...spec, output: { probes: places } }, { error: false }).finish();
  const seen = [];
  // An error at the level of rounding has no bar to compare with.
  const compare = (list, value, truth, bar, scale) => {
    if (Math.abs(value - truth) < 1e-8 * scale) return;
    list.push(bar / Math.abs(value - truth));
    seen.push(short(list.at(-1)));
  };
  for (const [i, truth] of probes.entries()) {
    const list = i < (spec.output?.probes?.length ?? 0) ? own : others;
    compare(list, result.probes[i], truth, result.probeErrors[i], result.maximum.value - result.minimum.value);
  }
  const greatest = Math.max(1e-3, ...Object.values(heatFlow).map(Math.abs));
  for (const [side, truth] of Object.entries(heatFlow))
    compare(flows, result.heatFlow[side], truth, result.heatFlowErrors[side], greatest);
  console.log(`${name}: ${seen.join(" ")}`);
}
console.log();
for (const [what, list] of [...Object.entries(ratios), ["all", Object.values(ratios).flat()]]) {
  const covered = list.filter((ratio) => ratio >= 1).length;
  console.log(
    `${what}: ${covered} of ${list.length} covered; bar over error at least ${short(Math.min(...list))}, median ${short(median(list))}`,
  );
}
