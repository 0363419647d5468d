import type { Blueprint } from "../mesh/fitting/fit.js";
import type { RootMesh } from "../mesh/root-mesh.js";
import type { Domain } from "./problem.js";

/** A domain with what it was made from. Cells that the user gave have no blueprint. */
export type DrawnDomain = Domain<RootMesh> & { readonly blueprint?: Blueprint };
