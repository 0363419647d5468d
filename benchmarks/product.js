// The operator product against what this machine can do in WebAssembly. It reads the source, so it runs bundled.
import { Heap } from "../src/base/heap.js";
import { provideSolidKernels } from "../src/base/solid-kernels.js";
import { BlockMatrix } from "../src/linear/block-matrix.js";
import { combine } from "../src/linear/vectors.js";
import { Mesh, Mesh3 } from "../src/mesh/index.js";
import { defineProblem } from "../src/problem/define-problem.js";
import { Discretisation } from "../src/scheme/discretisation.js";
import { formAt } from "../src/scheme/form.js";
import { RunContext } from "../src/scheme/run-context.js";
import { Solver } from "../src/scheme/solver/solver.js";

const heap = new Heap();
const scope = heap.scope();

function bestSeconds(work) {
  let best = Infinity;
  for (const end = performance.now() + 700; performance.now() < end; ) {
    const start = performance.now();
    work();
    best = Math.min(best, performance.now() - start);
  }
  return best / 1000;
}

// One tall block that stays in the first cache keeps every register busy.
const [rows, height, width] = [2000, 16, 64];
const dense = new BlockMatrix(
  scope,
  { rows, height, width, xStride: 0, blockOf: scope.i32(rows).fill(0) },
  scope.f64(height * width).fill(1),
);
const [factor, result] = [scope.f64(width).fill(1), scope.f64(rows * height)];
const peak = (2 * rows * height * width) / bestSeconds(() => dense.apply(result, factor));
const [a, b] = [scope.zeros(2 ** 24), scope.zeros(2 ** 24)];
const bandwidth = (3 * a.byteLength) / bestSeconds(() => combine(scope, a, 1, a, 1, b));
console.log(`peak ${(peak / 1e9).toFixed(1)} GFLOP/s in f64x2; memory ${(bandwidth / 1e9).toFixed(1)} GB/s`);

const problem = defineProblem({ domain: { rectangle: [0, 0, 1, 1], divisions: [5, 5] }, endTime: 1 });
for (const shared of [true, false]) {
  const discretisation = new Discretisation(
    scope,
    new RunContext(heap, problem, shared),
    Mesh.uniform(problem.domain.roots, 6),
  );
  const { stiffness } = Solver.of(formAt(scope, discretisation, 0));
  const { cellCount, faceCount, boundaryCount } = discretisation.space;
  const [x, y] = [discretisation.space.one(scope), discretisation.space.vector(scope)];
  const seconds = bestSeconds(() => stiffness.apply(y, x));
  const blocks = cellCount + 2 * (faceCount - boundaryCount);
  const flops = (2 * 81 * blocks) / seconds;
  const traffic = (5 * x.byteLength + blocks * (shared ? 8 : 728)) / seconds;
  const shares = `${Math.round((100 * flops) / peak)}% of the peak, ${Math.round((100 * traffic) / bandwidth)}% of the bandwidth`;
  console.log(
    `${shared ? "shared" : "own"} blocks, degree 2, ${cellCount} quads: ${(flops / 1e9).toFixed(1)} GFLOP/s, ${shares}`,
  );
}

provideSolidKernels();
for (const degree of [1, 2, 4, 6]) {
  const [boxes, general] = [1, "1 + x"].map((diffusion) => {
    const solid = defineProblem({ domain: { box: [0, 0, 0, 1, 1, 1], divisions: 3 }, diffusion, method: { degree } });
    const context = new RunContext(new Heap(3), solid);
    const mesh = Mesh3.uniform(solid.domain.roots, degree > 2 ? 1 : 2);
    const discretisation = new Discretisation(context.scope, context, mesh);
    const { stiffness } = Solver.of(formAt(context.scope, discretisation, 0));
    const [x, y] = [discretisation.space.one(context.scope), discretisation.space.vector(context.scope)];
    return (1e9 * bestSeconds(() => stiffness.apply(y, x))) / (mesh.cellCount * (degree + 1) ** 3);
  });
  // Along each of three axes p + 1 products, and at each of six faces two for the trace and two for the test.
  const share = Math.round((100 * 2 * (3 * (degree + 1) + 24)) / (boxes * 1e-9) / peak);
  const times = `${boxes.toFixed(1)} ns an unknown on boxes, ${share}% of the peak; ${Math.round(general)} ns by quadrature`;
  console.log(`hexahedra, degree ${degree}: ${times}`);
}
