import { InputError } from "../base/errors.js";

/** A file as `readFile`, `fetch` or a text box gives it. */
export type FileContent = string | Uint8Array | ArrayBuffer;

export function contentBytes(content: FileContent): Uint8Array {
  if (typeof content === "string") return new TextEncoder().encode(content);
  if (ArrayBuffer.isView(content)) return new Uint8Array(content.buffer, content.byteOffset, content.byteLength);
  if (typeof content?.byteLength === "number") return new Uint8Array(content);
  throw new InputError("expected the content of a file, as text, a Uint8Array or an ArrayBuffer");
}
