// AssemblyScript. build.mjs turns every function of the files below into a typed member of `heap.kernels`.

export * from "./formula";
export { scratch } from "./memory";
export * from "./vector";
