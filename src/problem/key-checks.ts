import { InputError } from "../base/errors.js";
import { MAX_ROOTS } from "../mesh/root-checks.js";
import { CEILINGS } from "./limits.js";
import { describeCount } from "./values.js";

export function limitEntries(count: number, key: string, most: number = CEILINGS.entries): void {
  if (count > most)
    throw new InputError(`has ${describeCount(count)} entries; the limit is ${describeCount(most)}`, key);
}

/** The one of `names` that `spec` has, if any. Refuses two. */
export function onlyOne<Name extends string>(
  spec: { readonly [name in Name]?: unknown },
  names: readonly Name[],
  key: string,
): Name | undefined {
  const [first, second] = names.filter((name) => spec[name] !== undefined);
  if (second) throw new InputError(`"${first}" and "${second}" conflict; give only one of them`, key);
  return first;
}

/** Gives `key` to the refusals of a reader that knows none. */
export function underKey<T>(key: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof InputError && !error.key ? new InputError(error.message, key) : error;
  }
}

export function limitRoots(count: number, key: string): void {
  if (count <= MAX_ROOTS) return;
  throw new InputError(`gives ${describeCount(count)} root cells; the limit is ${describeCount(MAX_ROOTS)}`, key);
}
