import type { core } from "zod/mini";
import { InputError } from "../base/errors.js";
import { RootMesh } from "../mesh/root-mesh.js";
import { PROBLEM_VERSION } from "./limits.js";
import type { Domain } from "./problem.js";
import { type Dimensions, problemSchema } from "./schema.js";
import type { ProblemSpec } from "./spec.js";
import { describeValue, isGroup, keyOf } from "./values.js";

type Issue = core.$ZodIssue;

export const isReadyDomain = (value: unknown): value is Domain<RootMesh> =>
  isGroup(value) && value.roots instanceof RootMesh && value.regions instanceof Map && value.boundaries instanceof Map;

/** What a domain shows before it is checked. A mesh file shows nothing until it is read. */
export function dimensionsOf(domain: unknown): Dimensions {
  if (isReadyDomain(domain)) return domain.roots.dimension;
  if (!isGroup(domain)) return 2;
  const first = (list: unknown): unknown => (Array.isArray(list) ? list[0] : undefined);
  const hasLength = (list: unknown, length: number): boolean => Array.isArray(list) && list.length === length;
  if (domain.gmsh !== undefined) return "either";
  const block = first(domain.blocks);
  if (isGroup(block)) return hasLength(block.box, 4) ? 2 : hasLength(block.box, 6) ? 3 : "either";
  return domain.box !== undefined || hasLength(first(domain.vertices), 3) ? 3 : 2;
}

/** Refuses unknown keys and values of the wrong kind. In the copy that it returns, choices are spelt as listed. */
export function checkShape(value: unknown): ProblemSpec {
  if (!isGroup(value)) throw new InputError(`a problem has keys such as "domain", but found ${describeValue(value)}`);
  if (Number(typeof value.version === "object" || value.version) > PROBLEM_VERSION) {
    const cause = `this problem has format version ${value.version}, and this release reads version ${PROBLEM_VERSION}`;
    throw new InputError(`${cause}; upgrade chronomesh`, "version");
  }
  const plain = isReadyDomain(value.domain) ? { ...value, domain: {} } : value;
  refusePrototypeKey(plain, []);
  const { data, error } = problemSchema(dimensionsOf(value.domain)).safeParse(plain);
  if (error) throw refusal(error.issues, []);
  return { ...value, ...(data as ProblemSpec), ...(isReadyDomain(value.domain) && { domain: value.domain }) };
}

/** No name lies deeper than `boundary[0].robin.ambient`. */
const DEEPEST_KEY = 4;

/** The schema skips this key unseen, and whoever copies it by assignment changes a prototype. */
function refusePrototypeKey(value: unknown, path: PropertyKey[]): void {
  if (typeof value !== "object" || value === null || path.length >= DEEPEST_KEY) return;
  if (Object.hasOwn(value, "__proto__")) throw new InputError('"__proto__" cannot be a key or a name', keyOf(path));
  if (Array.isArray(value) && path[0] !== "boundary") return;
  for (const [key, child] of Array.isArray(value) ? value.entries() : Object.entries(value)) {
    refusePrototypeKey(child, [...path, key]);
  }
}

/** The most telling of the issues: a misspelt key explains a missing one. */
export function refusal(issues: readonly Issue[], prefix: PropertyKey[]): InputError {
  const issue = issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0];
  const path = [...prefix, ...issue.path];
  const meant = issue.code === "invalid_union" ? issue.errors.find(hasRightKind) : undefined;
  return meant ? refusal(meant, path) : new InputError(issue.message, keyOf(path));
}

/** Whether an alternative failed on its content, and so is the one that the user meant. */
function hasRightKind(issues: readonly Issue[]): boolean {
  return issues.every(
    ({ path, code }) => path.length > 0 || ["too_big", "too_small", "unrecognized_keys"].includes(code),
  );
}
