import { InputError } from "../base/errors.js";
import type { RootMesh } from "../mesh/root-mesh.js";
import { checkShape } from "../problem/check-shape.js";
import { defineDomain, defineProblem } from "../problem/define-problem.js";
import { underKey } from "../problem/key-checks.js";
import type { Domain, Problem } from "../problem/problem.js";
import { domainKind } from "../problem/read-domain.js";
import type { DomainSpec, ProblemSpec } from "../problem/spec.js";
import { isGroup } from "../problem/values.js";
import type { Json } from "./document.js";
import { readGmshCells } from "./gmsh/index.js";

/** All that a problem is made from, with no reference to a file, so that a checkpoint or a worker can carry it. */
export interface ProblemSource {
  /** With the points of its tables in place of their files: see `inlineTables`. */
  readonly document: Json;
  /** The bytes of the file that `domain.gmsh` names. */
  readonly mesh?: Uint8Array;
  /** Set for a run that began with a checkpoint of version 1, whose roots did not follow the data. */
  readonly asWritten?: boolean;
  /** Set for a run that began in a release which read the cells of a mesh file by their corners. */
  readonly byCorners?: boolean;
}

export const problemFromSource = (source: ProblemSource): Problem => defineProblem(specOf(source), source.asWritten);

/** The domain alone: its conditions, data and control are not looked at beyond their shape. */
export const domainFromSource = (source: ProblemSource): Domain<RootMesh> => defineDomain(specOf(source));

/** The path under `domain.gmsh`, if the document has one. */
export function meshPathOf(document: Json): string | undefined {
  const path = isGroup(document) && isGroup(document.domain) ? document.domain.gmsh : undefined;
  return typeof path === "string" ? path : undefined;
}

function specOf({ document, mesh, byCorners = false }: ProblemSource): ProblemSpec {
  if (meshPathOf(document) === undefined) return document as unknown as ProblemSpec;
  const spec = document as unknown as ProblemSpec;
  domainKind(checkShape(document).domain as DomainSpec);
  if (!mesh) throw new InputError("the mesh file was not given with the problem", "domain.gmsh");
  return { ...spec, domain: underKey("domain.gmsh", () => readGmshCells(mesh, byCorners)) };
}
