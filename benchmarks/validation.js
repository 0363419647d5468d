// Solves the standard cases and rewrites the table of docs/validation.md: node benchmarks/validation.js
import { readFileSync, writeFileSync } from "node:fs";
import { parseProblem, run } from "../dist/index.js";

/** For each file, its title, and each quantity as it is published, with the standard's tolerance or half of its last digit. */
const CASES = {
  "iso-10211-1": [
    "ISO 10211 case 1",
    { "upper left": "9.7", "upper right": "15.1", middle: "3.6", centre: "5.0", "lower left": "0.3" },
    0.1,
  ],
  "iso-10211-2": ["ISO 10211 case 2", { loss: "9.5", corner: "16.8" }, 0.1],
  "iso-10211-4": ["ISO 10211 case 4", { loss: "0.540", "end of the bar": "0.805" }, 0.005],
  "nafems-t3": ["NAFEMS T3", { point: "36.60" }, 0.005],
  "nafems-t4": ["NAFEMS T4", { point: "18.3" }, 0.05],
  "nafems-cylinder": ["NAFEMS hollow cylinder", { point: "332.97" }, 0.005],
};

/** Rounded outward, to two digits of the width. */
function intervalOf({ lower, upper }) {
  const digits = Math.max(0, 1 - Math.floor(Math.log10(upper - lower)));
  const [low, high] = [Math.floor(lower * 10 ** digits), Math.ceil(upper * 10 ** digits)];
  return [low, high].map((own) => (own / 10 ** digits).toFixed(digits)).join(" to ");
}

const rows = ["| Case | Quantity | Published | Proved interval | Basis | CPU time |", "|---|---|---|---|---|---|"];
for (const [file, [title, published, tolerance]] of Object.entries(CASES)) {
  const path = `../fixtures/problems/quantities/${file}.yaml`;
  const [problem, started] = [await parseProblem(readFileSync(new URL(path, import.meta.url))), process.cpuUsage()];
  const { quantities, converged } = run(problem).finish();
  const { user, system } = process.cpuUsage(started);
  for (const [k, [name, value]] of Object.entries(published).entries()) {
    const own = quantities[name];
    if (!(converged && own.lower <= Number(value) + tolerance && own.upper >= Number(value) - tolerance))
      throw new Error(`${title}, ${name}: ${JSON.stringify(own)} does not agree with ${value}`);
    const [label, time] = k === 0 ? [`[${title}](${path})`, `${((user + system) / 1e6).toFixed(1)} s`] : ["", ""];
    rows.push(`| ${label} | ${name} | ${value} | ${intervalOf(own)} | ${own.basis} | ${time} |`);
    console.log(rows.at(-1));
  }
}
const page = new URL("../docs/validation.md", import.meta.url);
writeFileSync(
  page,
  readFileSync(page, "utf8").replace(/^\| Case \|.*\n(\|.*\n)*/m, () => `${rows.join("\n")}\n`),
);
