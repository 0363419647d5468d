// Where the end of an unfinished text stands among the keys. It reads YAML and JSON alike, and never fails.

export interface Place {
  /** The keys from the top down, with `ITEM` for an entry of a list. */
  readonly path: readonly string[];
  /** Whether a key of the group at `path` comes next, or else the value at `path`. */
  readonly expects: "key" | "value";
  /** The keys that the group has so far. */
  readonly given: readonly string[];
}

export const ITEM = "[]";

interface Level {
  /** Of a block, or else the bracket that opened it. */
  readonly mark: number | string;
  readonly keys: string[];
  key: string | undefined;
}

const TOKEN = new RegExp(
  [
    /(?<comment>(?<=^|\s)(?:#|\/\/).*)/,
    /(?:"(?<quoted>(?:[^"\\\n]|\\.)*)"\s*:|'(?<single>[^'\n]*)'\s*:|(?<plain>[^\s"'#:,[\]{}-][^\n#:,[\]{}]*):(?=\s|$))/,
    /"(?:[^"\\\n]|\\.)*"?|(?<=^|[\s,[{])'[^'\n]*'?/,
    /(?<dash>-(?=\s))|(?<mark>[\n,[\]{}])|[^\s,[\]{}]+/,
  ]
    .map(({ source }) => source)
    .join("|"),
  "g",
);

/** `text` ends where the word that is being typed starts. Undefined within a comment. */
export function placeAtEnd(text: string): Place | undefined {
  const levels: Level[] = [];
  let [lineStart, inValue] = [0, false];
  const inBrackets = (): boolean => typeof levels.at(-1)?.mark === "string";
  const block = (column: number, list: boolean): Level => {
    const isList = (level: Level): boolean => level.key === ITEM;
    for (let top = levels.at(-1); top; top = levels.at(-1)) {
      if (top.mark === column && isList(top) === list) return top;
      // A list may stand in the column of its key.
      if (Number(top.mark) < column || (top.mark === column && list)) break;
      levels.pop();
    }
    levels.push({ mark: column, keys: [], key: list ? ITEM : undefined });
    return levels[levels.length - 1];
  };
  for (const { 0: token, index, groups = {} } of text.matchAll(TOKEN)) {
    const { comment, quoted, single, plain, dash, mark } = groups;
    const key = quoted ?? single ?? plain?.trim();
    if (comment && index + token.length === text.length) return undefined;
    if (key !== undefined && !inValue) {
      const level = inBrackets() ? levels[levels.length - 1] : block(index - lineStart, false);
      if (level.mark !== "[") level.key = key;
      level.keys.push(key);
      inValue = true;
    } else if (dash && !inValue && !inBrackets()) block(index - lineStart, true);
    else if (mark === "\n") [lineStart, inValue] = [index + 1, inValue && inBrackets()];
    else if (mark === "{" || mark === "[") {
      levels.push({ mark, keys: [], key: mark === "[" ? ITEM : undefined });
      inValue = mark === "[";
    } else if (mark === "," && inBrackets()) inValue = levels[levels.length - 1].mark === "[";
    else if (mark && inBrackets()) {
      levels.pop();
      inValue = true;
    }
  }
  const group = inValue ? undefined : inBrackets() ? levels.at(-1) : block(text.length - lineStart, false);
  const path = levels.flatMap((level) => (level === group ? [] : (level.key ?? [])));
  return { path, expects: group ? "key" : "value", given: group?.keys ?? [] };
}
