/*
 * bytes 0–7   the magic number       12–15  the version              20…  that many bytes of JSON,
 *       8–11  CRC-32 of all after it 16–19  the length of the JSON         then the arrays
 * All is little-endian. The first 16 bytes keep their meaning in every version.
 */
import { InputError } from "../../base/errors.js";
import { crc32 } from "./crc32.js";

/** From version 2, the roots of an adaptive run follow its data, and the jumps of its Dirichlet data are ramped. See also migration.ts. */
export const CHECKPOINT_VERSION = 2;

/** As in PNG, a high bit and both line endings show a transfer in text mode. */
const MAGIC = Uint8Array.of(0x89, 0x43, 0x4d, 0x43, 0x4b, 0x0d, 0x0a, 0x1a);
const [CHECKSUM, VERSION, LENGTH, CONTENT] = [8, 12, 16, 20];

export const damaged = (cause: string): InputError => new InputError(`the checkpoint is damaged: ${cause}`);

/** The file, in parts to be written in turn. */
export function seal(json: string, arrays: readonly Uint8Array[], version = CHECKPOINT_VERSION): Uint8Array[] {
  const text = new TextEncoder().encode(json);
  const head = new Uint8Array(CONTENT);
  const view = new DataView(head.buffer);
  head.set(MAGIC);
  view.setUint32(VERSION, version, true);
  view.setUint32(LENGTH, text.length, true);
  const checksum = [head.subarray(VERSION), text, ...arrays].reduce((crc, bytes) => crc32(bytes, crc), 0);
  view.setUint32(CHECKSUM, checksum, true);
  return [head, text, ...arrays];
}

export function unseal(bytes: Uint8Array): { json: string; arrays: Uint8Array; version: number } {
  if (bytes.length < CONTENT) throw damaged(bytes.length === 0 ? "it is empty" : "it is cut short");
  if (MAGIC.some((byte, i) => bytes[i] !== byte)) throw damaged("it does not start like a checkpoint of chronomesh");
  const view = new DataView(bytes.buffer, bytes.byteOffset, CONTENT);
  if (view.getUint32(CHECKSUM, true) !== crc32(bytes.subarray(VERSION))) {
    throw damaged("its checksum does not match, so it was cut short or changed");
  }
  const version = view.getUint32(VERSION, true);
  if (version < 1 || version > CHECKPOINT_VERSION) {
    const reads = `this release reads versions 1 to ${CHECKPOINT_VERSION}`;
    throw new InputError(
      `the checkpoint has version ${version}, and ${reads}; resume it with the release that wrote it`,
    );
  }
  const end = CONTENT + view.getUint32(LENGTH, true);
  return { json: new TextDecoder().decode(bytes.subarray(CONTENT, end)), arrays: bytes.subarray(end), version };
}
