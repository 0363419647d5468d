import { closeSync, constants, fsyncSync, ftruncateSync, openSync, readSync, writeSync } from "node:fs";
import { crc32 } from "../formats/checkpoint/crc32.js";
import { csvLine, type Row, rowLine } from "../formats/results/tables.js";
import { writing } from "./write-file.js";

/** How far a table has been written. */
export interface TableState {
  readonly headings: readonly string[];
  readonly length: number;
  readonly checksum: number;
}

export const EMPTY_TABLE: TableState = { headings: [], length: 0, checksum: 0 };

/** Whether the file at `path` still starts with what `state` describes. */
export function tableIsIntact(path: string, { length, checksum }: TableState): boolean {
  let file: number | undefined;
  try {
    file = openSync(path, "r");
    const buffer = new Uint8Array(1 << 20);
    let crc = 0;
    for (let at = 0, read = 0; at < length; at += read) {
      read = readSync(file, buffer, 0, Math.min(buffer.length, length - at), at);
      if (read === 0) return false;
      crc = crc32(buffer.subarray(0, read), crc);
    }
    return crc === checksum;
  } catch {
    return length === 0;
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

export function tableStartsWith(path: string, text: string): boolean {
  const bytes = Buffer.from(text);
  return tableIsIntact(path, { headings: [], length: bytes.length, checksum: crc32(bytes) });
}

/** A CSV file that grows by whole rows. It is headed as its first row is. */
export class TableFile {
  private readonly file: number;

  /** Drops whatever the file holds beyond `state`. */
  constructor(
    private readonly path: string,
    public state: TableState,
  ) {
    this.file = writing(path, () => openSync(path, constants.O_WRONLY | constants.O_CREAT));
    writing(path, () => ftruncateSync(this.file, state.length));
  }

  append(rows: readonly Row[]): void {
    const { length, checksum } = this.state;
    const headings = length > 0 ? this.state.headings : rows[0].map(([heading]) => heading);
    const lines = rows.map((row) => rowLine(headings, row));
    const bytes = Buffer.from((length > 0 ? "" : csvLine(headings)) + lines.join(""));
    writing(this.path, () => {
      try {
        for (let at = 0; at < bytes.length; ) at += writeSync(this.file, bytes, at, bytes.length - at, length + at);
      } catch (error) {
        // Half a row would read as a wrong number.
        ftruncateSync(this.file, length);
        throw error;
      }
    });
    this.state = { headings, length: length + bytes.length, checksum: crc32(bytes, checksum) };
  }

  sync(): void {
    writing(this.path, () => fsyncSync(this.file));
  }

  close(): void {
    closeSync(this.file);
  }
}
