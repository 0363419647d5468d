import { isAlias, isMap, isScalar, type ParsedNode, parseDocument, type YAMLError, type YAMLMap } from "yaml";
import { CAUSES, CURLY_QUOTE, type DocumentText, type Json, MAX_NESTING } from "./document-text.js";

/** The YAML parser takes about a hundred times the text's size in memory. */
const MAX_YAML_LENGTH = 8e6;
/** The most values that aliases may add. */
const MAX_ALIASED = 1_000_000;

const QUOTE_IT = "put the formula in quotes";
const CONDITIONAL = `YAML reads the colon of an unquoted "?:" as the end of a key; ${QUOTE_IT}`;

export function parseYaml(source: DocumentText): Json {
  if (source.text.length > MAX_YAML_LENGTH) {
    throw source.refusal(`YAML is limited to ${MAX_YAML_LENGTH / 1e6} MB; use JSON or a Gmsh file`, 0);
  }
  refuseDeepBrackets(source);
  // The core schema keeps `on` and `y` from turning into booleans, whatever version the file declares.
  const { contents, errors } = parseDocument(source.text, { schema: "core", uniqueKeys: false, prettyErrors: false });
  if (errors.length > 0) throw source.refusal(explain(source, errors[0]), errors[0].pos[0]);
  return new Converter(source).convert(contents, 0);
}

/** The parser recurses before the depth is known. This count includes brackets in quotes, so it allows far more. */
function refuseDeepBrackets(source: DocumentText): void {
  let depth = 0;
  for (const { 0: bracket, index } of source.text.matchAll(/[[\]{}]/g)) {
    depth = Math.max(0, depth + ("[{".includes(bracket) ? 1 : -1));
    if (depth > 10 * MAX_NESTING) throw source.refusal(CAUSES.nesting, index);
  }
}

function explain(source: DocumentText, { code, message, pos }: YAMLError): string {
  const line = source.lineAt(pos[0]);
  const question = line.replace(/"[^"]*"|'[^']*'|#.*/g, "").indexOf("?");
  if (code === "RESOURCE_EXHAUSTION") return CAUSES.nesting;
  if (question >= 0 && line.includes(":", question)) return CONDITIONAL;
  if (CURLY_QUOTE.test(line)) return CAUSES.curlyQuotes;
  if (code === "TAB_AS_INDENT") return "YAML is indented with spaces, not tabs";
  if (code === "MULTIPLE_DOCS") return 'a second document starts at "---"; a file holds one';
  if (code === "BAD_DQ_ESCAPE") return 'a backslash in double quotes starts an escape; in a path write "/"';
  if (line.trimStart().startsWith("//")) return 'a comment in YAML starts with "#", not "//"';
  if (/: +[!|>*&%@]/.test(line)) return `YAML gives this value's first character a meaning of its own; ${QUOTE_IT}`;
  return `not valid YAML; check the indentation, brackets and quotes (${message})`;
}

/** Turns the syntax tree into plain values, and refuses what YAML would read otherwise than the user meant. */
class Converter {
  private readonly anchors = new Map<string, { value: Json; size: number }>();
  private size = 0;
  private aliased = 0;

  constructor(private readonly source: DocumentText) {}

  convert(node: ParsedNode | null, depth: number): Json {
    if (!node) return null;
    const refuse = (cause: string) => this.source.refusal(cause, node.range[0]);
    if (isAlias(node)) {
      const target = this.anchors.get(node.source);
      if (!target) throw refuse(`the alias *${node.source} has no finished anchor before it`);
      this.size += target.size;
      this.aliased += target.size;
      if (this.aliased > MAX_ALIASED) throw refuse(`aliases expand to more than the limit of ${MAX_ALIASED} values`);
      return target.value;
    }
    if (node.tag && !/^tag:yaml\.org,2002:(str|int|float|bool|null|map|seq)$/.test(node.tag)) {
      throw refuse(`YAML reads a leading "!" as a tag; ${QUOTE_IT}`);
    }
    if (!isScalar(node) && depth >= MAX_NESTING) throw refuse(CAUSES.nesting);
    const before = this.size++;
    let value: Json;
    if (isScalar(node)) {
      if (node.type === "PLAIN" && CURLY_QUOTE.test(node.source.charAt(0))) throw refuse(CAUSES.curlyQuotes);
      value = typeof node.value === "symbol" ? node.source : (node.value as Json);
    } else if (isMap(node)) value = this.convertMap(node, depth);
    else value = node.items.map((item) => this.convert(item, depth + 1));
    if (node.anchor) this.anchors.set(node.anchor, { value, size: this.size - before });
    return value;
  }

  private convertMap(node: YAMLMap.Parsed, depth: number): Json {
    const { source } = this;
    const group: Record<string, Json> = {};
    for (const { key, value } of node.items) {
      const offset = key?.range[0] ?? node.range[0];
      if (!isScalar(key)) throw source.refusal("a key must be a plain name", offset);
      const name = String(key.source);
      if (key.type === "PLAIN") {
        if (CURLY_QUOTE.test(name.charAt(0))) throw source.refusal(CAUSES.curlyQuotes, offset);
        if (name.includes("?")) throw source.refusal(CONDITIONAL, offset);
        if (!value) throw source.refusal(this.explainBareKey(name, offset, node), offset);
      }
      source.checkKey(group, name, offset);
      group[name] = this.convert(value, depth + 1);
      if (value && Array.isArray(group[name])) source.checkList(name, value.range[0], value.range[1]);
    }
    if (!Object.hasOwn(group, "<<")) return group;
    const { "<<": merged, ...own } = group;
    const bases = [merged].flat().reverse();
    if (bases.every((base) => typeof base === "object" && !Array.isArray(base))) {
      return Object.fromEntries([...bases, own].flatMap((base) => Object.entries(base ?? {})));
    }
    throw source.refusal('"<<" merges groups of keys, and nothing else', node.range[0]);
  }

  private explainBareKey(name: string, offset: number, { items }: YAMLMap.Parsed): string {
    if (this.source.followsDecimalComma(offset) && !name.includes(")")) return CAUSES.decimalComma;
    if (name.includes(":")) return `${JSON.stringify(name)} needs a space after its colon`;
    const owner = items.findLastIndex(({ key, value }) => value && key.range[0] < offset);
    const end = items.findIndex(({ value }, k) => value && k > owner);
    const parts = items.slice(Math.max(0, owner), end < 0 ? undefined : end).map(({ key, value }) => value ?? key);
    if (owner >= 0 && parts.every((part) => isScalar(part) && !/[()]/.test(part.source))) {
      const list = `${items[owner].key}: [${parts.join(", ")}]`;
      return `${JSON.stringify(name)} has no key; write a list in brackets, as in ${list}`;
    }
    return `${JSON.stringify(name)} has no key; inside { } a comma ends a value, so put a formula that has one in quotes`;
  }
}
