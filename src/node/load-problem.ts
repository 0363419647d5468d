import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { InputError } from "../base/errors.js";
import { nearestName } from "../base/suggest.js";
import { type Json, parseDocument } from "../formats/document.js";
import { MAX_GMSH_BYTES } from "../formats/gmsh/index.js";
import { applyOverride } from "../formats/override.js";
import { meshPathOf, type ProblemSource } from "../formats/problem-source.js";
import { inlineTables } from "../formats/table/index.js";
import { MAX_TEXT_BYTES } from "../formats/text.js";
import { EXAMPLE_NAMES, exampleSpec } from "../problem/examples/index.js";
import { readInput } from "./read-input.js";

/**
 * Reads a problem file, or takes the bundled example of that name if there is no such file. Applies `overrides`, each
 * `key.path=value`, and then reads the mesh and the tables that the result names.
 */
export async function loadSource(pathOrExample: string, overrides: readonly string[] = []): Promise<ProblemSource> {
  // A folder of results is often named after its example.
  const isExample =
    EXAMPLE_NAMES.includes(pathOrExample) && !(existsSync(pathOrExample) && statSync(pathOrExample).isFile());
  let document = isExample ? (exampleSpec(pathOrExample) as unknown as Json) : await readProblemFile(pathOrExample);
  for (const override of overrides) document = await applyOverride(document, override);
  const folder = dirname(pathOrExample);
  return withMesh(await withTables(document, () => folder), folder);
}

/** Puts the points of its tables in place of the files that a document names, looking from the folder for each key. */
export const withTables = (document: Json, folderOf: (key: string) => string): Promise<Json> =>
  inlineTables(document, (path, key) => readNamed(path, folderOf(key), MAX_TEXT_BYTES, key));

/** Adds the Gmsh file that a document names, if any, looking from `folder`. */
export async function withMesh(document: Json, folder: string): Promise<ProblemSource> {
  const given = meshPathOf(document);
  if (given === undefined) return { document };
  return { document, mesh: await readNamed(given, folder, MAX_GMSH_BYTES, "domain.gmsh") };
}

/** Reads a file that a problem names, perhaps with the backslashes of Windows. */
async function readNamed(given: string, folder: string, maxBytes: number, key: string): Promise<Uint8Array> {
  const literal = resolve(folder, given);
  const path = existsSync(literal) ? literal : resolve(folder, given.replaceAll("\\", "/"));
  if (/[\b\t\n\f\r]/.test(given) && !existsSync(path)) {
    const cause = `a backslash in ${JSON.stringify(given)} was read as an escape; write "/" between folders`;
    throw new InputError(cause, key);
  }
  return readInput(path, maxBytes, key);
}

export async function readProblemFile(path: string): Promise<Json> {
  if (!existsSync(path))
    throw new InputError(`there is no such file or example as ${JSON.stringify(path)}; ${adviceFor(path)}`);
  if (/\.msh$/i.test(path)) {
    throw new InputError(
      `${path} is a mesh, not a problem; name it in a problem file with domain: {gmsh: ${basename(path)}}`,
    );
  }
  return parseDocument(await readInput(path, MAX_TEXT_BYTES), path);
}

function adviceFor(path: string): string {
  const folder = dirname(path);
  let files: string[];
  try {
    files = readdirSync(folder).filter((name) => /\.(jsonc?|ya?ml)$/i.test(name));
  } catch {
    return `the folder ${folder} is missing or cannot be read`;
  }
  const name = basename(path);
  const stem = (file: string) => file.replace(/\.[^.]*$/, "");
  const file = files.find((other) => stem(other) === stem(name)) ?? nearestName(name, files);
  const nearest = file ? join(folder, file) : nearestName(stem(name), EXAMPLE_NAMES);
  return nearest ? `did you mean ${JSON.stringify(nearest)}?` : `the examples are ${EXAMPLE_NAMES.join(", ")}`;
}
