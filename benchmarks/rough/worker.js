// Judges one seed at a time in a thread of its own, so that the sweep survives a run that hangs or fills the memory.
import { parentPort, workerData } from "node:worker_threads";
import { measure } from "./measure.js";
import { problemsOf } from "./sweeps.js";

const { build, flags } = workerData;
const product = { ...(await import(`${build}mesh.js`)), ...(await import(`${build}index.js`)) };

function outcomeOf(problem) {
  try {
    let measured = measure(product, problem);
    // A close call is settled by finer rules.
    if (measured.least !== null && measured.least < 1.02) measured = measure(product, problem, 4);
    const { result, ratio, least } = measured;
    if (least === null) return { basis: "none", note: result.guaranteedReason };
    // A build that names no basis claims every bound.
    const basis = result.guaranteedBasis ?? "enclosed";
    if (basis !== "enclosed") return { basis, note: result.warnings.find((text) => /sampled|ramped/.test(text)) };
    return least >= 1 ? { basis, ratio } : { basis, ratio, failed: true, note: `bound / error is ${least}` };
  } catch (error) {
    if (error instanceof product.InputError) return { basis: "refused", failed: true, note: error.message };
    return { basis: "crashed", failed: true, note: error.stack };
  }
}

parentPort.on("message", (seed) => parentPort.postMessage(outcomeOf(problemsOf(flags)(seed))));
