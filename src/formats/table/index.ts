// Tables in CSV files. The reader is loaded only if a problem names one.
import { InputError } from "../../base/errors.js";
import { checkShape } from "../../problem/check-shape.js";
import type { TableFileSpec } from "../../problem/spec.js";
import { isGroup } from "../../problem/values.js";
import { contentBytes, type FileContent } from "../content.js";
import type { Json } from "../document.js";

/** The `points` of a table, from the text or bytes of a CSV file. */
export async function readTable(content: FileContent, options: TableFileSpec = {}): Promise<[number, number][]> {
  const bytes = contentBytes(content);
  return (await import("./read-table.js")).pointsOf(bytes, options);
}

/** The paths under `tables.NAME.file`, each once. */
export function tablePathsOf(document: Json): string[] {
  const tables = isGroup(document) && isGroup(document.tables) ? Object.values(document.tables) : [];
  return [
    ...new Set(tables.flatMap((table) => (isGroup(table) && typeof table.file === "string" ? [table.file] : []))),
  ];
}

/**
 * A copy of a problem's document with the points of each table in place of its file, so that whatever carries the
 * document carries the tables. `read` gives the content of a file; `key` is what its refusal should name.
 */
export async function inlineTables(
  document: Json,
  read: (path: string, key: string) => Promise<FileContent>,
): Promise<Json> {
  if (tablePathsOf(document).length === 0) return document;
  const spec = checkShape(document);
  const tables = { ...spec.tables };
  for (const [name, { file, columns, decimal, dates, ...rest }] of Object.entries(tables)) {
    if (file === undefined || rest.points) continue;
    const key = `tables.${name}.file`;
    const content = await read(file, key);
    const points = await readTable(content, { columns, decimal, dates }).catch((error) => {
      throw error instanceof InputError ? new InputError(`${file}: ${error.message}`, key) : error;
    });
    tables[name] = { ...rest, points };
  }
  return { ...(document as object), tables: tables as Json } as Json;
}
