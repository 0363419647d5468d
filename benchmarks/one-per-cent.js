// Times the examples at 1% and the problems of fixtures/problems/time at their own goals, as the table of docs/performance.md:
//   node benchmarks/one-per-cent.js [timeDegree] [NAME ...]
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parseProblem } from "../dist/index.js";
import { command, folder, path, short, solve } from "./timing.js";

const EXAMPLES = [
  "smooth",
  "moving-bump",
  "l-shape-corner",
  "quench",
  "nafems-t3",
  "two-material-wall",
  "moving-torch",
  "heat-sink",
  "plate-with-holes",
];
const FILES = readdirSync(path("../fixtures/problems/time")).map((file) => file.replace(".yaml", ""));

async function problemNamed(name) {
  if (!EXAMPLES.includes(name))
    return parseProblem(
      readFileSync(path(`../fixtures/problems/${FILES.includes(name) ? "time" : "data"}/${name}.yaml`)),
    );
  command(["init", name, join(folder, `${name}.yaml`), "--force"]);
  return { ...(await parseProblem(readFileSync(join(folder, `${name}.yaml`)))), control: { maxError: "1%" } };
}

const words = process.argv.slice(2);
const method = /^\d$/.test(words[0]) ? { timeDegree: Number(words.shift()) } : {};
console.log("| Problem | Seconds | Steps | Most unknowns | Probes | Peaks |\n|---|---|---|---|---|---|");
for (const name of words.length > 0 ? words : [...EXAMPLES, ...FILES]) {
  const problem = await problemNamed(name);
  const { wall, steps, probes, probePeaks } = solve({ ...problem, method: { ...problem.method, ...method } });
  const [dofs, peaks] = [Math.max(...steps.map((step) => step.dofs)), probePeaks.map(({ maximum }) => maximum)];
  const figures = [probes, peaks].map((values) => values.map((value) => value.toPrecision(6)).join(", "));
  console.log(`| ${[name, wall.toFixed(1), steps.length, short(dofs), ...figures].join(" | ")} |`);
}
