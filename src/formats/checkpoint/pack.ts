/*
 * Any state as JSON and a run of bytes, bit for bit. What JSON holds exactly stays as it is; all else becomes a list
 * that starts with its kind. Typed arrays, meshes and fields go once into a table, so what was shared stays shared.
 */
import { Forest } from "../../mesh/forest.js";
import { forestFromFlags } from "../../mesh/mesh.js";
import type { RootMesh } from "../../mesh/root-mesh.js";
import { CEILINGS } from "../../problem/limits.js";
import { strideOf } from "../../space/element.js";
import { Field } from "../../space/field.js";
import { bytesOf } from "./crc32.js";

const ARRAYS = {
  Float64Array,
  Float32Array,
  Int32Array,
  Uint32Array,
  Int16Array,
  Uint16Array,
  Int8Array,
  Uint8Array,
} as const;

const mapValues = (object: object, map: (value: unknown) => unknown): object =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, map(value)]));

export class Packer {
  readonly table: unknown[] = [];
  readonly bytes: Uint8Array[] = [];
  private length = 0;
  private readonly places = new Map<object, number>();

  readonly pack = (value: unknown): unknown => {
    if (typeof value === "number") {
      if (Object.is(value, -0)) return ["number", "-0"];
      return Number.isFinite(value) ? value : ["number", `${value}`];
    }
    if (value === null || typeof value === "string" || typeof value === "boolean") return value;
    if (value === undefined) return ["undefined"];
    if (Array.isArray(value)) return ["list", Array.from(value, this.pack)];
    if ([Object.prototype, null].includes(Object.getPrototypeOf(value))) return mapValues(value, this.pack);
    if (!this.places.has(value)) this.places.set(value, this.table.push(this.entry(value)) - 1);
    return ["shared", this.places.get(value)];
  };

  private entry(value: object): unknown[] {
    if (value instanceof Field) return ["Field", this.pack(value.mesh), value.degree, this.pack(value.coefficients)];
    if (value instanceof Forest) return ["Mesh", this.pack(value.splitFlags())];
    const kind = Object.entries(ARRAYS).find(([, type]) => value instanceof type)?.[0];
    if (!kind) throw new TypeError(`a checkpoint cannot hold a ${value.constructor.name}`);
    const bytes = bytesOf(value as ArrayBufferView);
    this.bytes.push(bytes);
    this.length += bytes.length;
    return [kind, this.length - bytes.length, this.length];
  }
}

/** Throws on anything that `Packer` does not write. */
export class Unpacker {
  /** What meshes grow from. It is known once the problem has been unpacked. */
  roots: RootMesh | undefined;
  private readonly made = new Map<number, unknown>();

  constructor(
    private readonly table: readonly unknown[][],
    private readonly bytes: Uint8Array,
  ) {}

  readonly unpack = (packed: unknown): unknown => {
    if (typeof packed !== "object" || packed === null) return packed;
    if (!Array.isArray(packed)) return mapValues(packed, this.unpack);
    const [kind, content] = packed;
    if (kind === "number") return Number(content);
    if (kind === "undefined") return undefined;
    if (kind === "list") return content.map(this.unpack);
    if (kind !== "shared") throw new Error("a value of an unknown kind");
    if (!this.made.has(content)) this.made.set(content, this.entry(this.table[content]));
    return this.made.get(content);
  };

  private entry([kind, ...parts]: unknown[]): unknown {
    if (kind === "Field") return fieldOf(parts.map(this.unpack));
    if (kind === "Mesh") {
      const flags = this.unpack(parts[0]);
      if (!this.roots || !(flags instanceof Uint8Array)) throw new Error("a mesh without its cells");
      return forestFromFlags(this.roots, flags);
    }
    const [start, end] = parts as number[];
    if (!(Object.hasOwn(ARRAYS, `${kind}`) && start >= 0 && start <= end && end <= this.bytes.length)) {
      throw new Error("an array that is not in the file");
    }
    return new ARRAYS[kind as keyof typeof ARRAYS](new Uint8Array(this.bytes.subarray(start, end)).buffer);
  }
}

function fieldOf([mesh, degree, coefficients]: unknown[]): Field {
  if (
    mesh instanceof Forest &&
    typeof degree === "number" &&
    degree <= CEILINGS.degree &&
    coefficients instanceof Float64Array &&
    coefficients.length === mesh.cellCount * strideOf(mesh.roots, degree)
  ) {
    return Field.of(mesh, degree, coefficients);
  }
  throw new Error("a field that does not fit its mesh");
}
