import { inherit, type Lineage } from "../../mesh/fitting/lineage.js";
import type { RootMesh } from "../../mesh/root-mesh.js";
import type { Problem } from "../problem.js";

/** The same problem on roots that were cut from its own. */
export function onRoots(problem: Problem, { roots, parentOf, parentSideOf }: Lineage<RootMesh>): Problem {
  const { domain, materialOf, conditionOf } = problem;
  return {
    ...problem,
    domain: {
      ...domain,
      roots,
      regions: inherit(domain.regions, parentOf),
      boundaries: inherit(domain.boundaries, parentSideOf),
    },
    materialOf: parentOf.map((parent) => materialOf[parent]),
    conditionOf: parentSideOf.map((parent) => (parent < 0 ? -1 : conditionOf[parent])),
  };
}
