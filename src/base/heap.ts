import { Allocator, type Block, MAXIMUM_PAGES } from "./allocator.js";
import type { KernelRecord, KernelSignature, KernelValue } from "./kernel-types.js";
import { KernelList, numberOf } from "./kernel-types.js";
import { KERNEL_BINARY, KERNEL_LIST, type Kernels, RECORD_LAYOUTS, type Records } from "./kernels.generated.js";
import { once } from "./once.js";

export type RawKernel = (...values: number[]) => number;

/** Working room of each thread in the plane; see src/kernels/scratch.ts. */
export const SCRATCH_BYTES = 1 << 20;
/** A solid's cell has up to about ten times the points. Pages that are never touched cost nothing. */
const scratchBytes = (dimension: number): number => (dimension === 2 ? 1 : 16) * SCRATCH_BYTES;

/** Runs a ranged kernel over `[0, items)`, on whichever threads it has. `kernel` indexes `instantiate`'s result. */
export type Dispatcher = (kernel: number, items: number, values: number[]) => void;

const modules = new Map<number, () => WebAssembly.Module>();

/** `binary` is in base 64, and is compiled when first needed. */
export function provideKernels(dimension: number, binary: string): void {
  const compile = (): WebAssembly.Module => {
    const text = atob(binary);
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
    return new WebAssembly.Module(bytes);
  };
  if (!modules.has(dimension)) modules.set(dimension, once(compile));
}

export function kernelModule(dimension: number): WebAssembly.Module {
  provideKernels(2, KERNEL_BINARY);
  const module = modules.get(dimension);
  if (!module) throw new Error("the kernels for solids have not been loaded");
  return module();
}

/** One thread's kernels, in the order of `KERNEL_LIST`. */
export function instantiate(module: WebAssembly.Module, memory: WebAssembly.Memory, scratch: Block): RawKernel[] {
  const scratchOverflow = (needed: number): never => {
    throw new RangeError(`a kernel needs ${needed} bytes of working room, and has ${scratch.end - scratch.start}`);
  };
  const { exports } = new WebAssembly.Instance(module, { env: { memory }, scratch: { scratchOverflow } });
  (exports.scratchBytes as WebAssembly.Global).value = scratch.end - scratch.start;
  (exports.scratch as WebAssembly.Global).value = scratch.start;
  return KERNEL_LIST.map(({ name }) => exports[name] as RawKernel);
}

/** The items of a vector for the kernels of `linear/vector.ts`. */
export const pieces = (vector: Float64Array): number => Math.ceil(vector.length / 128);

/** A shared memory reserves the addresses for its maximum at once. */
function reserveMemory(): { memory: WebAssembly.Memory; maximum: number } {
  let refusal: unknown;
  for (const maximum of MAXIMUM_PAGES) {
    try {
      return { memory: new WebAssembly.Memory({ initial: 4, maximum, shared: true }), maximum };
    } catch (error) {
      refusal = error;
    }
  }
  throw refusal;
}

/**
 * The WebAssembly memory of one run, and the kernels that work on it. It is collected with the run.
 *
 * The memory is always shared, since views of a shared memory survive its growth. Browsers allow that without
 * cross-origin isolation as long as it stays on one thread.
 *
 * A kernel takes its arguments by name. One that starts with `begin, end` is ranged: callers give the number of items first, and
 * threads may split the range anywhere. Each item must therefore write only what is its own.
 */
export class Heap {
  private readonly reserved = reserveMemory();
  readonly memory = this.reserved.memory;
  readonly allocator = new Allocator(this.memory, this.reserved.maximum);
  readonly raw: RawKernel[];
  readonly kernels: Kernels;
  dispatcher: Dispatcher | undefined;

  constructor(readonly dimension: 2 | 3 = 2) {
    this.raw = instantiate(kernelModule(dimension), this.memory, this.takeScratch());
    const entries = KERNEL_LIST.map((signature, index) => [signature.name, this.wrap(index, signature)]);
    this.kernels = Object.fromEntries(entries) as Kernels;
  }

  /** Working room for one more thread. */
  takeScratch(): Block {
    const bytes = scratchBytes(this.dimension);
    const { start } = this.allocator.allocate(bytes);
    return { start, end: start + bytes };
  }

  scope(): Scope {
    return new Scope(this);
  }

  /** Calls `work` with a scope that is released when it returns. */
  temporarily<T>(work: (scope: Scope) => T): T {
    const scope = this.scope();
    try {
      return work(scope);
    } finally {
      scope.release();
    }
  }

  private wrap(index: number, { ranged, parameters }: KernelSignature): unknown {
    const raw = this.raw[index];
    const numbersOf = (given: Record<string, KernelValue>): number[] => parameters.map((name) => numberOf(given[name]));
    if (!ranged) return (given: Record<string, KernelValue>) => raw(...numbersOf(given));
    return (items: number, given: Record<string, KernelValue>) =>
      this.dispatcher ? this.dispatcher(index, items, numbersOf(given)) : raw(0, items, ...numbersOf(given));
  }
}

/** Arrays in the heap that are freed together. They must not be used after `release`. */
export class Scope {
  private blocks: Block[] = [];
  private cleanUps: (() => void)[] = [];
  readonly kernels: Kernels;

  constructor(readonly heap: Heap) {
    this.kernels = heap.kernels;
  }

  /** Doubles of any value, for a kernel to fill. */
  f64(length: number): Float64Array {
    const start = this.allocate(8 * length);
    return new Float64Array(this.heap.memory.buffer, start, length);
  }

  zeros(length: number): Float64Array {
    return this.clear(this.f64(length));
  }

  /** Zeroes a whole array of the heap. */
  clear(array: Float64Array): Float64Array {
    this.kernels.clear(pieces(array), { length: array.length, array });
    return array;
  }

  /** Integers of any value. */
  i32(length: number): Int32Array {
    const start = this.allocate(4 * length);
    return new Int32Array(this.heap.memory.buffer, start, length);
  }

  copyF64(values: ArrayLike<number>): Float64Array {
    const array = this.f64(values.length);
    array.set(values);
    return array;
  }

  copyI32(values: ArrayLike<number>): Int32Array {
    const array = this.i32(values.length);
    array.set(values);
    return array;
  }

  record<Name extends keyof Records>(kind: Name, given: Records[Name]): KernelRecord<Name> {
    const { bytes, fields } = RECORD_LAYOUTS[kind];
    const byteOffset = this.allocate(bytes);
    const view = new DataView(this.heap.memory.buffer, byteOffset, bytes);
    for (const [name, offset, size] of fields) {
      const value = numberOf((given as Record<string, KernelValue>)[name]);
      if (size === 8) view.setFloat64(offset, value, true);
      else view.setInt32(offset, value, true);
    }
    return { kind, byteOffset };
  }

  /** With room for `length` items. */
  list<Item extends KernelValue>(items: readonly (Item | undefined)[], length = items.length): KernelList<Item> {
    const list = new KernelList<Item>(this.i32(length));
    for (const [index, item] of items.entries()) list.set(index, item);
    return list;
  }

  /** Runs when the scope is released. */
  defer(cleanUp: () => void): void {
    this.cleanUps.push(cleanUp);
  }

  release(): void {
    for (const cleanUp of this.cleanUps.splice(0)) cleanUp();
    for (const block of this.blocks) this.heap.allocator.free(block);
    this.blocks = [];
  }

  private allocate(bytes: number): number {
    const block = this.heap.allocator.allocate(bytes);
    this.blocks.push(block);
    return block.start;
  }
}
