// What may be typed at a place, and what a key means, both from the JSON Schema of problem files.
import { FUNCTIONS } from "../../../formula/functions.js";
import type { Names } from "../../messages.js";
import { ITEM, placeAtEnd } from "./place.js";

/** The part of JSON Schema that ours uses. */
export interface Schema {
  readonly description?: string;
  readonly default?: unknown;
  readonly type?: string | readonly string[];
  readonly enum?: readonly unknown[];
  readonly anyOf?: readonly Schema[];
  readonly items?: Schema;
  readonly properties?: Readonly<Record<string, Schema>>;
  readonly additionalProperties?: Schema | false;
}

export interface Suggestion {
  readonly label: string;
  readonly type: "property" | "enum" | "variable" | "function";
  readonly apply?: string;
  readonly info?: string;
}

const WORD = /[\p{L}\p{N}_$]*$/u;

const withChoices = (schema: Schema): Schema[] => [schema, ...(schema.anyOf ?? []).flatMap(withChoices)];

function schemasAt(top: Schema, path: readonly string[]): Schema[] {
  const child = ({ items, properties = {}, additionalProperties }: Schema, key: string) =>
    key === ITEM ? items : Object.hasOwn(properties, key) ? properties[key] : additionalProperties;
  return path.reduce(
    (schemas, key) => schemas.flatMap((schema) => child(schema, key) || []).flatMap(withChoices),
    withChoices(top),
  );
}

function describe({ description, default: usual, enum: choices }: Schema): string | undefined {
  const words = [...new Set(choices?.map(String))].join(", ");
  const sentences = [description, words && `One of ${words}.`, usual !== undefined && `The default is ${usual}.`];
  return description && sentences.filter(Boolean).join(" ");
}

/** For the word that ends at `end`: where it starts, and what it could be. */
export function suggest(top: Schema, names: Names, text: string, end: number): { from: number; options: Suggestion[] } {
  const from = end - (WORD.exec(text.slice(Math.max(0, end - 100), end))?.[0].length ?? 0);
  const quoted = text[from - 1] === '"';
  const place = /\d/.test(text.slice(from, end).charAt(0)) ? undefined : placeAtEnd(text.slice(0, from - +quoted));
  if (!place) return { from, options: [] };
  const { path, expects, given } = place;
  const schemas = schemasAt(top, path);
  const listed = (type: Suggestion["type"], labels: readonly string[]): Suggestion[] =>
    [...new Set(labels)].map((label) => ({ label, type }));
  if (expects === "key") {
    const colon = quoted || /^[\w$]*\s*:/.test(text.slice(end, end + 100)) ? "" : ": ";
    const keys = schemas.flatMap(({ properties = {} }) => Object.entries(properties));
    const options = [
      ...keys.map(([label, schema]): Suggestion => ({ label, type: "property", info: describe(schema) })),
      ...listed("property", path.join() === "regions" ? names.regions : []),
    ];
    const unused = options.filter(({ label }) => !given.includes(label));
    return { from, options: unused.map((option) => ({ ...option, apply: option.label + colon })) };
  }
  const key = path.findLast((step) => step !== ITEM);
  const choices = schemas.flatMap((schema) => schema.enum?.map(String) ?? []);
  if (choices.length > 0) return { from, options: listed("enum", choices) };
  if (path[0] === "boundary" && key === "on") return { from, options: listed("enum", [...names.boundaries, "all"]) };
  if (key === "file" || key === "gmsh") return { from, options: listed("enum", names.files) };
  // Wherever a number may stand, so may a formula; only names are numbers or text and nothing more.
  const takesFormula =
    schemas.some(({ type }) => type?.includes("number")) && !/^(name|sides|columns)$/.test(key ?? "");
  const options = [
    ...listed("variable", ["x", "y", "t", "pi", ...names.values]),
    ...listed("function", [...names.tables, ...FUNCTIONS.keys()]),
  ];
  return { from, options: takesFormula ? options : [] };
}

/** Of the innermost key around an offset that the schema describes. */
export function helpAt(top: Schema, text: string, offset: number): { key: string; help: string } | undefined {
  const restOfKey = /^[\p{L}\p{N}_$]*"?\s?:/u.exec(text.slice(offset, offset + 100))?.[0] ?? "";
  const path = [...(placeAtEnd(text.slice(0, offset) + restOfKey)?.path ?? [])];
  for (; path.length > 0; path.pop()) {
    const [help] = schemasAt(top, path).flatMap((schema) => describe(schema) ?? []);
    if (help) return { key: path[path.length - 1], help };
  }
  return undefined;
}
