// Bundles the code that runs in a browser. Called from build.mjs.
import { existsSync, readFileSync, writeFileSync } from "node:fs";

const BROWSER = { bundle: true, minify: true, target: "es2022", charset: "utf8", legalComments: "none" };

/** For each generated file, the script that it holds. */
const VIEWERS = {
  "src/plot/viewer.generated.ts": "src/playground/report-main.ts",
  "src/plot/solid/viewer.generated.ts": "src/playground/solid-report-main.ts",
};

/** The viewers, as strings for reports to embed. `fingerprint` is that of their sources. */
export async function buildViewer(fingerprint) {
  const stamp = `// Generated from src/playground: ${fingerprint}`;
  for (const [target, entry] of Object.entries(VIEWERS)) {
    if (existsSync(target) && readFileSync(target, "utf8").startsWith(stamp)) continue;
    const { build } = await import("esbuild");
    const { outputFiles } = await build({ ...BROWSER, entryPoints: [entry], write: false });
    writeFileSync(target, `${stamp}\nexport const VIEWER_SCRIPT: string = ${JSON.stringify(outputFiles[0].text)};\n`);
  }
}

/** The page's own script is no module, since a module cannot say why it fails at a `file:` address. So it cannot be split. */
const solidsApart = {
  name: "solids-apart",
  setup(build) {
    build.onResolve({ filter: /\/solid-stage\.js$/ }, () => ({ path: "./solid-stage.js", external: true }));
  },
};

/** The playground, as plain files that any web host can serve. Returns the paths of what went in. */
export async function buildPlayground(outdir) {
  const { build } = await import("esbuild");
  const shared = { ...BROWSER, charset: "ascii", legalComments: "eof", outdir, preserveSymlinks: true, metafile: true };
  const [{ outputFiles }, ...scripts] = await Promise.all([
    build({ bundle: true, format: "esm", entryPoints: ["src/playground/index-page.ts"], write: false }),
    build({ ...shared, entryPoints: { playground: "src/playground/page/main.ts" }, plugins: [solidsApart] }),
    build({ ...shared, entryPoints: ["src/playground/viewer/solid/solid-stage.ts"], format: "esm" }),
    build({
      ...shared,
      entryPoints: { worker: "src/playground/worker/main.ts" },
      chunkNames: "worker-[name]-[hash]",
      format: "esm",
      splitting: true,
    }),
  ]);
  const { INDEX_PAGE } = await import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);
  writeFileSync(`${outdir}/index.html`, INDEX_PAGE);
  return scripts.flatMap(({ metafile }) => Object.keys(metafile.inputs));
}
