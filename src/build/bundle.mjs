// Bundles src into dist. Libraries go in too, since one file loads far faster than hundreds; `dependencies` stay outside.
import { readdirSync, readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { join } from "node:path";

const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));

/** Leaves Node's modules to Node. An ES module has no `require`, so a library that calls it gets an import instead. */
const nodeModules = {
  name: "node-modules",
  setup(build) {
    build.onResolve({ filter: /^[\w:/]+$/ }, ({ path, kind }) => {
      if (!isBuiltin(path)) return undefined;
      return kind === "require-call" ? { path, namespace: "required" } : { path, external: true, sideEffects: false };
    });
    build.onLoad({ filter: /./, namespace: "required" }, ({ path }) => ({
      contents: `import builtin from "${path}"; module.exports = builtin;`,
    }));
  },
};

function notice(folder) {
  const { name, version, license } = readJson(join(folder, "package.json"));
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice|copying)/i.test(file));
  if (files.length === 0) throw new Error(`${name} is bundled, but has no licence text to ship`);
  const texts = files.map((file) => readFileSync(join(folder, file), "utf8").trim());
  return [`==== ${name} ${version} (${license}) ====`, ...texts].join("\n\n");
}

/** The licences of the libraries among the inputs of a bundle. */
export function notices(inputs) {
  const folders = inputs.flatMap((path) => path.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []);
  return `This folder holds code from these libraries.\n\n${[...new Set(folders)].sort().map(notice).join("\n\n")}\n`;
}

/** Returns the paths of what went in. */
export async function bundle(entryPoints) {
  const { build } = await import("esbuild");
  const { metafile } = await build({
    entryPoints,
    outdir: "dist",
    chunkNames: "chunk-[name]-[hash]",
    bundle: true,
    splitting: true,
    format: "esm",
    // The libraries' builds for browsers run in Node as well, and keep the core free of it.
    platform: "browser",
    mainFields: ["module", "main"],
    // Its main file asks for Node's streams.
    alias: { papaparse: "papaparse/papaparse.min.js" },
    target: "es2022",
    // Inlines numeric constants. The bundle would make them variables, which V8 loads anew in every loop.
    minifySyntax: true,
    external: Object.keys(readJson("package.json").dependencies),
    plugins: [nodeModules],
    preserveSymlinks: true,
    legalComments: "none",
    metafile: true,
  });
  return Object.keys(metafile.inputs);
}
