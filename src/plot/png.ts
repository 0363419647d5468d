import { zlibSync } from "fflate";
import type { Rgb } from "./palette.js";

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  return crc;
});

const bigEndian = (value: number): number[] => [24, 16, 8, 0].map((shift) => (value >>> shift) & 255);

function chunk(name: string, data: Iterable<number>): number[] {
  const body = [...new TextEncoder().encode(name), ...data];
  const crc = body.reduce((sum, byte) => CRC_TABLE[(sum ^ byte) & 255] ^ (sum >>> 8), -1);
  return [...bigEndian(body.length - 4), ...body, ...bigEndian(~crc)];
}

function png(width: number, depth: 1 | 4, bytes: Uint8Array | Uint8ClampedArray, tables: number[]): Uint8Array {
  const [line, height] = [depth * width, bytes.length / depth / width];
  const rows = new Uint8Array((line + 1) * height);
  for (let y = 0; y < height; y++) rows.set(bytes.subarray(y * line, (y + 1) * line), y * (line + 1) + 1);
  return Uint8Array.from([
    ...[0x89, 0x50, 0x4e, 0x47, 13, 10, 26, 10],
    ...chunk("IHDR", [...bigEndian(width), ...bigEndian(height), 8, depth === 1 ? 3 : 6, 0, 0, 0]),
    ...tables,
    ...chunk("IDAT", zlibSync(rows, { level: 4 })),
    ...chunk("IEND", []),
  ]);
}

/** A PNG of one byte per pixel: 0 is transparent, and n is `colours[n − 1]`. */
export const indexedPng = (width: number, indices: Uint8Array, colours: readonly Rgb[]): Uint8Array =>
  png(width, 1, indices, [...chunk("PLTE", [255, 255, 255, ...colours.flat()]), ...chunk("tRNS", [0])]);

export const rgbaPng = (width: number, bytes: Uint8ClampedArray): Uint8Array => png(width, 4, bytes, []);
