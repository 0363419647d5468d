// The cycle of peers/p4est_cycle.c through the public API. Prints one JSON line.
import { commonRefinement, Mesh, Roots } from "../dist/mesh.js";
import { movingCircle } from "./moving-circle.js";

const [LEVEL, CYCLES] = [15, 20];
let mesh = Mesh.uniform(Roots.rectangle([0, 0, 1, 1])).adaptTo(movingCircle(0, LEVEL)).mesh;
const result = { leaves: 0, faces: 0, seconds: 0, commonSeconds: 0 };
for (let cycle = 1; cycle <= CYCLES; cycle++) {
  const start = performance.now();
  const next = mesh.adaptTo(movingCircle(cycle, LEVEL)).mesh;
  result.faces = next.faces.count;
  const adapted = performance.now();
  commonRefinement(mesh, next);
  result.commonSeconds += (performance.now() - adapted) / 1000;
  result.seconds += (adapted - start) / 1000;
  result.leaves += next.cellCount;
  mesh = next;
}
console.log(JSON.stringify(result));
