export { InputError } from "../base/errors.js";
export { type CommonRefinement, commonRefinement } from "./common-refinement.js";
export type { Faces } from "./faces.js";
export type { Candidate, SplitRule } from "./growth.js";
export { type Location, Mesh, type MeshChange } from "./mesh.js";
export { Roots } from "./roots.js";
export { MAX_LEVEL } from "./tree.js";
export { validateMesh } from "./validate.js";
