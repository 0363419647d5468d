import { InputError } from "../base/errors.js";

export const MAX_TEXT_BYTES = 128e6;

/** Bytes 0x80 to 0x9F of Windows-1252. Some releases of Node decode them as Latin-1, which has control codes there. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";
const SNIFFED_BYTES = 1024;

/** Decodes UTF-8, UTF-16 or Windows-1252, with or without a byte-order mark. Lines end in "\n". */
export function decodeText(bytes: Uint8Array, file?: string): string {
  const refuse = (cause: string) => new InputError(`${file ?? "the file"} ${cause}`);
  if (bytes.length > MAX_TEXT_BYTES) throw refuse(`is larger than the limit of ${MAX_TEXT_BYTES / 1e6} MB`);
  const text = decode(bytes).replace(/^\ufeff+/, "");
  if (text.includes("\0")) throw refuse("is not text in UTF-8, UTF-16 or Windows-1252");
  // DOS tools end a file with Ctrl-Z.
  return (text.endsWith("\x1a") ? text.slice(0, -1) : text).replace(/\r\r?\n|\r/g, "\n");
}

function decode(bytes: Uint8Array): string {
  const wide = wideEncoding(bytes);
  if (wide) return new TextDecoder(wide).decode(bytes);
  const narrow = asUtf8(bytes);
  if (narrow !== undefined) return narrow;
  const marked = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  const text = new TextDecoder("windows-1252").decode(bytes.subarray(marked ? 3 : 0));
  return text.replace(/[\x80-\x9f]/g, (code) => WINDOWS_1252[code.charCodeAt(0) - 0x80]);
}

function asUtf8(bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/**
 * Windows-1252 is only a guess. Finds what another code page or damaged UTF-8 has become in `part`, a part of the text
 * decoded from `bytes`: runs of accents and signs that no Western word has.
 */
export function findGarbled(bytes: Uint8Array, part: () => string): string | undefined {
  return isGuessed(bytes) ? /\P{ASCII}{4,40}|[ÂÃ]\P{ASCII}/u.exec(part())?.[0] : undefined;
}

/** In Shift JIS, GBK and Big5 a character's second byte may be a backslash. Finds one after a sign that ends no word. */
export function findSplitCharacter(bytes: Uint8Array, part: () => string): string | undefined {
  return isGuessed(bytes) ? /[^\p{ASCII}À-ÿšžœ]\\/u.exec(part())?.[0] : undefined;
}

const isGuessed = (bytes: Uint8Array): boolean => !wideEncoding(bytes) && asUtf8(bytes) === undefined;

/** Without a mark, UTF-16 shows in the zero byte that every ASCII character has on the same side. */
function wideEncoding(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const start = bytes.subarray(0, SNIFFED_BYTES);
  const zeros = [0, 0];
  for (const [i, byte] of start.entries()) if (byte === 0) zeros[i & 1]++;
  if (Math.max(...zeros) <= start.length / 16) return undefined;
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}
