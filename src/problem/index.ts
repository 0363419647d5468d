export { defineDomain, defineProblem } from "./define-problem.js";
export { problemJsonSchema } from "./json-schema.js";
export type * from "./problem.js";
export type * from "./spec.js";
