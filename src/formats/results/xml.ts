// VTK's XML files: attributes, and arrays as base64.
import { base64Bytes } from "../base64.js";

/** Text for an attribute. What XML cannot hold at all becomes U+FFFD. */
export const attribute = (text: string): string =>
  text.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, "\ufffd").replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);

export const vtkFile = (type: string): string =>
  `<?xml version="1.0" encoding="UTF-8"?>\n<VTKFile type="${type}" version="1.0" byte_order="LittleEndian" header_type="UInt64">\n`;

type Values = Float64Array | Float32Array | Int32Array | Uint8Array;

const typeOf = (values: Values): string =>
  values instanceof Uint8Array ? "UInt8" : values.constructor.name.replace("Array", "");

/** One array, in parts. Its bytes follow their count, in one run of base64. */
export function dataArray(name: string, values: Values, components = 1): (string | Uint8Array)[] {
  const bytes = new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
  // With the first byte of the data the count fills whole groups of three, so the rest need not be copied.
  const head = new Uint8Array(9);
  new DataView(head.buffer).setBigUint64(0, BigInt(bytes.length), true);
  head[8] = bytes[0];
  const shape = components > 1 ? ` NumberOfComponents="${components}"` : "";
  const tag = `<DataArray type="${typeOf(values)}" Name="${attribute(name)}"${shape} format="binary">`;
  return [tag, base64Bytes(head), base64Bytes(bytes.subarray(1)), "</DataArray>\n"];
}
