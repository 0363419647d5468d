// Reads lines and numbers from a Gmsh file, which may mix text and binary.
import { InputError } from "../../base/errors.js";

const [LF, CR, SPACE, DOLLAR, ZERO] = [10, 13, 32, 36, 48];
const LONGEST_TOKEN = 400;
const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)([ed][+-]?\d+)?$/i;

/** The numbers of a section, under the names of the format's types. */
export interface Numbers {
  int(): number;
  size(): number;
  double(): number;
  /** Whether another record follows, `left` more having been announced. Text is trusted over the count. */
  continues(left: number): boolean;
  endRecord(): void;
}

export class Cursor implements Numbers {
  position = 0;
  isBinary = false;

  constructor(readonly bytes: Uint8Array) {}

  fail(cause: string): never {
    const { bytes, position } = this;
    if (position >= bytes.length) throw new InputError("the Gmsh file ends too early; it may have been cut short");
    let line = 1;
    for (let at = 0; at < position; at++) if (bytes[at] === LF || (bytes[at] === CR && bytes[at + 1] !== LF)) line++;
    throw new InputError(`${this.isBinary ? `byte ${position}` : `line ${line}`} of the Gmsh file: ${cause}`);
  }

  /** Skips white space. Returns whether anything is left. */
  skipSpace(): boolean {
    while (this.bytes[this.position] <= SPACE) this.position++;
    return this.position < this.bytes.length;
  }

  /** The next line that is not blank, trimmed. Leaves the cursor at its end. */
  line(): string {
    this.skipSpace();
    const { bytes, position: start } = this;
    while (this.position < bytes.length && bytes[this.position] !== LF && bytes[this.position] !== CR) this.position++;
    return decodeLine(bytes.subarray(start, Math.min(this.position, start + 4096))).trim();
  }

  /** Steps over one line end and no more: binary data may begin with a byte that looks like another. */
  startBinary(): void {
    while (this.bytes[this.position] === SPACE) this.position++;
    if (this.bytes[this.position] === CR) this.position++;
    if (this.bytes[this.position] === LF) this.position++;
  }

  /** Moves to the next place where this ASCII text stands. */
  seek(text: string): void {
    const { bytes } = this;
    const wanted = new TextEncoder().encode(text);
    let at = bytes.indexOf(wanted[0], this.position);
    while (at >= 0 && !wanted.every((byte, k) => bytes[at + k] === byte)) at = bytes.indexOf(wanted[0], at + 1);
    if (at < 0) this.fail(`${text} is missing; the file may have been cut short`);
    this.position = at;
  }

  size(): number {
    this.skipSpace();
    const { bytes, position: start } = this;
    let [at, value] = [start, 0];
    for (; bytes[at] >= ZERO && bytes[at] <= ZERO + 9; at++) value = 10 * value + (bytes[at] - ZERO);
    if (at > start && at - start < 16 && bytes[at] <= SPACE) {
      this.position = at;
      return value;
    }
    value = this.int();
    return value >= 0 ? value : this.fail(`expected a count or a tag, found ${value}`);
  }

  int(): number {
    const value = this.double();
    return Number.isSafeInteger(value) ? value : this.fail(`expected a whole number, found ${value}`);
  }

  double(): number {
    this.skipSpace();
    const { bytes } = this;
    let token = "";
    while (bytes[this.position] > SPACE && token.length < LONGEST_TOKEN)
      token += String.fromCharCode(bytes[this.position++]);
    if (token.length < LONGEST_TOKEN && DECIMAL.test(token)) {
      const value = Number(token);
      return Number.isNaN(value) ? Number(token.replace(/d/i, "e")) : value;
    }
    if (/^[+-]?\d*,\d/.test(token)) this.fail(`${quoted(token)} has a comma; write numbers with a decimal point`);
    if (token.startsWith("$")) this.fail(`${quoted(token)} comes sooner than the counts above it say`);
    return this.fail(`expected a number, found ${quoted(token)}`);
  }

  continues(): boolean {
    return this.skipSpace() && this.bytes[this.position] !== DOLLAR;
  }

  endRecord(): void {
    for (let byte = this.bytes[this.position]; byte !== LF && byte !== CR; byte = this.bytes[++this.position]) {
      if (!(byte <= SPACE)) this.fail("the line is longer than it should be, or the one before it shorter");
    }
  }
}

export class BinaryNumbers implements Numbers {
  private readonly view: DataView;
  private littleEndian = true;

  /** Reads the header's integer 1, which gives the byte order. */
  constructor(
    private readonly cursor: Cursor,
    private readonly sizeBytes: number,
  ) {
    this.view = new DataView(cursor.bytes.buffer, cursor.bytes.byteOffset, cursor.bytes.length);
    const one = this.int();
    if (one !== 1 && one !== 1 << 24) cursor.fail("the header says binary, but the data are not");
    this.littleEndian = one === 1;
  }

  int(): number {
    return this.view.getInt32(this.take(4), this.littleEndian);
  }

  size(): number {
    const first = this.view.getUint32(this.take(4), this.littleEndian);
    if (this.sizeBytes === 4) return first;
    const second = this.view.getUint32(this.take(4), this.littleEndian);
    return this.littleEndian ? first + second * 2 ** 32 : first * 2 ** 32 + second;
  }

  double(): number {
    return this.view.getFloat64(this.take(8), this.littleEndian);
  }

  continues(left: number): boolean {
    return left > 0;
  }

  endRecord(): void {}

  private take(bytes: number): number {
    const at = this.cursor.position;
    this.cursor.position += bytes;
    if (at + bytes > this.view.byteLength) this.cursor.fail("the data end");
    return at;
  }
}

export function quoted(text: string): string {
  return `"${text.slice(0, 40).replace(/[\p{C}]/gu, "?")}"`;
}

function decodeLine(bytes: Uint8Array): string {
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    // Some releases of Node read this code page as Latin-1 unless they stream.
    return new TextDecoder("windows-1252").decode(bytes, { stream: true });
  }
}

/** The file without a byte-order mark, and in UTF-8 if it was in UTF-16. */
export function narrowed(bytes: Uint8Array): Uint8Array {
  const [a, b, c] = bytes;
  if (a === 0xef && b === 0xbb && c === 0xbf) return bytes.subarray(3);
  const isLittle = (a === 0xff && b === 0xfe) || (a > 0 && b === 0);
  const isBig = (a === 0xfe && b === 0xff) || (a === 0 && b > 0);
  if (!isLittle && !isBig) return bytes;
  return new TextEncoder().encode(new TextDecoder(isLittle ? "utf-16le" : "utf-16be").decode(bytes));
}
