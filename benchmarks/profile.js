import { readFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { CONTESTS } from "./experts.js";
import { bumpOfSize } from "./problems.js";
import { command, folder, path, race, short, solve, timed } from "./timing.js";

/** A sample belongs to the innermost of these functions on its stack. */
const PHASES = {
  "linear solve": ["solveSystem"],
  enclosures: ["EnclosedData"],
  "the bound": ["certifyStep"],
  "assembly and preconditioner set-up": ["stiffnessOf", "ShiftedSystem", "ContinuousCycle"],
  "source and its moments": ["sample", "moments"],
  indicators: ["compute", "solutionSquare", "bendSquare"],
  "mesh change and transfer": ["foresee", "refine", "carry", "Overlay", "Discretisation"],
  "surveys of the data": ["prepare"],
  "rest of the step": ["advance"],
};

function phaseShares(problem) {
  solve(problem, ["--no-error"], ["--cpu-prof", "--cpu-prof-dir", folder, "--cpu-prof-name", "run.cpuprofile"]);
  const { nodes, samples } = JSON.parse(readFileSync(join(folder, "run.cpuprofile"), "utf8"));
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const label = (node, outer) => {
    const name = node.callFrame.functionName.replace(/^_|\d+$/g, "");
    node.phase = Object.keys(PHASES).find((phase) => PHASES[phase].includes(name)) ?? outer;
    for (const child of node.children ?? []) label(byId.get(child), node.phase);
  };
  const outside = "start-up, output and garbage collection";
  label(nodes[0], outside);
  const share = (phase) => samples.filter((id) => byId.get(id).phase === phase).length / samples.length;
  return [...Object.keys(PHASES), outside].map((phase) => `${phase} ${Math.round(100 * share(phase))}%`).join(", ");
}

export const PROFILE = {
  phases: () => [
    `to error 0.0005: ${phaseShares({ ...CONTESTS.bump.problem, method: { degree: 5 } })}`,
    `near 20,000 cells: ${phaseShares(bumpOfSize(180_000, 200))}`,
  ],

  product() {
    const outfile = join(folder, "product.mjs");
    buildSync({ entryPoints: [path("product.js")], bundle: true, format: "esm", platform: "node", outfile });
    return timed(process.execPath, [outfile]).stdout.trim().split("\n");
  },

  start({ repeats }) {
    const tiny = {
      domain: { rectangle: [0, 0, 1, 1], divisions: [2, 2] },
      source: "x*t",
      endTime: 1,
      control: { steps: 2 },
    };
    const times = race(2 * repeats + 1, {
      "node alone": () => timed(process.execPath, ["-e", ""]).wall,
      "--help": () => command(["--help"]).wall,
      "a tiny run": () => solve(tiny).wall,
    });
    const { start } = race(repeats, { start: () => timed("npm", ["--prefix", path(".."), "start"]).wall });
    return [...Object.entries(times), ["npm start", start]].map(([name, seconds]) => `${name}: ${short(seconds)} s`);
  },
};
