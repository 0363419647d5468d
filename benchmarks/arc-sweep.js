// node benchmarks/arc-sweep.js [drawings of each kind]: each must give a valid mesh with its exact area, or a refusal with a place.
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const entry = fileURLToPath(new URL("../test/mesh/arc-drawings.ts", import.meta.url));
const { outputFiles } = await build({ entryPoints: [entry], bundle: true, format: "esm", write: false });
const code = Buffer.from(outputFiles[0].contents).toString("base64");
const { KINDS, arcDrawing, tryDrawing } = await import(`data:text/javascript;base64,${code}`);

const count = Number(process.argv[2] ?? 500);
for (const kind of KINDS) {
  const sizes = [];
  const refusals = new Map();
  for (let seed = 0; seed < count; seed++) {
    const { roots, refusal, fault } = tryDrawing(arcDrawing(kind, seed));
    if (roots) sizes.push(roots.count);
    const cause = refusal?.replace(/^\S+: | (near|at) \(.*/g, "");
    if (cause) refusals.set(cause, [...(refusals.get(cause) ?? []), seed]);
    if (!fault) continue;
    console.log(`${kind} ${seed}: ${fault}`);
    process.exitCode = 1;
  }
  sizes.sort((a, b) => a - b);
  console.log(
    `${kind}: ${sizes.length} meshed, with a median of ${sizes[sizes.length >> 1]} roots and at most ${sizes.at(-1)}`,
  );
  for (const [cause, seeds] of refusals) console.log(`  ${seeds.length} refused, first seed ${seeds[0]}: ${cause}`);
}
