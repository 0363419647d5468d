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

/** A point as messages name it. */
export const describePlace = (...point: readonly number[]): string => `(${point.map(short).join(", ")})`;

export const describeMoment = (point: readonly number[], t: number): string =>
  `${describePlace(...point)}, t = ${short(t)}`;

/** Refuses an argument that is not a whole number from `least` to `most`. */
export function requireWhole(value: number, name: string, least: number, most: number): void {
  if (Number.isInteger(value) && value >= least && value <= most) return;
  throw new InputError(`must be a whole number from ${least} to ${most}, but is ${value}`, name);
}
