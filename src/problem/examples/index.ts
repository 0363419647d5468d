import { InputError } from "../../base/errors.js";
import type { ProblemSpec } from "../spec.js";
import { unknownName } from "../values.js";
import { APPLICATIONS } from "./applications.js";
import { BENCHMARKS } from "./benchmarks.js";
import type { Example } from "./example.js";
import { writeExample } from "./example-text.js";
import { REVOLUTION } from "./revolution.js";
import { SOLIDS } from "./solids.js";

const EXAMPLES = new Map(Object.entries({ ...BENCHMARKS, ...APPLICATIONS, ...REVOLUTION, ...SOLIDS }));

export const EXAMPLE_NAMES: readonly string[] = [...EXAMPLES.keys()];

function example(name: string): Example {
  const found = EXAMPLES.get(name);
  if (!found) throw new InputError(unknownName("example", name, EXAMPLE_NAMES));
  return found;
}

/** One line, without a full stop. */
export const exampleDescription = (name: string): string => example(name).description;

/** A fresh copy of the example's problem, as plain JSON. */
export const exampleSpec = (name: string): ProblemSpec => structuredClone(example(name).spec);

/** The example as a commented problem file in YAML. */
export const exampleText = (name: string): string => writeExample(example(name));
