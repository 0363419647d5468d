import { InputError } from "../base/errors.js";
import { DocumentText, type Json } from "./document-text.js";
import { decodeText } from "./text.js";

export type { Json };

/**
 * Reads a problem or study file, as JSON with comments or as YAML. The content decides which; `file` names it in
 * messages, and its extension settles a text that could be either. Each parser is loaded only if it is needed.
 */
export async function parseDocument(content: Uint8Array | string, file?: string): Promise<Json> {
  const decoded = decodeText(typeof content === "string" ? new TextEncoder().encode(content) : content, file);
  // Text copied from a web page or a PDF brings spaces that only look like spaces.
  const source = new DocumentText(decoded.replace(/[\u00a0\u2007\u202f]/g, " ").replace(/[\u200b\ufeff]/g, ""), file);
  const start = skipComments(source.text);
  if (start === "") throw new InputError(`${file ?? "the file"} is empty`);
  const asYaml = async () => (await import("./yaml.js")).parseYaml(source);
  if (!/^[{[]/.test(start)) return asYaml();
  const { parseJson } = await import("./json.js");
  try {
    return parseJson(source);
  } catch (jsonError) {
    if (/\.jsonc?$/i.test(file ?? "") || /^\s*\//.test(source.text)) throw jsonError;
    return asYaml().catch((yamlError) => Promise.reject(/^\{\s*["/]/.test(start) ? jsonError : yamlError));
  }
}

function skipComments(text: string): string {
  const ignored = /\s+|(?:\/\/|#).*|\/\*[\s\S]*?\*\//y;
  let at = 0;
  while (ignored.test(text)) at = ignored.lastIndex;
  return text.slice(at);
}
