// AssemblyScript. build.mjs turns every function of the files below into a typed member of `heap.kernels`.

export * from "./blocks";
export * from "./bound";
export * from "./bound-dirichlet";
export * from "./bound-groups";
export * from "./bound-misfit";
export * from "./bound-network";
export * from "./cells";
export * from "./cholesky";
export * from "./faces";
export * from "./formula";
export * from "./geometry";
export * from "./indexing";
export { scratch } from "./memory";
export * from "./multigrid";
export * from "./subcells";
export * from "./tensor";
export * from "./vector";
