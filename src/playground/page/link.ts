// A problem as the fragment of a link, which browsers send to no server: #v=2&problem=…, and &name=…&file=… for each
// mesh or table, in zlib and base64url. Version 1 had at most one file, under `mesh`.
import { strFromU8, strToU8, Unzlib, zlibSync } from "fflate";
import { InputError } from "../../base/errors.js";
import { fromBase64, toBase64 } from "../../formats/base64.js";
import type { Draft } from "../messages.js";

const VERSION = "2";
const FILE_FIELDS = new Map([
  ["1", "mesh"],
  [VERSION, "file"],
]);
/** Room for a year of hourly values in several columns. */
const LONGEST_LINK = 500_000;
const MOST_BYTES = 4_000_000;
const PIECE = 1024;

const pack = (bytes: Uint8Array): string =>
  toBase64(zlibSync(bytes, { level: 9 }))
    .replaceAll("+", "-")
    .replaceAll("/", "_")
    .replaceAll("=", "");

function unpack(text: string): Uint8Array<ArrayBuffer> {
  const packed = fromBase64(text.replaceAll("-", "+").replaceAll("_", "/"));
  const chunks: Uint8Array[] = [];
  let length = 0;
  // In pieces, so that a link which would swell beyond the limit fails as it gets there.
  const stream = new Unzlib((chunk) => {
    length += chunk.length;
    if (length > MOST_BYTES) throw new Error("too large");
    chunks.push(chunk);
  });
  for (let at = 0; at <= packed.length; at += PIECE)
    stream.push(packed.subarray(at, at + PIECE), at + PIECE > packed.length);
  const bytes = new Uint8Array(length);
  for (const chunk of chunks.reverse()) {
    length -= chunk.length;
    bytes.set(chunk, length);
  }
  if (new DataView(packed.buffer).getUint32(packed.length - 4) !== adler32(bytes)) throw new Error("wrong checksum");
  return bytes;
}

/** The checksum that ends a zlib stream, which fflate writes but does not check. */
function adler32(bytes: Uint8Array): number {
  let [low, high] = [1, 0];
  for (const byte of bytes) {
    low = (low + byte) % 65521;
    high = (high + low) % 65521;
  }
  return high * 65536 + low;
}

/** `leftOut` names the files that the text needs and that are too large to go along. */
export async function fragmentOf({ text, files }: Draft): Promise<{ fragment: string; leftOut: string[] }> {
  const bytes = strToU8(text);
  let fragment = bytes.length <= MOST_BYTES && `#v=${VERSION}&problem=${pack(bytes)}`;
  if (!fragment || fragment.length > LONGEST_LINK)
    throw new InputError("This problem is too long for a link. Send its file.");
  const leftOut: string[] = [];
  for (const file of files.filter(({ name }) => text.includes(name)).sort((a, b) => a.size - b.size)) {
    const content = file.size <= MOST_BYTES && pack(new Uint8Array(await file.arrayBuffer()));
    const field = `&name=${encodeURIComponent(file.name)}&file=${content}`;
    if (content && fragment.length + field.length <= LONGEST_LINK) fragment += field;
    else leftOut.push(file.name);
  }
  return { fragment, leftOut };
}

/** Undefined if the fragment is not one of ours. */
export function draftOf(fragment: string): Draft | undefined {
  const fields = new URLSearchParams(fragment.slice(1));
  const [problem, fileField] = [fields.get("problem"), FILE_FIELDS.get(fields.get("v") ?? "")];
  if (problem === null) return undefined;
  if (!fileField) throw new InputError("This link was made by another version of chronomesh.");
  const contents = fields.getAll(fileField);
  try {
    const files = fields.getAll("name").map((name, i) => new File([unpack(contents[i])], name));
    return { text: strFromU8(unpack(problem)), files };
  } catch {
    throw new InputError("This link is damaged or was cut short. Ask for it again.");
  }
}
