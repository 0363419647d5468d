// Bundles the code that runs in a browser. Called from build.mjs.
import { existsSync, readFileSync, writeFileSync } from "node:fs";

const BROWSER = { bundle: true, minify: true, target: "es2022", charset: "utf8", legalComments: "none" };

/** The viewer, as a string for reports to embed. `fingerprint` is that of its sources. */
export async function buildViewer(fingerprint) {
  const target = "src/plot/viewer.generated.ts";
  const stamp = `// Generated from src/playground: ${fingerprint}`;
  if (existsSync(target) && readFileSync(target, "utf8").startsWith(stamp)) return;
  const { build } = await import("esbuild");
  const { outputFiles } = await build({ ...BROWSER, entryPoints: ["src/playground/report-main.ts"], write: false });
  writeFileSync(target, `${stamp}\nexport const VIEWER_SCRIPT: string = ${JSON.stringify(outputFiles[0].text)};\n`);
}

/** The playground, as plain files that any web host can serve. Returns the paths of what went in. */
export async function buildPlayground(outdir) {
  const { build } = await import("esbuild");
  const entryPoints = { playground: "src/playground/page/main.ts", worker: "src/playground/worker/main.ts" };
  const [{ outputFiles }, { metafile }] = await Promise.all([
    build({ bundle: true, format: "esm", entryPoints: ["src/playground/index-page.ts"], write: false }),
    build({
      ...BROWSER,
      charset: "ascii",
      legalComments: "eof",
      entryPoints,
      outdir,
      preserveSymlinks: true,
      metafile: true,
    }),
  ]);
  const { INDEX_PAGE } = await import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);
  writeFileSync(`${outdir}/index.html`, INDEX_PAGE);
  return Object.keys(metafile.inputs);
}
