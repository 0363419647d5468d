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

/** A PNG of one byte per pixel: 0 is transparent, and n is `colours[n − 1]`. */
export function indexedPng(width: number, indices: Uint8Array, colours: readonly Rgb[]): Uint8Array {
  const height = indices.length / width;
  const rows = new Uint8Array((width + 1) * height);
  for (let y = 0; y < height; y++) rows.set(indices.subarray(y * width, (y + 1) * width), y * (width + 1) + 1);
  return Uint8Array.from([
    ...[0x89, 0x50, 0x4e, 0x47, 13, 10, 26, 10],
    ...chunk("IHDR", [...bigEndian(width), ...bigEndian(height), 8, 3, 0, 0, 0]),
    ...chunk("PLTE", [255, 255, 255, ...colours.flat()]),
    ...chunk("tRNS", [0]),
    ...chunk("IDAT", zlibSync(rows, { level: 4 })),
    ...chunk("IEND", []),
  ]);
}
