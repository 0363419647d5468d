import { spawnSync } from "node:child_process";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { path, timed } from "./timing.js";

const ONE_THREAD = {
  OMP_NUM_THREADS: "1",
  OPENBLAS_NUM_THREADS: "1",
  DEAL_II_NUM_THREADS: "1",
  FF_LOADPATH: "/usr/lib/freefem++",
  OMPI_MCA_btl: "self",
  OMPI_MCA_pml: "ob1",
  OMPI_MCA_ess_singleton_isolated: "1",
};

function report(program, args) {
  const { stdout } = timed(program, args.split(" "), ONE_THREAD);
  return JSON.parse(stdout.split("\n").find((line) => line.startsWith("{")));
}

/** Builds the native programs. Each reports its own CPU time, without start-up or the error's computation. */
export function buildPeers() {
  if (spawnSync("sh", [path("peers/build.sh")], { stdio: ["ignore", 2, 2] }).status !== 0) {
    throw new Error("the peers did not build: they need Debian's packages, and root to install them");
  }
  const built = (name) => join(tmpdir(), "peers-build", name);
  return {
    p4est: (args) => report(built("p4est_cycle"), args),
    p8est: (args) => report(built("p8est_cycle"), args),
    dealii: (args) => report(built("dealii_heat"), args),
    dealii2: (args) => report(built("dealii_cn2"), args),
    dealii3: (args) => report(built("dealii_cn3"), args),
    freefem: (args) => report("FreeFem++-nw", `-v 0 -ne ${path("peers/freefem_cn.edp")} ${args}`),
  };
}
