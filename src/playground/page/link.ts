// A problem as the fragment of a link, which browsers send to no server: #v=1&problem=…[&name=…&mesh=…], in zlib and base64url.
import { strFromU8, strToU8, Unzlib, zlibSync } from "fflate";
import { InputError } from "../../base/errors.js";
import { fromBase64, toBase64 } from "../../formats/base64.js";
import type { Draft } from "../messages.js";

const VERSION = "1";
const LONGEST_LINK = 60_000;
const MOST_BYTES = 1_000_000;
const PIECE = 1024;

const pack = (bytes: Uint8Array): string =>
  toBase64(zlibSync(bytes, { level: 9 }))
    .replaceAll("+", "-")
    .replaceAll("/", "_")
    .replaceAll("=", "");

function unpack(text: string): Uint8Array<ArrayBuffer> {
  const packed = fromBase64(text.replaceAll("-", "+").replaceAll("_", "/"));
  const out = new Uint8Array(MOST_BYTES);
  let length = 0;
  // In pieces, so that a link which would swell beyond the limit fails as it gets there.
  const stream = new Unzlib((chunk) => {
    out.set(chunk, length);
    length += chunk.length;
  });
  for (let at = 0; at <= packed.length; at += PIECE)
    stream.push(packed.subarray(at, at + PIECE), at + PIECE > packed.length);
  const bytes = out.slice(0, length);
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

/** `withoutMesh` says that the text names a mesh which is too large to go along. */
export async function fragmentOf({ text, mesh }: Draft): Promise<{ fragment: string; withoutMesh: boolean }> {
  const bytes = strToU8(text);
  const fragment = bytes.length <= MOST_BYTES && `#v=${VERSION}&problem=${pack(bytes)}`;
  if (!fragment || fragment.length > LONGEST_LINK)
    throw new InputError("This problem is too long for a link. Send its file.");
  if (!mesh || !text.includes(mesh.name)) return { fragment, withoutMesh: false };
  if (mesh.size > MOST_BYTES) return { fragment, withoutMesh: true };
  const whole = `${fragment}&name=${encodeURIComponent(mesh.name)}&mesh=${pack(new Uint8Array(await mesh.arrayBuffer()))}`;
  return whole.length <= LONGEST_LINK ? { fragment: whole, withoutMesh: false } : { fragment, withoutMesh: true };
}

/** Undefined if the fragment is not one of ours. */
export function draftOf(fragment: string): Draft | undefined {
  const fields = new URLSearchParams(fragment.slice(1));
  const [version, problem, name, mesh] = ["v", "problem", "name", "mesh"].map((key) => fields.get(key));
  if (problem === null) return undefined;
  if (version !== VERSION) throw new InputError("This link was made by another version of chronomesh.");
  try {
    return { text: strFromU8(unpack(problem)), mesh: name && mesh ? new File([unpack(mesh)], name) : undefined };
  } catch {
    throw new InputError("This link is damaged or was cut short. Ask for it again.");
  }
}
