import { InputError } from "../base/errors.js";
import { contentBytes, type FileContent } from "./content.js";
import { DocumentText, type Json } from "./document-text.js";
import { decodeText, findGarbled, findSplitCharacter } from "./text.js";

export type { Json };

/** Of JSON or YAML. One that is not closed runs to the end. */
const COMMENT = /(?:\/\/|#).*|\/\*[\s\S]*?(?:\*\/|$)/g;

/**
 * Reads a problem or study file, as JSON with comments or as YAML. The content decides which; `file` names it in
 * messages, and its extension settles a text that could be either. Each parser is loaded only if it is needed.
 */
export async function parseDocument(content: FileContent, file?: string): Promise<Json> {
  const bytes = contentBytes(content);
  const source = new DocumentText(withoutPasteMarks(decodeText(bytes, file)), file);
  // Comments may be in any code page.
  const value = await parse(source).catch((error) => {
    const code = () => source.text.replace(COMMENT, "");
    const garbled = findGarbled(bytes, code) ?? findSplitCharacter(bytes, code);
    throw garbled ? wrongEncoding(source, garbled) : error;
  });
  const garbled = findGarbled(bytes, () => JSON.stringify(value));
  if (garbled) throw wrongEncoding(source, garbled);
  return value;
}

function wrongEncoding(source: DocumentText, garbled: string): InputError {
  const cause = `"${garbled}" seems to be in an encoding other than UTF-8 and Windows-1252; save the file as UTF-8`;
  return source.refusal(cause, source.text.indexOf(garbled));
}

/** Text copied from a web page or a PDF brings odd spaces, and from Markdown its fence. Line numbers are kept. */
function withoutPasteMarks(text: string): string {
  return text
    .replace(/[\u00a0\u2007\u202f]/g, " ")
    .replace(/[\u200b\ufeff]/g, "")
    .replace(/^```\w* *$/gm, "");
}

async function parse(source: DocumentText): Promise<Json> {
  const { file } = source;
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
