// Installs and builds whatever is missing or out of date. With --kernels it stops after the generated sources.
import { execSync } from "node:child_process";
import { createHash } from "node:crypto";
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { bundle, notices } from "./src/build/bundle.mjs";
import { takeLock } from "./src/build/lock.mjs";
import { buildPlayground, buildViewer } from "./src/build/pages.mjs";
import { pruneDeclarations } from "./src/build/types.mjs";

process.chdir(dirname(fileURLToPath(import.meta.url)));
const shell = (command) => execSync(command, { stdio: ["ignore", 2, 2] });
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
  shell("npm ci --ignore-scripts --include=dev --no-audit --no-fund");
}

/** The kernels that src/kernels/index.ts exports, as TypeScript signatures. See src/base/heap.ts for their rules. */
function kernelSignatures() {
  const kernels = [];
  for (const [, file] of read("src/kernels/index.ts").matchAll(/export \* from "\.\/(.+)"/g)) {
    const declarations = read(`src/kernels/${file}.ts`).matchAll(/^export function (\w+)\(([^)]*)\): (\w+)/gm);
    for (const [, name, list, result] of declarations) {
      const ranged = /^\s*begin: i32,\s*end: i32/.test(list);
      const parameters = [...list.matchAll(/(\w+): (\w+)/g)]
        .slice(ranged ? 2 : 0)
        .map(([, key, type]) => `${key}: ${/^(i32|u32|f64)$/.test(type) ? "number" : "Address"}`);
      if (ranged) parameters.unshift("items: number");
      kernels.push({ name, ranged, type: `(${parameters.join(", ")}): ${result === "void" ? "void" : "number"}` });
    }
  }
  return kernels;
}

async function buildKernels() {
  const target = "src/base/kernels.generated.ts";
  const stamp = `// Generated from src/kernels: ${fingerprint(filesUnder("src/kernels"))}`;
  if (read(target).startsWith(stamp)) return;
  const { main } = await import("assemblyscript/asc");
  const flags = `src/kernels/index.ts -o kernels.wasm -O3 --noAssert --disableWarning 112 --runtime stub --use abort= --enable simd,threads
    --importMemory --sharedMemory --initialMemory 4 --maximumMemory 65536 --debug`; // The last keeps the names, for profiles.
  let binary;
  const writeFile = (name, bytes) => {
    if (name.endsWith(".wasm")) binary = Buffer.from(bytes);
  };
  // TypeScript's syntax, which the linter reads, has no decorators on functions, so the kernels keep theirs in comments.
  const readFile = (name) => (existsSync(name) ? read(name).replaceAll("// @inline", "@inline") : null);
  const { error } = await main(flags.trim().split(/\s+/), { stderr: process.stderr, readFile, writeFile });
  if (error) throw error;
  const kernels = kernelSignatures();
  const lines = [
    stamp,
    "/** An array in the heap, or its byte offset. */",
    "export type Address = ArrayBufferView | number;",
    `export interface Kernels {\n${kernels.map(({ name, type }) => `  ${name}${type};`).join("\n")}\n}`,
    `export const KERNEL_LIST: { name: keyof Kernels; ranged: boolean }[] = ${JSON.stringify(kernels, ["name", "ranged"])};`,
    `export const KERNEL_BINARY: string = "${binary.toString("base64")}";`,
  ];
  writeFileSync(target, `${lines.join("\n")}\n`);
}

async function buildPackage() {
  const stamp = fingerprint(filesUnder("src"));
  if (read("dist/.stamp") === stamp) return;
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
