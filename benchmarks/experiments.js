// Reruns the studies of docs/experiments.md and refreshes its tables and pictures.
//
//   node build.mjs && node benchmarks/experiments.js [STUDY...]
//
// The page says what it wants: `<!-- all STUDY -->` starts a table of every case, `<!-- last STUDY -->` one of each
// series' last case, `<!-- end -->` ends either, and `images/STUDY/PLOT.svg` is a picture.
import { execFileSync } from "node:child_process";
import { copyFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus, tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

process.chdir(join(dirname(fileURLToPath(import.meta.url)), ".."));
const PAGE = "docs/experiments.md";
const TABLE = /(<!-- (all|last) ([\w-]+) -->\n)[\s\S]*?(?=<!-- end -->)/g;
const PICTURE = /images\/([\w-]+)\/([\w-]+\.svg)/g;

function markdown({ series, cases: count, seconds }, which) {
  const { show, against } = series[0];
  const every = series.flatMap(({ cases }) => cases);
  const hasError = show.includes("error");
  const size = (name, { values }) => (name === "1/h" ? values.h && Math.round(1 / values.h) : values[name]);
  const keys = ["tolerance", "maxError"].filter((key) => every.some(({ settings }) => key in settings));
  const sizes = ["1/h", ...(series[0].steady ? [] : ["steps"]), against === "work" ? "work" : "dofs"];
  const figure = (row, name) => {
    const order = row.orders[name];
    return row.values[name].toPrecision(4) + (order === undefined ? "" : ` (${order.toFixed(3).replace("-", "−")})`);
  };
  const rows = series.flatMap(({ name, cases }) =>
    (which === "all" ? cases : cases.slice(-1)).map((row, k) => [
      ...(series.length > 1 ? [k === 0 ? `\`${name}\`` : ""] : []),
      ...keys.map((key) => row.settings[key] ?? ""),
      ...sizes.map((name) => size(name, row)?.toLocaleString("en") ?? ""),
      ...show.map((name) => figure(row, name)),
      ...(hasError ? [row.values.inverseEffectivity.toPrecision(3)] : []),
    ]),
  );
  const head = [
    ...(series.length > 1 ? ["series"] : []),
    ...keys,
    ...sizes,
    ...show,
    ...(hasError ? ["inv. eff."] : []),
  ];
  const rule = head.map((name) => (name === "series" ? "---" : "--:"));
  const cpu = every.reduce((sum, { values }) => sum + values.cpuSeconds, 0);
  const machine = `${availableParallelism()} cores (${cpus()[0].model}), Node ${process.versions.node}`;
  const cost = `${count} cases in ${cpu.toFixed(0)} CPU seconds; ${seconds.toFixed(0)} s on ${machine}.`;
  return `${[head, rule, ...rows].map((cells) => `| ${cells.join(" | ")} |\n`).join("")}\n${cost}\n`;
}

let page = readFileSync(PAGE, "utf8");
const names = process.argv.length > 2 ? process.argv.slice(2) : [...page.matchAll(TABLE)].map((match) => match[3]);
for (const name of new Set(names)) {
  const out = mkdtempSync(join(tmpdir(), "chronomesh-"));
  try {
    const words = ["dist/cli.js", "study", name, "--json", "--out", out];
    const study = JSON.parse(execFileSync(process.execPath, words, { stdio: ["ignore", "pipe", 2], maxBuffer: 1e8 }));
    page = page.replace(TABLE, (old, start, which, owner) => (owner === name ? start + markdown(study, which) : old));
    writeFileSync(PAGE, page);
    const folder = join("docs/images", name);
    rmSync(folder, { recursive: true, force: true });
    for (const [, owner, plot] of page.matchAll(PICTURE)) {
      if (owner !== name) continue;
      mkdirSync(folder, { recursive: true });
      copyFileSync(join(out, "plots", plot), join(folder, plot));
    }
  } finally {
    rmSync(out, { recursive: true, force: true });
  }
}
