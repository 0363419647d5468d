// Prints guaranteed / error of adaptive runs, as the table of docs/guaranteed-bound.md.
import { readFileSync } from "node:fs";
import { run } from "../dist/index.js";

const fixture = (name) =>
  JSON.parse(readFileSync(new URL(`../fixtures/problems/${name}.json`, import.meta.url), "utf8"));
const swinging = (frequency) => ({
  domain: { rectangle: [0, 0, 1, 1], divisions: 4, shape: "triangle" },
  exact: `sin(${frequency}*pi*t) * sin(pi*x)^2 * sin(pi*y)^2`,
  endTime: 1,
});
const PROBLEMS = {
  "u₁": swinging(1),
  "moving bump": fixture("moving-bump"),
  "r^(2/3) L-shape": {
    domain: fixture("l-shape").domain,
    exact: "sin(pi*t) * (1-x^2) * (1-y^2) * (x^2+y^2)^(1/3) * sin(2*(atan2(-x-y, y-x) + 3*pi/4)/3)",
    boundary: [{ on: "all", dirichlet: 0 }],
    endTime: 1,
  },
  "u₃": swinging(20),
};

console.log("| Problem | p = 1 | p = 2 | p = 3 |\n|---|---|---|---|");
for (const [name, problem] of Object.entries(PROBLEMS)) {
  const ratios = [1, 2, 3].map((degree) => {
    const maxError = name === "u₃" ? "40%" : degree === 1 ? "20%" : "3%";
    const { guaranteed, error } = run({ ...problem, method: { degree }, control: { maxError } }).finish();
    return (guaranteed / error).toFixed(2);
  });
  console.log(`| ${name} | ${ratios.join(" | ")} |`);
}
