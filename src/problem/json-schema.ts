import * as z from "zod/mini";
import { plainFunction, problemSchema } from "./schema.js";
import { annotations } from "./schema-parts.js";

/** The JSON Schema of a problem file, for completion and hints in editors. */
export function problemJsonSchema(): Record<string, unknown> {
  const schema = z.toJSONSchema(problemSchema("either"), {
    target: "draft-7",
    metadata: annotations,
    unrepresentable: "any",
    override: ({ zodSchema, jsonSchema }) => {
      const { def } = zodSchema._zod;
      if (def.type === "union" && def.options.includes(plainFunction)) jsonSchema.anyOf?.pop();
    },
  });
  return { title: "chronomesh problem", ...JSON.parse(JSON.stringify(schema)) };
}
