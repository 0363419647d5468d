/** Something the user gave is wrong. The message names the key, where there is one, and the cause. */
export class InputError extends Error {
  override readonly name = "InputError";
  readonly key: string | undefined;

  constructor(cause: string, key?: string) {
    super(key ? `${key}: ${cause}` : cause);
    this.key = key;
  }
}

/** The work does not fit in WebAssembly's memory. */
export class MemoryLimitError extends Error {
  override readonly name = "MemoryLimitError";
}

const short = (value: number): number => Number(value.toPrecision(6));

/** A point, and a time if given, as messages name them. */
export function describePlace(x: number, y: number, t?: number): string {
  return `(${short(x)}, ${short(y)})${t === undefined ? "" : `, t = ${short(t)}`}`;
}
