// The cycles of peers/p4est_cycle.c through the public API. Prints one JSON line.
// Usage: node benchmarks/forest.js [circle|sphere] [level] [radius]
import { commonRefinement, Mesh, Mesh3, Roots, Roots3 } from "../dist/mesh.js";
import { movingCircle } from "./moving-circle.js";

const CYCLES = 20;
/** A small case is repeated to this many leaves, or its time would be that of the compiler. `cold` is its first round. */
const LEAVES = 5e6;
const [name = "circle", level = 15, radius = 0.25] = process.argv.slice(2);
const ruleAt = (cycle) => movingCircle(cycle, Number(level), Number(radius));
const start =
  name === "circle" ? Mesh.uniform(Roots.rectangle([0, 0, 1, 1])) : Mesh3.uniform(Roots3.box([0, 0, 0, 1, 1, 1]));
const result = { leaves: 0, faces: 0, seconds: 0, commonSeconds: 0, cold: 0 };
while (result.leaves < LEAVES) {
  let { mesh } = start.adaptTo(ruleAt(0));
  for (let cycle = 1; cycle <= CYCLES; cycle++) {
    const began = performance.now();
    const next = mesh.adaptTo(ruleAt(cycle)).mesh;
    result.faces = next.faces.count;
    const adapted = performance.now();
    commonRefinement(mesh, next);
    result.commonSeconds += (performance.now() - adapted) / 1000;
    result.seconds += (adapted - began) / 1000;
    result.leaves += next.cellCount;
    mesh = next;
  }
  result.cold ||= result.leaves / result.seconds;
}
console.log(JSON.stringify(result));
