// Each example at every degree and at auto, in seconds of the whole process on one thread:
//   node benchmarks/degrees.js [NAME ...]
import { command } from "./timing.js";

const listed = JSON.parse(command(["init", "--list", "--json"]).stdout).examples.map(({ name }) => name);
console.log("| Example | Chosen | Seconds | Best | Seconds | Ratio |\n|---|---|---|---|---|---|");
for (const name of process.argv.length > 2 ? process.argv.slice(2) : listed) {
  const at = (degree) => {
    const { stdout, wall } = command([
      "run",
      name,
      "--json",
      "--no-error",
      "--threads",
      "1",
      "--set",
      `method.degree=${degree}`,
    ]);
    return { degree: JSON.parse(stdout).degree, wall };
  };
  const auto = at("auto");
  let best = at(auto.degree);
  // The time has one valley, so the search goes downhill from the chosen degree.
  for (const way of [1, -1]) {
    for (let degree = auto.degree + way; degree >= 1 && degree <= 6; degree += way) {
      const next = at(degree);
      if (next.wall > 1.1 * best.wall) break;
      if (next.wall < best.wall) best = next;
    }
  }
  const cells = [
    auto.degree,
    auto.wall.toFixed(1),
    best.degree,
    best.wall.toFixed(1),
    (auto.wall / best.wall).toFixed(2),
  ];
  console.log(`| \`${name}\` | ${cells.join(" | ")} |`);
}
