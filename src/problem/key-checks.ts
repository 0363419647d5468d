import { InputError } from "../base/errors.js";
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
