// What the generated types of the kernels are made of.

/** An `@unmanaged` class of the kernels, filled by `Scope.record`. */
export interface KernelRecord<Name extends string> {
  readonly kind: Name;
  readonly byteOffset: number;
}

/** Each field's name, offset and size, in bytes. */
export interface RecordLayout {
  readonly bytes: number;
  readonly fields: readonly (readonly [string, number, number])[];
}

export interface KernelSignature {
  readonly name: string;
  readonly ranged: boolean;
  readonly parameters: readonly string[];
}

export type KernelValue = number | boolean | { readonly byteOffset: number } | undefined;

/** A value as the kernels see it. */
export function numberOf(value: KernelValue): number {
  if (typeof value !== "object") return Number(value ?? 0);
  // The heap's first pages belong to the kernels, so an array that starts at 0 has a buffer of its own.
  if (value.byteOffset === 0) throw new TypeError("a kernel was given an array from outside the heap");
  return value.byteOffset;
}

/** The kernels' `List`. */
export class KernelList<Item extends KernelValue> {
  readonly byteOffset: number;

  constructor(private readonly addresses: Int32Array) {
    this.byteOffset = addresses.byteOffset;
  }

  readonly set = (index: number, item: Item | undefined): void => {
    this.addresses[index] = numberOf(item);
  };
}
