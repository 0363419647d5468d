// Installs and builds whatever is missing or out of date. With --kernels it stops after the generated sources.
import { execSync } from "node:child_process";
import { createHash } from "node:crypto";
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { bundle, notices } from "./src/build/bundle.mjs";
import { generate, KERNEL_FILES } from "./src/build/kernels.mjs";
import { takeLock } from "./src/build/lock.mjs";
import { buildPlayground, buildViewer } from "./src/build/pages.mjs";
import { pruneDeclarations } from "./src/build/types.mjs";

process.chdir(dirname(fileURLToPath(import.meta.url)));
const shell = (command) => execSync(command, { stdio: ["ignore", 2, 2] });
const say = (text) => process.stderr.write(`chronomesh: ${text}\n`);
const read = (path) => (existsSync(path) ? readFileSync(path, "utf8") : "");

function filesUnder(folder) {
  const paths = readdirSync(folder, { recursive: true }).map((name) => join(folder, name));
  return paths.filter((path) => statSync(path).isFile()).sort();
}

function fingerprint(paths) {
  const hash = createHash("sha256");
  const scripts = ["build.mjs", ...filesUnder("src/build")];
  for (const path of [...scripts, "package.json", ...paths]) hash.update(path).update(readFileSync(path));
  return hash.digest("hex");
}

function install() {
  const { dependencies, devDependencies } = JSON.parse(read("package.json"));
  const names = Object.keys({ ...dependencies, ...devDependencies });
  if (names.every((name) => existsSync(join("node_modules", name)))) return;
  say("installing the build tools");
  shell("npm ci --ignore-scripts --include=dev --no-audit --no-fund");
}

async function buildKernels() {
  const stamp = `// Generated from src/kernels: ${fingerprint(filesUnder("src/kernels"))}`;
  const targetOf = (name) => `src/base/${name}.generated.ts`;
  const stale = Object.keys(KERNEL_FILES).filter((name) => !read(targetOf(name)).startsWith(stamp));
  if (stale.length > 0) say("compiling the WebAssembly kernels, which takes some twenty seconds, once");
  await Promise.all(stale.map(async (name) => writeFileSync(targetOf(name), `${stamp}\n${await generate(name)}`)));
}

async function buildPackage() {
  const stamp = fingerprint(filesUnder("src"));
  if (read("dist/.stamp") === stamp) return;
  say("bundling the library, the command and the playground");
  rmSync("dist", { recursive: true, force: true });
  const inputs = await bundle({
    index: "src/index.ts",
    mesh: "src/mesh/index.ts",
    cli: "src/cli/main.ts",
    "kernel-worker": "src/node/kernel-worker.ts",
    "study-worker": "src/node/study/worker.ts",
  });
  chmodSync("dist/cli.js", 0o755);
  inputs.push(...(await buildPlayground("dist/playground")));
  for (const folder of ["dist", "dist/playground"]) writeFileSync(`${folder}/THIRD-PARTY-NOTICES.txt`, notices(inputs));
  shell("npx tsc --emitDeclarationOnly --noCheck");
  const entries = Object.values(JSON.parse(read("package.json")).exports).flatMap(({ types }) => types ?? []);
  pruneDeclarations("dist/types", entries);
  writeFileSync("dist/.stamp", stamp);
}

await takeLock();
if (!process.argv.includes("--installed")) install();
await buildKernels();
await buildViewer(
  fingerprint(
    filesUnder("src").filter((path) => /^src.(plot|playground|mesh|formats|formula|base)(?!.*generated)/.test(path)),
  ),
);
if (!process.argv.includes("--kernels")) await buildPackage();
