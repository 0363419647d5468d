// Building blocks of the schema. Each words its own refusal, so that no message speaks of unions or types.
import * as z from "zod/mini";
import { nearestName } from "../base/suggest.js";
import { synonymsOf } from "./synonyms.js";
import { describeValue, inAnyCase, unknownName } from "./values.js";

export type Schema = z.ZodMiniType;

/** What the JSON Schema says beyond the shape. */
export const annotations = z.registry<Record<string, unknown>>();

export function about<T extends Schema>(description: string, schema: T, more: Record<string, unknown> = {}): T {
  const copy = schema.clone() as T;
  annotations.add(copy as Schema, { ...annotations.get(schema as Schema), description, ...more });
  return copy;
}

const mismatch = (what: string, input: unknown): string =>
  input === undefined
    ? `is missing; expected ${what}`
    : `expected ${what}, found ${describeValue(input)}${/list|\[/.test(what) ? asList(input) : ""}`;

/** Advice for text such as "0, 0, 1, 1" or "(0.5, 0.5)", which was meant as a list. */
function asList(input: unknown): string {
  if (typeof input !== "string" || input.length > 60 || !/\S(\s*[,;]\s*|\s+)\S|^\(/.test(input)) return "";
  return "; a list stands in square brackets, with commas between its items";
}

export const expecting = (what: string) => ({ error: (issue: { input?: unknown }) => mismatch(what, issue.input) });

export const either = (what: string, ...options: Schema[]): Schema => z.union(options, expecting(what));

export const listOf = (what: string, item: Schema): Schema => z.array(item, expecting(what));

export function listOfLength(what: string, item: Schema, least: number, most = least): Schema {
  const tooLong = {
    error: ({ input }: { input?: unknown }) => {
      const whole = Array.isArray(input) && input.every((value) => Number.isInteger(value));
      const hint = whole && least === most ? " (a decimal comma splits a number in two: write 0.5, not 0,5)" : "";
      return mismatch(what, input) + hint;
    },
  };
  return z.array(item, expecting(what)).check(z.minLength(least, expecting(what)), z.maxLength(most, tooLong));
}

export const byName = (what: string, item: Schema): Schema => z.record(z.string(), item, expecting(what));

export function oneOf(...names: string[]): Schema {
  const error = ({ input }: { input?: unknown }) =>
    typeof input === "string" ? unknownName("choice", input, names) : mismatch(`one of ${names.join(", ")}`, input);
  const asListed = (input: unknown) => (typeof input === "string" ? (inAnyCase(input, names) ?? input) : input);
  return z.pipe(z.transform(asListed), z.enum(names, { error }));
}

const FLAGS = new Map(Object.entries({ true: true, yes: true, false: false, no: false }));

export const flag: Schema = z.pipe(
  z.transform((input) => (typeof input === "string" ? (FLAGS.get(input.toLowerCase()) ?? input) : input)),
  z.boolean(expecting("true or false")),
);

/**
 * A group with these keys and no others, all optional but those in `required`. `elsewhere` gives the full key of a name
 * that belongs in another group.
 */
export function group(
  keys: Record<string, Schema>,
  required: string[] = [],
  elsewhere: (name: string) => string | undefined = () => undefined,
): Schema {
  const names = Object.keys(keys);
  const shape = Object.fromEntries(
    names.map((name) => [name, required.includes(name) ? keys[name] : z.optional(keys[name])]),
  );
  return z.strictObject(shape, {
    error: (issue) => {
      if (issue.code !== "unrecognized_keys")
        return mismatch(`keys such as ${names.slice(0, 3).join(", ")}`, issue.input);
      return unknownKey(issue.keys[0], names, elsewhere);
    },
  });
}

function unknownKey(name: string, names: string[], elsewhere: (name: string) => string | undefined): string {
  const start = `unknown key ${describeValue(name)}`;
  const synonyms = inAnyCase(name, names) ? [] : synonymsOf(name, nearestName(name, names) === undefined);
  const here = synonyms.find(({ key }) => key && names.includes(key));
  const home = elsewhere(name);
  if (home && !here) return `${start} here; it belongs ${home}`;
  const { key, note } = here ?? synonyms.find(({ key }) => !key || elsewhere(key)) ?? {};
  if (key) return `${start}; did you mean "${key}"${here ? "" : ` ${elsewhere(key)}`}?${note ? ` ${note}` : ""}`;
  return note ? `${start}; ${note}` : unknownName("key", name, names);
}
