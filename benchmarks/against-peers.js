import { bump, bumpOfSize, jumpingBump } from "./problems.js";
import { median, path, race, short, solve, timed } from "./timing.js";

const against = (name, value, ratio, unit) =>
  value ? `; ${name} ${short(value)} ${unit}, we are ${short(ratio)}× as fast` : "";

export const AGAINST_PEERS = {
  accuracy({ repeats, peers }) {
    const problem = bump(0.235);
    const { error, steps, cells } = solve(problem, []);
    if (error > 0.005) throw new Error(`the moving bump ends with error ${error}, above 0.005`);
    const { ours, dealii, freefem } = race(repeats, {
      ours: () => solve(problem).wall,
      dealii: peers && (() => peers.dealii("2 400 1100 ilu 1e-3").seconds),
      freefem: peers && (() => peers.freefem("-steps 450 -every 10 -ratio 1.4 -err 0.009").seconds),
    });
    const rivals = against("deal.II", dealii, dealii / ours, "s") + against("FreeFEM", freefem, freefem / ours, "s");
    return [
      `moving bump to error ${short(error)} (${steps.length} steps, ${short(cells)} cells): ${short(ours)} s${rivals}`,
    ];
  },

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
    const shares = [];
    const { ours, p4est } = race(repeats, {
      ours() {
        const { leaves, seconds, commonSeconds } = JSON.parse(timed(process.execPath, [path("forest.js")]).stdout);
        shares.push(commonSeconds / seconds);
        return leaves / seconds;
      },
      p4est: peers && (() => peers.p4est("15").leaves_per_s.overall),
    });
    return [
      `moving circle at level 15: ${short(ours)} leaves a second${against("p4est", p4est, ours / p4est, "a second")}`,
      `common refinement of two such meshes: ${short(median(shares))} of a cycle`,
    ];
  },
};
