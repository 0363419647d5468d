// AssemblyScript. The build makes every function of the files below a typed member of `heap.kernels`.

export * from "./bound/aggregation";
export * from "./bound/directions";
export * from "./bound/dirichlet";
export * from "./bound/equilibration";
export * from "./bound/gaps";
export * from "./bound/graded";
export * from "./bound/graph-laplacian";
export * from "./bound/misfit";
export * from "./form/cells";
export * from "./form/faces";
export * from "./form/tensor";
export * from "./formula/program";
export * from "./linear/blocks";
export * from "./linear/cholesky";
export * from "./linear/constraints";
export * from "./linear/indexing";
export { kroneckerProduct } from "./linear/kronecker";
export * from "./linear/multigrid";
export * from "./linear/sparse";
export * from "./linear/vector";
export { scratch, scratchBytes } from "./scratch";
export * from "./space/cells";
export * from "./space/faces";
export * from "./space/geometry";
export * from "./space/subcells";
