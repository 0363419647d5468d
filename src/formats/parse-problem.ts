import { checkShape } from "../problem/check-shape.js";
import type { ProblemSpec } from "../problem/spec.js";
import type { FileContent } from "./content.js";
import { parseDocument } from "./document.js";

/** Reads a problem file's text or bytes, as JSON with comments or as YAML. `file` names it in messages. */
export async function parseProblem(content: FileContent, file?: string): Promise<ProblemSpec> {
  return checkShape(await parseDocument(content, file));
}
