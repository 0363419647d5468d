// Base64 for Node and browsers alike.

const DIGITS = new TextEncoder().encode("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/");
const PAD = 61;

/** The text as ASCII bytes, which a file takes with no string in between. */
export function base64Bytes(bytes: Uint8Array): Uint8Array {
  const text = new Uint8Array(4 * Math.ceil(bytes.length / 3));
  const whole = bytes.length - (bytes.length % 3);
  const write = (at: number, bits: number): void => {
    text[at] = DIGITS[bits >> 18];
    text[at + 1] = DIGITS[(bits >> 12) & 63];
    text[at + 2] = DIGITS[(bits >> 6) & 63];
    text[at + 3] = DIGITS[bits & 63];
  };
  for (let i = 0, at = 0; i < whole; i += 3, at += 4) write(at, (bytes[i] << 16) | (bytes[i + 1] << 8) | bytes[i + 2]);
  if (whole === bytes.length) return text;
  write(text.length - 4, (bytes[whole] << 16) | ((bytes[whole + 1] ?? 0) << 8));
  return text.fill(PAD, text.length - 3 + bytes.length - whole);
}

export function toBase64({ buffer, byteOffset, byteLength }: ArrayBufferView): string {
  return new TextDecoder().decode(base64Bytes(new Uint8Array(buffer, byteOffset, byteLength)));
}

export function fromBase64(base64: string): Uint8Array<ArrayBuffer> {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}
