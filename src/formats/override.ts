import { InputError } from "../base/errors.js";
import { keyOf } from "../problem/values.js";
import { type Json, parseDocument } from "./document.js";
import { MAX_NESTING } from "./document-text.js";

type Path = readonly (string | number)[];

/** Kinds of key that exclude each other, by the top-level key that they lie under. */
const RIVALS = new Map<string | number, string[][][]>([
  ["control", [[["tolerance"], ["maxError"], ["steps", "level"]]]],
  ["output", [[["times"], ["every"]]]],
  ["tables", [[["points"], ["file", "columns", "decimal", "dates"]]]],
  [
    "boundary",
    [
      [["on"], ["where"]],
      [["dirichlet"], ["neumann"], ["robin"]],
    ],
  ],
  [
    "domain",
    [
      [
        ["rectangle", "divisions", "shape"],
        ["vertices", "cells"],
        ["polygon", "holes", "regions", "size", "sides"],
        ["gmsh"],
      ],
    ],
  ],
]);
/** Setting one of these alone makes no domain or table, so it must not remove the one that is there. */
const DETAILS = new Set(["divisions", "shape", "holes", "regions", "size", "sides", "columns", "decimal", "dates"]);

/** Applies `key.path=value`. The value is a number, a formula, or a list or group as in a file; `null` removes the key. */
export async function applyOverride(document: Json, override: string): Promise<Json> {
  const equals = override.indexOf("=");
  const text = override.slice(equals + 1).trim();
  if (equals < 1 || text === "") {
    throw new InputError(
      `expected key.path=value, such as method.degree=3, found ${JSON.stringify(override)}`,
      "--set",
    );
  }
  const path = override.slice(0, equals).trim();
  return setPath(document, path, /^[[{"']/.test(text) ? await parseDocument(text, `--set ${path}`) : scalar(text));
}

function scalar(text: string): Json {
  if (text === "null") return null;
  if (text === "true" || text === "false") return text === "true";
  return /^[+-]?[\d.]/.test(text) && Number.isFinite(Number(text)) ? Number(text) : text;
}

/**
 * A copy of a problem's document with `value` at `path`, such as `boundary[0].dirichlet`; null removes the key. A key
 * replaces those that it would conflict with: `control.steps` takes the place of `control.tolerance`.
 */
export function setPath(document: Json, path: string, value: Json): Json {
  return withValue(document, parsePath(path), 0, value);
}

function parsePath(text: string): Path {
  const parts = [...`.${text}`.matchAll(/\.([^.[\]]+)|\[(\d+)\]|\["([^"]*)"\]/gy)];
  const path = parts.map(([, name, index, quoted]) => name ?? quoted ?? Number(index));
  if (
    parts.map(([whole]) => whole).join("") !== `.${text}` ||
    path.length > MAX_NESTING ||
    path.includes("__proto__")
  ) {
    throw new InputError(`${JSON.stringify(text)} is not a key path, such as method.degree or boundary[0].dirichlet`);
  }
  return path;
}

function withValue(node: Json | undefined, path: Path, depth: number, value: Json): Json {
  const part = path[depth];
  const last = depth === path.length - 1;
  const refuse = (cause: string) =>
    new InputError(`cannot be set, since ${keyOf(path.slice(0, depth)) || "the file"} ${cause}`, keyOf(path));
  const parent = node ?? (typeof part === "number" ? [] : {});
  if (typeof parent !== "object") throw refuse(`is the single value ${JSON.stringify(parent)}`);
  if (Array.isArray(parent)) {
    const index = Number(part);
    if (!/^\d+$/.test(String(part)) || index > parent.length)
      throw refuse(`is a list of ${parent.length}, numbered from [0]`);
    if (last && value === null) return parent.toSpliced(index, 1);
    return parent.toSpliced(index, 1, last ? value : withValue(parent[index], path, depth + 1, value));
  }
  const name = String(part);
  const present = Object.hasOwn(parent, name);
  if (value === null && !present) return node ?? null;
  const child = last ? value : withValue(present ? parent[name] : undefined, path, depth + 1, value);
  const copy = { ...parent, [name]: child };
  if (value !== null) for (const rival of rivalsOf(path, depth)) delete copy[rival];
  else if (last) delete copy[name];
  return copy;
}

function rivalsOf(path: Path, depth: number): string[] {
  const name = String(path[depth]);
  if (depth !== (path[0] === "boundary" || path[0] === "tables" ? 2 : 1) || DETAILS.has(name)) return [];
  const kinds = RIVALS.get(path[0])?.find((choice) => choice.flat().includes(name)) ?? [];
  return kinds.filter((kind) => !kind.includes(name)).flat();
}
