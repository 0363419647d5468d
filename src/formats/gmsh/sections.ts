// Walks through the sections of a Gmsh file. The format is that of the Gmsh manual, "File formats".
import { InputError } from "../../base/errors.js";
import { Contents, tagKey } from "./contents.js";
import { BinaryNumbers, Cursor, type Numbers, narrowed, quoted } from "./cursor.js";
import { format2 } from "./format2.js";
import { format4 } from "./format4.js";

export const MAX_GMSH_BYTES = 500_000_000;
const SAVE_AGAIN = "save it with gmsh -save -format msh41";

export function readSections(bytes: Uint8Array): Contents {
  if (bytes.length > MAX_GMSH_BYTES) {
    throw new InputError(`the Gmsh file has ${bytes.length} bytes; the limit is ${MAX_GMSH_BYTES}`);
  }
  if (bytes.length === 0) throw new InputError("the Gmsh file is empty");
  const cursor = new Cursor(narrowed(bytes));
  const contents = new Contents(cursor);
  let readers: Map<string, () => void> | undefined;
  while (cursor.skipSpace()) {
    // Like Gmsh, pass over whatever stands between sections.
    const name = /^\$(\w+)/.exec(cursor.line())?.[1];
    if (name === undefined) continue;
    const read = readers?.get(name);
    if (name === "MeshFormat") readers = readFormat(cursor, contents);
    else if (name === "NOD") throw new InputError(`the Gmsh file has format 1, which is not read; ${SAVE_AGAIN}`);
    else if (name === "PhysicalNames") readNames(cursor, contents);
    else if (read) read();
    else if (name === "Periodic") skipPeriodic(cursor, contents);
    else cursor.seek(`$End${name}`);
    const end = cursor.line();
    if (end !== `$End${name}`) cursor.fail(`expected $End${name}, found ${quoted(end)}; a count above may be wrong`);
  }
  if (readers) return contents;
  const isPacked = bytes[0] === 0x1f && bytes[1] === 0x8b;
  const advice = isPacked ? "unpack it with gunzip" : "make one from a .geo file with gmsh -2, or gmsh -3 for a solid";
  throw new InputError(`the file is not a Gmsh mesh: it has no $MeshFormat; ${advice}`);
}

function readFormat(cursor: Cursor, contents: Contents): Map<string, () => void> {
  const [version, fileType, dataSize] = [cursor.double(), cursor.size(), cursor.size()];
  const isSecond = version >= 2 && version < 3;
  if (!isSecond && version !== 4 && version !== 4.1) {
    throw new InputError(`the Gmsh file has format ${version}, which is not read; ${SAVE_AGAIN}`);
  }
  let numbers: Numbers = cursor;
  if (fileType !== 0) {
    if (dataSize !== 8 && (isSecond || dataSize !== 4)) cursor.fail(`binary numbers of ${dataSize} bytes are not read`);
    cursor.startBinary();
    numbers = new BinaryNumbers(cursor, dataSize);
    cursor.isBinary = true;
  }
  return isSecond ? format2(cursor, numbers, contents) : format4(cursor, numbers, contents, version === 4);
}

function readNames(cursor: Cursor, contents: Contents): void {
  cursor.size();
  while (cursor.continues()) {
    const line = cursor.line();
    // Format 2.0 gives no dimension.
    const parts = /^(?:(\d)\s+)?-?(\d+)\s+(.*)$/s.exec(line);
    if (!parts) cursor.fail(`expected a dimension, a number and a name, found ${quoted(line)}`);
    const name = parts[3].replace(/^"(.*)"$/s, "$1").trim();
    for (const dimension of parts[1] ? [+parts[1]] : [1, 2, 3]) {
      if (name) contents.names.set(tagKey(dimension, +parts[2]), name);
    }
  }
}

function skipPeriodic(cursor: Cursor, contents: Contents): void {
  contents.warnings.add("the periodic links of the Gmsh file are ignored; the linked parts are ordinary boundary");
  cursor.seek("$EndPeriodic");
}
