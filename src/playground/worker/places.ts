// Where a key stands in a problem's text, so that a message can point at it and a drawing can replace it.
import { type Node, type ParseError, parseTree } from "jsonc-parser";
import { isMap, isNode, isScalar, isSeq, parseDocument as parseYaml } from "yaml";
import type { InputError } from "../../base/errors.js";
import { parseDocument } from "../../formats/document.js";
import type { Span } from "../messages.js";

/** An entry of a group or a list: where it starts, where its value lies, and the entries within that. */
interface Entry {
  readonly name: string;
  readonly start: number;
  readonly value: readonly [number, number];
  entries(): Entry[];
}

function jsonEntries({ type, children = [] }: Node): Entry[] {
  return children.map((child, i) => {
    const [key, value] = type === "object" ? (child.children ?? []) : [undefined, child];
    const name = key ? `.${key.value}` : `[${i}]`;
    return {
      name,
      start: child.offset,
      value: [value.offset, value.offset + value.length],
      entries: () => jsonEntries(value),
    };
  });
}

function yamlEntries(node: unknown): Entry[] {
  const entry = (name: string, first: unknown, value: unknown): Entry[] =>
    isNode(first) && first.range && isNode(value) && value.range
      ? [{ name, start: first.range[0], value: [value.range[0], value.range[1]], entries: () => yamlEntries(value) }]
      : [];
  if (isSeq(node)) return node.items.flatMap((item, i) => entry(`[${i}]`, item, item));
  return isMap(node)
    ? node.items.flatMap(({ key, value }) => entry(`.${isScalar(key) ? key.value : ""}`, key, value))
    : [];
}

/** The deepest entry on the way to a key such as `boundary[0].dirichlet`. */
function entryOf(text: string, key: string): Entry | undefined {
  const errors: ParseError[] = [];
  const json = parseTree(text, errors, { allowTrailingComma: true });
  let entries = json && errors.length === 0 ? jsonEntries(json) : yamlEntries(parseYaml(text).contents);
  let [rest, found]: [string, Entry?] = [`.${key}`];
  for (;;) {
    const next = entries.find(({ name }) => rest.startsWith(name) && /^($|[.[])/.test(rest.slice(name.length)));
    if (!next) return found;
    [rest, found, entries] = [rest.slice(next.name.length), next, next.entries()];
  }
}

function trimmed(text: string, from: number, to: number): Span {
  const part = text.slice(from, to);
  return {
    from: to - part.trimStart().length,
    to: from + Math.max(part.trimEnd().length, part.length - part.trimStart().length),
  };
}

/** As narrowly as the message allows: a word in a formula, a value, a key or a line. */
export function spanOf(text: string, { key, message }: InputError): Span | undefined {
  const stated = /^line (\d+):/.exec(message);
  if (stated) {
    const lines = text.split("\n", Number(stated[1]));
    const end = lines.join("\n").length;
    return trimmed(text, end - lines[lines.length - 1].length, end);
  }
  // An unknown key is named in the message, and `key` is then its group.
  const unknown = /unknown key "([^"]*)"/.exec(message)?.[1];
  const entry = entryOf(text, [key, unknown].filter(Boolean).join("."));
  if (!entry) return undefined;
  const [start, end] = entry.value;
  const value = text.slice(start, end).trimEnd();
  const word = /unknown \w+ "([\p{L}\p{N}_]+)"/u.exec(message)?.[1];
  const found = word && !unknown && new RegExp(`(?<![\\p{L}\\p{N}_])${word}(?![\\p{L}\\p{N}_])`, "u").exec(value);
  if (found) return { from: start + found.index, to: start + found.index + word.length };
  if (value && !unknown && !value.includes("\n")) return { from: start, to: start + value.length };
  return { from: entry.start, to: entry.start + text.slice(entry.start).search(/[:\n]|$/) };
}

/** Keeps the rest of the text as it is, comments included. `domain` is JSON, which YAML reads too. */
export async function withDomain(text: string, domain: string): Promise<string> {
  // Refuses a text in which nothing can be found for certain.
  await parseDocument(text);
  const entry = entryOf(text, "domain");
  if (!entry) {
    const json = parseTree(text);
    if (json?.type !== "object" || /^\s*(#|\w)/.test(text)) return `${text.trimEnd()}\n\ndomain: ${domain}\n`;
    return `${text.slice(0, json.offset + 1)}\n  "domain": ${domain},${text.slice(json.offset + 1)}`;
  }
  const [start, end] = entry.value;
  const [before, old] = [text.slice(0, start), text.slice(start, end)];
  return before.replace(/:$/, ": ") + domain + old.slice(old.trimEnd().length) + text.slice(end);
}
