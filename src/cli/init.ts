import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { InputError } from "../base/errors.js";
import { asArgument } from "../node/as-argument.js";
import { makeFolder, writeAtomically } from "../node/write-file.js";
import { EXAMPLE_NAMES, exampleDescription, exampleText } from "../problem/examples/index.js";
import type { Outcome } from "./execute.js";
import type { SharedOptions } from "./options.js";
import { table } from "./text.js";

/** What `init` alone writes, and where. */
const STARTER = { example: "plate-with-holes", file: "problem.yaml" };
/** The package's own copy, seen from dist. */
const SCHEMA = new URL("../docs/problem.schema.json", import.meta.url);

export async function main(
  example: string | undefined,
  file: string | undefined,
  { list, out = ".", force }: SharedOptions & { readonly list?: boolean },
): Promise<Outcome> {
  const examples = EXAMPLE_NAMES.map((name) => ({ name, description: exampleDescription(name) }));
  const listing = ["Examples, for chronomesh init NAME or chronomesh run NAME:", ...table(examples.map(Object.values))];
  if (list) return { json: { examples }, text: listing.join("\n") };

  const text = `# yaml-language-server: $schema=${SCHEMA.href}\n${exampleText(example ?? STARTER.example)}`;
  const name = file ?? (example === undefined ? STARTER.file : `${example}.yaml`);
  if (!/\.ya?ml$/i.test(name)) throw new InputError(`the file is written as YAML, so end ${name} with .yaml`);
  const path = out === "." ? name : join(out, name);
  if (!force && existsSync(path)) {
    const advice = "name another file after the example, or replace it with --force; --list shows the examples";
    throw new InputError(`${path} exists already; ${advice}`);
  }
  makeFolder(dirname(path));
  writeAtomically(path, text);
  const done = [`Wrote ${path}. Edit it, then:`, `  chronomesh run ${asArgument(path)} --out out`];
  return { json: { file: path, examples }, text: (example ? done : [...listing, "", ...done]).join("\n") };
}
