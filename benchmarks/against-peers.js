import { bumpOfSize, jumpingBump } from "./problems.js";
import { median, path, race, short, solve, timed } from "./timing.js";

const against = (name, value, ratio, unit) =>
  value ? `; ${name} ${short(value)} ${unit}, we are ${short(ratio)}× as fast` : "";

export const AGAINST_PEERS = {
  throughput({ repeats, peers }) {
    const runs = {};
    const rate = (name, problem) => () => {
      runs[name] = solve(problem);
      return runs[name].work / runs[name].wall;
    };
    const rates = race(repeats, {
      adaptive: rate("adaptive", bumpOfSize(180_000, 200)),
      "a new mesh in each step": rate("a new mesh in each step", jumpingBump),
      dealii: peers && (() => peers.dealii("2 36 20000 amg 1e-2").unknown_steps_per_s),
    });
    return Object.entries(runs).map(([name, { steps, cells }]) => {
      const rival = against("deal.II", rates.dealii, rates[name] / rates.dealii, "a second");
      return `${name} (${steps.length} steps, ${short(cells)} cells): ${short(rates[name])} unknown-steps a second${rival}`;
    });
  },

  forest({ repeats, peers }) {
    // biome-ignore format: one case a row
    return [["circle", "p4est", 15, 0.25], ["sphere", "p8est", 4, 0.25], ["sphere", "p8est", 8, 0.29]].map(([name, peer, level, radius]) => {
      const [shares, colds] = [[], []];
      const { ours, theirs } = race(repeats, {
        ours() {
          const { stdout } = timed(process.execPath, [path("forest.js"), name, level, radius]);
          const { leaves, seconds, commonSeconds, cold } = JSON.parse(stdout);
          shares.push(commonSeconds / seconds);
colds.push(cold);
          return leaves / seconds;
        },
        theirs: peers && (() => peers[peer](`${level} ${radius}`).leaves_per_s.overall),
      });
      const common = `the common refinement of two such meshes takes ${short(median(shares))} of a cycle`;
      return `moving ${name} at level ${level}: ${short(ours)} leaves a second${against(peer, theirs, ours / theirs, "a second")}; ${short(median(colds))} in the first 20 cycles; ${common}`;
    });
  },
};
